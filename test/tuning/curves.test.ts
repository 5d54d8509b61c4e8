import * as mlts from 'mlts';
import {
  accuracy,
  compare,
  CV,
  DecisionTreeClassifier,
  evaluate,
  learningCurve,
  mae,
  range,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';
import { probe, stated, X, y } from './helpers.js';

const iris = mlts.loadIris();
const tree = new DecisionTreeClassifier();
const scoring = { resampling: new mlts.StratifiedCV({ nFolds: 3, rng: 1 }), measure: accuracy };

describe('learningCurve', () => {
  it('gives what evaluate does at each value, on threads too', async () => {
    const depths = range(tree, 'maxDepth', { values: [1, 20] });
    const curve = await learningCurve(tree, iris.X, iris.y, {
      ...scoring,
      range: depths,
      acceleration: 'threads',
    });
    for (const [i, maxDepth] of curve.values.entries()) {
      const e = await evaluate(tree.with({ maxDepth }), iris.X, iris.y, scoring);
      expect([curve.test[i], curve.testPerFold[i]]).toEqual([e.measurement[0], e.perFold[0]]);
    }
    expect(curve.train[1]).toBe(1);
    expect(String(curve)).toMatch(/maxDepth +train +test +1.96·SE/);
  });

  it('restarts warm along the iteration parameter', async () => {
    const { log, Counter } = recordingModels();
    const model = new Counter();
    const steps = range(model, 'steps', { values: [3, 1, 2] });
    const curve = await learningCurve(model, X, y, { range: steps, measure: mae });
    expect(curve.test).toEqual([3, 1, 2]);
    expect(log).toEqual(['cold', 'warm', 'warm']);
  });

  it('trains on nested subsets of each fold, by share or by count', async () => {
    const { model, fits } = probe((_, data) => data.nRows);
    const options = { sizes: [0.25, 5, 1], resampling: new CV({ nFolds: 3 }), measure: stated };
    const curve = await learningCurve(model, X, y, options);
    expect([curve.values, curve.test]).toEqual([
      [2, 5, 8],
      [2, 5, 8],
    ]);
    expect(fits[3].rows).toEqual(expect.arrayContaining(fits[0].rows));
    expect(Math.min(...fits[3].rows)).toBeGreaterThanOrEqual(4);
    await expectRejection(
      learningCurve(model, X, y, { ...options, sizes: [9] }),
      'INVALID_OPTION',
      /8 rows/,
    );
  });
});

describe('compare', () => {
  it('ranks by score, with a failure last', async () => {
    const models = {
      wrong: new mlts.DecisionTreeRegressor(),
      constant: new mlts.ConstantClassifier(),
      tree,
    };
    const table = await compare(models, iris.X, iris.y, scoring);
    expect([...table].map(({ name }) => name)).toEqual(['tree', 'constant', 'wrong']);
    expect(table.best.measurement).toEqual(
      (await evaluate(tree, iris.X, iris.y, scoring)).measurement,
    );
    expect(table.get('wrong').error).toMatch(/DecisionTreeRegressor/);
    expect(String(table)).toMatch(/rank +model +accuracy +1.96·SE +seconds +error/);
    expectError(() => table.get('tre'), 'UNKNOWN_MODEL', /'tree'/);
  });

  it('splits once for all, and names the models of a list', async () => {
    let nSplits = 0;
    const resampling = {
      trainTestPairs: (rows) => new CV({ rng: nSplits++ }).trainTestPairs(rows),
    };
    const { rows } = await compare([tree.with({ maxDepth: 1 }), tree], iris.X, iris.y, {
      resampling,
      measure: mlts.misclassificationRate,
    });
    expect(rows.map(({ name }) => name)).toEqual([
      'DecisionTreeClassifier 2',
      'DecisionTreeClassifier',
    ]);
    expect(rows[0].evaluation.trainTestRows).toEqual(rows[1].evaluation.trainTestRows);
  });

  it('blames no model for a wrong measure or an abort', async () => {
    await expectRejection(compare([tree], iris.X, iris.y, { measure: mae }), 'SCITYPE_MISMATCH');
    const controller = new AbortController();
    const { model } = probe(() => controller.abort() ?? 0);
    await expectRejection(compare([model], X, y, { signal: controller.signal }), 'ABORTED');
  });
});
