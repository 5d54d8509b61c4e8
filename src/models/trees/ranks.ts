import type { FitContext } from '../../core/context.js';
import { gatherIntegers } from '../../data/rows.js';
import type { Table } from '../../data/table.js';
import { featureColumn } from './features.js';
import { KeySorter } from './key-sorter.js';

/** A column as positions among its distinct values. */
export interface RankedColumn {
  readonly ranks: Int32Array;
  /** The distinct values, ascending, and then NaN: missing values have the last rank. */
  readonly values: Float64Array;
}

/** A double is sorted as three whole numbers: its low, middle and high bits. */
const LOW = 0;
const MIDDLE = 1;
const HIGH = 2;
const PART_MASK = (1 << 22) - 1;
const bytes = new DataView(new ArrayBuffer(8));

/** Some bits of `value`, changed so that they order as the numbers do. */
function sortKey(value: number, part: number): number {
  // Adding zero turns −0 into 0.
  bytes.setFloat64(0, value + 0);
  const sign = bytes.getInt32(0) >> 31;
  const high = bytes.getInt32(0) ^ (sign | 0x80000000);
  const low = bytes.getInt32(4) ^ sign;
  if (part === HIGH) {
    return high >>> 10;
  }
  return (part === LOW ? low : (high << 12) | (low >>> 20)) & (part === LOW ? 0xfffff : PART_MASK);
}

function sortByPart(sorter: KeySorter, column: Float64Array, n: number, part: number): void {
  const { keys, items } = sorter;
  let min = PART_MASK;
  let max = 0;
  for (let i = 0; i < n; i++) {
    const key = sortKey(column[items[i]], part);
    keys[i] = key;
    min = Math.min(min, key);
    max = Math.max(max, key);
  }
  if (min < max) {
    sorter.sort(n, min, max);
  }
}

function listPresent(column: Float64Array, rows: Int32Array): number {
  let n = 0;
  for (let row = 0; row < column.length; row++) {
    if (!Number.isNaN(column[row])) {
      rows[n++] = row;
    }
  }
  return n;
}

function ranksInOrder(column: Float64Array, order: Int32Array): RankedColumn {
  const ranks = new Int32Array(column.length);
  const values = new Float64Array(order.length + 1);
  let count = 0;
  for (let i = 0; i < order.length; i++) {
    const value = column[order[i]] + 0;
    if (count === 0 || value !== values[count - 1]) {
      values[count++] = value;
    }
    ranks[order[i]] = count - 1;
  }
  values[count] = NaN;
  for (let row = 0; row < column.length; row++) {
    if (Number.isNaN(column[row])) {
      ranks[row] = count;
    }
  }
  return { ranks, values: count === order.length ? values : values.slice(0, count + 1) };
}

async function rankColumn(
  column: Float64Array,
  sorter: KeySorter,
  context: FitContext,
): Promise<RankedColumn> {
  const n = listPresent(column, sorter.items);
  for (const part of [LOW, MIDDLE, HIGH]) {
    sortByPart(sorter, column, n, part);
    await context.pause();
  }
  return ranksInOrder(column, sorter.items.subarray(0, n));
}

/** The ranks that `rows` would have in a table of their own, so that the other rows leave no trace. */
function restrictRanks(whole: RankedColumn, rows: Int32Array): RankedColumn {
  const ranks = gatherIntegers(whole.ranks, rows);
  const renumbered = new Int32Array(whole.values.length);
  renumbered[renumbered.length - 1] = 1;
  for (let i = 0; i < ranks.length; i++) {
    renumbered[ranks[i]] = 1;
  }
  const values = new Float64Array(Math.min(renumbered.length, ranks.length + 1));
  let count = 0;
  for (let rank = 0; rank < renumbered.length; rank++) {
    if (renumbered[rank]) {
      values[count] = whole.values[rank];
      renumbered[rank] = count++;
    }
  }
  for (let i = 0; i < ranks.length; i++) {
    ranks[i] = renumbered[ranks[i]];
  }
  return { ranks, values: values.subarray(0, count) };
}

/** A table whose columns are sorted once, by the first fit that asks, which can pause meanwhile. */
export class RankedTable {
  readonly #table: Table;
  readonly #columns: RankedColumn[] = [];

  constructor(table: Table) {
    this.#table = table;
  }

  /** The ranks of every column among `rows`. */
  async ranksOf(rows: Int32Array, context: FitContext): Promise<RankedColumn[]> {
    const table = this.#table;
    const isWhole = rows.length === table.nRows && rows.every((row, i) => row === i);
    const ranked: RankedColumn[] = [];
    let sorter: KeySorter | undefined;
    for (let j = 0; j < table.names.length; j++) {
      if (!this.#columns[j]) {
        sorter ??= new KeySorter(table.nRows);
        const column = featureColumn(table.columnAt(j), table.profileAt(j).type);
        this.#columns[j] = await rankColumn(column, sorter, context);
      }
      ranked.push(isWhole ? this.#columns[j] : restrictRanks(this.#columns[j], rows));
      await context.pause();
    }
    return ranked;
  }
}

/** The `prepare` of the models that search for the best split. */
export function rankTable(X: Table): RankedTable {
  return new RankedTable(X);
}
