// Writes the generated data, each file once, for both sides to read.
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from 'mlts';
import { N_FEATURES } from './protocol.js';

const WORDS = ['north', 'south', 'Month-to-month', '"Smith, J."', 'yes', 'no'];

const CELLS: Record<string, (random: Random, column: number) => string> = {
  short: (random) => (100 * random.normal()).toFixed(3),
  full: (random) => String(random.normal()),
  words: (random, column) => (column % 2 ? WORDS[random.integer(6)] : String(random.integer(1e5))),
};

/** Raw doubles, column by column: the features, then a response whose sign is the class. */
export function normalFile(folder: string, part: 'train' | 'test', rows: number): string {
  const path = join(folder, `${part}-${rows}.f64`);
  if (existsSync(path)) {
    return path;
  }
  const random = new Random(0, part);
  const draw = () => new Float64Array(rows).map(() => random.normal());
  const features = Array.from({ length: N_FEATURES }, draw);
  const [a, b, c, d, e, f, g] = features;
  const signal = (i: number) =>
    a[i] + b[i] * c[i] + Math.sin(2 * d[i]) + 0.5 * (e[i] ** 2 - 1) + 0.5 * f[i] - 0.25 * g[i];
  const response = draw().map((noise, i) => signal(i) + noise);
  for (const column of [...features, response]) {
    appendFileSync(path, new Uint8Array(column.buffer));
  }
  return path;
}

/** Ten columns of one kind of cell. A block of 10,000 rows repeats until the size is reached. */
export function csvFile(folder: string, kind: string, megabytes: number): string {
  const path = join(folder, `${kind}.csv`);
  if (existsSync(path)) {
    return path;
  }
  const random = new Random(0, kind);
  const line = (cell: (column: number) => string) =>
    `${Array.from({ length: 10 }, (_, column) => cell(column))}\n`;
  const row = () => line((column) => CELLS[kind](random, column));
  const block = Array.from({ length: 10_000 }, row).join('');
  const header = line((column) => `c${column}`);
  const repeats = Math.max(1, Math.round((megabytes * 1e6) / block.length));
  writeFileSync(path, header + block.repeat(repeats));
  return path;
}
