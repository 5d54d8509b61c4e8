import {
  adjustedRand,
  CV,
  evaluate,
  GaussianMixtureClusterer,
  Grid,
  KMeans,
  machine,
  makeBlobs,
  range,
  silhouette,
  TunedModel,
} from 'mlts';
import { expect, it } from 'vitest';
import { expectClose, expectError, fixture } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

const known = fixture('clustering');
const blobs = makeBlobs({
  n: 90,
  centers: [
    [0, 0],
    [20, 0],
    [0, 20],
  ],
});

it('adjustedRand agrees with scikit-learn, whatever the labels', () => {
  expectClose(adjustedRand(known.guess, known.y), known.adjustedRand);
  expectClose(
    adjustedRand(
      known.guess,
      known.y.map((x) => 'cba'[x]),
    ),
    known.adjustedRand,
  );
  expect(adjustedRand([0, 0, 0], ['a', 'a', 'a'])).toBe(1);
  expect(adjustedRand([0, 1, 2], [0, 0, 0])).toBe(0);
  expect(adjustedRand([0, 0, 1, 1, null], [5, 5, 2, 2, 5])).toBe(1);
});

it('silhouette agrees with scikit-learn row by row', () => {
  expectClose(silhouette.perObservation?.(known.guess, known.X), known.silhouettes);
  expect(silhouette([0, 0], [[1], [2]])).toBe(0);
  expect(takeWarnings()).toEqual([expect.stringContaining('one cluster')]);
});

it('they refuse what is not labels and a truth', () => {
  expectError(() => silhouette(known.X, known.y), 'SCITYPE_MISMATCH', /cluster labels/);
  expectError(() => silhouette(known.y, known.y), 'SCITYPE_MISMATCH', /it is a vector/);
  expectError(() => silhouette([0, 1], { a: ['x', 'y'] }), 'SCITYPE_MISMATCH', /'a'/);
  expectError(() => silhouette([0, 1], [[1], [Infinity]]), 'NON_FINITE_VALUES');
  expectError(() => adjustedRand([0.5, 1], [0, 1]), 'SCITYPE_MISMATCH', /0.5/);
});

it.each([new KMeans(), new GaussianMixtureClusterer()])(
  'they evaluate a clusterer',
  async (model) => {
    const { X, y } = blobs;
    expect((await evaluate(model, X, y, { measure: adjustedRand })).get(adjustedRand)).toBe(1);
    expect((await evaluate(model, X, X, { measure: silhouette })).get(silhouette)).toBeGreaterThan(
      0.8,
    );
  },
);

it.each([
  [adjustedRand, blobs.y],
  [silhouette, blobs.X],
])('they tune k', async (measure, truth) => {
  const model = new KMeans({ k: 2 });
  const ranges = [range(model, 'k', { lower: 2, upper: 5 })];
  const tuned = new TunedModel({
    model,
    ranges,
    measure,
    tuning: new Grid(),
    resampling: new CV({ nFolds: 2 }),
  });
  const mach = await machine(tuned, blobs.X, truth).fit();
  expect(mach.report().bestModel.k).toBe(3);
});
