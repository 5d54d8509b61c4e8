import {
  auc,
  averagePrecision,
  balancedAccuracy,
  brierLoss,
  categorical,
  confusionMatrix,
  l1,
  logCosh,
  logLoss,
  lpLoss,
  lpSumLoss,
  mape,
  mcc,
  multiclassRecall,
  multitargetAccuracy,
  multitargetL1,
  multitargetLpSumLoss,
  NormalVector,
  PoissonVector,
  precision,
  precisionAtFixedRecall,
  rms,
  rocCurve,
  sphericalScore,
  UnivariateFiniteVector,
  willmottD,
  accuracy,
} from 'mlts';
import { inspect } from 'node:util';
import { describe, expect, expectTypeOf, it } from 'vitest';
import { expectClose, expectError } from '../helpers/expect.js';
import { scored } from './helpers.js';

describe('measures of numbers', () => {
  it('have their closed forms', () => {
    expect(lpLoss([1, 5], [2, 3], { p: 3 })).toBe(4.5);
    expect(lpSumLoss([1, 5], [2, 3], { weights: [2, 1] })).toBe(6);
    expect(mape([1, 3], [0, 2])).toBe(0.25);
    expectClose(willmottD([1, 4], [1, 3]), 1 - 1 / 13);
    expect(willmottD([2, 2], [2, 2])).toBe(1);
  });

  it('keep ln cosh accurate for huge and tiny errors', () => {
    expectClose([logCosh([1000], [0]), logCosh([1e-10], [0]) * 1e20], [1000 - Math.LN2, 0.5]);
  });

  it('leave missing pairs out of the count', () => {
    expect(l1([1, null, 3, 9], [2, 2, NaN, 6], { weights: [1, 5, 5, 3] })).toBe(2.5);
    expectClose(rms.perObservation!([1, null, 9], [2, 2, 6]), [1, NaN, 3]);
    expect(l1([NaN], [1])).toBeNaN();
  });

  it('ignore a row of weight 0, even an infinite one', () => {
    expect(l1([1, Infinity], [2, 2], { weights: [1, 0] })).toBe(1);
  });
});

describe('multitarget measures', () => {
  const y = { a: [1, 2, null], b: [10, 20, 30] };
  const yhat = { b: [13, 25, 0], a: [2, 2, 0] };

  it('match columns and their weights by name, and skip incomplete rows', () => {
    expectClose(multitargetL1.perObservation!(yhat, y), [2, 2.5, NaN]);
    expect(multitargetL1(yhat, y, { atomicWeights: { b: 1, a: 3 } })).toBe(1.375);
    expect(multitargetLpSumLoss.with({ p: 1 })(yhat, y)).toBe(9);
    expect(
      multitargetAccuracy({ a: ['x', 'y'], b: [true, true] }, { a: ['x', 'x'], b: [true, true] }),
    ).toBe(0.75);
  });

  it('refuse columns or weights that do not match', () => {
    expectError(() => multitargetL1({ a: y.a }, y), 'UNKNOWN_COLUMN', /'a', 'b'/);
    expectError(
      () => multitargetL1(yhat, y, { atomicWeights: [1] }),
      'INVALID_OPTION',
      /each of the columns/,
    );
    expectError(() => multitargetL1.with({ atomicWeights: [0, 0] }), 'INVALID_OPTION', /not all 0/);
  });
});

describe('scoring rules', () => {
  it('give the largest log loss when the truth had probability 0', () => {
    expectClose(logLoss(scored([0, 0]), [1, 1]), -Math.log(Number.EPSILON));
  });

  it('do not clamp densities above 1', () => {
    expectClose(logLoss(new NormalVector([0], 0.01), [0]), Math.log(0.01 * Math.sqrt(2 * Math.PI)));
  });

  it('have their closed forms', () => {
    const root = Math.sqrt(Math.PI);
    expectClose(brierLoss(new NormalVector([0], 1), [0]), 0.5 / root - Math.SQRT2 / root);
    expectClose(logLoss(new PoissonVector([2]), Int32Array.of(3)), 2 - Math.log(8 / 6));
    expectClose(sphericalScore(scored([4 / 7]), [1]), 0.8);
    expectClose(sphericalScore(scored([0.5]), [1], { alpha: 3 }), 2 ** (-2 / 3));
  });

  it('take the limit for a normal with no spread', () => {
    const yhat = new NormalVector([1, 1], 0);
    expectClose(brierLoss.perObservation!(yhat, [1, 2]), [-Infinity, Infinity]);
    expectClose(sphericalScore.perObservation!(yhat, [1, 2]), [Infinity, 0]);
    expectClose(logLoss.perObservation!(yhat, [1, 2]), [-Infinity, -Math.log(Number.EPSILON)]);
  });
});

describe('measures of ranking', () => {
  const yhat = scored([0.8, 0.7, 0.5, 0.5, 0.5, 0.5, 0.3]);
  const y = [1, 1, 1, 1, 0, 0, 0];

  it('count ties as half in the AUC', () => {
    expect(auc(yhat, y)).toBe(10 / 12);
  });

  it('are NaN with one class, or with a NaN probability', () => {
    expect(auc(scored([0.2, 0.7]), [1, 1])).toBeNaN();
    const broken = new UnivariateFiniteVector(Float64Array.of(NaN, NaN, 1, 0, 0, 1), {
      levels: [0, 1],
      ordered: true,
    });
    for (const measure of [auc, averagePrecision, precisionAtFixedRecall, logLoss, brierLoss]) {
      expect(measure(broken, [1, 0, 1])).toBeNaN();
    }
  });

  it('give equal scores the share of positives as average precision', () => {
    expect(averagePrecision(scored([0.5, 0.5, 0.5, 0.5]), [1, 0, 0, 0])).toBe(0.25);
  });

  it('average the precisions at the first sufficient recall', () => {
    const ranked = scored([0.9, 0.8, 0.7, 0.6, 0.5]);
    expectClose(precisionAtFixedRecall(ranked, [1, 0, 1, 0, 0]), (2 / 3 + 2 / 4) / 2);
    expect(precisionAtFixedRecall(ranked, [1, 0, 1, 0, 0], { recallThreshold: 0.5 })).toBe(0.75);
    expect(precisionAtFixedRecall(ranked, [1, 0, 0, 0, 1])).toBe(0);
  });

  it('draw a curve for either class', () => {
    expect([...rocCurve(yhat, y).thresholds]).toEqual([Infinity, 0.8, 0.7, 0.5, 0.3]);
    expectClose(rocCurve(yhat, y, { rev: true }).truePositiveRates, [0, 1 / 3, 1, 1, 1]);
    expect(inspect(rocCurve(yhat, y))).toMatch(/^ROC curve of 5 points\nthresholds/);
  });
});

describe('measures of labels', () => {
  const yhat = ['a', 'a', 'a', 'b', 'b', 'b', null];
  const y = ['a', 'b', 'b', 'b', 'b', 'b', 'a'];

  it('put predictions in the rows of the confusion matrix', () => {
    const matrix = confusionMatrix(yhat, y);
    expect(matrix.toRows()).toEqual([
      [1, 2],
      [0, 3],
    ]);
    expect(inspect(matrix)).toMatch(/predicted \\ truth +a +b\n.*\na +1 +2\nb +0 +3$/);
  });

  it.each([{ rev: true }, { levels: ['b', 'a'] }])('move counts with labels under %j', (order) => {
    const matrix = confusionMatrix(yhat, y, order);
    expect(matrix.toJSON()).toEqual({
      levels: ['b', 'a'],
      rows: [
        [3, 0],
        [2, 1],
      ],
    });
    expect(matrix.get('a', 'b')).toBe(2);
  });

  it('give NaN for 0/0, but 0 for an undefined correlation', () => {
    expect(precision([0, 0], [0, 1])).toBeNaN();
    expect(mcc([0, 0, 0], [0, 1, 1], { weights: [0.1, 0.2, 0.7] })).toBe(0);
  });

  it('multiply row and class weights', () => {
    const weights = [2, 1, 1, 1, 1, 1, 1];
    expect(accuracy(yhat, y, { weights, classWeights: { a: 5, b: 2 } })).toBe(16 / 20);
  });

  it('weight the classes of an average, but not pooled counts', () => {
    const classWeights = { a: 3, b: 1 };
    expectClose(multiclassRecall(yhat, y, { classWeights }), (3 + 0.6) / 4);
    expectClose(balancedAccuracy(yhat, y, { classWeights }), (3 + 0.6) / 4);
    expectClose(multiclassRecall(yhat, y, { classWeights, average: 'micro' }), 4 / 6);
  });

  it('give a typed, printable value for each class', () => {
    const declared = categorical(y, { levels: ['a', 'b', 'c'] });
    const recalls = multiclassRecall(yhat, declared, { average: 'none' });
    expect(recalls).toEqual({ a: 1, b: 0.6, c: NaN });
    expect(String(recalls)).toBe('{ a: 1, b: 0.6, c: NaN }');
    expectTypeOf(recalls.a).toBeNumber();
    expectTypeOf(multiclassRecall(yhat, y)).toBeNumber();
  });
});

it('leaves the adjusted balanced accuracy undefined where one class has all the weight', () => {
  expect(balancedAccuracy(['a', 'b'], ['a', 'a'], { adjusted: true })).toBeNaN();
  expect(balancedAccuracy(['b', 'b'], ['a', 'b'], { adjusted: true, weights: [1, 0] })).toBeNaN();
});
