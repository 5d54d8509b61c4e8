import { describe, expect, it } from 'vitest';
import * as mlts from 'mlts';
import { Random } from '../../../src/support/random.js';
import { expectClose, fixture } from '../../helpers/expect.js';
import { fitWeighted, named } from './helpers.js';

const { categorical } = mlts;
const truth = fixture('weighted-transformers');
const { counts, fractions, y } = truth;
const X = named(truth.X);
const head = named(truth.X.map((values) => values.slice(0, 6)));
const label = categorical(truth.label);

const scoresOf = async (score, weights, data, target) => {
  const mach = await fitWeighted(
    new mlts.UnivariateFeatureSelector({ score }),
    weights,
    data,
    target,
  );
  return mach.report().scores.toSorted((a, b) => a.feature.localeCompare(b.feature));
};

describe('weighted transformers beside Python', () => {
  it('scale', async () => {
    const standardizer = await fitWeighted(new mlts.Standardizer(), fractions, X);
    expectClose(standardizer.transform(head).columns(), truth.standardized);
    const robust = await fitWeighted(new mlts.RobustScaler(), counts, X);
    expectClose(robust.transform(head).columns(), truth.robust);
    const discretizer = await fitWeighted(
      new mlts.UnivariateDiscretizer({ nClasses: 7 }),
      counts,
      y,
    );
    expectClose(discretizer.fittedParams().middles, truth.middles);
  });

  it('impute', async () => {
    const fills = await fitWeighted(new mlts.FillImputer(), counts, named(truth.gaps));
    expectClose(
      fills.fittedParams().columns.map(({ fill }) => fill),
      truth.medians,
    );
    const knn = await fitWeighted(new mlts.KNNImputer({ k: 7, weighting: 'distance' }), counts, X);
    const moved = named(truth.gaps.map((values) => values.map((x) => (x ?? NaN) + 0.25)));
    expectClose(knn.transform(moved).columns(), truth.neighbours);
  });

  it.each([
    ['anovaF', X, label],
    ['regressionF', X, y],
    ['chiSquared', named(truth.X.map((values) => values.map(Math.abs))), label],
  ])('score by %s', async (name, data, target) => {
    const scores = await scoresOf(name, counts, data, target);
    expectClose(
      scores.map(({ score }) => score),
      truth[name][0],
    );
    expectClose(
      scores.map(({ pValue }, j) => pValue / truth[name][1][j]),
      [1, 1, 1, 1, 1],
      1e-7,
    );
  });

  it('score classes by mutual information', async () => {
    const [{ score }] = await scoresOf(
      'mutualInformation',
      counts,
      { g: categorical(truth.group) },
      label,
    );
    expectClose(score, truth.information);
  });

  it('encode by the target, with automatic shrinkage', async () => {
    const mach = await fitWeighted(
      new mlts.TargetEncoder({ m: 'auto' }),
      counts,
      { g: categorical(truth.group) },
      y,
    );
    expectClose(mach.transform({ g: categorical([0, 1, 2, 3]) }).column('g'), truth.targetMeans);
  });

  it('weigh terms', async () => {
    const mach = await fitWeighted(
      new mlts.TfidfTransformer({ minDocFreq: 40 }),
      counts,
      truth.texts,
    );
    const output = mach.transform(truth.texts.slice(0, 6));
    expect(output.names).toEqual(truth.terms);
    expectClose(output.columns(), truth.tfidf);
  });

  it('reduce', async () => {
    const report = async (model, weights) => (await fitWeighted(model, weights, X)).report();
    expectClose((await report(new mlts.PCA(), counts)).explainedVariance, truth.variances);
    expectClose(
      (await report(new mlts.TSVDTransformer(), fractions)).singularValues,
      truth.singularValues,
    );
    const factors = new mlts.FactorAnalysis({ nComponents: 1, tolerance: 1e-13 });
    expectClose((await report(factors, counts)).noiseVariance, truth.noiseVariance, 1e-4);
    const kernel = await fitWeighted(new mlts.KernelPCA({ gamma: 0.05 }), counts, X);
    const signed = (columns) => columns.map((x) => x.map((value) => value * Math.sign(x[0])));
    expectClose(signed(kernel.transform(head).columns()), signed(truth.kernelScores), 1e-7);
  });

  it('discriminate', async () => {
    const probabilities = async (model) => {
      const predicted = (await fitWeighted(model, counts, X, label)).predict(head);
      return [0, 1, 2].map((level) => predicted.pdf(level));
    };
    expectClose(await probabilities(new mlts.LDA()), truth.lda.probabilities);
    expectClose(await probabilities(new mlts.QDA()), truth.qda);
    const shrunk = await fitWeighted(new mlts.LDA({ shrinkage: 'auto' }), counts, X, label);
    expectClose(shrunk.report().shrinkage, truth.lda.shrinkage);
  });
});

describe('weighted mutual information of numbers', () => {
  const random = new Random(1);
  const draw = (next) => Float64Array.from({ length: 4000 }, next);
  const information = async (x, target, weights) =>
    (await scoresOf('mutualInformation', weights, { x }, target))[0].score;

  it('is that of the normal pair that the weights make of independent columns', async () => {
    const [x, z] = [draw(() => 6 * random.uniform() - 3), draw(() => 6 * random.uniform() - 3)];
    const weights = x.map((u, i) => Math.exp(-(u * u - 1.6 * u * z[i] + z[i] ** 2) / 0.72));
    expectClose(await information(x, z, weights), -Math.log(1 - 0.8 ** 2) / 2, 0.07);
    expectClose(await information(x, z, undefined), 0, 0.03);
  });

  it('is that of the classes that the weights tie to a column', async () => {
    const x = draw(() => random.normal());
    const target = Array.from(x, (_, i) => i % 2 === 0);
    const weights = x.map((value, i) => (value > 0 === target[i] ? 9 : 1));
    const wanted = Math.log(2) + 0.9 * Math.log(0.9) + 0.1 * Math.log(0.1);
    expectClose(await information(x, target, weights), wanted, 0.05);
  });

  it('does not take the copies of a heavy row for evidence', async () => {
    const target = Array.from({ length: 4000 }, (_, i) => i % 2 === 0);
    const weights = target.map((isHeavy) => (isHeavy ? 20 : 10));
    expectClose(
      await information(
        draw(() => random.normal()),
        target,
        weights,
      ),
      0,
      0.03,
    );
  });
});
