import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as mlts from 'mlts';
import { connectCluster } from 'mlts/cluster';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { expectRejection } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';
import { takeWarnings } from '../helpers/warnings.js';
import {
  connect,
  dataOf,
  expectNothingLeft,
  expectSerialNumbers,
  inspector,
  PATIENT,
  probe,
  WITH_MODELS,
} from './helpers.js';
import { endAll, spawnWorker, startRedis, temporaryFolder } from './servers.js';

const { evaluate, machine, serialize, brierLoss } = mlts;
const { X, y } = mlts.loadIris();
const tree = new mlts.DecisionTreeClassifier();
const forest = new mlts.RandomForestClassifier({ nTrees: 5 });
const resampling = new mlts.StratifiedCV({ nFolds: 3, rng: 1 });
const scoring = { resampling, measure: brierLoss };
const ranges = [mlts.range(tree, 'maxDepth', { values: [1, 2, 3, 4] })];
const tuned = new mlts.TunedModel({ model: tree, ranges, tuning: new mlts.Grid(), ...scoring });
const [allowed, outside] = [temporaryFolder(), temporaryFolder()];
let server;
let workers;
let cluster;

beforeAll(async () => {
  server = await startRedis();
  const flags = [...WITH_MODELS, '--allow', allowed];
  workers = await Promise.all(
    [1, 2].map((n) => spawnWorker(server.url, [...flags, '--concurrency', `${n}`])),
  );
  cluster = await connectCluster(server.url, PATIENT);
});

afterEach(() => vi.restoreAllMocks());

afterAll(async () => {
  await cluster?.close();
  await endAll();
});

/** Asserts that `work` gives the same on the cluster as serially, in `nJobs` jobs, and leaves nothing. */
async function expectSame(nJobs, work) {
  const sent = vi.spyOn(cluster, 'run');
  expect(await work(cluster)).toEqual(await work('serial'));
  expect(sent).toHaveBeenCalledTimes(nJobs);
  const redis = inspector(server.url);
  expect(await redis.keys('*:piece:*')).toEqual([]);
  await expectNothingLeft(redis);
}

const numbersOf = ({ perFold, perObservation }) => ({ perFold, perObservation });
const searchOf = (mach) => ({
  scores: mach.report().history.map((entry) => entry.perFold),
  yhat: mach.predict(X).probabilities,
});

describe('results are those of a serial run', () => {
  it('for evaluate', () =>
    expectSame(3, async (acceleration) => {
      const model = mlts.pipeline(new mlts.Standardizer(), forest);
      return numbersOf(await evaluate(model, X, y, { ...scoring, acceleration }));
    }));

  it('for TunedModel', () =>
    expectSame(12, async (acceleration) =>
      searchOf(await machine(tuned, X, y).fit({ acceleration })),
    ));

  it('for EnsembleModel, byte for byte', () =>
    expectSame(8, async (acceleration) => {
      const ensemble = new mlts.EnsembleModel({ model: tree, n: 8, rng: 3 });
      return serialize(await machine(ensemble, X, y).fit({ acceleration }));
    }));

  it('for compare', () =>
    expectSame(6, async (acceleration) => {
      const ranking = await mlts.compare({ tree, forest }, X, y, { ...scoring, acceleration });
      return ['tree', 'forest'].map((name) => numbersOf(ranking.get(name).evaluation));
    }));

  it('for a model whose own option is the cluster, which can then be saved', () =>
    expectSame(12, async (acceleration) => {
      const mach = await machine(tuned.with({ acceleration }), X, y).fit();
      return searchOf(await mlts.deserialize(await serialize(mach)));
    }));

  it('for such a model in folds that go to the same cluster', () =>
    expectSame(3, async (acceleration) =>
      numbersOf(await evaluate(tuned.with({ acceleration }), X, y, { ...scoring, acceleration })),
    ));

  it('for the search within a lone fold', () =>
    expectSame(12, async (acceleration) => {
      const holdout = new mlts.Holdout({ rng: 1 });
      return numbersOf(
        await evaluate(tuned, X, y, { ...scoring, resampling: holdout, acceleration }),
      );
    }));
});

describe('models of your own', () => {
  it("train in the workers' threads, and come back in replies of many pieces", async () => {
    const fields = { ballast: 300_000 };
    const { reportPerFold, fittedParamsPerFold } = await probe(fields, cluster);
    for (const { pid, isMainThread } of reportPerFold) {
      expect(workers.map((worker) => worker.pid)).toContain(pid);
      expect(isMainThread).toBe(false);
    }
    const bytesOf = (fits) => Buffer.concat(fits.map(({ ballast }) => Buffer.from(ballast.buffer)));
    const serial = bytesOf((await probe(fields, 'serial')).fittedParamsPerFold);
    expect(serial.length).toBe(6 * 8 * 300_000);
    expect(bytesOf(fittedParamsPerFold).equals(serial)).toBe(true);
  });

  it('warn and fail as they do here', async () => {
    await probe({ warning: 'mind the gap' }, cluster);
    expect(takeWarnings()).toEqual([expect.stringContaining('mind the gap')]);
    await expectRejection(probe({ fault: 'throw' }, cluster), 'FIT_FAILED', /Probe.*no fit today/);
  });

  it('stay here until registered, and then need --module', async () => {
    const { Counter } = recordingModels();
    const data = dataOf(30);
    const run = () => evaluate(new Counter(), data.X, data.y, { acceleration: cluster });
    await run();
    expect(takeWarnings()).toEqual([expect.stringContaining('registerModel')]);
    mlts.registerModel(Counter);
    await expectRejection(run(), 'UNKNOWN_MODEL', /local\/Counter/, /--module/);
  });
});

it('keeps work that holds a closure in this thread', async () => {
  await expectSame(0, async (acceleration) => {
    const model = mlts.pipeline((table) => table, tree);
    return numbersOf(await evaluate(model, X, y, { ...scoring, acceleration }));
  });
  expect(takeWarnings()).toEqual([expect.stringContaining('cannot go to a cluster')]);
});

it('does not mix two clients, nor two calls of one', async () => {
  const other = await connect(server.url);
  const calls = [cluster, other, cluster, other].map((client, i) => {
    const [fields, options] = [{ offset: i }, { data: dataOf(2000, i % 3) }];
    return expectSerialNumbers(probe(fields, client, options), fields, options);
  });
  await Promise.all(calls);
  await expectNothingLeft(inspector(server.url));
});

it('lists its workers, and prints', async () => {
  const pids = (await cluster.workers()).map(({ pid }) => pid);
  expect(pids.sort()).toEqual(workers.map(({ pid }) => pid).sort());
  expect(String(cluster)).toBe(`Cluster 'default' at ${server.url} (2 workers, 3 threads)`);
});

describe('files', () => {
  const data = dataOf(600);
  const lines = Array.from(data.y, (value, i) => `${data.X.a[i]},${data.X.b[i]},${value}`);
  const scanIn = (folder) => {
    writeFileSync(join(folder, 'rows.csv'), ['a,b,y', ...lines].join('\n'));
    return mlts.scanCsv(join(folder, 'rows.csv'), { blockSize: 8000 });
  };
  const bag = (chunks, acceleration) =>
    mlts.bagChunks(new mlts.DecisionTreeRegressor(), chunks, { target: 'y', acceleration });
  const REFUSAL = /not under a folder that the worker was started with/;

  it('are read by the workers for batch bagging', async () => {
    const chunks = await scanIn(allowed);
    expect(chunks.nChunks).toBeGreaterThan(3);
    await expectSame(chunks.nChunks, async (acceleration) =>
      serialize(await bag(chunks, acceleration)),
    );
  });

  it('are read by the workers for prediction and measures', async () => {
    const chunks = await scanIn(allowed);
    const mach = await bag(chunks, 'serial');
    // The client writes the predictions, so they may go where workers may not.
    const path = join(outside, 'predictions.csv');
    await expectSame(2 * chunks.nChunks, async (acceleration) => {
      await mlts.predictChunks(mach, chunks, path, { acceleration });
      const options = { target: 'y', measure: mlts.rms, acceleration };
      const { measurement } = await mlts.measureChunks(mach, chunks, options);
      expect(measurement[0]).toBeGreaterThan(0);
      return [readFileSync(path, 'utf8'), measurement];
    });
  });

  it('are not read outside the allowed folders, nor by default', async () => {
    await expectRejection(bag(await scanIn(outside), cluster), 'IO_FAILED', REFUSAL);
    const strict = await spawnWorker(server.url, ['--name', 'strict']);
    const other = await connect(server.url, { name: 'strict' });
    await expectRejection(bag(await scanIn(allowed), other), 'IO_FAILED', REFUSAL);
    await strict.end('SIGTERM');
  });

  const saving = (path) =>
    new mlts.IteratedModel({
      model: new mlts.GradientBoostingClassifier(),
      controls: [new mlts.Step(1), new mlts.NumberLimit(1), new mlts.Save(path)],
      resampling: new mlts.Holdout({ rng: 1 }),
      measure: brierLoss,
    });
  const checkpointing = (checkpoint) => tuned.with({ checkpoint });

  it.each([
    ['Save', saving],
    ['a checkpoint', checkpointing],
  ])('are written by %s only under the allowed folders', async (name, modelFor) => {
    const empty = temporaryFolder();
    const link = join(allowed, `link for ${name}`);
    symlinkSync(empty, link);
    const run = (path) => evaluate(modelFor(path), X, y, { ...scoring, acceleration: cluster });
    await expectRejection(run(join(empty, 'out')), 'IO_FAILED', REFUSAL);
    await expectRejection(run(join(link, 'out')), 'IO_FAILED', REFUSAL);
    expect(readdirSync(empty)).toEqual([]);
    await run(join(allowed, `${name}-out`));
    expect(readdirSync(allowed).some((file) => file.startsWith(`${name}-out`))).toBe(true);
  });
});

it('gives up on a job whose thread dies each time, and goes on working', async () => {
  const twoFolds = { resampling: new mlts.CV({ nFolds: 2 }) };
  await expectRejection(
    probe({ fault: 'crash' }, cluster, twoFolds),
    'CLUSTER_FAILED',
    /each time/,
    /thread is lost/,
  );
  await expectSerialNumbers(probe({}, cluster));
  await expectNothingLeft(inspector(server.url));
});

it('sends groups, weights and the original row numbers with a job', async () => {
  const groups = Array.from({ length: X.nRows }, (_, row) => row % 25);
  const weights = groups.map((_, row) => row % 4);
  const search = tuned.with({ resampling: new mlts.GroupCV({ groups, nFolds: 2 }) });
  const model = mlts.pipeline({ scale: new mlts.Standardizer(), search });
  const calibrated = new mlts.CalibratedModel({ model });
  await expectSame(3, async (acceleration) =>
    numbersOf(
      await evaluate(machine(calibrated, X, y, { groups, weights }), { ...scoring, acceleration }),
    ),
  );
});
