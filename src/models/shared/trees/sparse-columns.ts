import type { FitContext } from '../../../core/context.js';
import { ascendingOrder } from '../../../numerics/arrays/order.js';
import type { SparseRows } from './sparse-rows.js';

/**
 * The sparse columns of a training set, in a few long arrays. Column j has the entries from `starts[j]`
 * up to `starts[j + 1]`. The first holds its fill, which stands for all rows that have no entry. The
 * others ascend by row, and none equals the fill. A dense column has only that first entry, unused.
 */
export interface SparseColumns {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly cells: Int32Array | Float64Array;
  /** If the cells are ranks: the value of each rank. */
  readonly ranks?: RankValues;
}

/** Column after column: its distinct values, ascending, and then NaN. */
interface RankValues {
  readonly starts: Int32Array;
  readonly values: Float64Array;
}

type UnrankedColumns = SparseColumns & { readonly cells: Float64Array };

/** About how many entries are handled between pauses. */
const BATCH_ENTRIES = 2 ** 16;

function isSame(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

/** Calls `work` on runs of the lines that `starts` bounds, with a pause after each. */
async function inBatches(
  starts: Int32Array,
  context: FitContext,
  work: (first: number, end: number) => void,
): Promise<void> {
  let first = 0;
  for (let end = 1; end < starts.length; end++) {
    if (end === starts.length - 1 || starts[end] - starts[first] >= BATCH_ENTRIES) {
      work(first, end);
      first = end;
      await context.pause();
    }
  }
}

function columnStarts({ csr }: SparseRows, fills: Float64Array): Int32Array {
  const { columns, indices, values } = csr;
  const starts = new Int32Array(columns + 1);
  for (let at = 0; at < indices.length; at++) {
    starts[indices[at] + 1] += Number(!isSame(values[at], fills[indices[at]]));
  }
  for (let j = 0; j < columns; j++) {
    starts[j + 1] += starts[j] + 1;
  }
  return starts;
}

/** The sparse columns of a table, with their values as they are. */
export async function sparseColumns(
  source: SparseRows,
  context: FitContext,
): Promise<UnrankedColumns> {
  const { columns, starts: rowStarts, indices, values } = source.csr;
  const fills = source.fills ?? new Float64Array(columns);
  const starts = columnStarts(source, fills);
  const rows = new Int32Array(starts[columns]);
  const cells = new Float64Array(rows.length);
  fills.forEach((fill, j) => (cells[starts[j]] = fill));
  const lasts = starts.slice();
  await inBatches(rowStarts, context, (first, end) => {
    for (let row = first; row < end; row++) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        if (!isSame(values[at], fills[indices[at]])) {
          const to = ++lasts[indices[at]];
          rows[to] = row;
          cells[to] = values[at];
        }
      }
    }
  });
  return { starts, rows, cells };
}

/** The entries of the columns from `first` up to `end`, column after column, ascending by value. */
function sortedEntries({ starts, cells }: UnrankedColumns, first: number, end: number): Int32Array {
  const offset = starts[first];
  // One sort for many columns, as most are too short to pay for a call of their own.
  const order = ascendingOrder(cells.subarray(offset, starts[end]));
  const owners = new Int32Array(order.length);
  for (let j = first; j < end; j++) {
    owners.fill(j - first, starts[j] - offset, starts[j + 1] - offset);
  }
  const next = starts.slice(first, end);
  const sorted = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) {
    sorted[next[owners[order[i]]]++ - offset] = offset + order[i];
  }
  return sorted;
}

/** The columns with the ranks that `ranked` would give each in full. */
export async function rankColumns(
  columns: UnrankedColumns,
  context: FitContext,
): Promise<SparseColumns> {
  const { starts, rows, cells } = columns;
  const keys = new Int32Array(cells.length);
  const valueStarts = new Int32Array(starts.length);
  const values = new Float64Array(cells.length + starts.length);
  await inBatches(starts, context, (first, end) => {
    const sorted = sortedEntries(columns, first, end);
    for (let j = first; j < end; j++) {
      const entries = sorted.subarray(starts[j] - starts[first], starts[j + 1] - starts[first]);
      const count = rankColumn(cells, entries, keys, values.subarray(valueStarts[j]));
      valueStarts[j + 1] = valueStarts[j] + count;
    }
  });
  const ranks = { starts: valueStarts, values: values.subarray(0, valueStarts.at(-1)) };
  return { starts, rows, cells: keys, ranks };
}

/** Writes the `keys` of a column's sorted `entries`, and the `values` of its ranks, which it counts. */
function rankColumn(
  cells: Float64Array,
  entries: Int32Array,
  keys: Int32Array,
  values: Float64Array,
): number {
  let count = 0;
  for (let i = 0; i < entries.length; i++) {
    // Adding zero turns −0 into 0.
    const value = cells[entries[i]] + 0;
    const isPresent = !Number.isNaN(value);
    if (isPresent && (count === 0 || value !== values[count - 1])) {
      values[count++] = value;
    }
    keys[entries[i]] = count - Number(isPresent);
  }
  values[count] = NaN;
  return count + 1;
}

/** The value of each rank of a column, if the cells are ranks. */
export function valuesOfRanks({ ranks }: SparseColumns, column: number): Float64Array | undefined {
  return ranks?.values.subarray(ranks.starts[column], ranks.starts[column + 1]);
}
