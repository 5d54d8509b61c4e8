import * as mlts from 'mlts';
import { accuracy, CV, evaluate, machine } from 'mlts';
import { expect, it } from 'vitest';
import { takeWarnings } from '../helpers/warnings.js';

const iris = mlts.loadIris();
const knn = new mlts.KNNClassifier();
const oneWarning = (...parts) =>
  expect(takeWarnings()).toEqual([expect.stringMatching(parts.join('.*'))]);

it('unshuffled iris scores 0 with one warning, whose fix works', async () => {
  const score = async (resampling) =>
    (await evaluate(knn, iris.X, iris.y, { resampling, measure: accuracy })).get(accuracy);
  expect(await score(new CV({ nFolds: 3 }))).toBe(0);
  oneWarning('setosa', 'StratifiedCV');
  expect(await score(new mlts.StratifiedCV({ rng: 1 }))).toBeGreaterThan(0.9);
});

it('compare warns of such folds once for all its models', async () => {
  await mlts.compare([knn, new mlts.LDA()], iris.X, iris.y, { resampling: new CV({ nFolds: 3 }) });
  oneWarning('compare', 'training rows lack');
});

it.each(['serial', 'threads'])(
  'inner splits warn once for all outer folds, when %s',
  async (acceleration) => {
    const stack = new mlts.Stack({
      metalearner: new mlts.LogisticClassifier(),
      resampling: new CV({ nFolds: 2 }),
      knn,
    });
    const sorted = [0, 1, 2].map((k) =>
      [0, 1].map((side) => [...Array(150).keys()].filter((row) => Number(row % 3 === k) === side)),
    );
    await evaluate(stack, iris.X, iris.y, { resampling: sorted, acceleration });
    oneWarning('Stack', 'training rows lack');
  },
);

it('a model that does not learn the classes needs none', async () => {
  await evaluate(new mlts.KMeans(), iris.X, iris.y, {
    resampling: new CV({ nFolds: 3 }),
    measure: mlts.adjustedRand,
  });
  expect(takeWarnings()).toEqual([]);
});

const x = Array.from({ length: 60 }, (_, row) => row);
const capped = x.map((value) => Math.min(value, 40));

it('a measure that is NaN on any folds gives one warning', async () => {
  const never = mlts.defineMeasure({
    name: 'never',
    doc: 'Has no value.',
    orientation: 'loss',
    predictionKind: 'point',
    target: mlts.vectorOf(mlts.Continuous),
    compute: () => NaN,
  });
  await evaluate(new mlts.RidgeRegressor(), { x }, capped, { measures: [mlts.rms, never] });
  oneWarning('never is NaN', 'another measure');
  await evaluate(
    knn,
    { x },
    x.map((value) => value >= 30),
    { measure: mlts.auc },
  );
  oneWarning('auc');
});

it('a search or a comparison in which nothing has a finite score says so', async () => {
  const models = [1e9, 1].map((lambda) => new mlts.RidgeRegressor({ lambda }));
  const options = { resampling: new CV({ nFolds: 3 }), measure: mlts.rsq };
  await machine(new mlts.TunedModel({ models, ...options }), { x }, capped).fit();
  oneWarning('no candidate has a finite rsq', 'rng');
  await mlts.compare(models, { x }, capped, options);
  oneWarning('no model has a finite rsq', 'rng');
  await machine(
    new mlts.TunedModel({ models, ...options, resampling: new CV({ nFolds: 3, rng: 1 }) }),
    { x },
    capped,
  ).fit();
});
