import {
  auc,
  balancedAccuracy,
  categorical,
  ECODDetector,
  evaluate,
  IForestDetector,
  KNNDetector,
  LOFDetector,
  machine,
  OneClassSVM,
  pipeline,
  Standardizer,
  StratifiedCV,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection, fixture } from '../../helpers/expect.js';

const data = fixture('kernel-models');
const scores = (mach, X) => mach.transform(X).column('score');

describe('scores', () => {
  it("of LOFDetector are scikit-learn's, at any scale", async () => {
    for (const unit of [1, 1e-9]) {
      const scaled = (rows) => rows.map((row) => row.map((x) => x * unit));
      const mach = await machine(new LOFDetector(), scaled(data.X)).fit();
      expectClose(mach.report().scores, data.lof.training, 1e-8);
      expectClose(scores(mach, scaled(data.new)), data.lof.new, 1e-8);
    }
  });

  it("of KNNDetector are scikit-learn's distances", async () => {
    const mach = await machine(new KNNDetector(), data.X).fit();
    expectClose(mach.report().scores, data.distances.training);
    expectClose(
      scores(mach, data.new),
      data.distances.new.map((row) => row[4]),
    );
    const middle = await machine(new KNNDetector({ aggregate: 'median' }), data.X).fit();
    expectClose(
      scores(middle, data.new),
      data.distances.new.map((row) => row[2]),
    );
  });

  it("of IForestDetector are within 0.02 of scikit-learn's", async () => {
    const mach = await machine(new IForestDetector({ nTrees: 600, sampleSize: 64 }), data.X).fit();
    expectClose(scores(mach, data.new), data.forest, 0.02);
  });

  it('of ECODDetector follow the closed form', async () => {
    // a is skewed to the right and b to the left, so the last row is in both skewed tails.
    const mach = await machine(new ECODDetector(), { a: [1, 2, 3, 10], b: [5, 5, 4, -9] }).fit();
    expectClose(mach.report().scores, [4, 8 / 3, 4, 16].map(Math.log));
    expectClose(scores(mach, { a: [99, 2], b: [-99, 5] }), [25, 25 / 12].map(Math.log));
  });
});

const isOdd: boolean[] = data.X.map((_, i) => i % 10 === 0);
const X = data.X.map((row, i) => row.map((x) => (isOdd[i] ? 5 * x + 3 * Math.sign(x) : x)));
const resampling = new StratifiedCV({ nFolds: 3 });

describe.each(
  [IForestDetector, LOFDetector, KNNDetector, ECODDetector, OneClassSVM].map(
    (Type) => [Type.name, new Type({ contamination: 0.2 })] as const,
  ),
)('%s', (_, model) => {
  it('maps scores to rising probabilities that cross 0.5 at the quantile', async () => {
    const mach = await machine(model, X).fit();
    const { threshold } = mach.fittedParams() as { threshold: number };
    const training = (mach.report() as { scores: Float64Array }).scores;
    expect(training.filter((score) => score > threshold)).toHaveLength(30);
    const found = scores(mach, X);
    const predicted = mach.predict(X);
    expect(predicted).toMatchObject({ levels: ['normal', 'outlier'], ordered: true });
    const pairs = Array.from(predicted.pdf('outlier'), (p, i) => [found[i], p]);
    pairs.sort((a, b) => a[0] - b[0]);
    expect(pairs.every(([score, p]) => score > threshold === p > 0.5)).toBe(true);
    expect(pairs.slice(1).every(([score, p], i) => score > pairs[i][0] === p > pairs[i][1])).toBe(
      true,
    );
  });

  it('is evaluated by AUC', async () => {
    expect((await evaluate(model, X, isOdd, { resampling })).get(auc)).toBeGreaterThan(0.95);
  });
});

describe('the truth for a detector', () => {
  const named = (usual, odd, options = {}) =>
    categorical(
      isOdd.map((is) => (is ? odd : usual)),
      options,
    );
  const measures = [auc, balancedAccuracy];
  const model = pipeline(new Standardizer(), new KNNDetector());

  it('may have any labels whose meaning is clear', async () => {
    const { measurement } = await evaluate(model, X, isOdd, { measures });
    expect(Math.min(...measurement)).toBeGreaterThan(0.8);
    for (const y of [
      isOdd.map(Number),
      Int32Array.from(isOdd, Number),
      named('normal', 'outlier'),
      named('normal', 'anomaly', { ordered: true }),
      named('ok', 'fraud', { levels: ['ok', 'fraud'], ordered: true }),
    ]) {
      expect((await evaluate(model, X, y, { measures })).measurement).toEqual(measurement);
    }
  });

  it('is refused if they leave it open', async () => {
    for (const y of [named('ok', 'fraud'), isOdd.map((is) => (is ? -1 : 1))]) {
      await expectRejection(evaluate(model, X, y), 'SCITYPE_MISMATCH', /which rows are outliers/);
    }
  });
});
