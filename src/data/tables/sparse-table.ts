import {
  type CsrMatrix,
  csrDenseRow,
  csrTakeRows,
  csrTranspose,
} from '../../numerics/arrays/csr.js';
import { portableClass } from '../../support/codec.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import type { Column } from '../columns/column.js';
import { type Profile, profileColumn } from '../columns/profile.js';
import { RowView } from './row-view.js';
import type { Rows } from '../rows/rows.js';
import { Table, unknownColumn } from './table.js';

/** A `Continuous` table that stores only what is not zero. A column is made when it is asked for. */
export class SparseTable extends Table {
  /** @internal */
  readonly csr: CsrMatrix;
  #transposed: CsrMatrix | undefined;
  #profiles: Profile[] | undefined;

  /** @internal Takes the matrix as it is, uncopied. */
  constructor(names: readonly string[], csr: CsrMatrix) {
    super(names, [], csr.rows);
    if (names.length !== csr.columns) {
      const message = `A table of ${plural(csr.columns, 'column')} got ${plural(names.length, 'name')}.`;
      throw new MltsError('LENGTH_MISMATCH', message);
    }
    this.csr = csr;
  }

  /** @internal The column is not kept, or reading each in turn would make the table dense. */
  override columnAt(j: number): Column {
    return csrDenseRow(this.#byColumn(), j);
  }

  /** @internal */
  override profileAt(j: number): Profile {
    this.#profiles ??= profileColumns(this.csr);
    return this.#profiles[j];
  }

  /** @internal */
  override take(rows: Rows): Table {
    return new SparseTable(this.names, csrTakeRows(this.csr, rows));
  }

  override select(names: string | readonly string[]): Table {
    const kept = [names].flat();
    const positions = kept.map((name) => this.positionOf(name));
    if (positions.includes(-1)) {
      throw unknownColumn(kept[positions.indexOf(-1)], this.names);
    }
    return new SparseTable(kept, csrTranspose(csrTakeRows(this.#byColumn(), positions)));
  }

  #byColumn(): CsrMatrix {
    this.#transposed ??= csrTranspose(this.csr);
    return this.#transposed;
  }

  static {
    portableClass(this, 'SparseTable', {
      pack: ({ names, csr }) => ({ names, csr }),
      unpack: ({ names, csr }) => new SparseTable(names, csr),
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

/** Whether `source` is a sparse table, or a view of one. */
export function isSparse(source: unknown): source is Table {
  return (source instanceof RowView ? source.base : source) instanceof SparseTable;
}

/** The matrix of a sparse table or of a view of one. Do not write to it. */
export function sparseOf(X: Table): CsrMatrix | undefined {
  if (X instanceof RowView && X.base instanceof SparseTable) {
    return csrTakeRows(X.base.csr, X.rows);
  }
  return X instanceof SparseTable ? X.csr : undefined;
}
