import { inspect } from 'node:util';
import fc from 'fast-check';
import {
  categorical,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  ExtraTreesRegressor,
  GradientBoostingRegressor,
  machine,
  table,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose, expectError, fixture } from '../../helpers/expect.js';
import { fit, mixedData, numbers } from './data.js';

const regress = (X, y, options = {}) => fit(new DecisionTreeRegressor(options), X, y);
const stump = (X, y) => regress(X, y, { maxDepth: 1 });
const squaredError = (yhat, y) => y.reduce((total, value, i) => total + (value - yhat[i]) ** 2, 0);

describe("scikit-learn's trees", () => {
  const known = fixture('trees');
  it.each(known.cases)('$target, $options, weighted: $weighted', async (answer) => {
    const isNumber = answer.target === 'number';
    const model = new (isNumber ? DecisionTreeRegressor : DecisionTreeClassifier)(answer.options);
    const y = known.targets[answer.target];
    const weights = answer.weighted ? known.weights : undefined;
    const mach = await fit(model, known.X, isNumber ? y : categorical(y), { weights });
    const { tree } = mach.fittedParams();
    expect([tree.nLeaves, tree.depth]).toEqual([answer.nLeaves, answer.depth]);
    expectClose(numbers(mach.predict(known.new)), answer.predictions, 1e-7);
    const byName = [...mach.featureImportances()].sort((a, b) => (a.feature < b.feature ? -1 : 1));
    expectClose(
      byName.map((entry) => entry.importance),
      answer.importances,
      1e-7,
    );
  });
});

describe('exact fits', () => {
  const bits = Array.from({ length: 8 }, (_, i) => [i >> 2, (i >> 1) & 1, i & 1]);
  it.each([
    ['missingness', { x: [0, 0, 0, NaN, NaN] }, [0, 0, 0, 1, 1]],
    ['three bits', bits, bits.map(([a, b, c]) => Number(!b && a + c > 0))],
    ['parity', bits, bits.map(([a, b, c]) => a ^ b ^ c)],
  ])('fits %s', async (_, X, y) => {
    for (const criterion of ['gini', 'entropy']) {
      const mach = await fit(new DecisionTreeClassifier({ criterion }), X, categorical(y));
      expect(Array.from(mach.predict(X).pdf(1))).toEqual(y);
    }
    expect(numbers((await regress(X, y)).predict(X))).toEqual(y);
  });

  it('tells any distinct doubles apart', async () => {
    const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
    const property = fc.asyncProperty(
      fc.uniqueArray(doubles, { minLength: 1, size: 'medium' }),
      async (x) => {
        const y = x.map((_, i) => i);
        expect(numbers((await regress({ x }, y)).predict({ x }))).toEqual(y);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('fits neighbouring doubles, and takes −0 for 0', async () => {
    const x = Array.from({ length: 700 }, (_, i) => -1 - ((i * 37) % 700) * Number.EPSILON);
    const y = x.map((_, i) => 1e9 + (i % 5));
    expect(numbers((await regress({ x }, y)).predict({ x }))).toEqual(y);
    expect((await regress({ x: [0, -0] }, [0, 1])).fittedParams().tree.nLeaves).toBe(1);
  });

  it('fits a large mixed table', async () => {
    const { X, number, three } = mixedData(3000);
    expect(numbers((await regress(X, number)).predict(X))).toEqual(number);
    const mach = await fit(new DecisionTreeClassifier(), X, three);
    expect([...mach.predictMode(X)]).toEqual([...three]);
  });

  it('grows a chain as deep as the data', async () => {
    const x = Array.from({ length: 600 }, (_, i) => i);
    const y = x.map((i) => i % 2);
    const mach = await regress({ x }, y, { ccpAlpha: 1e-9 });
    const { tree } = mach.fittedParams();
    expect(tree.depth).toBe(599);
    expect(numbers(mach.predict({ x }))).toEqual(y);
    expect(tree.toString({ maxDepth: Infinity }).split('\n')).toHaveLength(1199);
  });
});

describe('the search', () => {
  function leastError(x, y, minLeaf) {
    const order = x.map((_, row) => row).sort((a, b) => x[a] - x[b]);
    const whole = y.reduce((a, b) => a + b);
    let left = 0;
    let best = 0;
    for (let cut = 1; cut <= x.length - minLeaf; cut++) {
      left += y[order[cut - 1]];
      if (cut >= minLeaf && x[order[cut]] !== x[order[cut - 1]]) {
        best = Math.max(best, left ** 2 / cut + (whole - left) ** 2 / (x.length - cut));
      }
    }
    return y.reduce((total, value) => total + value ** 2, 0) - best;
  }

  it('finds the best of all cuts, however many rows and distinct values there are', async () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = new Random(seed);
      const length = [40, 150, 700, 5000][seed % 4];
      const column = () => Array.from({ length }, () => random.integer([5, 300, 1e6][seed % 3]));
      const X = { a: column(), b: column() };
      const y = X.a.map(() => random.normal() ** (seed % 5 < 2 ? 3 : 1));
      const minSamplesLeaf = seed < 30 ? 1 : 9;
      const mach = await regress(X, y, { maxDepth: 1, minSamplesLeaf });
      const least = Math.min(...[X.a, X.b].map((x) => leastError(x, y, minSamplesLeaf)));
      expectClose(squaredError(mach.predict(X), y), least);
    }
  });

  it('fits a table that is large enough to be worked on in blocks', async () => {
    const random = new Random(1);
    const column = () => Float64Array.from({ length: 16_000 }, () => random.uniform());
    const X = Object.fromEntries(Array.from({ length: 50 }, (_, j) => [`x${j}`, column()]));
    const y = Array.from(X.x0, (x, row) => Math.floor(4 * x) + Number(X.x1[row] > X.x2[row]));
    expect(numbers((await regress(X, y, { maxFeatures: 7 })).predict(X))).toEqual(y);
    const extra = await fit(new ExtraTreesRegressor({ nTrees: 1, maxFeatures: 7 }), X, y);
    expect(numbers(extra.predict(X))).toEqual(y);
  });
});

describe('missing values', () => {
  it.each([0, 1])('go to the better side (%i)', async (side) => {
    const mach = await stump({ x: [1, 2, 3, 4, null] }, [0, 0, 1, 1, side]);
    expect(numbers(mach.predict({ x: [2.4, 2.6, null] }))).toEqual([0, 1, side]);
  });

  it('are split from all numbers, also from new ones', async () => {
    const mach = await stump({ x: [1, 2, null, null] }, [0, 0, 1, 1]);
    expect(numbers(mach.predict({ x: [-1e300, 1e300, null] }))).toEqual([0, 0, 1]);
  });

  it('go to the heavier child where training had none', async () => {
    const [X, y] = [{ x: [1, 2, 3] }, [0, 0, 1]];
    const heavyRight = await fit(new DecisionTreeRegressor(), X, y, { weights: [1, 1, 5] });
    expect((await stump(X, y)).predict({ x: [null] })[0]).toBe(0);
    expect(heavyRight.predict({ x: [null] })[0]).toBe(1);
  });
});

describe('categorical columns', () => {
  it('finds the best of all subsets, missing being a level', async () => {
    for (let seed = 0; seed < 10; seed++) {
      const random = new Random(seed);
      const codes = Array.from({ length: 60 }, () => random.integer(6));
      const y = codes.map(() => random.normal());
      const errors = Array.from({ length: 31 }, (_, subset) => {
        const side = (i) => ((subset + 1) >> codes[i]) & 1;
        const sides = [0, 1].map((s) => y.filter((_, i) => side(i) === s));
        const means = sides.map((part) => part.reduce((a, b) => a + b) / part.length);
        return squaredError(
          y.map((_, i) => means[side(i)]),
          y,
        );
      });
      const X = { c: categorical(codes.map((code) => code || null)) };
      expectClose(squaredError((await stump(X, y)).predict(X), y), Math.min(...errors));
    }
  });

  it('splits hundreds of levels at once', async () => {
    const codes = Array.from({ length: 600 }, (_, i) => i % 300);
    const X = { c: categorical(codes) };
    const y = codes.map((code) => Number(code % 3 === 1));
    expect(numbers((await stump(X, y)).predict(X))).toEqual(y);
  });

  it('groups the levels that share classes, with more than two classes', async () => {
    const codes = Array.from({ length: 160 }, (_, i) => i % 8);
    const X = { c: categorical(codes) };
    const y = categorical(codes.map((code, i) => (code % 2 ? 'ad' : 'bc')[(i >> 3) % 2]));
    const mach = await fit(new DecisionTreeClassifier({ maxDepth: 1 }), X, y);
    expect(Array.from(mach.predict(X).pdf('a'))).toEqual(codes.map((code) => (code % 2) / 2));
  });

  it('keeps the order of an OrderedFactor', async () => {
    const levels = ['S', 'M', 'L'];
    const X = { size: categorical(['S', 'S', 'M', 'L'], { levels, ordered: true }) };
    const mach = await stump(X, [0, 0, 4, 0]);
    expect(numbers(mach.predict(X))).toEqual([0, 0, 2, 2]);
    expect(String(mach.fittedParams().tree)).toContain('size ≤ S');
  });

  it('sends absent levels with missing values, and unseen ones only on request', async () => {
    const X = { c: categorical(['a', 'b', 'b', null], { levels: ['a', 'b', 'z'] }) };
    const y = [1, 0, 0, 1];
    const strict = await stump(X, y);
    expect(numbers(strict.predict({ c: ['z', 'b'] }))).toEqual([1, 0]);
    expectError(() => strict.predict({ c: ['new'] }), 'UNSEEN_LEVEL', /'c'/, /'new'/);
    const lenient = await regress(X, y, { unseen: 'missing' });
    expect(numbers(lenient.predict({ c: ['new', 'b'] }))).toEqual([1, 0]);
  });

  it('takes an unseen level of an OrderedFactor as missing, not as the highest', async () => {
    const X = { c: categorical([1, 1, 2], { ordered: true }) };
    const mach = await regress(X, [0, 0, 1], { unseen: 'missing' });
    expect(numbers(mach.predict({ c: [9] }))).toEqual([0]);
  });
});

describe('training rows', () => {
  const { X, number, three } = mixedData(500);

  it('takes whole weights as repeat counts', async () => {
    const weights = number.map((_, i) => i % 4);
    const rows = weights.flatMap((count, row) => Array(count).fill(row));
    for (const [model, y] of [
      [new DecisionTreeRegressor(), number],
      [new DecisionTreeClassifier(), three],
    ]) {
      const weighted = await fit(model, X, y, { weights });
      const repeated = await machine(model, X, y).fit({ rows });
      expectClose(numbers(weighted.predict(X)), numbers(repeated.predict(X)));
    }
  });

  it('lets other work run, and stops, within one tree', async () => {
    const large = mixedData(40_000);
    const mach = machine(new DecisionTreeRegressor(), large.X, large.number);
    await expect(mach.fit({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });
});

describe('printing', () => {
  const X = table({
    age: [20, 30, null, 50, 60, 70, 80],
    port: categorical(['C', 'Q', 'S', 'C', 'Q', 'S', 'S']),
  });
  const y = categorical(['yes', 'yes', 'yes', 'yes', 'no', 'no', 'no']);

  it('names features, levels and classes', async () => {
    const { tree } = (await fit(new DecisionTreeClassifier(), X, y)).fittedParams();
    expect(String(tree).split('\n')).toEqual([
      'Tree of depth 1 with 2 leaves',
      '├─ age ≤ 55 or missing → yes (p = 1, n = 4)',
      '└─ age > 55 → no (p = 1, n = 3)',
    ]);
    expect(inspect(tree)).toBe(String(tree));
    const byPort = await stump(X.select('port'), [5, 1, 1, 5, 1, 1, 1]);
    expect(String(byPort.fittedParams().tree)).toContain('port in {C} → 5 (n = 2)');
  });

  it.each([
    [0.1, 0.2, '0.15'],
    [123456, 123457, '123456.5'],
    [20240310, 20240311, '20240310.5'],
    [51.50731, 51.50739, '51.50735'],
    [1 + Number.EPSILON, 1 + 2 * Number.EPSILON, '1.0000000000000002'],
  ])('prints the threshold between %d and %d as %s', async (low, high, text) => {
    const { tree } = (await regress({ x: [low, high] }, [0, 1])).fittedParams();
    expect(String(tree)).toContain(`x ≤ ${text} → 0`);
  });

  it('prints a threshold that goes left itself, and parts the values as the tree does', async () => {
    const models = [
      new DecisionTreeRegressor(),
      new ExtraTreesRegressor({ nTrees: 1 }),
      new GradientBoostingRegressor({ nRounds: 1 }),
    ];
    const random = new Random(1);
    for (let trial = 0; trial < 30; trial++) {
      const low = random.normal() * 10 ** (random.integer(30) - 15);
      const high = low + Math.abs(low) * 10 ** -random.integer(16);
      const x = Array.from({ length: 60 }, (_, i) => (i % 2 ? high : low));
      const y = x.map((_, i) => i % 2);
      const mach = await fit(models[trial % 3], { x }, y);
      const { tree, trees } = mach.fittedParams();
      const cut = Number(/x ≤ (\S+)/.exec(String(tree ?? trees[0]))[1]);
      expect([low <= cut, cut < high]).toEqual([true, true]);
      expect(mach.predict({ x: [cut] })).toEqual(mach.predict({ x: [low] }));
    }
  });

  it('stops at a depth', async () => {
    const { tree } = (await regress({ x: [1, 2, 3, 4] }, [0, 2, 10, 12])).fittedParams();
    expect(tree.toString({ maxDepth: 1 })).toMatch(/x ≤ 2.5 → 1 \(n = 2\) …\n.*→ 11 \(n = 2\) …$/);
    expectError(() => tree.toString({ maxDepth: -1 }), 'INVALID_OPTION', /maxDepth/);
  });
});

it.each([0, 1.5, 'half'])('refuses maxFeatures %s', (maxFeatures) => {
  expectError(() => new DecisionTreeRegressor({ maxFeatures }), 'INVALID_OPTION', /maxFeatures/);
});
