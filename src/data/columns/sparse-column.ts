import type { Column } from './column.js';

/** A `Continuous` column that stores only the cells that differ from its `fill`. */
export class SparseColumn {
  readonly length: number;
  /** The rows of the stored cells, ascending. */
  readonly rows: Int32Array;
  readonly values: Float64Array;
  /** The value of every other cell. It is finite, and 0 unless the column was centred. */
  readonly fill: number;

  constructor(length: number, rows: Int32Array, values: Float64Array, fill = 0) {
    this.length = length;
    this.rows = rows;
    this.values = values;
    this.fill = fill;
  }

  /** The stored values, and then the fill if any row has it. */
  occurringValues(): Float64Array {
    return this.values.length < this.length ? this.#valuesAndFill() : this.values;
  }

  /** The column that `change` makes, which must work cell by cell and keep finite numbers finite. */
  mapCells(change: (cells: Float64Array) => Float64Array): SparseColumn {
    const cells = change(this.#valuesAndFill());
    const count = this.values.length;
    return new SparseColumn(this.length, this.rows, cells.subarray(0, count), cells[count]);
  }

  #valuesAndFill(): Float64Array {
    const cells = new Float64Array(this.values.length + 1);
    cells.set(this.values);
    cells[this.values.length] = this.fill;
    return cells;
  }
}

/** A column in the form in which its table holds it. */
export type StoredColumn = Column | SparseColumn;

/** The column with every cell written out. */
export function toDenseColumn(column: StoredColumn): Column {
  if (!(column instanceof SparseColumn)) {
    return column;
  }
  const { rows, values, fill } = column;
  const cells = new Float64Array(column.length).fill(fill);
  for (let at = 0; at < rows.length; at++) {
    cells[rows[at]] = values[at];
  }
  return cells;
}

/** The column that stores those of `cells` that differ from `fill`. */
export function toSparseColumn(cells: Float64Array, fill = 0): SparseColumn {
  const rows: number[] = [];
  for (let row = 0; row < cells.length; row++) {
    if (cells[row] !== fill) {
      rows.push(row);
    }
  }
  const values = Float64Array.from(rows, (row) => cells[row]);
  return new SparseColumn(cells.length, Int32Array.from(rows), values, fill);
}
