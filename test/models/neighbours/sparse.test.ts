// The models that go by distance, on sparse tables and with the cosine metric.
import {
  categorical,
  DBSCAN,
  deserialize,
  EpsilonSVR,
  GaussianMixtureClusterer,
  HDBSCAN,
  HierarchicalClustering,
  KMeans,
  KMedoids,
  KNNClassifier,
  KNNDetector,
  KNNRegressor,
  LOFDetector,
  machine,
  MiniBatchKMeans,
  OneClassSVM,
  OneHotEncoder,
  pipeline,
  ProbabilisticSVC,
  serialize,
  sparseTable,
  SpectralClustering,
  Standardizer,
  SVC,
  table,
  toMatrix,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { isSparse } from '../../../src/data/tables/sparse-table.js';
import { Random } from '../../../src/support/random.js';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';
import { partitionOf } from '../clustering/helpers.js';

const known = fixture('sparse-distances');
const classes = categorical(known.classes);
const { y, weights } = known;
const [X, fresh] = [known.X, known.new].map((rows) => sparseTable(rows));
const fit = (model, data, target?, by?) => machine(model, data, target, { weights: by }).fit();
const written = (t) => table(Object.fromEntries(t.names.map((name) => [name, t.column(name)])));
/** Only the columns in use, which changes no distance. */
const narrow = (t) => t.select(known.terms.map((j) => t.names[j]));
const shares = (found) => found.levels.map((level) => [...found.pdf(level)]);
const columnsOf = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

describe.each([
  ['sparse', X, fresh],
  ['dense', written(narrow(X)), written(narrow(fresh))],
])('on %s rows', (_, train, test) => {
  it.each(known.metrics)('$metric neighbours are those of scikit-learn', async (truth) => {
    const near = { k: 6, metric: truth.metric };
    const voter = await fit(new KNNClassifier({ ...near, weighting: 'distance' }), train, classes);
    expectClose(shares(voter.predict(test)), columnsOf(truth.probabilities));
    expectClose((await fit(new KNNRegressor(near), train, y)).predict(test), truth.means);
    expectClose((await fit(new LOFDetector(near), train)).report().scores, truth.factors, 1e-8);
    const reaches = (await fit(new KNNDetector(near), train)).transform(test);
    expectClose(reaches.column('score'), truth.reaches);
  });

  it.each(known.metrics)('$metric clusters are those of scikit-learn', async (truth) => {
    const { metric, radius } = truth;
    const density = await fit(
      new DBSCAN({ metric, radius, minSamples: 6 }),
      train,
      undefined,
      weights,
    );
    const { coreRows, labels } = density.report();
    expect([...coreRows]).toEqual(truth.coreRows);
    expect(truth.coreRows.map((row) => labels[row])).toEqual(partitionOf(truth.coreLabels));
    expect([...labels.keys()].filter((row) => labels[row] < 0)).toEqual(truth.noiseRows);
    expect([...density.predict(train)]).toEqual([...labels]);
    const merged = await fit(new HierarchicalClustering({ metric, linkage: 'average' }), train);
    expectClose(merged.report().dendrogram.heights, truth.heights);
  });
});

it.each(known.svm)(
  'the $options.kernel kernel on sparse rows is as in scikit-learn',
  async (truth) => {
    const { options } = truth;
    const by = options.gamma === null ? undefined : weights;
    expect([...(await fit(new SVC(options), X, classes, by)).predict(fresh)]).toEqual(truth.labels);
    expectClose((await fit(new EpsilonSVR(options), X, y, by)).predict(fresh), truth.values, 1e-5);
    const scores = (await fit(new OneClassSVM(options), X)).transform(fresh);
    expectClose(scores.column('score'), truth.scores, 1e-4);
  },
);

it('k-means on sparse rows is as in scikit-learn', async () => {
  const init = toMatrix(X.selectRows([...Array(14).keys()]));
  const mach = await fit(new KMeans({ k: 14, init, tolerance: 0 }), X, undefined, weights);
  expect([...mach.report().labels]).toEqual(known.kMeans.labels);
  expectClose(mach.report().inertia, known.kMeans.inertia);
  expectClose(toMatrix(mach.transform(X)).slice(0, 5), known.kMeans.distances, 1e-7);
});

describe('k-means on a wide table with fills and a column of times', () => {
  const times = y.map((value) => 1.7e9 + 10 * value);
  const names = narrow(X).names;
  const scaled = async () =>
    (await fit(new Standardizer({ features: names }), X)).transform(X).withColumn('time', times);

  it.each([
    new KMeans({ k: 5, rng: 1 }),
    new KMeans({ k: 5, init: 'random', rng: 1 }),
    new MiniBatchKMeans({ k: 2, nStarts: 1, batchSize: 16, epochs: 2, rng: 1 }),
  ])('gives what it does on the dense columns (%#)', async (model) => {
    const wide = await scaled();
    const dense = written(wide.select([...names, 'time']));
    expect(isSparse(wide)).toBe(true);
    const [found, wanted] = await Promise.all(
      [wide, dense].map((t) => fit(model, t, undefined, weights)),
    );
    if (model instanceof MiniBatchKMeans) {
      await Promise.all([found.ingest(wide), wanted.ingest(dense)]);
    }
    expect(found.report().labels).toEqual(wanted.report().labels);
    expectClose(toMatrix(found.transform(wide)), toMatrix(wanted.transform(dense)), 1e-5);
  });

  it('gives a row to each empty cluster, and ends on too few distinct rows', async () => {
    const repeated = X.selectRows(known.classes);
    const { sizes, converged, inertia } = (
      await fit(new KMeans({ k: 3, init: toMatrix(X.selectRows([0, 0, 0])) }), repeated)
    ).report();
    expect([[...sizes], converged, inertia]).toEqual([[30, 30, 30], true, 0]);
  });
});

describe('after one-hot encoding and standardising', () => {
  const random = new Random(1);
  const levels = Array.from({ length: 280 }, (_, i) => (i < 200 ? i : random.integer(20)));
  const raw = { level: categorical(levels), size: levels.map(() => random.integer(4) + 1) };
  const values = levels.map((level) => (level % 3) + random.normal());
  const signs = values.map((value) => value > 1);
  const by = levels.map(() => 1 + random.integer(3));
  const numbers = (found) => ('pdf' in found ? shares(found) : Array.from(found, Number));

  it.each([
    [new KNNRegressor(), values],
    [new KNNRegressor({ metric: 'manhattan', weighting: 'distance' }), values],
    [new DBSCAN({ radius: 2, minSamples: 4 })],
    [new EpsilonSVR({ kernel: 'polynomial', tolerance: 1e-9 }), values],
    [new ProbabilisticSVC({ tolerance: 1e-9, rng: 1 }), signs],
  ])('either storage trains and predicts alike (%#)', async (model, target?) => {
    const steps = [new OneHotEncoder(), new Standardizer()] as const;
    const sparse = (await fit(pipeline(...steps), raw, undefined, by)).transform(raw);
    const dense = written(sparse);
    expect([isSparse(sparse), isSparse(dense)]).toEqual([true, false]);
    const ofDense = await fit(model, dense, target, by);
    const ofSparse = await fit(model, sparse, target, by);
    const wanted = numbers(ofDense.predict(dense));
    expectClose(numbers(ofDense.predict(sparse)), wanted, 1e-6);
    expectClose(numbers(ofSparse.predict(dense)), wanted, 1e-6);
    const piped = await fit(pipeline(...steps, model), raw, target, by);
    expectClose(numbers(piped.predict(raw)), wanted, 1e-6);
    const row = dense.selectRows([7]).toRows();
    expectClose(numbers(ofSparse.predict(row)), numbers(ofDense.predict(row)), 1e-6);
  });
});

it.each([
  new HDBSCAN({ minSamples: 2 }),
  new HDBSCAN({ metric: 'cosine' }),
  new HierarchicalClustering(),
  new SpectralClustering({ rng: 1 }),
  new SpectralClustering({ affinity: 'rbf', rng: 1 }),
  new KMedoids({ metric: 'cosine', rng: 1 }),
])('other clusterers label sparse rows as dense ones (%#)', async (model) => {
  const sparse = narrow(X);
  const { labels } = (await fit(model, sparse)).report();
  expect(new Set(labels).size).toBeGreaterThan(1);
  expect(labels).toEqual((await fit(model, written(sparse))).report().labels);
});

it('a row of zeros is at a cosine distance of 1 from every row', async () => {
  const rows = { a: [0, 3, 0, -1], b: [0, 4, 0, 0] };
  const mach = await fit(new KNNDetector({ k: 2, metric: 'cosine', aggregate: 'mean' }), rows);
  expectClose(mach.transform({ a: [0, 6], b: [0, 8] }).column('score'), [1, 0.5]);
  const merger = new HierarchicalClustering({ metric: 'cosine', linkage: 'single' });
  await expectRejection(fit(merger, rows), 'INVALID_DATA', /row 0 holds only zeros/);
});

it('keeps sparse support vectors, and writes them out when asked', async () => {
  const mach = await fit(new SVC(), narrow(X), classes);
  const { sparse, data } = mach.fittedParams().supportVectors;
  const kept = narrow(X).selectRows([...mach.report().supportRows]);
  expect([...data]).toEqual(toMatrix(kept).flat());
  expect([...sparse.values]).toEqual([...data].filter((value) => value !== 0));
  const opened = await deserialize(serialize(mach));
  expect([...opened.predict(narrow(fresh))]).toEqual([...mach.predict(narrow(fresh))]);
});

it('refuses to write out a table that is too large', async () => {
  const rows = 50_000;
  const rowStarts = new Int32Array(rows + 1).fill(1, 1);
  const huge = sparseTable({ rowStarts, columns: [0], values: [1], names: X.names });
  const mixture = new GaussianMixtureClusterer({ covariance: 'diagonal' });
  for (const model of [mixture, new KMedoids(), new HierarchicalClustering()]) {
    await expectRejection(fit(model, huge), 'LIMIT_EXCEEDED', /dense form/);
  }
  const { points } = (await fit(new KNNRegressor(), huge, new Float64Array(rows))).fittedParams();
  expectError(() => points.data, 'LIMIT_EXCEEDED', /Read sparse instead/);
});
