import type { FitContext } from '../../core/context.js';
import { gatherIntegers } from '../../data/rows.js';
import type { Table } from '../../data/table.js';
import { type Ranked, ranked } from '../../numerics/order.js';
import { featureColumn } from './features.js';

/** The ranks that `rows` would have in a table of their own, so that the other rows leave no trace. */
function restrictRanks(whole: Ranked, rows: Int32Array): Ranked {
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
  readonly #columns: Ranked[] = [];

  constructor(table: Table) {
    this.#table = table;
  }

  /** The ranks of every column among `rows`. */
  async ranksOf(rows: Int32Array, context: FitContext): Promise<Ranked[]> {
    const table = this.#table;
    const isWhole = rows.length === table.nRows && rows.every((row, i) => row === i);
    const columns: Ranked[] = [];
    for (let j = 0; j < table.names.length; j++) {
      this.#columns[j] ??= await this.#rank(j, context);
      columns.push(isWhole ? this.#columns[j] : restrictRanks(this.#columns[j], rows));
      await context.pause();
    }
    return columns;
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
