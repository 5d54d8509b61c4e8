import * as mlts from 'mlts';
import { ARDRegressor, BayesianRidgeRegressor, evaluate, HuberRegressor, machine } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const x = Array.from({ length: 90 }, (_, i) => i / 89);
const y = x.map((value, i) => 8 * value + 0.3 * Math.sin(i * i));
const uneven = x.map((_, i) => (1 + (i % 3)) / 2);
const shares = uneven.map((weight) => weight / 90);

describe('weights that sum to 1', () => {
  it.each([BayesianRidgeRegressor, ARDRegressor])('are scaled up by $name', async (Model) => {
    const predict = async (weights) =>
      (await machine(new Model(), { x }, y, { weights }).fit()).predict({ x: [0, 1] });
    const [found, wanted] = [await predict(shares), await predict(uneven)];
    expectClose(found.mean(), wanted.mean());
    expectClose(found.std(), wanted.std());
    expectClose(found.mean(), [0, 8], 0.1);
  });

  it('draw one warning beside a penalty, however many folds there are', async () => {
    await evaluate(machine(new HuberRegressor({ lambda: 1 }), { x }, y, { weights: shares }));
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/HuberRegressor .* lambda.* their mean/),
    ]);
  });

  it.each([
    ...['RidgeRegressor', 'EpsilonSVR', 'SGDRegressor'].map((name) => [name, y]),
    ...[
      'LogisticClassifier',
      'RidgeClassifier',
      'SVC',
      'ProbabilisticSVC',
      'LinearSVC',
      'SGDClassifier',
      'MultinomialNBClassifier',
    ].map((name) => [name, y.map((value) => value > 4)]),
  ])('draw a warning from %s, whose fix works', async (name, target) => {
    await machine(new mlts[name](), { x }, target, { weights: shares }).fit();
    expect(takeWarnings()).toEqual([expect.stringMatching(/Divide the weights by their mean/)]);
    await machine(new mlts[name](), { x }, target, { weights: uneven }).fit();
    expect(takeWarnings()).toEqual([]);
  });

  it('draw none once they average 1, or if the penalty is as small', async () => {
    await machine(new HuberRegressor({ lambda: 1 }), { x }, y, { weights: uneven }).fit();
    await machine(new HuberRegressor({ lambda: 0.001 }), { x }, y, { weights: shares }).fit();
    expect(takeWarnings()).toEqual([]);
  });
});
