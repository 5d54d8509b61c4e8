import * as mlts from 'mlts';
import { accuracy, auc, categorical, confusionMatrix, ConstantClassifier, CV } from 'mlts';
import { evaluate, fScore, Holdout, InSample, l1, l2, logLoss, machine, rms } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';
import { anyFeatures, span } from '../helpers/models.js';
import { takeWarnings } from '../helpers/warnings.js';

const meanModel = new mlts.DeterministicConstantRegressor();
const twoFolds = new CV({ nFolds: 2 });
const ofMean = (y, options?) => evaluate(meanModel, anyFeatures(y.length), y, options);
const ofShares = (labels, options?) => {
  const y = categorical([...labels], { ordered: true });
  return evaluate(new ConstantClassifier(), anyFeatures(y.length), y, options);
};

describe('worked examples', () => {
  it('holdout', async () => {
    const resampling = new Holdout({ fractionTrain: 0.75 });
    const e = await ofMean([1, 1, 2, 2], { resampling, measure: rms });
    expectClose(e.get(rms), 2 / 3);
    expect(e.uncertainty).toEqual([Infinity]);
    expect(String(e)).not.toContain('SE');
  });

  it('five folds, combined as a root mean', async () => {
    const y = [1, 1, 2, 2, 1, 1, 2, 2, 1, 1];
    const e = await ofMean(y, { resampling: new CV({ nFolds: 5 }), measures: [rms] });
    expectClose(e.perFold, [[0.5, 0.75, 0.5, 0.75, 0.5]]);
    expectClose([e.measurement, e.uncertainty], [0.6124, 0.1342], 5e-5);
    expect(String(e).split('\n').slice(1)).toEqual([
      'measure  operation   value  1.96·SE  folds',
      '───────  ─────────  ──────  ───────  ─────────────────────────',
      'rms      predict    0.6124     0.13  0.5, 0.75, 0.5, 0.75, 0.5',
    ]);
  });

  it('weights, divided by their sum within folds and across them', async () => {
    const options = { resampling: twoFolds, measure: l1 };
    const weighted = await ofMean([1, 2, 3, 1], { ...options, weights: [1, 2, 3, 4] });
    expect((await ofMean([1, 2, 3, 1], options)).get(l1)).toBe(0.75);
    expectClose([weighted.perFold, weighted.get(l1)], [1 / 3, 6.5 / 7, 7.5 / 10]);
    expect(weighted.perObservation).toEqual([
      [
        [1, 0],
        [1.5, 0.5],
      ],
    ]);
  });

  it('in sample on some rows gives their population deviation', async () => {
    const e = await ofMean(span(1, 10), {
      resampling: new InSample(),
      rows: span(0, 6),
      measure: rms,
    });
    expectClose(e.get(rms), 2);
  });
});

describe('measures', () => {
  it('default by the kind of model and target', async () => {
    const labels = categorical([...'ababab']);
    const deterministic = new mlts.DeterministicConstantClassifier();
    expect((await ofMean(span(1, 6))).measures).toEqual([l2]);
    expect((await ofShares('ababab')).measures).toEqual([logLoss]);
    const e = await evaluate(deterministic, anyFeatures(6), labels);
    expect([e.measures, e.perFold[0].length]).toEqual([[mlts.misclassificationRate], 6]);
  });

  it('each get the operation that they need', async () => {
    const classes = await ofShares('abab', { resampling: twoFolds, measures: [auc, accuracy] });
    const model = new mlts.ConstantRegressor();
    const numbers = (options) => evaluate(model, anyFeatures(6), span(1, 6), options);
    expect(classes.operations).toEqual(['predict', 'predictMode']);
    expect((await numbers({ measures: [l1, logLoss] })).operations).toEqual([
      'predictMean',
      'predict',
    ]);
    const medians = await numbers({ measure: l1, operation: 'predictMedian' });
    expect(medians.operations).toEqual(['predictMedian']);
  });

  it('that count are summed over folds, not multiplied by their size', async () => {
    const measures = [mlts.truePositive, confusionMatrix];
    const e = await ofShares('bbabba', { resampling: twoFolds, measures });
    const whole = confusionMatrix(
      categorical([...'bbbbbb']),
      categorical([...'bbabba'], { ordered: true }),
    );
    expect(e.get(mlts.truePositive)).toBe(4);
    expect(String(e.get(confusionMatrix))).toBe(String(whole));
    expect(String(e)).toContain(String(whole));
    expect(e.perObservation[0]).toEqual([
      [2, 2, 2],
      [2, 2, 2],
    ]);
  });

  it('are weighted by fold size, and found by value', async () => {
    const resampling = [
      [[0], [1]],
      [[0], [2, 3, 4]],
    ];
    const e = await ofShares('bbaab', {
      resampling,
      measures: [accuracy, fScore.with({ beta: 2 })],
    });
    expect(e.get(accuracy)).toBe(0.5);
    expect(e.get(fScore.with({ beta: 2 }))).toBe(e.measurement[1]);
    expectError(() => e.get(auc), 'INVALID_OPTION', 'no auc');
    expect(takeWarnings()).toEqual([expect.stringContaining("lack ('a')")]);
  });

  it('take class weights, and leave out a fold that weighs nothing', async () => {
    const options = {
      resampling: [
        [[0], [0, 1]],
        [[0], [2]],
      ],
      measure: accuracy,
    };
    const e = await ofShares('aba', { ...options, classWeights: { a: 1, b: 6 } });
    const some = await ofShares('aba', { ...options, weights: [1, 3, 0] });
    expect([e.get(accuracy), some.get(accuracy)]).toEqual([0.25, 0.25]);
    expect(takeWarnings()).toEqual(Array(2).fill(expect.stringContaining("lack ('b')")));
  });

  it('warn once for all folds', async () => {
    const largest = mlts.defineMeasure({
      name: 'largest',
      doc: 'The largest truth.',
      orientation: 'loss',
      predictionKind: 'point',
      target: mlts.vectorOf(mlts.Continuous),
      compute: (_yhat, truth) => Math.max(...truth),
    });
    await ofMean(span(1, 12), { measure: largest, weights: span(1, 12) });
    const y = categorical([...'abababababab']);
    await evaluate(new ConstantClassifier(), anyFeatures(12), y, { measure: mlts.recall });
    expect(takeWarnings()).toEqual([
      expect.stringContaining('does not support weights'),
      expect.stringContaining('positive'),
    ]);
  });
});

describe('folds', () => {
  it('cover a class that training lacked, with probability 0', async () => {
    const e = await ofShares('aabc', { resampling: [[[0, 1, 2], [3]]] });
    expectClose(e.fittedParamsPerFold[0].probabilities, [2 / 3, 1 / 3, 0]);
    expectClose(e.get(logLoss), -Math.log(Number.EPSILON));
    expect(takeWarnings()).toEqual([expect.stringContaining("lack ('c')")]);
  });

  it('are appended for each repeat', async () => {
    const e = await ofMean(span(1, 12), { resampling: new CV({ nFolds: 2, rng: 1 }), repeats: 3 });
    expect(new Set(e.trainTestRows.map(String)).size).toBe(6);
    await ofMean(span(1, 12), { repeats: 2 });
    expect(takeWarnings()).toEqual([expect.stringContaining('same folds')]);
  });

  it("come from a user's own strategy", async () => {
    const byParity = {
      trainTestPairs: (rows, { y }) => [
        [rows.filter((r) => y[r] % 2), rows.filter((r) => !(y[r] % 2))],
      ],
    };
    const e = await ofMean([1, 2, 4, 3], { resampling: byParity });
    expect(e.trainTestRows).toEqual([
      [
        [0, 3],
        [1, 2],
      ],
    ]);
  });

  it('report progress', async () => {
    const events = [];
    await ofMean(span(1, 4), { resampling: twoFolds, onProgress: (event) => events.push(event) });
    expect(events).toEqual([1, 2].map((done) => ({ label: 'folds', done, total: 2 })));
  });
});

describe('a machine', () => {
  it('keeps its own fit, and lends its training weights', async () => {
    const mach = machine(meanModel, anyFeatures(4), [1, 2, 3, 6], { weights: [1, 3, 0, 4] });
    await mach.fit();
    const e = await evaluate(mach, { resampling: twoFolds });
    expect(e.fittedParamsPerFold).toEqual([{ mean: 6 }, { mean: 1.75 }]);
    expect([mach.predictRows([0])[0], mach.state]).toEqual([31 / 8, 1]);
  });
});

describe('bad input', () => {
  it.each([
    [{ resampling: new CV({ nFolds: 7 }) }, 'INVALID_SPLIT', 'at least 7 rows'],
    [{ resampling: CV }, 'INVALID_OPTION', 'new CV()'],
    [{ resampling: [[[0], [6]]] }, 'INVALID_DATA', 'Fold 0: There is no row 6'],
    [{ resampling: [[[], [1]]] }, 'INVALID_SPLIT', 'no rows to train on'],
    [{ resampling: [[[0], [1]]], rows: [0, 1] }, 'INVALID_OPTION', 'Leave out rows'],
    [{ resampling: { trainTestPairs: () => [] } }, 'INVALID_OPTION', 'result of trainTestPairs'],
    [{ repeats: 0 }, 'INVALID_OPTION', 'repeats'],
    [{ measure: logLoss }, 'UNSUPPORTED_OPERATION', 'deterministic'],
    [{ measure: accuracy }, 'SCITYPE_MISMATCH', 'the target is Vector(Continuous)'],
    [{ measures: [Math.abs] }, 'INVALID_OPTION', 'defineMeasure'],
    [{ measures: [l1], measure: l1 }, 'INVALID_OPTION', 'not both'],
    [{ folds: 3 }, 'INVALID_OPTION', "no option 'folds'"],
    [{ weights: [1] }, 'LENGTH_MISMATCH', 'one weight a row'],
  ])('is refused: %j', async (options, code, pattern) => {
    await expectRejection(ofMean(span(1, 6), options), code, pattern);
  });
});
