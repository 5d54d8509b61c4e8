import { type Column, takeRows } from '../columns/column.js';
import type { Profile } from '../columns/profile.js';
import { gatherIntegers } from '../rows/rows.js';
import { Table } from './table.js';

/**
 * Some rows of a table. A column is gathered only when it is asked for, so a model that works from
 * its prepared form of `base` never pays for a copy of the fold.
 */
export class RowView extends Table {
  readonly base: Table;
  readonly rows: Int32Array;

  constructor(table: Table, rows: Int32Array) {
    super(table.names, [], rows.length);
    this.base = table instanceof RowView ? table.base : table;
    this.rows = table instanceof RowView ? gatherIntegers(table.rows, rows) : rows;
  }

  /** @internal */
  override columnAt(j: number): Column {
    this.stored[j] ??= takeRows(this.base.columnAt(j), this.rows);
    return this.stored[j];
  }

  /** @internal */
  override readAt(j: number): Column {
    this.stored[j] ??= takeRows(this.base.readAt(j), this.rows);
    return this.stored[j];
  }

  /** @internal */
  override profileAt(j: number): Profile {
    const whole = this.base.profileAt(j);
    return whole.missingRow < 0 && whole.infiniteRow < 0 ? whole : super.profileAt(j);
  }
}
