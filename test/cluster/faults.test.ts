import { compare, CV, rms } from 'mlts';
import { startWorker } from 'mlts/cluster';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { PIECE_BYTES } from '../../src/cluster/protocol.js';
import { expectRejection } from '../helpers/expect.js';
import {
  connect,
  dataOf,
  eventually,
  expectNothingLeft,
  expectSerialNumbers,
  inspector,
  makeGate,
  Probe,
  probe,
  WITH_MODELS,
} from './helpers.js';
import { endAll, spawnWorker, startRedis } from './servers.js';

const QUICK_TO_STALL = ['--stall-seconds', '3'];

afterAll(endAll);

async function setUp(nWorkers, workerFlags = [], redisFlags = []) {
  // Hooks run last to first, so this follows the closing of the connections.
  onTestFinished(endAll);
  const server = await startRedis(() => redisFlags);
  const addWorker = () => spawnWorker(server.url, [...WITH_MODELS, ...workerFlags]);
  const workers = await Promise.all(Array.from({ length: nWorkers }, addWorker));
  return { server, workers, addWorker, redis: inspector(server.url), gate: makeGate() };
}

it('loses nothing when a worker is killed in mid-job', async () => {
  const { server, workers, redis, gate } = await setUp(2, QUICK_TO_STALL);
  const evaluation = probe({ gate: gate.folder }, await connect(server.url));
  await gate.reachedBy(workers[0]);
  await workers[0].end('SIGKILL');
  gate.open();
  await expectSerialNumbers(evaluation);
  expect((await evaluation).reportPerFold.map(({ pid }) => pid)).toEqual(
    Array(6).fill(workers[1].pid),
  );
  await expectNothingLeft(redis);
});

it('counts a job once that runs twice', async () => {
  const { server, workers, redis, gate } = await setUp(1, [
    ...QUICK_TO_STALL,
    '--concurrency',
    '2',
  ]);
  const steps = [];
  const options = { resampling: new CV({ nFolds: 2 }) };
  const onProgress = ({ done }) => steps.push(done);
  const evaluation = probe({ gate: gate.folder }, await connect(server.url), {
    ...options,
    onProgress,
  });
  await eventually(() => expect(gate.arrivals()).toHaveLength(2));
  workers[0].signal('SIGSTOP');
  await spawnWorker(server.url, [...WITH_MODELS, ...QUICK_TO_STALL, '--concurrency', '2']);
  await eventually(() => expect(gate.arrivals()).toHaveLength(4));
  workers[0].signal('SIGCONT');
  gate.open();
  await expectSerialNumbers(evaluation, {}, options);
  expect(steps).toEqual([1, 2]);
  await expectNothingLeft(redis);
});

it('renews the lock of a fit that blocks its thread, and finishes it when told to stop', async () => {
  const { server, workers, redis, gate } = await setUp(1, [
    '--stall-seconds',
    '6',
    '--concurrency',
    '2',
  ]);
  const options = { resampling: new CV({ nFolds: 2 }) };
  const evaluation = probe({ gate: gate.folder }, await connect(server.url), options);
  await eventually(() => expect(gate.arrivals()).toHaveLength(2));
  const [lock] = await redis.keys('*:lock');
  const expiry = await redis.pexpiretime(lock);
  await eventually(async () => expect(await redis.pexpiretime(lock)).toBeGreaterThan(expiry));
  workers[0].signal('SIGTERM');
  await workers[0].prints(/Finishing/);
  gate.open();
  await expectSerialNumbers(evaluation, {}, options);
  expect(await workers[0].exitCode).toBe(0);
  await eventually(async () => expect(await redis.keys('*')).toEqual([]));
});

it.each([
  ['a persistent Redis', ['--appendonly', 'yes', '--appendfsync', 'always']],
  ['a Redis that forgets everything', []],
])('survives the restart of %s', async (_, redisFlags) => {
  const { server, workers, redis, gate } = await setUp(1, QUICK_TO_STALL, redisFlags);
  const evaluation = probe({ gate: gate.folder }, await connect(server.url));
  await gate.reachedBy(workers[0]);
  await server.kill();
  gate.open();
  await workers[0].prints(/has lost Redis/);
  await server.start();
  await expectSerialNumbers(evaluation);
  await expectNothingLeft(redis);
});

it('takes aborted jobs off the queue, and stops the one that runs', async () => {
  const { server, workers, redis, gate } = await setUp(1);
  const cluster = await connect(server.url);
  const controller = new AbortController();
  const evaluation = probe({ gate: gate.folder }, cluster, { signal: controller.signal });
  await gate.reachedBy(workers[0]);
  await eventually(async () => expect(await redis.llen('mlts:default:jobs:wait')).toBe(1));
  controller.abort();
  await expectRejection(evaluation, 'ABORTED');
  expect(await redis.keys('*:wait')).toEqual([]);
  await expectNothingLeft(redis);
  // The gate never opened, so the worker's one thread is free only if its fit was stopped.
  await expectSerialNumbers(probe({}, cluster));
  expect(gate.arrivals()).toHaveLength(1);

  const cutShort = probe({ gate: gate.folder }, cluster);
  await eventually(() => expect(gate.arrivals()).toHaveLength(2));
  await cluster.close();
  await expectRejection(cutShort, 'CLUSTER_FAILED', /closed/);
  await expectRejection(probe({}, cluster), 'CLUSTER_FAILED', /closed/);
  await expectNothingLeft(redis);
});

it('sends data once and in pieces, and again only for a worker that lacks it', async () => {
  const { server, workers, addWorker, redis } = await setUp(1);
  const cluster = await connect(server.url);
  const data = dataOf(200_000);
  const dataBytes = 3 * 8 * 200_000;
  const options = { data, resampling: new CV({ nFolds: 2 }) };
  const traffic = async (work) => {
    await redis.config('RESETSTAT');
    await work();
    const stats = await redis.info('stats');
    return Number(/total_net_input_bytes:(\d+)/.exec(stats)[1]) / dataBytes;
  };
  // Besides the data, the folds' rows go in, and the predictions pass through.
  const REST = (2 * 4 + 8) / 24;
  const gate = makeGate();
  const first = await traffic(async () => {
    const evaluation = probe({ gate: gate.folder }, cluster, options);
    await gate.reachedBy(workers[0]);
    const sizes = await Promise.all(
      (await redis.keys('*:piece:*')).map((key) => redis.strlen(key)),
    );
    expect(Math.max(...sizes)).toBe(PIECE_BYTES);
    gate.open();
    await evaluation;
  });
  expect(first).toBeGreaterThan(1);
  expect(first).toBeLessThan(1.2 + REST);
  const models = { one: new Probe({ offset: 1 }), two: new Probe({ offset: 2 }) };
  const settings = { resampling: options.resampling, measure: rms, acceleration: cluster };
  expect(await traffic(() => compare(models, data.X, data.y, settings))).toBeLessThan(0.2 + 2 / 3);
  await Promise.all([workers[0].end('SIGTERM'), addWorker()]);
  const evaluation = () => probe({}, cluster, options);
  expect(await traffic(evaluation)).toBeGreaterThan(1);
});

it('lets data expire, and sends it again for a worker that joins later', async () => {
  const { server, workers, addWorker, redis, gate } = await setUp(1);
  const options = { data: dataOf(5000) };
  const evaluation = probe(
    { gate: gate.folder },
    await connect(server.url, { dataExpirySeconds: 2 }),
    options,
  );
  await gate.reachedBy(workers[0]);
  await eventually(async () => expect(await redis.keys('*:piece:*')).toEqual([]));
  await gate.reachedBy(await addWorker());
  gate.open();
  await expectSerialNumbers(evaluation, {}, options);
});

it('says so when there is no worker, or none is left, and when Redis stays away', async () => {
  const { server, addWorker, redis, gate } = await setUp(0, ['--stall-seconds', '1']);
  const hasty = await connect(server.url, { workerTimeoutSeconds: 0.5 });
  await expectRejection(probe({}, hasty), 'CLUSTER_FAILED', /No worker/, /mlts worker --redis/);
  const { X, y } = dataOf(30);
  const ranking = compare({ probe: new Probe() }, X, y, { acceleration: hasty });
  await expectRejection(ranking, 'CLUSTER_FAILED', /No worker/);
  expect(await redis.keys('*')).toEqual([]);

  const worker = await addWorker();
  const orphan = probe(
    { gate: gate.folder },
    await connect(server.url, { workerTimeoutSeconds: 2 }),
  );
  await gate.reachedBy(worker);
  await worker.end('SIGKILL');
  await expectRejection(orphan, 'CLUSTER_FAILED', /No worker/);

  const cluster = await connect(server.url);
  const impatient = await connect(server.url, { redisTimeoutSeconds: 3 });
  await server.kill();
  await expectRejection(probe({}, impatient), 'CLUSTER_FAILED', /has not answered for 3 s/);
  await cluster.close();
});

it('reports a Redis that is full', async () => {
  const { server, redis } = await setUp(1);
  const cluster = await connect(server.url);
  await redis.config('SET', 'maxmemory', '3mb');
  const evaluation = probe({}, cluster, { data: dataOf(300_000) });
  await expectRejection(evaluation, 'CLUSTER_FAILED', /OOM/);
  await expectNothingLeft(redis);
});

it('runs a worker in this process', async () => {
  const { server, redis } = await setUp(0);
  const modules = ['test/cluster/models.js'];
  const worker = await startWorker(server.url, { modules, concurrency: 1, stallSeconds: 4 });
  onTestFinished(() => worker.close());
  await expectSerialNumbers(probe({}, await connect(server.url)));
  await worker.close();
  await eventually(async () => expect(await redis.keys('*')).toEqual([]));
});
