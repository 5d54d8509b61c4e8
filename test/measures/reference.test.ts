import * as mlts from 'mlts';
import { describe, it } from 'vitest';
import { expectClose, fixture } from '../helpers/expect.js';
import { scored } from './helpers.js';

const data = fixture('measures');
const { truth, called, labels, guesses } = data;
const first = (rows) => rows.map((row) => row[0]);
const inputs = {
  numbers: [first(data.yhat), first(data.y)],
  tables: [data.yhat, data.y, { atomicWeights: [1, 2, 5] }],
  scores: [scored(data.score), truth],
  binary: [called, truth],
  labels: [guesses, labels],
};

describe.each(['plain', 'weighted'])('against scikit-learn, %s', (variant) => {
  const answers = data[variant];
  const options = { weights: variant === 'weighted' ? data.weights : undefined };

  describe.each(Object.keys(inputs))('on %s', (kind) => {
    it.each(Object.keys(answers[kind]))('%s', (name) => {
      const [yhat, y, own] = inputs[kind];
      expectClose(mlts[name](yhat, y, { ...options, ...own }), answers[kind][name]);
    });
  });

  it('options change the value', () => {
    expectClose(mlts.fScore.with({ beta: 2 })(called, truth, options), answers.f2);
    expectClose(
      mlts.balancedAccuracy(guesses, labels, { ...options, adjusted: true }),
      answers.adjusted,
    );
  });

  it('log loss of four classes', () => {
    const yhat = mlts.univariateFinite([0, 1, 2, 3], data.probabilities);
    expectClose(mlts.logLoss(yhat, labels, options), answers.logLoss);
  });

  it('the confusion matrix and counts against the rest', () => {
    expectClose(mlts.confusionMatrix(guesses, labels, options).toRows(), answers.confusion);
    const counts = ['TrueNegative', 'FalsePositive', 'FalseNegative', 'TruePositive'].map((name) =>
      Object.values(mlts[`multiclass${name}`](guesses, labels, options)),
    );
    expectClose(counts, answers.oneVersusRest);
  });

  it.each(['macro', 'micro'] as const)(
    '%s averages leave out a level that no row has',
    (average) => {
      const y = mlts.categorical(labels, { levels: [0, 1, 2, 3, 4, 5] });
      const given = { ...options, average };
      expectClose(mlts.multiclassPrecision(guesses, y, given), answers[average].precision);
      expectClose(mlts.multiclassRecall(guesses, y, given), answers[average].recall);
      expectClose(mlts.multiclassFScore(guesses, y, { ...given, beta: 2 }), answers[average].f2);
    },
  );

  it('per-class values', () => {
    const f2 = mlts.multiclassFScore.with({ beta: 2, average: 'none' });
    expectClose(Object.values(f2(guesses, labels, options)), answers.none.f2);
  });

  it('curves', () => {
    const roc = mlts.rocCurve(scored(data.score), truth, options);
    expectClose([roc.falsePositiveRates, roc.truePositiveRates], answers.roc);
    const { recalls, precisions, thresholds } = mlts.precisionRecallCurve(
      scored(data.score),
      truth,
      options,
    );
    expectClose([recalls, precisions, thresholds.subarray(1)], answers.precisionRecall);
  });
});
