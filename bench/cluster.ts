// What a job on a cluster costs, and where more workers stop paying. It starts a Redis and a worker
// of its own on loopback, and prints the tables of docs/cluster.md.
// Run: npm run build:js && npx tsx bench/cluster.ts
import { availableParallelism, cpus, loadavg } from 'node:os';
import { Redis } from 'ioredis';
import { ConstantRegressor, CV, evaluate, makeRegression, rms } from 'mlts';
import { connectCluster } from 'mlts/cluster';
import { endAll, spawnWorker, startRedis } from '../test/cluster/servers.js';

const N_RUNS = 3;
const N_JOBS = 1000;
const DATA_MB = 100;
const GIGABIT_MS_PER_MB = 8;

const load = loadavg()[0];
const server = await startRedis();
await spawnWorker(server.url);
const redis = new Redis(server.url);
const cluster = await connectCluster(server.url);

async function clocks() {
  const info = await redis.info('cpu');
  const secondsOf = (kind: string) => Number(info.match(`used_cpu_${kind}:([\\d.]+)`)![1]);
  const { user, system } = process.cpuUsage();
  return {
    wall: performance.now(),
    client: (user + system) / 1000,
    redis: 1000 * (secondsOf('sys') + secondsOf('user')),
  };
}

/** The median milliseconds on each clock, after a run that warms up. */
async function measure(prepare: (run: number) => () => Promise<unknown>) {
  const runs: Awaited<ReturnType<typeof clocks>>[] = [];
  for (let run = 0; run <= N_RUNS; run++) {
    const work = prepare(run);
    const before = await clocks();
    await work();
    const after = await clocks();
    runs.push({
      wall: after.wall - before.wall,
      client: after.client - before.client,
      redis: after.redis - before.redis,
    });
  }
  const median = (clock: keyof (typeof runs)[0]) =>
    runs
      .slice(1)
      .map((times) => times[clock])
      .sort((a, b) => a - b)[N_RUNS >> 1];
  return { wall: median('wall'), client: median('client'), redis: median('redis') };
}

// The model does next to nothing, so what is measured is the trip.
const model = new ConstantRegressor();
const small = makeRegression({ n: 1000, p: 10, rng: 1 });
const manyFolds = { resampling: new CV({ nFolds: 5, rng: 1 }), repeats: N_JOBS / 5, measure: rms };
const jobs = await measure(
  () => () => evaluate(model, small.X, small.y, { ...manyFolds, acceleration: cluster }),
);

const large = await measure((run) => {
  const column = (j: number) =>
    Float64Array.from({ length: 125_000 }, (_, i) => run + j / 128 + i / 2 ** 30);
  const X = Object.fromEntries(Array.from({ length: DATA_MB - 1 }, (_, j) => [`x${j}`, column(j)]));
  const y = column(DATA_MB);
  const options = { resampling: new CV({ nFolds: 2 }), measure: rms, acceleration: cluster };
  return () => evaluate(model, X, y, options);
});

const version = (await redis.info('server')).match(/redis_version:(\S+)/)![1];
redis.disconnect();
await cluster.close();
await endAll();

function duration(ms: number) {
  const [value, unit] =
    ms < 995 ? [ms, 'ms'] : ms < 120_000 ? [ms / 1000, 's'] : [ms / 60_000, 'min'];
  return `${Number(value.toPrecision(2))} ${unit}`;
}

function table(rows: string[][]) {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  const line = (row: string[]) => `| ${row.map((cell, j) => cell.padEnd(widths[j])).join(' | ')} |`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n');
}

const trip = jobs.wall / N_JOBS;
const central = Math.max(jobs.client, jobs.redis) / N_JOBS;
const speedUp = (n: number, job: number) => job / Math.max((job + trip) / n, central);
const byWorkers = (label: string, cell: (n: number) => string) => [label, cell(10), cell(100)];

const costs = table([
  ['Measured', 'Elapsed', "Client's CPU", "Redis's CPU"],
  ['One job', ...[jobs.wall, jobs.client, jobs.redis].map((ms) => duration(ms / N_JOBS))],
  [
    `${DATA_MB} MB of new data, to one worker`,
    ...[large.wall, large.client, large.redis].map(duration),
  ],
]);
const limits = table([
  ['Worked out', '10 workers', '100 workers'],
  ...[10, 100, 1000].map((job) =>
    byWorkers(
      `Speed-up on jobs of ${duration(job)}`,
      (n) => `${Number(speedUp(n, job).toPrecision(2))}×`,
    ),
  ),
  byWorkers('Half their time is lost on jobs under', (n) =>
    duration(Math.max(trip, (n * central) / 2)),
  ),
  byWorkers('The last worker adds nothing on jobs under', (n) =>
    duration(Math.max(0, (n - 1) * central - trip)),
  ),
  byWorkers(`${DATA_MB} MB reaches them all at 1 Gbit/s in`, (n) =>
    duration((n + 1) * DATA_MB * GIGABIT_MS_PER_MB),
  ),
  byWorkers('Half their time is lost to that on total work under', (n) =>
    duration(n * (n + 1) * DATA_MB * GIGABIT_MS_PER_MB),
  ),
]);
const machine = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, with a load of ${load.toFixed(1)} beforehand`;
console.log(
  `${costs}\n\n${limits}\n\nOn ${machine}; Node ${process.versions.node}, Redis ${version}.`,
);
