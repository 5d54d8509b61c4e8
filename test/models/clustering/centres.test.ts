import fc from 'fast-check';
import {
  AffinityPropagation,
  deserialize,
  GaussianMixtureClusterer,
  KMeans,
  KMedoids,
  loadIris,
  MiniBatchKMeans,
  pipeline,
  serialize,
  Standardizer,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { distance, fit, known, partitionOf, rowsOf } from './helpers.js';

const { X, noise, weights } = known;
const centresOf = (mach) => rowsOf(mach.fittedParams().centers);

describe('KMeans', () => {
  it.each([
    ['kmeans', noise, 7, undefined],
    ['weightedKmeans', X, 4, weights],
  ])('agrees with scikit-learn to 1e-9 from the same start: %s', async (name, data, k, w) => {
    const mach = await fit(new KMeans({ k, init: data.slice(0, k), tolerance: 0 }), data, w);
    expectClose(centresOf(mach), known[name].centers);
    expect([...mach.report().labels]).toEqual(known[name].labels);
    expectClose(mach.report().inertia, known[name].inertia);
    expectClose(rowsOf(mach.transform(data.slice(0, 5))), known[name].distances);
  });

  it.each(['kmeans++', 'random'] as const)(
    'from %s is within a hundredth of the inertia of scikit-learn, or better',
    async (init) => {
      const mach = await fit(new KMeans({ k: 7, nStarts: 10, init }), noise);
      expect(mach.report().inertia).toBeLessThan(1.01 * known.bestInertia);
    },
  );

  it('refills an empty cluster, and works far from the origin', async () => {
    const data = [0, 1, 10, 11, 20, 21].map((x) => [1e12 + x]);
    const mach = await fit(new KMeans({ init: [[1e12], [0], [-5]] }), data);
    expect(mach.report().inertia).toBe(1.5);
  });

  it('says what is wrong', async () => {
    await expectRejection(fit(new KMeans(), [[1], [2]]), 'INVALID_DATA', /k to 2 or less/);
    await expectRejection(fit(new KMeans({ init: [[1]] }), X), 'INVALID_OPTION', /3 centres of 3/);
    await expectRejection(fit(new KMeans(), [[1e200], [0], [1]]), 'NUMERICAL_FAILURE', /overflow/);
    await fit(new KMeans(), [[0.1], [0.1], [0.1], [0.7]]);
    await fit(new KMeans({ k: 7, maxIterations: 2 }), noise);
    expect(takeWarnings()).toEqual([
      expect.stringContaining('only 2 of 3'),
      expect.stringContaining('did not converge in 2'),
    ]);
  });

  it('saves nothing for each row, alone or in a pipeline', async () => {
    for (const model of [new KMeans(), pipeline(new Standardizer(), new KMeans())]) {
      const [few, many] = [await fit(model, noise.slice(0, 30)), await fit(model, noise)];
      expect(serialize(many).length - serialize(few).length).toBeLessThan(50);
    }
    const mach = await fit(new KMeans(), X);
    const restored = await deserialize(serialize(mach));
    expect(String((restored.report() as { labels: unknown }).labels)).toContain('not saved');
    expect(restored.predict(X)).toEqual(mach.predict(X));
  });
});

it.each([KMeans, KMedoids, GaussianMixtureClusterer, MiniBatchKMeans])(
  'a row of weight 0 has no effect on the centres',
  async (Model) => {
    const padded = await fit(new Model(), [[900, 0, 0], ...X], [0, ...X.map(() => 1)]);
    expectClose(centresOf(padded), centresOf(await fit(new Model(), X)));
  },
);

it.each([KMeans, GaussianMixtureClusterer])('weights are repeat counts', async (Model) => {
  const repeated = X.flatMap((row, i) => Array(weights[i]).fill(row));
  expectClose(
    centresOf(await fit(new Model(), X, weights)),
    centresOf(await fit(new Model(), repeated)),
  );
});

describe('MiniBatchKMeans', () => {
  it('is within 2% of the inertia of scikit-learn, or better', async () => {
    const mach = await fit(new MiniBatchKMeans({ k: 7, batchSize: 64 }), noise);
    expect(mach.report().inertia).toBeLessThan(1.02 * known.miniBatchInertia);
  });

  it('keeps each centre the weighted mean of all that it has seen', async () => {
    const mach = await fit(new MiniBatchKMeans({ k: 2, init: [[0], [100]] }), [[0], [2], [100]]);
    await mach.ingest([[7], [104]], undefined, { weights: [1, 3] });
    expectClose(centresOf(mach), [3, 103]);
  });
});

describe('KMedoids', () => {
  it('finds the medoids that PAM is known to find on the irises', async () => {
    const mach = await fit(new KMedoids({ nStarts: 5 }), loadIris().X);
    expect([...mach.report().centerRows]).toEqual([7, 78, 112]);
  });

  it('ends where no swap helps, by brute force', async () => {
    const manhattan = (a, b) => a.reduce((total, x, j) => total + Math.abs(x - b[j]), 0);
    const cases = fc.tuple(fc.nat(500), fc.integer({ min: 1, max: 4 }), fc.boolean());
    const property = fc.asyncProperty(cases, async ([start, k, isManhattan]) => {
      const data = noise.slice(start, start + 20);
      const w = data.map((_, i) => 1 + (i % 3));
      const measure = isManhattan ? manhattan : distance;
      const costOf = (rows) =>
        data.reduce(
          (total, x, i) => total + w[i] * Math.min(...rows.map((r) => measure(x, data[r]))),
          0,
        );
      const mach = await fit(
        new KMedoids({ k, metric: isManhattan ? 'manhattan' : 'euclidean' }),
        data,
        w,
      );
      const rows = [...mach.report().centerRows];
      const swapped = rows.flatMap((_, c) => data.map((_, row) => costOf(rows.with(c, row))));
      expectClose([mach.report().cost, Math.min(...swapped)], [costOf(rows), costOf(rows)]);
      expectClose(
        rowsOf(mach.transform([data[0]])),
        rows.map((row) => measure(data[0], data[row])),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe('GaussianMixtureClusterer', () => {
  it.each(['full', 'tied', 'diagonal', 'spherical'] as const)(
    'agrees with scikit-learn to 1e-5: %s',
    async (covariance) => {
      const model = new GaussianMixtureClusterer({
        covariance,
        regularization: 0,
        tolerance: 1e-14,
        maxIterations: 5000,
      });
      const mach = await fit(model, X);
      const wanted = known.gaussian[covariance];
      const centres = centresOf(mach);
      const order = [0, 1, 2].sort((a, b) => centres[a][0] - centres[b][0]);
      const sorted = (values) => order.map((c) => values[c]);
      expectClose(sorted(centres), wanted.centers, 1e-5);
      expectClose(sorted(mach.fittedParams().shares), wanted.shares, 1e-5);
      expectClose(mach.predict(X.slice(0, 30)).toRows().map(sorted), wanted.probabilities, 1e-5);
      expectClose([mach.report().aic, mach.report().bic], [wanted.aic, wanted.bic]);
    },
  );

  it('is not swayed by tiny units, and names the cure for a singular covariance', async () => {
    const tiny = X.map((row) => row.map((x) => x * 1e-9));
    const model = new GaussianMixtureClusterer();
    expectClose(
      (await fit(model, tiny)).predict(tiny).toRows(),
      (await fit(model, X)).predict(X).toRows(),
    );
    const twice = X.map(([a]) => [a, a]);
    await expectRejection(
      fit(model.with({ regularization: 0 }), twice),
      'NUMERICAL_FAILURE',
      /Raise regularization/,
    );
  });
});

describe('AffinityPropagation', () => {
  it.each([0, 1])('elects the exemplars of scikit-learn', async (i) => {
    const { options, centerRows, labels } = known.affinity[i];
    const report = (await fit(new AffinityPropagation(options), X)).report();
    expect([...report.centerRows]).toEqual(centerRows);
    expect(partitionOf(report.labels)).toEqual(partitionOf(labels));
  });
});
