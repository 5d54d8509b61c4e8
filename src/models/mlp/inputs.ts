import type { Table } from '../../data/tables/table.js';
import type { CsrMatrix } from '../../numerics/arrays/csr.js';
import { type Matrix, matrix, rowBlock } from '../../numerics/arrays/matrix.js';
import {
  type Standardization,
  standardizationOf,
  standardizeSparse,
} from '../../numerics/designs/standardization.js';
import type { DesignSource } from '../../numerics/designs/with-design.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import { sourceOf } from '../shared/linear-fit.js';

/** A network sees column j as (value − means[j]) / scales[j]. */
export interface Scaling {
  readonly means: Float64Array;
  readonly scales: Float64Array;
}

/** A batch X of the rows that enter a layer. All matrices lie in the network's workspace. */
export interface Batch {
  /** sums += X · weights. */
  addProduct(weights: Matrix, sums: Matrix): void;
  /** out = Xᵀ · slopes. `totals` has the sum of each column of the slopes. */
  multiplyTransposed(slopes: Matrix, totals: Float64Array, out: Matrix): void;
}

/** Takes at most {@link loaderSize} from a workspace, and then gives these rows, scaled, until the next call. */
export type BatchLoader = (workspace: Workspace, height: number) => (rows: Int32Array) => Batch;

/** The room that a loader may take, for so many columns and so many units in the first layer. */
export function loaderSize(height: number, columns: number, units: number): number {
  return height * columns + units;
}

/** The scaling that standardises `source`, or with `standardize` false leaves it as it is. */
export async function scalingOf(
  source: DesignSource,
  weights: Float64Array | undefined,
  standardize: boolean,
): Promise<Scaling> {
  const columns = 'starts' in source ? source.columns : source.length;
  return standardize
    ? standardizationOf(source, weights, true)
    : { means: new Float64Array(columns), scales: new Float64Array(columns).fill(1) };
}

/** The batch whose rows are those of a matrix. */
export function denseBatch(workspace: Workspace, rows: Matrix): Batch {
  return {
    addProduct: (weights, sums) => workspace.multiply(rows, weights, sums, { accumulate: true }),
    multiplyTransposed: (slopes, _, out) =>
      workspace.multiply(rows, slopes, out, { transposeA: true }),
  };
}

function writeRows(
  columns: readonly Float64Array[],
  { means, scales }: Standardization,
  rows: Int32Array,
  into: Float64Array,
): void {
  for (let j = 0; j < columns.length; j++) {
    const column = columns[j];
    for (let i = 0; i < rows.length; i++) {
      into[i * columns.length + j] = (column[rows[i]] - means[j]) / scales[j];
    }
  }
}

function denseLoader(columns: readonly Float64Array[], scaling: Scaling): BatchLoader {
  return (workspace, height) => {
    const room = matrix(height, columns.length, workspace.vector(height * columns.length));
    return (rows) => {
      writeRows(columns, scaling, rows, room.data);
      return denseBatch(workspace, rowBlock(room, 0, rows.length));
    };
  };
}

/** Rows of a sparse matrix, less `offsets`. Those are the same for all rows, and so cost one row's work. */
class SparseBatch implements Batch {
  rows: Int32Array = new Int32Array(0);
  readonly #workspace: Workspace;
  readonly #stored: CsrMatrix;
  readonly #offsets: Float64Array | undefined;
  /** Room for the product of the offsets and the weights. */
  #common: Float64Array | undefined;

  constructor(workspace: Workspace, stored: CsrMatrix, offsets: Float64Array) {
    this.#workspace = workspace;
    this.#stored = stored;
    this.#offsets = offsets.some((offset) => offset !== 0) ? workspace.copy(offsets) : undefined;
  }

  addProduct(weights: Matrix, sums: Matrix): void {
    const workspace = this.#workspace;
    const { starts, indices, values } = this.#stored;
    const units = weights.columns;
    const [from, to] = [workspace.address(weights.data), workspace.address(sums.data)];
    this.#common ??= workspace.vector(units);
    const common = this.#common;
    if (this.#offsets) {
      workspace.multiplyTransposed(weights, this.#offsets, common);
    }
    this.rows.forEach((row, i) => {
      const own = to + 8 * i * units;
      workspace.kernels.axpy(units, -1, workspace.address(common), own);
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        workspace.kernels.axpy(units, values[at], from + 8 * indices[at] * units, own);
      }
    });
  }

  multiplyTransposed(slopes: Matrix, totals: Float64Array, out: Matrix): void {
    const workspace = this.#workspace;
    const { starts, indices, values } = this.#stored;
    const units = slopes.columns;
    const [from, to] = [workspace.address(slopes.data), workspace.address(out.data)];
    if (this.#offsets) {
      const offsets = matrix(out.rows, 1, this.#offsets);
      workspace.multiply(offsets, matrix(1, units, totals), out, { alpha: -1 });
    } else {
      out.data.fill(0);
    }
    this.rows.forEach((row, i) => {
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        workspace.kernels.axpy(
          units,
          values[at],
          from + 8 * i * units,
          to + 8 * indices[at] * units,
        );
      }
    });
  }
}

/** The loader of a table's batches. Those of a sparse table stay sparse. */
export function batchLoader(X: Table, scaling: Scaling): BatchLoader {
  const source = sourceOf(X);
  if (!('starts' in source)) {
    return denseLoader(source, scaling);
  }
  const values = new Float64Array(source.values.length);
  const offsets = standardizeSparse(source, scaling, values);
  return (workspace) => {
    const batch = new SparseBatch(workspace, { ...source, values }, offsets);
    return (rows) => Object.assign(batch, { rows });
  };
}
