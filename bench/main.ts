// npm run bench [-- row…] [--scale 0.05] [--runs 3] [--minutes 8] [--write]
// docs/performance.md has the method.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { comparisons, moreTrees } from './comparisons.js';
import { duration } from './format.js';
import { networks, requirements } from './requirements.js';
import { Results, writePage } from './results.js';
import type { Group, Row } from './row.js';
import { Runner, Skipped } from './runner.js';
import { shapes } from './shapes.js';
import { sweep } from './sweep.js';

const GROUPS = [comparisons, shapes, requirements, networks, moreTrees, sweep];

function stop(message: string): never {
  console.error(message);
  process.exit(2);
}

/** A word picks a table, a row, or the rows whose names begin with it and a hyphen. */
function pickedBy(word: string): Row[] {
  const all = GROUPS.flatMap(({ rows }) => rows);
  const picked =
    GROUPS.find(({ name }) => name === word)?.rows ??
    all.filter(({ name }) => `${name}-`.startsWith(`${word}-`));
  if (picked.length === 0 && word !== 'none') {
    stop(`There is no row "${word}". The rows are: ${all.map(({ name }) => name).join(', ')}.`);
  }
  return picked;
}

function linesOf(row: Row, runner: Runner): string[][] {
  try {
    return row.measure(runner);
  } catch (error) {
    if (error instanceof Skipped) {
      return [[row.name, `skipped: ${error.message}`]];
    }
    console.error(`${row.name} failed: ${(error as Error).message}`);
    process.exitCode = 1;
    return [[row.name, '**failed**']];
  }
}

function machineText(runner: Runner, scale: number): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const machine = `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${memory}`;
  const peers = runner.python({ job: 'versions', runs: 0 }).note;
  const warning = scale === 1 ? '' : ` **A trial, at ${scale} times the sizes stated.**`;
  return `Measured on ${machine}, with Node ${process.versions.node}, ${peers}.${warning}`;
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    scale: { type: 'string', default: '1' },
    runs: { type: 'string', default: '3' },
    minutes: { type: 'string', default: 'Infinity' },
    write: { type: 'boolean', default: false },
  },
});
const scale = Number(values.scale);
const runs = Number(values.runs);
const minutes = Number(values.minutes);
if (!(scale > 0 && scale <= 1 && Number.isInteger(runs) && runs >= 0 && minutes > 0)) {
  stop('--scale must be above 0 and at most 1, --runs a whole number and --minutes above 0.');
}
const words =
  positionals.length > 0
    ? positionals
    : GROUPS.filter((group) => group !== sweep).map(({ name }) => name);
const picked = new Set(words.flatMap(pickedBy));

const runner = new Runner(scale, runs);
const results = new Results(scale);
try {
  for (const row of picked) {
    const start = performance.now();
    if (start > 60_000 * minutes) {
      console.log(`${row.name} is left for another run, as the time is up`);
      continue;
    }
    const lines = linesOf(row, runner);
    results.keep(row.name, lines);
    console.log(`${row.name}, in ${duration((performance.now() - start) / 1000)}`);
    console.log(lines.map((cells) => `  ${cells.join(' | ')}`).join('\n'));
  }
  const shown = (group: Group) => ({ ...group, rows: group.rows.filter((row) => picked.has(row)) });
  for (const group of GROUPS.map(shown).filter(({ rows }) => rows.length > 0)) {
    console.log(`\n${results.table(group)}`);
  }
  if (values.write) {
    const known = GROUPS.filter((group) => results.knows(group));
    const tables = Object.fromEntries(known.map((group) => [group.name, results.table(group)]));
    await writePage({ machine: machineText(runner, scale), ...tables });
  }
} finally {
  runner.close();
}
