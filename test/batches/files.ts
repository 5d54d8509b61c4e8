import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { categorical, OrderedFactor, scanCsv, table, writeCsv } from 'mlts';
import { afterAll } from 'vitest';
import { Random } from '../../src/support/random.js';

/** Rows whose chance of 'yes' is logistic in `a` and `b`, and whose `amount` is linear in them. */
export function payments(nRows, intercept = -2, seed = 0) {
  const random = new Random(seed);
  const a = Float64Array.from({ length: nRows }, () => random.normal());
  const b = a.map(() => random.normal());
  const isFraud = (i) => random.uniform() < 1 / (1 + Math.exp(-intercept - 2 * a[i] + b[i]));
  const labels = Array.from(a, (_, i) => (isFraud(i) ? 'yes' : 'no'));
  const amount = a.map((x, i) => 1000 + 3 * x + b[i] + random.normal());
  return table({
    a,
    b,
    amount,
    fraud: categorical(labels, { levels: ['no', 'yes'], ordered: true }),
  });
}

/** A folder that goes when the test file ends, and a way to scan a table from a file in it. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'mlts-batches-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  const newPath = () => join(folder, `${count++}.csv`);
  const scan = async (data, blockSize = 20_000, path = newPath()) => {
    await writeCsv(data, path);
    return scanCsv(path, { blockSize, types: { fraud: OrderedFactor } });
  };
  return { newPath, scan };
}

/** All that an async iterable yields. */
export async function collect(source) {
  const items = [];
  for await (const item of source) {
    items.push(item);
  }
  return items;
}

/** The items as a stream that can be read once. */
export async function* once(items) {
  yield* items;
}
