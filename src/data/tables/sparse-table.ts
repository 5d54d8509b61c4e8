import {
  type CsrMatrix,
  csrTakeRows,
  csrTranspose,
  type ShiftedCsr,
} from '../../numerics/arrays/csr.js';
import { MAX_DENSE_CELLS } from '../../numerics/arrays/limits.js';
import { portableClass } from '../../support/codec.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { type Column, takeRows } from '../columns/column.js';
import { type Profile, profileColumn } from '../columns/profile.js';
import { SparseColumn, type StoredColumn, toDenseColumn } from '../columns/sparse-column.js';
import type { Rows } from '../rows/rows.js';
import { RowView } from './row-view.js';
import { checkShape, Table } from './table.js';

/** How a sparse table holds its cells. Do not write to them. */
export interface SparseParts {
  /** As wide as the table. It has no entries in the dense columns, and none that equals its fill. */
  readonly csr: CsrMatrix;
  /** The value of the unstored cells of each sparse column. Without it they are 0. */
  readonly fills: Float64Array | undefined;
  /** The other columns, which may be of any kind, by ascending position. */
  readonly dense: ReadonlyMap<number, Column>;
}

/**
 * A table of which some or all `Continuous` columns store only what is not zero. Such a column is
 * written out when it is asked for.
 */
export class SparseTable extends Table {
  /** @internal */
  readonly csr: CsrMatrix;
  /** @internal */
  readonly fills: Float64Array | undefined;
  /** @internal */
  readonly dense: ReadonlyMap<number, Column>;
  #byColumn: CsrMatrix | undefined;
  #profiles: Profile[] | undefined;

  /** @internal Takes the {@link SparseParts} as they are, uncopied. */
  constructor(
    names: readonly string[],
    csr: CsrMatrix,
    { fills, dense = new Map() }: Partial<SparseParts> = {},
  ) {
    super(names, [], csr.rows);
    if (names.length !== csr.columns) {
      const message = `A table of ${plural(csr.columns, 'column')} got ${plural(names.length, 'name')}.`;
      throw new MltsError('LENGTH_MISMATCH', message);
    }
    this.csr = csr;
    this.fills = fills;
    this.dense = dense;
  }

  /** @internal The column is not kept, or reading each in turn would make the table dense. */
  override columnAt(j: number): Column {
    return toDenseColumn(this.storedAt(j));
  }

  /** @internal */
  override storedAt(j: number): StoredColumn {
    return this.dense.get(j) ?? this.#sparseAt(j);
  }

  /** @internal */
  override columns(): Column[] {
    checkDenseSize(this);
    return super.columns();
  }

  /** @internal */
  override profileAt(j: number): Profile {
    if (this.dense.has(j)) {
      return super.profileAt(j);
    }
    this.#profiles ??= profileColumns(this.csr);
    return this.#profiles[j];
  }

  /** @internal */
  override take(rows: Rows): SparseTable {
    const dense = new Map([...this.dense].map(([j, column]) => [j, takeRows(column, rows)]));
    return new SparseTable(this.names, csrTakeRows(this.csr, rows), { fills: this.fills, dense });
  }

  /** @internal */
  protected override withStored(
    names: readonly string[],
    columns: readonly StoredColumn[],
    nRows: number,
  ): Table {
    return tableOfStored(names, columns, nRows);
  }

  #sparseAt(j: number): SparseColumn {
    this.#byColumn ??= csrTranspose(this.csr);
    const { starts, indices, values } = this.#byColumn;
    const rows = indices.subarray(starts[j], starts[j + 1]);
    const cells = values.subarray(starts[j], starts[j + 1]);
    return new SparseColumn(this.nRows, rows, cells, this.fills?.[j]);
  }

  static {
    portableClass(this, 'SparseTable', {
      pack: ({ names, csr, fills, dense }) => ({ names, csr, fills, dense: [...dense] }),
      unpack: ({ names, csr, fills, dense }) =>
        new SparseTable(names, csr, { fills, dense: new Map(dense) }),
    });
  }
}

function profileColumns({ rows, columns, starts, indices, values }: CsrMatrix): Profile[] {
  const profiles = new Array<Profile>(columns).fill(profileColumn(new Float64Array(0)));
  for (let row = rows - 1; row >= 0; row--) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (!Number.isFinite(values[at])) {
        const fault = Number.isNaN(values[at]) ? 'missingRow' : 'infiniteRow';
        profiles[indices[at]] = { ...profiles[indices[at]], [fault]: row };
      }
    }
  }
  return profiles;
}

/** Visits the cells of the sparse columns that differ from their fills, column after column. */
function forEachEntry(
  columns: readonly StoredColumn[],
  visit: (row: number, j: number, value: number) => void,
): void {
  columns.forEach((column, j) => {
    if (column instanceof SparseColumn) {
      const { rows, values, fill } = column;
      for (let at = 0; at < rows.length; at++) {
        if (values[at] !== fill) {
          visit(rows[at], j, values[at]);
        }
      }
    }
  });
}

function csrOfColumns(columns: readonly StoredColumn[], nRows: number): CsrMatrix {
  const starts = new Int32Array(nRows + 1);
  forEachEntry(columns, (row) => starts[row + 1]++);
  for (let row = 0; row < nRows; row++) {
    starts[row + 1] += starts[row];
  }
  const next = starts.slice();
  const indices = new Int32Array(starts[nRows]);
  const values = new Float64Array(indices.length);
  forEachEntry(columns, (row, j, value) => {
    indices[next[row]] = j;
    values[next[row]++] = value;
  });
  return { rows: nRows, columns: columns.length, starts, indices, values };
}

/** The table of these columns, each stored as it is. It is sparse if one of them is. */
export function tableOfStored(
  names: readonly string[],
  columns: readonly StoredColumn[],
  nRows: number,
): Table {
  if (!columns.some((column) => column instanceof SparseColumn)) {
    return new Table(names, columns as readonly Column[], nRows);
  }
  checkShape(names, columns, nRows);
  const dense = new Map<number, Column>();
  const fills = new Float64Array(columns.length);
  columns.forEach((column, j) => {
    if (column instanceof SparseColumn) {
      fills[j] = column.fill;
    } else {
      dense.set(j, column);
    }
  });
  const hasFills = fills.some((fill) => fill !== 0);
  const csr = csrOfColumns(columns, nRows);
  return new SparseTable(names, csr, { fills: hasFills ? fills : undefined, dense });
}

/** Whether `source` is a sparse table, or a view of one. */
export function isSparse(source: unknown): source is Table {
  return (source instanceof RowView ? source.base : source) instanceof SparseTable;
}

/** Refuses to write out `nColumns` of a sparse table, if they are too large. Call it beforehand. */
export function checkDenseSize(X: Table, nColumns = X.names.length): void {
  const cells = X.nRows * nColumns;
  if (cells > MAX_DENSE_CELLS && isSparse(X)) {
    const message =
      `This needs the sparse table in dense form, where ${plural(X.nRows, 'row')} of ` +
      `${plural(nColumns, 'column')} take ${Math.round(cells / 2 ** 27)} GiB. The limit is ` +
      `${plural(MAX_DENSE_CELLS, 'number')}. Put new TSVDTransformer({ nComponents: 100 }) first (after new FillImputer(), if values are missing), keep fewer ` +
      `rows or columns, or use a model that reads sparse tables, such as a linear model or a forest.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}

function asSparseTable(X: Table): SparseTable | undefined {
  if (X instanceof RowView && X.base instanceof SparseTable) {
    return X.base.take(X.rows);
  }
  return X instanceof SparseTable ? X : undefined;
}

/** The exact cells of a sparse table, or of a view of one. */
export function sparsePartsOf(X: Table): SparseParts | undefined {
  const sparse = asSparseTable(X);
  return sparse && { csr: sparse.csr, fills: sparse.fills, dense: sparse.dense };
}

/** The cells less their fills, with those of the dense columns that are not 0 among them. */
function unshiftedRows(X: SparseTable): CsrMatrix {
  const { csr, fills } = X;
  const positions = [...X.dense.keys(), csr.columns];
  const numbers = positions.slice(0, -1).map((j) => X.numbersAt(j));
  const starts = new Int32Array(csr.rows + 1);
  const indices = new Int32Array(csr.values.length + csr.rows * numbers.length);
  const values = new Float64Array(indices.length);
  let size = 0;
  for (let row = 0, at = 0; row < csr.rows; row++) {
    for (let k = 0; k < positions.length; k++) {
      for (; at < csr.starts[row + 1] && csr.indices[at] < positions[k]; at++) {
        indices[size] = csr.indices[at];
        values[size++] = fills ? csr.values[at] - fills[csr.indices[at]] : csr.values[at];
      }
      if (k < numbers.length && numbers[k][row] !== 0) {
        indices[size] = positions[k];
        values[size++] = numbers[k][row];
      }
    }
    starts[row + 1] = size;
  }
  const isFull = size === indices.length;
  return {
    ...csr,
    starts,
    indices: isFull ? indices : indices.slice(0, size),
    values: isFull ? values : values.slice(0, size),
  };
}

/** The numbers of a sparse table, or of a view of one. Its dense columns must hold numbers too. */
export function shiftedSparseOf(X: Table): ShiftedCsr | undefined {
  const sparse = asSparseTable(X);
  if (!sparse?.fills && !sparse?.dense.size) {
    return sparse?.csr;
  }
  return { ...unshiftedRows(sparse), shifts: sparse.fills };
}

/** As {@link shiftedSparseOf}, for a reader that needs the unstored cells to be 0. */
export function sparseOf(X: Table): CsrMatrix | undefined {
  const whole = X instanceof RowView ? X.base : X;
  return whole instanceof SparseTable && !whole.fills ? shiftedSparseOf(X) : undefined;
}
