// Reads generated CSV files with mlts and its peers, and prints the least CPU time of three runs.
// Usage: npx tsx --conditions=mlts-source bench/csv.ts [megabytes]. PYTHON names a Python with pandas.
// Beyond 20 MB only pandas is compared.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromCSV } from 'arquero';
import { inferSchema, initParser } from 'udsv';
import { readCsv } from '../src/io/csv.js';
import { Random } from '../src/support/random.js';

const megabytes = Number(process.argv[2] ?? 20);
const random = new Random(0);
const WORDS = ['north', 'south', 'Month-to-month', '"Smith, J."', 'yes', 'no'];

const cellMakers = {
  'short numbers': () => (100 * random.normal()).toFixed(3),
  'full-precision numbers': () => String(random.normal()),
  'numbers and words': (j: number) =>
    j % 2 ? WORDS[random.integer(6)] : String(random.integer(1e5)),
};

const readers = {
  mlts: (path: string) => readCsv(path),
  udsv: (path: string) => {
    const text = readFileSync(path, 'utf8');
    return initParser(inferSchema(text)).typedCols(text);
  },
  arquero: (path: string) => fromCSV(readFileSync(path, 'utf8')),
};

function csvText(makeCell: (j: number) => string) {
  const line = (make: (j: number) => string) =>
    `${Array.from({ length: 10 }, (_, j) => make(j))}\n`;
  const rows = Array.from({ length: 10_000 }, () => line(makeCell)).join('');
  return line((j) => `c${j}`) + rows.repeat(Math.round((megabytes * 1e6) / rows.length));
}

async function cpuMilliseconds(action: () => unknown) {
  let least = Infinity;
  for (let run = 0; run < 3; run++) {
    const before = process.cpuUsage();
    await action();
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, (user + system) / 1000);
  }
  return Math.round(least);
}

function pandasMilliseconds(path: string) {
  const program =
    'import pandas, sys, time, timeit\n' +
    'read = lambda: pandas.read_csv(sys.argv[1])\n' +
    'print(round(1000 * min(timeit.repeat(read, timer=time.process_time, repeat=3, number=1))))';
  const run = spawnSync(process.env.PYTHON ?? 'python3', ['-c', program, path]);
  return run.status === 0 ? Number(run.stdout) : 'absent';
}

const folder = mkdtempSync(join(tmpdir(), 'mlts-csv-'));
const results = {};
try {
  for (const [name, makeCell] of Object.entries(cellMakers)) {
    const path = join(folder, 'data.csv');
    writeFileSync(path, csvText(makeCell));
    results[name] = { pandas: pandasMilliseconds(path) };
    for (const [reader, read] of Object.entries(
      megabytes > 20 ? { mlts: readers.mlts } : readers,
    )) {
      results[name][reader] = await cpuMilliseconds(() => read(path));
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.log(`CPU milliseconds to read ${megabytes} MB`);
console.table(results);
