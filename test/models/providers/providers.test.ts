import { execFileSync } from 'node:child_process';
import * as cart from 'ml-cart';
import * as forests from 'ml-random-forest';
import * as mlts from 'mlts';
import { categorical, info, load, machine } from 'mlts';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose } from '../../helpers/expect.js';

const TreeClassifier = await load('DecisionTreeClassifier', { pkg: 'ml-cart' });
const TreeRegressor = await load('DecisionTreeRegressor', { pkg: 'ml-cart' });
const ForestClassifier = await load('RandomForestClassifier', { pkg: 'ml-random-forest' });
const ForestRegressor = await load('RandomForestRegressor', { pkg: 'ml-random-forest' });

/** Values on a grid, so that new rows fall exactly on thresholds, on both sides of zero. */
function gridRows(seed, n, step) {
  const random = new Random(seed);
  const value = () => random.integer(8 / step) * step - 4;
  return Array.from({ length: n }, () => [value(), value(), value()]);
}

const rows = gridRows('train', 60, 1);
const newRows = gridRows('new', 200, 0.5);
const values = rows.map(([a, b, c], i) => a * b + c + Math.sin(i));
const codes = values.map((value) => (value < -2 ? 0 : value < 2 ? 1 : 2));
const untied = rows.map((row, i) => row.map((value) => value + i / 128));
const fit = (model, X, y, options?) => machine(model, X, y).fit(options);

describe('ml-cart', () => {
  it('classifies distinct values as the library does', async () => {
    const original = new cart.DecisionTreeClassifier({
      maxDepth: 4,
      minNumSamples: 5,
      gainThreshold: 0.05,
    });
    original.train(untied, codes);
    const model = new TreeClassifier({ maxDepth: 4, minSamplesSplit: 6, minGain: 0.05 });
    const mach = await fit(model, untied, categorical(codes));
    expect([...mach.predictMode(newRows)]).toEqual(original.predict(newRows));
  });

  it('regresses as the library does', async () => {
    const original = new cart.DecisionTreeRegression({});
    original.train(rows, values);
    const mach = await fit(new TreeRegressor(), rows, values);
    expectClose(mach.predict(newRows), original.predict(newRows));
  });

  it('gives the class shares of a leaf, over all levels', async () => {
    const y = categorical([...'bbcbcccc'], { levels: ['a', 'b', 'c', 'd'] });
    const mach = await fit(new TreeClassifier(), { x: [0, 0, 0, 0, 1, 1, 1, 1] }, y);
    expectClose(mach.predict({ x: [0, 1] }).toRows(), [
      [0, 0.75, 0.25, 0],
      [0, 0, 1, 0],
    ]);
  });

  it.each([
    ['at the root', [1, 1, 1, 1, 5, 5, 5, 5]],
    ['below the root', [1, 1, 2, 2, 50, 50, 60, 60]],
  ])('makes an exact split %s, which the library refuses', async (_, y) => {
    const X = y.map((_, i) => [i]);
    const original = new cart.DecisionTreeRegression({});
    original.train(X, y);
    expect(original.predict(X)).not.toEqual(y);
    expectClose((await fit(new TreeRegressor(), X, y)).predict(X), y);
  });
});

describe('tied values', () => {
  const whole = { nTrees: 1, bootstrap: false, replaceFeatures: false };

  it.each([
    ['ml-cart', new TreeClassifier(), new TreeRegressor()],
    ['ml-random-forest', new ForestClassifier(whole), new ForestRegressor(whole)],
  ])('are split halfway by %s, in whatever order they come', async (_, classifier, regressor) => {
    const X = { x: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1] };
    const near = { x: [0.49, 0.51] };
    for (const text of ['1000011111', '0000111111', '0010011111']) {
      const y = [...text].map(Number);
      expect([...(await fit(classifier, X, categorical(y))).predictMode(near)]).toEqual([0, 1]);
      expectClose((await fit(regressor, X, y)).predict(near), [0.2, 1]);
    }
  });

  it('give the best first split, as our own tree finds it', async () => {
    for (let seed = 0; seed < 20; seed++) {
      const random = new Random(seed);
      const X = Array.from({ length: 16 }, () => [random.integer(4), random.integer(2)]);
      const y = X.map(() => random.integer(2));
      const error = async (Tree) => {
        const yhat = (await fit(new Tree({ maxDepth: 1 }), X, y)).predict(X);
        return y.reduce((total, value, i) => total + (value - yhat[i]) ** 2, 0);
      };
      expectClose([await error(TreeRegressor)], [await error(mlts.DecisionTreeRegressor)]);
    }
  });

  it('leave the library as it was', async () => {
    const original = new cart.DecisionTreeRegression({});
    original.train(rows, values);
    const methods = () => Object.getOwnPropertyDescriptors(Object.getPrototypeOf(original.root));
    const before = methods();
    await fit(new TreeRegressor({ maxDepth: 1 }), rows, values);
    expect(methods()).toEqual(before);
  });
});

describe('ml-random-forest', () => {
  const seedOfTree = (rng, index) => new Random(rng, 'tree', index).integer(2 ** 31);

  function libraryPredictions(Forest, y, options) {
    return [0, 1, 2].map((index) => {
      const seed = seedOfTree(7, index);
      const forest = new Forest({ ...options, nEstimators: 1, noOOB: true, seed });
      forest.train(untied, y);
      return forest.predict(newRows);
    });
  }

  it("predicts the shares of the votes of the library's trees", async () => {
    const votes = libraryPredictions(forests.RandomForestClassifier, codes, { maxFeatures: 2 });
    const model = new ForestClassifier({ nTrees: 3, maxFeatures: 2, rng: 7 });
    const yhat = (await fit(model, untied, categorical(codes))).predict(newRows);
    const shares = newRows.map((_, i) =>
      [0, 1, 2].map((code) => votes.filter((tree) => tree[i] === code).length / 3),
    );
    expectClose(yhat.toRows(), shares);
  });

  it("predicts the mean of the library's trees", async () => {
    const treeOptions = { maxDepth: 2 };
    const [a, b, c] = libraryPredictions(forests.RandomForestRegression, values, { treeOptions });
    const mach = await fit(new ForestRegressor({ nTrees: 3, maxDepth: 2, rng: 7 }), untied, values);
    expectClose(
      mach.predict(newRows),
      a.map((value, i) => (value + b[i] + c[i]) / 3),
    );
  });

  it('trains 10 trees on 2,000 rows, where the library throws', async () => {
    const X = Array.from({ length: 2000 }, (_, i) => [i]);
    const y = X.map(([x]) => Number(x >= 1000));
    const original = new forests.RandomForestClassifier({ nEstimators: 10 });
    expect(() => original.train(X, y)).toThrow('input must not be empty');
    const mach = await fit(new ForestClassifier({ nTrees: 10 }), X, categorical(y));
    expect([...mach.predictMode([[0], [980], [1020], [1999]])]).toEqual([0, 0, 1, 1]);
  });

  it.each([1, 0.1, 'sqrt'])(
    'reads a maxFeatures of %s as one column of three',
    async (maxFeatures) => {
      const model = new ForestRegressor({ nTrees: 8, maxFeatures, maxDepth: 3 });
      const { trees } = (await fit(model, rows, values)).fittedParams();
      const used = trees.map(({ tests }) => [...new Set(tests)]);
      expect(used.map((columns) => columns.length)).toEqual(Array(8).fill(1));
      expect(new Set(used.flat()).size).toBeGreaterThan(1);
    },
  );

  it('fits a step, which the library leaves flat', async () => {
    const X = Array.from({ length: 20 }, (_, i) => [i < 10 ? i : i + 100]);
    const y = X.map(([x]) => (x < 10 ? 1 : 5));
    expectClose((await fit(new ForestRegressor({ nTrees: 5 }), X, y)).predict(X), y);
  });

  it('trains on 1 to 4 rows with every seed', async () => {
    for (let rng = 0; rng < 20; rng++) {
      const n = 1 + (rng % 4);
      const model = new ForestRegressor({ nTrees: 3, minSamplesSplit: 2, rng });
      const mach = await fit(model, rows.slice(0, n), values.slice(0, n));
      expect(mach.predict(rows).every(Number.isFinite)).toBe(true);
    }
  });

  it('follows its seed, on threads too', async () => {
    const predict = async (rng, acceleration) => {
      const model = new ForestRegressor({ nTrees: 4, maxDepth: 2, rng });
      return (await fit(model, rows, values, { acceleration })).predict(newRows);
    };
    const serial = await predict('a', 'serial');
    expect(await predict('a', 'threads')).toEqual(serial);
    expect(await predict('b', 'serial')).not.toEqual(serial);
  });

  it('keeps its trees when only their number changes', async () => {
    const mach = await fit(new ForestRegressor({ nTrees: 2, maxDepth: 2 }), rows, values);
    const [first] = mach.fittedParams().trees;
    mach.model.nTrees = 3;
    expect((await mach.fit()).fittedParams().trees[0]).toBe(first);
    mach.model.maxDepth = 1;
    expect((await mach.fit()).fittedParams().trees[0].nodes).toHaveLength(3);
  });
});

describe('providers in the registry', () => {
  it('have their own package, and are not exported', () => {
    expect(info('DecisionTreeRegressor', { pkg: 'ml-cart' }).packageName).toBe('ml-cart');
    const provided = [TreeClassifier, TreeRegressor, ForestClassifier, ForestRegressor];
    expect(Object.values(mlts).filter((value) => provided.includes(value))).toEqual([]);
  });

  it('load no code until load is called', () => {
    const program = `
      import { createRequire } from 'node:module';
      import { doc, load, matching, models } from 'mlts';
      const { cache } = createRequire(import.meta.url);
      const loaded = () => ['ml-cart', 'ml-random-forest'].filter((name) =>
        Object.keys(cache).some((file) => file.includes(name)));
      const found = models(matching({ x: [1, 2] }, [1, 2]), 'ml-').map((entry) => entry.packageName);
      doc('RandomForestRegressor', { pkg: 'ml-random-forest' });
      const afterSearch = loaded();
      await load('DecisionTreeRegressor', { pkg: 'ml-cart' });
      console.log(JSON.stringify({ found, afterSearch, afterLoad: loaded() }));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program]);
    expect(JSON.parse(String(output))).toEqual({
      found: ['ml-cart', 'ml-random-forest'],
      afterSearch: [],
      afterLoad: ['ml-cart'],
    });
  });
});
