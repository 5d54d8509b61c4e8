import type { FitContext } from '../../../core/context.js';
import { viewRows } from '../../../data/data.js';
import { allRows } from '../../../data/rows/rows.js';
import { isSparse } from '../../../data/tables/sparse-table.js';
import type { Table } from '../../../data/tables/table.js';
import { layoutOf } from '../../../data/typing/conform.js';
import { ranked, type Ranked } from '../../../numerics/arrays/order.js';
import { featureColumn, sparseRows } from './features.js';
import { rankColumns, type SparseColumns, sparseColumns } from './sparse-columns.js';
import type { SparseRows } from './sparse-rows.js';

/**
 * The ranks that `rows` would have in a table of their own, so that the other rows leave no trace.
 * `room` has a place for each rank of the whole.
 */
function restrictRanks(whole: Ranked, rows: Int32Array, room: Int32Array): Ranked {
  const { ranks: wholeRanks, values: wholeValues } = whole;
  const ranks = new Int32Array(rows.length);
  room.fill(0, 0, wholeValues.length);
  room[wholeValues.length - 1] = 1;
  for (let i = 0; i < ranks.length; i++) {
    ranks[i] = wholeRanks[rows[i]];
    room[ranks[i]] = 1;
  }
  const values = new Float64Array(Math.min(wholeValues.length, ranks.length + 1));
  let count = 0;
  // A value that no row has is overwritten by the next, which saves a branch.
  for (let rank = 0; rank < wholeValues.length; rank++) {
    const isUsed = room[rank];
    values[count] = wholeValues[rank];
    room[rank] = count;
    count += isUsed;
  }
  for (let i = 0; i < ranks.length; i++) {
    ranks[i] = room[ranks[i]];
  }
  return { ranks, values: values.subarray(0, count) };
}

/** Picking ranks out of the whole takes a pass over it, so fewer rows are sorted on their own. */
const LEAST_SHARE = 1 / 16;

/** The ranks of a table's columns. */
export interface RankedColumns {
  /** Those of the dense columns, by position. */
  readonly dense: ReadonlyMap<number, Ranked>;
  readonly sparse?: SparseColumns;
}

async function rankSparseTable(table: Table, context: FitContext): Promise<RankedColumns> {
  const source = sparseRows(table, layoutOf(table).types) as SparseRows;
  const dense = new Map<number, Ranked>();
  for (const [j, column] of source.dense) {
    dense.set(j, await ranked(column, () => context.pause()));
  }
  return { dense, sparse: await rankColumns(await sparseColumns(source, context), context) };
}

/** A table whose columns are sorted once, by the first fit that asks, which can pause meanwhile. */
export class RankedTable {
  readonly #table: Table;
  readonly #columns: Ranked[] = [];
  #ofSparseTable: RankedColumns | undefined;

  constructor(table: Table) {
    this.#table = table;
  }

  /** The ranks of every column among `rows`. */
  async ranksOf(rows: Int32Array, context: FitContext): Promise<RankedColumns> {
    const table = this.#table;
    const isWhole = rows.length === table.nRows && rows.every((row, i) => row === i);
    if (isSparse(this.#table)) {
      return isWhole
        ? (this.#ofSparseTable ??= await rankSparseTable(table, context))
        : rankSparseTable(viewRows(table, rows), context);
    }
    if (rows.length < LEAST_SHARE * table.nRows) {
      return new RankedTable(viewRows(table, rows)).ranksOf(allRows(rows.length), context);
    }
    const room = new Int32Array(isWhole ? 0 : table.nRows + 1);
    const dense = new Map<number, Ranked>();
    for (let j = 0; j < table.names.length; j++) {
      this.#columns[j] ??= await this.#rank(j, context);
      dense.set(j, isWhole ? this.#columns[j] : restrictRanks(this.#columns[j], rows, room));
      await context.pause();
    }
    return { dense };
  }

  #rank(j: number, context: FitContext): Promise<Ranked> {
    const column = featureColumn(this.#table.readAt(j), this.#table.profileAt(j).type);
    return ranked(column, () => context.pause());
  }
}

/** The `prepare` of the models that search for the best split. */
export function rankTable(X: Table): RankedTable {
  return new RankedTable(X);
}
