import {
  categorical,
  GradientBoostingClassifier,
  GradientBoostingCountRegressor,
  GradientBoostingRegressor,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectClose, fixture } from '../../helpers/expect.js';
import { fit, numbers } from '../trees/data.js';

const known = fixture('boosting');
const { X, targets, weights } = known;
const SHOWN = 60;

test.each(Object.keys(known.xgboost))('the trees are those of XGBoost: %s', async (name) => {
  const run = known.xgboost[name];
  const options = { nRounds: 8, maxDepth: 3, learningRate: 0.3, ...run.options };
  const isNumber = run.target === 'number';
  const model = new (isNumber ? GradientBoostingRegressor : GradientBoostingClassifier)(options);
  const features = run.missing ? known.holed : X;
  const y = isNumber ? targets.number : categorical(targets[run.target]);
  const mach = await fit(model, features, y, run.weighted ? { weights } : {});
  const yhat = mach.predict(features);
  const found = numbers(run.target === 'two' ? yhat.pdf(1) : yhat);
  expectClose(found.slice(0, run.predictions.flat().length), run.predictions, 1e-5);
  expectClose(mach.trainingLosses(), run.losses, 1e-5);
  const byName = mach.featureImportances().sort((a, b) => a.feature.localeCompare(b.feature));
  expectClose(
    byName.map(({ importance }) => importance),
    run.importances,
    1e-4,
  );
});

test.each([{ loss: 'absolute' }, { loss: 'huber' }, { loss: 'quantile', quantile: 0.8 }] as const)(
  'the loss $loss follows scikit-learn',
  async (options) => {
    const weighting = options.loss === 'huber' ? {} : { weights };
    const base = new GradientBoostingRegressor({
      ...options,
      maxDepth: 2,
      lambda: 0,
      minChildWeight: 0,
    });
    const one = await fit(base.with({ nRounds: 1, learningRate: 1 }), X, targets.number, weighting);
    expectClose(numbers(one.predict(X)).slice(0, SHOWN), known[options.loss].stump);
    // Later trees may differ, as slopes of few values make many splits tie.
    const many = await fit(base.with({ nRounds: 60 }), X, targets.number, weighting);
    expect(Math.abs(many.trainingLosses()[59] / known[options.loss].loss - 1)).toBeLessThan(0.03);
  },
);

test('Poisson rates are those of scikit-learn', async () => {
  const options = { nRounds: 8, maxDepth: 2, learningRate: 0.3, minChildWeight: 0 };
  const mach = await fit(
    new GradientBoostingCountRegressor(options),
    X,
    Int32Array.from(targets.count),
  );
  expectClose(numbers(mach.predictMean(X)).slice(0, SHOWN), known.poisson, 1e-6);
});
