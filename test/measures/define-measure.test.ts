import * as mlts from 'mlts';
import {
  auc,
  confusionMatrix,
  Continuous,
  defineMeasure,
  Finite,
  fScore,
  l1,
  lpSumLoss,
  measures,
  multiclassRecall,
  param,
  rms,
  Textual,
  vectorOf,
} from 'mlts';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { sameValue } from '../../src/core/walk.js';
import { aggregate } from '../../src/measures/definition/aggregate.js';
import { aMeasure, isMeasure } from '../../src/measures/definition/define-measure.js';
import { pack } from '../../src/support/packing.js';
import { expectClose, expectError } from '../helpers/expect.js';
import { roundTrip } from '../helpers/round-trip.js';
import { scored } from './helpers.js';

const TRAITS = {
  name: 'mine',
  doc: 'A test.',
  orientation: 'loss',
  predictionKind: 'point',
  target: vectorOf(Continuous),
} as const;

const pinball = defineMeasure({
  ...TRAITS,
  name: 'pinball',
  params: { tau: param.number({ default: 0.5, above: 0, below: 1, doc: 'The quantile.' }) },
  perRow: (yhat, y, { tau }) => Math.max(tau * (y - yhat), (tau - 1) * (y - yhat)),
});

describe('defineMeasure', () => {
  it('gives a row function weights, options and row values', () => {
    expect(pinball([0, 4], [2, 0], { tau: 0.75, weights: [1, 3] })).toBe(1.125);
    expectClose(pinball.with({ tau: 0.75 }).perObservation!([0, 4, 1], [2, 0, null]), [
      1.5,
      1,
      NaN,
    ]);
    expect({ ...pinball }).toMatchObject({
      options: { tau: 0.5 },
      supportsWeights: true,
      supportsClassWeights: false,
    });
  });

  it('hands a row function labels, distributions or text', () => {
    const target = vectorOf(Finite);
    const doubt = defineMeasure({
      ...TRAITS,
      target,
      predictionKind: 'distribution',
      perRow: (yhat, y) => 1 - yhat.pdf(y),
    });
    expect(doubt(scored([0.25, 0.5]), [0, 1])).toBe(0.375);
    const differs = defineMeasure({
      ...TRAITS,
      target: vectorOf(Textual),
      perRow: (yhat, y) => Number(yhat !== y),
    });
    expect(differs(['a', 'b'], ['a', 'c'])).toBe(0.5);
  });

  it('gives a function of whole vectors complete pairs, and no weights unless it asks', () => {
    const worst = defineMeasure({
      ...TRAITS,
      compute: (yhat, y) => Math.max(...yhat.map((value, i) => value - y[i])),
    });
    expect(worst([3, 9, 1], [1, null, 1])).toBe(2);
    expect(worst.perObservation).toBeUndefined();
    expectError(() => worst([1], [1], { weights: [1] }), 'INVALID_OPTION', /not support weights/);
  });

  it.each([
    [{}, /exactly one/],
    [{ perRow: () => 0, orientation: 'low' }, /orientation must be one of/],
    [{ perRow: () => 0, target: Continuous }, /vectorOf/],
    [{ perRow: () => 0, params: { k: param.number({ doc: 'No default.' }) } }, /needs a default/],
  ])('refuses a faulty declaration (%#)', (fields, pattern) => {
    expectError(
      () => defineMeasure({ ...TRAITS, ...fields } as never),
      'INVALID_DECLARATION',
      pattern,
    );
  });

  it('refuses a row function that gives no number', () => {
    const silent = defineMeasure({ ...TRAITS, perRow: (() => undefined) as never });
    expectError(() => silent([1], [1]), 'INVALID_DECLARATION', /one number a row/);
  });
});

describe('measures as values', () => {
  it('check their options, for the compiler too', () => {
    expectError(
      () => fScore.with({ beta: 0 }),
      'INVALID_OPTION',
      /fScore: beta must be a number > 0/,
    );
    // @ts-expect-error -- no such option
    expectError(() => fScore.with({ betta: 2 }), 'INVALID_OPTION', /Did you mean 'beta'/);
  });

  it('print their name and changed options', () => {
    expect([String(fScore), inspect(fScore.with({ beta: 2 }))]).toEqual([
      'fScore',
      'fScore(beta: 2)',
    ]);
  });

  it('are equal when their options are', () => {
    expect(sameValue(fScore.with({ beta: 2 }), fScore.with({ beta: 2 }))).toBe(true);
    expect(sameValue(fScore.with({ beta: 2 }), fScore)).toBe(false);
    expect(sameValue(l1, rms)).toBe(false);
    expect(sameValue(pinball.with({ tau: 0.1 }), pinball.with({ tau: 0.1 }))).toBe(true);
    expect(sameValue(pinball.with({ tau: 0.1 }), pinball)).toBe(false);
  });

  it('cross to threads if they are ours', async () => {
    const [measure, matrix] = await roundTrip([
      fScore.with({ beta: 2 }),
      confusionMatrix([1], [2]),
    ]);
    expect(String(measure)).toBe('fScore(beta: 2)');
    expect(matrix).toStrictEqual(confusionMatrix([1], [2]));
    expectError(() => pack(pinball), 'NOT_PORTABLE', /pinball/);
  });

  it('are told from plain functions', () => {
    expect([auc, pinball, () => 0, null].map(aMeasure.accepts)).toEqual([true, true, false, false]);
  });
});

describe('aggregate', () => {
  it('follows the aggregation of the measure', () => {
    expect(aggregate(l1, [1, 4], [2, 1])).toBe(2);
    expectClose(aggregate(rms, [0.5, 0.75, 0.5, 0.75, 0.5], [2, 2, 2, 2, 2]), 0.6124, 1e-4);
    expect(aggregate(lpSumLoss, [1, 4], [2, 7])).toBe(5);
    expect(aggregate(l1, [1, NaN], [1, 0])).toBe(1);
  });

  it('sums confusion matrices by label', () => {
    const folds = [
      confusionMatrix(['a'], ['b']),
      confusionMatrix(['a', 'c'], ['b', 'c'], { rev: true }),
    ];
    const total = aggregate(confusionMatrix, folds, [1, 2]);
    expect(total.toRows()).toEqual([
      [0, 2, 0],
      [0, 0, 0],
      [0, 0, 1],
    ]);
  });

  it('combines per-class values class by class', () => {
    expect(
      aggregate(
        multiclassRecall,
        [
          { a: 1, b: 0 },
          { b: 1, a: 0 },
        ],
        [3, 1],
      ),
    ).toEqual({ a: 0.75, b: 0.25 });
    expectError(() => aggregate(l1, ['x']), 'INVALID_DECLARATION', /cannot be combined/);
  });
});

describe('measures()', () => {
  const names = (needle) => measures(needle).map((measure) => measure.name);

  it('lists every exported measure under its exported name', () => {
    const exported = Object.keys(mlts).filter((name) => isMeasure(mlts[name]));
    expect(names((measure) => mlts[measure.name] === measure).sort()).toEqual(exported.sort());
  });

  it('finds other names, and measures of the user', () => {
    expect(names('cross_entropy')).toEqual(['logLoss']);
    expect(names('MSE')).toEqual(['l2', 'multitargetL2']);
    expect(names('sensitivity')).toEqual(['multiclassRecall', 'recall']);
    expect(names(/^pinb/)).toEqual(['multitargetPinballLoss', 'pinball', 'pinballLoss']);
  });

  it('prints as a table', () => {
    expect(inspect(measures('gini'))).toMatch(/^1 measure\nname .*\n.*\ngini +score +distribution/);
  });
});
