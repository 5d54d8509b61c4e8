// Scans, bags, scores and predicts a generated file of payments, about 0.1% of them frauds, and prints
// times, peak memory and AUC as Markdown. It fails if memory or AUC misses its target.
// Usage: npm run bench:big-file -- [megabytes] [auto | serial | threads]
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as mlts from 'mlts';

const MEMORY_LIMIT_MB = 500;
const AUC_TOLERANCE = 0.01;
const COMPARED_MB = 200;
const PLAIN_SCRIPT = '.cache/bench/big-file.js';
const N_FEATURES = 28;
const DECIMALS = 14;
const READING = { types: { id: mlts.Count, fraud: mlts.OrderedFactor } };
const newModel = () => new mlts.LogisticClassifier();

/** Writes the digits itself, as toFixed would take longer than all that is measured. */
function putNumber(bytes: Buffer, start: number, value: number) {
  let at = start;
  bytes[at++] = 44;
  if (value < 0) {
    bytes[at++] = 45;
  }
  let rest = Math.min(Math.abs(value), 9.9);
  for (let place = 0; place <= DECIMALS; place++) {
    const digit = rest | 0;
    bytes[at++] = 48 + digit;
    rest = (rest - digit) * 10;
    if (place === 0) {
      bytes[at++] = 46;
    }
  }
  return at;
}

/** Features are standard normal, and for a fraud the first eight are shifted. */
function generate(path: string, megabytes: number, seed: string) {
  const random = new mlts.Random(seed);
  const file = openSync(path, 'w');
  const bytes = Buffer.alloc(1 << 20);
  const names = Array.from({ length: N_FEATURES }, (_, j) => `v${j + 1}`);
  let size = writeSync(file, `id,${names},fraud\n`);
  for (let id = 0; size < megabytes * 1e6;) {
    let at = 0;
    for (let row = 0; row < 1000; row++) {
      const isFraud = random.uniform() < 0.001;
      at += bytes.write(String(id++), at);
      for (let j = 0; j < N_FEATURES; j++) {
        at = putNumber(bytes, at, random.normal() + (isFraud && j < 8 ? 1.5 - 0.2 * j : 0));
      }
      at += bytes.write(isFraud ? ',yes\n' : ',no\n', at);
    }
    size += writeSync(file, bytes, 0, at);
  }
  closeSync(file);
}

const peakMegabytes = () => Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);

function bag(data: mlts.ChunkedTable, acceleration: mlts.Acceleration) {
  const options = { target: 'fraud', downsample: { no: 0.05 }, acceleration };
  return mlts.bagChunks(newModel(), data.drop('id'), options);
}

async function runSteps(folder: string, acceleration: mlts.Acceleration) {
  const steps: string[] = [];
  async function timed<T>(name: string, work: () => Promise<T>) {
    const start = performance.now();
    const before = process.cpuUsage();
    const result = await work();
    const { user, system } = process.cpuUsage(before);
    const seconds = [(performance.now() - start) / 1e3, (user + system) / 1e6];
    steps.push(
      `| ${name} | ${seconds.map((s) => s.toFixed(1)).join(' | ')} | ${peakMegabytes()} |`,
    );
    console.error(steps.at(-1));
    return result;
  }
  const data = await timed('scanCsv', () => mlts.scanCsv(join(folder, 'big.csv'), READING));
  const mach = await timed('bagChunks', () => bag(data, acceleration));
  const scoring = { target: 'fraud', measure: mlts.auc, acceleration };
  const scores = await timed('measureChunks', () => mlts.measureChunks(mach, data, scoring));
  await timed('predictChunks', () =>
    mlts.predictChunks(mach, data, join(folder, 'out.csv'), { keep: 'id', acceleration }),
  );
  const { nRows, nChunks } = data;
  const [auc, bound] = [scores.measurement[0], scores.errorBound[0]];
  return { steps, nRows, nChunks, auc, bound, peak: peakMegabytes() };
}

async function compareAuc(folder: string, acceleration: mlts.Acceleration) {
  const scan = (name: string) => mlts.scanCsv(join(folder, name), READING);
  const bagged = await bag(await scan('small.csv'), acceleration);
  const scoring = { target: 'fraud', measure: mlts.auc, acceleration };
  const scores = await mlts.measureChunks(bagged, await scan('test.csv'), scoring);
  const read = async (name: string) =>
    mlts.unpack((await mlts.readCsv(join(folder, name), READING)).drop('id'), 'fraud');
  const [y, X] = await read('small.csv');
  const whole = await mlts.machine(newModel(), X, y).fit();
  const [yTest, XTest] = await read('test.csv');
  return { chunked: scores.measurement[0], inMemory: mlts.auc(whole.predict(XTest), yTest) };
}

function inChild(...args: string[]) {
  return JSON.parse(
    execFileSync(process.execPath, [PLAIN_SCRIPT, ...args], {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}

async function main(megabytes: number, acceleration: string) {
  if (!(megabytes > 0)) {
    throw new Error('The size must be a number of megabytes.');
  }
  // The children run plain JavaScript, as a TypeScript loader would add its own memory.
  const { buildSync } = await import('esbuild');
  buildSync({
    entryPoints: [fileURLToPath(import.meta.url)],
    outfile: PLAIN_SCRIPT,
    format: 'esm',
  });
  const folder = mkdtempSync(join(tmpdir(), 'mlts-big-file-'));
  // With a listener, Ctrl-C ends only the child, and the files are still removed.
  process.on('SIGINT', () => undefined);
  try {
    const compared = Math.min(megabytes, COMPARED_MB);
    generate(join(folder, 'big.csv'), megabytes, 'train');
    const big = inChild('steps', folder, acceleration);
    console.log(
      `${megabytes} MB, ${big.nRows} rows in ${big.nChunks} chunks; acceleration '${acceleration}', ` +
        `${availableParallelism()} cores, Node ${process.versions.node}.\n\n` +
        `| Step | Seconds | CPU seconds | Peak resident MB so far |\n| --- | --- | --- | --- |\n` +
        `${big.steps.join('\n')}\n\n` +
        `AUC on that file: ${big.auc.toFixed(4)} ± ${big.bound.toExponential(1)}.\n`,
    );
    generate(join(folder, 'small.csv'), compared, 'train');
    generate(join(folder, 'test.csv'), compared, 'test');
    const { chunked, inMemory } = inChild('compare', folder, acceleration);
    console.log(
      `| Trained on ${compared} MB | AUC on another ${compared} MB |\n| --- | --- |\n` +
        `| Down-sampled and bagged | ${chunked.toFixed(4)} |\n` +
        `| One fit in memory | ${inMemory.toFixed(4)} |`,
    );
    if (!(big.peak < MEMORY_LIMIT_MB && Math.abs(chunked - inMemory) <= AUC_TOLERANCE)) {
      console.error(`Missed: under ${MEMORY_LIMIT_MB} MB, with an AUC within ${AUC_TOLERANCE}.`);
      process.exitCode = 1;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const [first = '2150', ...rest] = process.argv.slice(2);
const part = { steps: runSteps, compare: compareAuc }[first];
if (part) {
  console.log(JSON.stringify(await part(rest[0], rest[1] as mlts.Acceleration)));
} else {
  await main(Number(first), rest[0] ?? 'auto');
}
