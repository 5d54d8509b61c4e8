import {
  categorical,
  DecisionTreeRegressor,
  ExtraTreesClassifier,
  ExtraTreesRegressor,
  machine,
  RandomForestClassifier,
  RandomForestRegressor,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { bagWeights } from '../../../src/models/trees/grow-task.js';
import { featuresPerSplit } from '../../../src/models/shared/trees/options.js';
import { takeRows, toColumn } from '../../../src/data/columns/column.js';
import { expectClose, expectError } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { fit, mixedData, numbers } from './data.js';

const data = mixedData(300);
const { X } = data;
const fresh = mixedData(300, 2);

function outcome(mach) {
  return [numbers(mach.predict(fresh.X)), [...mach.featureImportances()], mach.report()];
}

describe.each([
  ['RandomForestClassifier', RandomForestClassifier, 'two'],
  ['RandomForestRegressor', RandomForestRegressor, 'number'],
  ['ExtraTreesClassifier', ExtraTreesClassifier, 'three'],
  ['ExtraTreesRegressor', ExtraTreesRegressor, 'number'],
])('%s', (_, Forest, target) => {
  const y = toColumn(data[target]);
  const small = (options = {}) =>
    new Forest({ nTrees: 6, bootstrap: true, outOfBag: true, ...options });

  it('learns the signal and ranks its features first', async () => {
    const mach = await fit(new Forest({ nTrees: 30 }), X, y);
    const truth = [...fresh[target]];
    const loss =
      target === 'number'
        ? numbers(mach.predict(fresh.X)).map((value, i) => (value - truth[i]) ** 2 / 2.3)
        : [...mach.predictMode(fresh.X)].map((label, i) => Number(label !== truth[i]));
    expect(loss.reduce((a, b) => a + b) / 300).toBeLessThan(0.3);
    const ranked = mach.featureImportances();
    expect(
      ranked
        .slice(0, 2)
        .map((entry) => entry.feature)
        .sort(),
    ).toEqual(['colour', 'x']);
    expectClose(
      ranked.reduce((total, entry) => total + entry.importance, 0),
      1,
    );
  });

  it('is the same on threads, and differs by seed', async () => {
    const serial = outcome(await fit(small({ acceleration: 'serial' }), X, y));
    expect(outcome(await fit(small({ acceleration: 'threads' }), X, y))).toEqual(serial);
    expect(outcome(await fit(small({ rng: 1 }), X, y))).not.toEqual(serial);
  });

  it('grows only new trees in a warm restart, and equals a cold fit', async () => {
    const model = small();
    const mach = await fit(model, X, y);
    for (const [change, nGrown] of [
      [{ nTrees: 9 }, 3],
      [{ nTrees: 4 }, 0],
      [{ outOfBag: false }, 0],
      [{ outOfBag: true, nTrees: 5 }, 1],
      [{ maxDepth: 2 }, 5],
    ]) {
      const events = [];
      Object.assign(model, change);
      await mach.fit({ onProgress: (event) => events.push(event) });
      expect(events).toHaveLength(nGrown);
      expect(outcome(mach)).toEqual(outcome(await fit(model, X, y)));
    }
  });

  it('learns nothing from other rows, or from rows of weight 0', async () => {
    const weights = data.number.map((_, row) => Number(row % 3 > 0));
    const rows = weights.flatMap((weight, row) => (weight ? [row] : []));
    const alone = outcome(await fit(small(), X.selectRows(rows), takeRows(y, rows)));
    expect(outcome(await machine(small(), X, y).fit({ rows }))).toEqual(alone);
    expect(outcome(await fit(small(), X, y, { weights }))).toEqual(alone);
  });

  it('trains on two to four rows with every seed', async () => {
    for (let rng = 0; rng < 30; rng++) {
      const rows = [0, 1, 2, 3].slice(0, 2 + (rng % 3));
      const mach = await machine(new Forest({ nTrees: 3, rng }), X, y).fit({ rows });
      expect(numbers(mach.predict(X)).every(Number.isFinite)).toBe(true);
    }
  });

  it('predicts one row as it does many', async () => {
    const mach = await fit(small(), X, y);
    const singly = fresh.X.toRows()
      .slice(0, 30)
      .flatMap((row) => numbers(mach.predict([row])));
    expect(singly).toEqual(numbers(mach.predict(fresh.X)).slice(0, singly.length));
  });
});

describe('sampling', () => {
  const plan = (options) => ({
    set: { weights: new Float64Array(2000).fill(1) },
    bootstrap: true,
    samplingFraction: 1,
    rng: 0,
    ...options,
  });

  it('gives trees independent bags', () => {
    const bags = [0, 1, 2, 3].map((index) => bagWeights(plan(), index));
    for (let t = 1; t < bags.length; t++) {
      const covariance = bags[t].reduce(
        (total, count, i) => total + (count - 1) * (bags[t - 1][i] - 1),
        0,
      );
      expect(Math.abs(covariance / 2000)).toBeLessThan(0.08);
      expectClose(bags[t].filter((count) => count === 0).length / 2000, 1 / Math.E, 0.03);
    }
  });

  it.each([true, false])('draws a share of the rows (bootstrap: %s)', (bootstrap) => {
    const bag = bagWeights(plan({ bootstrap, samplingFraction: 0.25 }), 0);
    expect(bag.reduce((a, b) => a + b)).toBe(500);
    expect(bag.some((count) => count > 1)).toBe(bootstrap);
  });

  it('counts features as scikit-learn does', () => {
    const counts = ['all', 'sqrt', 'log2', 0.25, 0.001, 1, 7].map((x) => featuresPerSplit(x, 50));
    expect(counts).toEqual([50, 7, 5, 12, 1, 1, 7]);
  });

  it('is a decision tree with one tree and all rows', async () => {
    const forest = await fit(
      new RandomForestRegressor({ nTrees: 1, bootstrap: false }),
      X,
      data.number,
    );
    const tree = await fit(new DecisionTreeRegressor(), X, data.number);
    expect(String(forest.fittedParams().trees[0])).toBe(String(tree.fittedParams().tree));
  });

  it('fits distinct rows exactly with random cuts', async () => {
    const mach = await fit(new ExtraTreesRegressor({ nTrees: 1, maxFeatures: 1 }), X, data.number);
    expect(numbers(mach.predict(X))).toEqual(data.number);
  });
});

describe('out-of-bag scores', () => {
  it('are those of the rows that a lone tree left out', async () => {
    const weights = Float64Array.from(data.number, (_, row) => 1 + (row % 3));
    const bag = bagWeights({ set: { weights }, bootstrap: true, samplingFraction: 1, rng: 0 }, 0);
    const rows = data.number.flatMap((_, row) => (bag[row] ? [] : [row]));
    const total = (of) => rows.reduce((sum, row) => sum + weights[row] * of(row), 0);
    const mean = (of) => total(of) / total(() => 1);
    const options = { nTrees: 1, outOfBag: true };

    const regressor = await fit(new RandomForestRegressor(options), X, data.number, { weights });
    const yhat = regressor.predict(X);
    const error = mean((row) => (yhat[row] - data.number[row]) ** 2);
    const centre = mean((row) => data.number[row]);
    const variance = mean((row) => (data.number[row] - centre) ** 2);
    const { nRows, rms, rSquared } = regressor.report().outOfBag;
    expectClose([nRows, rms, rSquared], [rows.length, Math.sqrt(error), 1 - error / variance]);

    const classifier = await fit(new RandomForestClassifier(options), X, data.three, { weights });
    const labels = classifier.predictMode(X);
    const hits = mean((row) => Number(labels.at(row) === data.three.at(row)));
    const { accuracy, brierLoss } = classifier.report().outOfBag;
    expectClose([accuracy, brierLoss], [hits, 2 * (1 - hits)]);
  });

  it('are at chance on noise that the forest has memorised', async () => {
    const y = categorical(data.number.map((_, row) => row % 2));
    const mach = await fit(new RandomForestClassifier({ nTrees: 30, outOfBag: true }), X, y);
    expect(mach.report().outOfBag.nRows).toBe(300);
    expectClose(mach.report().outOfBag.accuracy, 0.5, 0.1);
  });

  it('need rows that are left out', async () => {
    expectError(() => new ExtraTreesRegressor({ outOfBag: true }), 'INVALID_OPTION', /bootstrap/);
    const mach = await fit(new RandomForestRegressor({ outOfBag: true }), { x: [1] }, [1]);
    expect(mach.report().outOfBag.rms).toBeNaN();
    expect(takeWarnings()).toEqual([expect.stringMatching(/out-of-bag/)]);
  });
});

it('gets the same trees from threads that hand their large arrays over', async () => {
  const large = mixedData(3000);
  const treesWith = async (acceleration) => {
    const model = new RandomForestRegressor({ nTrees: 4, acceleration });
    return (await fit(model, large.X, large.number)).requireFit('test').fitted.trees;
  };
  const serial = await treesWith('serial');
  expect(serial[0].weights.byteLength).toBeGreaterThan(8192);
  expect(await treesWith('threads')).toEqual(serial);
});
