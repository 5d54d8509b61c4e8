// Distances from sparse rows to dense centres, by expanding the square: ‖x‖² − 2 x·c + ‖c‖².
import type { CsrMatrix } from '../../numerics/arrays/csr.js';
import { matrix, type Matrix } from '../../numerics/arrays/matrix.js';
import {
  columnMoments,
  offsetsFrom,
  type SparsePoints,
  takePoints,
} from '../../numerics/neighbours/points.js';
import { sampleRows } from '../../numerics/neighbours/neighbour-grid.js';
import { rowSums } from '../../numerics/neighbours/sparse-index.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { ResidentCsr } from '../../numerics/wasm/resident-csr.js';
import { withWorkspaceSync, type Workspace } from '../../numerics/wasm/workspace.js';
import { padded } from './partition.js';

/** A column whose mean lies more standard deviations from its fill would cost the expansion digits. */
const MAX_DEVIATIONS = 10;
/** Nearly every row stores such a column, so these few rows find it. */
const SAMPLE_ROWS = 100;
/** So many lines of a table of centres stay in the cache while each centre is updated. */
const BLOCK_LINES = 128;

/** Sparse rows less an origin near them. */
export interface Offsets extends CsrMatrix {
  readonly origin: Float64Array;
}

/** The origin is at the fills, but at the mean of a column such as a year, which most rows store. */
export function offsetsOf(points: SparsePoints): Offsets {
  const sample = takePoints(points, Int32Array.from(sampleRows(points.rows, SAMPLE_ROWS)));
  const { means, variances } = columnMoments(sample);
  const origin = points.fills?.slice() ?? new Float64Array(points.columns);
  for (let j = 0; j < origin.length; j++) {
    const isFar = Math.abs(means[j] - origin[j]) > MAX_DEVIATIONS * Math.sqrt(variances[j]);
    origin[j] = isFar ? means[j] : origin[j];
  }
  return { ...offsetsFrom(points, origin), origin };
}

/** Offsets in a workspace. */
export class SparseRows {
  readonly workspace: Workspace;
  readonly offsets: Offsets;
  /** The squared length of each row. */
  readonly squares: Float64Array;
  readonly #indices: number;
  readonly #values: number;

  /** The workspace needs room for a {@link ResidentCsr}. */
  constructor(workspace: Workspace, offsets: Offsets) {
    const { indices, values } = new ResidentCsr(workspace, offsets);
    this.workspace = workspace;
    this.offsets = offsets;
    this.squares = rowSums(offsets, false);
    this.#indices = workspace.address(indices);
    this.#values = workspace.address(values);
  }

  /** Writes the squared distances from a row to all centres of a table, from the address `out` on. */
  measure(row: number, centres: CentreTable, out: number): void {
    const { starts } = this.offsets;
    this.workspace.kernels.sparseRowToCentres(
      starts[row + 1] - starts[row],
      this.#indices + 4 * starts[row],
      this.#values + 8 * starts[row],
      this.squares[row],
      centres.cells.columns,
      centres.cells.data.byteOffset,
      centres.factors.byteOffset,
      centres.squares.byteOffset,
      out,
    );
  }

  /** Adds a row, times `weight`, to column `c` of a matrix in the workspace, and gives the rise in its squared length. */
  addTo(row: number, weight: number, { columns, data }: Matrix, c: number): number {
    const { starts } = this.offsets;
    return this.workspace.kernels.addSparseRow(
      starts[row + 1] - starts[row],
      this.#indices + 4 * starts[row],
      this.#values + 8 * starts[row],
      weight,
      columns,
      data.byteOffset + 8 * c,
    );
  }
}

/** Centres less the origin of some rows, in their workspace. */
export class CentreTable {
  readonly k: number;
  /** A column for each centre, so that a stored cell of a row meets them all in one read. */
  readonly cells: Matrix;
  /** What each column is multiplied by to give its centre: 1, unless it holds a sum of rows. */
  readonly factors: Float64Array;
  /** The squared length of each column. */
  readonly squares: Float64Array;
  readonly #rows: SparseRows;
  readonly #inverseMasses: Float64Array;
  readonly #moves: Float64Array;
  readonly #distances: Float64Array;

  /** The room that it needs in the workspace. */
  static size(p: number, k: number): number {
    return (p + 5) * padded(k);
  }

  constructor(rows: SparseRows, k: number) {
    const { workspace, offsets } = rows;
    this.k = k;
    this.cells = workspace.matrix(offsets.columns, padded(k));
    this.squares = workspace.vector(padded(k));
    this.factors = workspace.vector(padded(k)).fill(1);
    this.#rows = rows;
    this.#inverseMasses = workspace.vector(padded(k));
    this.#moves = workspace.vector(padded(k));
    this.#distances = workspace.vector(padded(k));
  }

  /** Takes these centres, which lie a row each. */
  set({ rows: k, columns: p, data }: Matrix): void {
    const { origin } = this.#rows.offsets;
    const { columns: width, data: cells } = this.cells;
    for (let j = 0; j < p; j++) {
      for (let c = 0; c < k; c++) {
        cells[j * width + c] = data[c * p + j] - origin[j];
      }
    }
    this.moveToMeans(this.cells, new Float64Array(k));
  }

  /** A copy of the centres as {@link set} takes them. */
  get(): Matrix {
    const { origin } = this.#rows.offsets;
    const { rows: p, columns: width, data: cells } = this.cells;
    const centers = matrix(this.k, p);
    for (let j = 0; j < p; j++) {
      for (let c = 0; c < this.k; c++) {
        centers.data[c * p + j] = this.factors[c] * cells[j * width + c] + origin[j];
      }
    }
    return centers;
  }

  /** Multiplies column `c`, and leaves its factor as it is. */
  scale(c: number, by: number): void {
    const { columns: width, data } = this.cells;
    let square = 0;
    for (let at = c; at < data.length; at += width) {
      data[at] *= by;
      square += data[at] * data[at];
    }
    this.squares[c] = square;
  }

  /** The squared distances from a row to the centres, and then some padding. The next call overwrites them. */
  distancesFrom(row: number): Float64Array {
    this.#rows.measure(row, this, this.#distances.byteOffset);
    return this.#distances;
  }

  /** The centre that is nearest to a row, and the first of equals. */
  nearestTo(row: number): number {
    return leastOf(this.distancesFrom(row), this.k);
  }

  /** Moves each centre with a mass above 0 to its column of `sums` over that. Gives the sum of the squared moves. */
  moveToMeans(sums: Matrix, masses: Float64Array): number {
    const { workspace } = this.#rows;
    const { rows: p, columns: width, data } = this.cells;
    this.#inverseMasses.set(masses.map((mass) => (mass > 0 ? 1 / mass : 0)));
    this.squares.fill(0);
    this.#moves.fill(0);
    for (let first = 0; first < p; first += BLOCK_LINES) {
      workspace.kernels.scaleSumsToCentres(
        Math.min(BLOCK_LINES, p - first),
        width,
        workspace.address(sums.data) + 8 * first * width,
        this.#inverseMasses.byteOffset,
        data.byteOffset + 8 * first * width,
        this.squares.byteOffset,
        this.#moves.byteOffset,
      );
    }
    return sum(this.#moves);
  }
}

/** The place of the first least of `count` numbers. */
export function leastOf(values: Float64Array, count: number): number {
  let best = 0;
  for (let c = 1; c < count; c++) {
    best = values[c] < values[best] ? c : best;
  }
  return best;
}

/** Lends `visit` the squared distances from each row to the centres, and then some padding. */
export function forEachSparseRow(
  points: SparsePoints,
  centers: Matrix,
  visit: (row: number, squares: Float64Array) => void,
): void {
  const offsets = offsetsOf(points);
  const size = ResidentCsr.size(offsets) + CentreTable.size(centers.columns, centers.rows);
  withWorkspaceSync(size, (workspace) => {
    const table = new CentreTable(new SparseRows(workspace, offsets), centers.rows);
    table.set(centers);
    for (let row = 0; row < points.rows; row++) {
      visit(row, table.distancesFrom(row));
    }
  });
}
