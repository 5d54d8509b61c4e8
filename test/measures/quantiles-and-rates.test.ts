import * as mlts from 'mlts';
import { evaluate, machine, pinballLoss, poissonDeviance, QuantileRegressor } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, expectRejection, fixture } from '../helpers/expect.js';

const truth = fixture('inference');
const { y, counts, exposure, predicted } = truth;
const X = mlts.table(truth.X);
const rates = counts.map((count, row) => count / exposure[row]);
const resampling = new mlts.Holdout();

describe('the measures', () => {
  it('agree with scikit-learn, with weights and without', () => {
    const both = (measure, actual) =>
      [undefined, exposure].map((weights) => measure(predicted, actual, { weights }));
    expectClose(both(pinballLoss.with({ quantile: 0.8 }), y), truth.pinball);
    expectClose(both(poissonDeviance, rates), truth.deviance);
  });

  it('take the limits of the deviance, and refuse negative values', () => {
    const rows = poissonDeviance.perObservation!([0, 3, 0, 7], [0, 0, 1, 7]);
    expect([...rows]).toEqual([0, 6, Infinity, 0]);
    expectClose(poissonDeviance([1e12 + 1e3], [1e12]) * 1e6, 1, 1e-6);
    expectError(() => poissonDeviance([-1], [1]), 'INVALID_DATA', /yhat holds -1/);
    expectError(() => poissonDeviance([1], [-2]), 'INVALID_DATA', /but y holds -2/);
  });
});

describe('the default measure', () => {
  const upper = new QuantileRegressor({ quantile: 0.9 });
  const booster = (options) => new mlts.GradientBoostingRegressor({ nRounds: 2, ...options });
  const boosted = booster({ loss: 'quantile', quantile: 0.9 });
  const range = mlts.range(upper, 'lambda', { values: [0, 0.1] });

  it.each([
    upper,
    boosted,
    mlts.pipeline(new mlts.Standardizer(), upper),
    new mlts.EnsembleModel({ model: upper, n: 2 }),
    new mlts.VotingModel({ upper, boosted }),
    new mlts.Stack({ metalearner: upper, mean: new mlts.LinearRegressor() }),
    new mlts.TransformedTargetModel({
      model: upper,
      transformer: new mlts.Standardizer(),
    }),
    new mlts.TunedModel({ model: upper, range }),
  ])('is the pinball loss at the quantile of the model (%#)', async (model) => {
    const { measures } = await evaluate(model, X, y, { resampling });
    expect(measures.map(String)).toEqual(['pinballLoss(quantile: 0.9)']);
  });

  it('is l2 unless all models predict one quantile', async () => {
    const median = new QuantileRegressor();
    for (const model of [booster({}), new mlts.VotingModel({ upper, median })]) {
      expect((await evaluate(model, X, y, { resampling })).measures).toEqual([mlts.l2]);
    }
    expect(String(await mlts.compare({ upper, median }, X, y, { resampling }))).toMatch(/l2/);
    expect(String(await mlts.compare({ upper, boosted }, X, y, { resampling }))).toMatch(/pinball/);
  });
});

describe.each([
  new mlts.LinearCountRegressor(),
  new mlts.GradientBoostingCountRegressor({ nRounds: 3 }),
])('rates under a Poisson model (%#)', (model) => {
  it('are scored by a log loss that differs from half the deviance by a constant', async () => {
    const mach = await machine(model, X, rates, { weights: exposure }).fit();
    const perfect = mlts.logLoss(new mlts.PoissonVector(rates), rates);
    const deviance = poissonDeviance(mach.predictMean(X), rates);
    expectClose(mlts.logLoss(mach.predict(X), rates) - perfect, deviance / 2);
  });

  it('must not be negative', async () => {
    expect([mlts.matching(model, X, rates), mlts.matching(model, X, y)]).toEqual([true, false]);
    await expectRejection(machine(model, X, y).fit(), 'INVALID_DATA', /the target has -/);
  });
});

it('a rate with its exposure as weight is a count with an offset, as in statsmodels', async () => {
  const model = new mlts.LinearCountRegressor();
  const mach = await machine(model, X, rates, { weights: exposure }).fit();
  const { intercept, coefficients } = mach.fittedParams();
  const estimates = truth.poissonExposure.map(([estimate]) => estimate);
  expectClose([intercept, ...Object.values(coefficients)], estimates, 1e-7);
});
