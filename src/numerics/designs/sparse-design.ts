import { type CsrMatrix, csrTranspose, type ShiftedCsr } from '../arrays/csr.js';
import {
  checkGramSize,
  type Design,
  type DesignOptions,
  MAX_GRAM_COLUMNS,
  type Residual,
  scalesOf,
  totalWeight,
} from './design.js';
import { sparseResidual } from './sparse-residual.js';
import { type Matrix, matrix } from '../arrays/matrix.js';
import { isRoundingNoise } from '../statistics/spread.js';
import { sum } from '../statistics/statistics.js';
import { MAX_PANEL_WIDTH, panelWidth, ResidentCsr } from '../wasm/resident-csr.js';
import { checkShapes, type Workspace } from '../wasm/workspace.js';

/** For each column, over all rows: Σ w·d and Σ w·d², where d is the stored value or 0, less the offset. */
interface Moments {
  readonly sums: Float64Array;
  readonly squares: Float64Array;
  /** How many of its rows are stored and have weight. */
  readonly counts: Float64Array;
}

/** Writes (vector · factors) into a column of a panel, and gives the product of that with `offsets`. */
function writeScaled(
  vector: Float64Array,
  factors: Float64Array,
  offsets: Float64Array,
  { columns: width, data }: Matrix,
  k: number,
): number {
  let total = 0;
  for (let j = 0; j < vector.length; j++) {
    const value = vector[j] * factors[j];
    data[j * width + k] = value;
    total += value * offsets[j];
  }
  return total;
}

/** Writes a vector into a column of a panel, and gives its sum. */
function writeColumn(vector: Float64Array, { columns: width, data }: Matrix, k: number): number {
  let total = 0;
  for (let i = 0; i < vector.length; i++) {
    data[i * width + k] = vector[i];
    total += vector[i];
  }
  return total;
}

function readColumn(panel: Matrix, k: number, amount: number, out: Float64Array): void {
  const { columns: width, data } = panel;
  for (let i = 0; i < out.length; i++) {
    out[i] = data[i * width + k] + amount;
  }
}

function nthOf(vectors: Float64Array, length: number, k: number): Float64Array {
  return vectors.subarray(k * length, (k + 1) * length);
}

/**
 * A design that centres and scales implicitly, and so stays sparse: its entry (i, j) is
 * (stored[i, j] − offsets[j]) · factors[j]. Get one from `withDesign`.
 */
export class SparseDesign implements Design {
  readonly rows: number;
  readonly columns: number;
  readonly isSparse = true;
  readonly nEntries: number;
  readonly means: Float64Array;
  readonly scales: Float64Array;
  readonly stored: ResidentCsr;
  readonly offsets: Float64Array;
  /** One over each scale, or 0 for a centred column that is constant. */
  readonly factors: Float64Array;
  readonly #workspace: Workspace;
  /** Room for a panel with a row for each column, and for one with a row for each row. */
  readonly #short: Float64Array;
  readonly #long: Float64Array;
  #gram: Matrix | undefined;
  #byColumn: CsrMatrix | undefined;

  /** The room that a design needs in its workspace. */
  static size(data: CsrMatrix): number {
    const { rows, columns } = data;
    const gram = columns <= MAX_GRAM_COLUMNS ? columns ** 2 : 0;
    return ResidentCsr.size(data) + columns + MAX_PANEL_WIDTH * (rows + columns) + gram;
  }

  constructor(workspace: Workspace, data: ShiftedCsr, options: DesignOptions) {
    const { rows, columns, shifts } = data;
    this.rows = rows;
    this.columns = columns;
    this.nEntries = data.values.length;
    this.#workspace = workspace;
    this.stored = new ResidentCsr(workspace, data);
    this.offsets = workspace.vector(columns);
    this.#short = workspace.scratch(MAX_PANEL_WIDTH * columns);
    this.#long = workspace.scratch(MAX_PANEL_WIDTH * rows);
    this.means = new Float64Array(columns);
    this.scales = new Float64Array(columns).fill(1);
    this.factors = this.scales.slice();
    if (options.center) {
      this.#center(shifts, options.weights);
    } else if (shifts) {
      this.offsets.set(shifts.map((shift) => -shift));
      this.#subtractFromFullColumns(this.#moments().counts);
    }
    if (options.standardize) {
      const { weights } = options;
      this.scales = scalesOf(this.squaredNorms(weights), totalWeight(rows, weights));
      this.factors = this.factors.map((factor, j) => factor / this.scales[j]);
    }
  }

  multiply(coefficients: Float64Array, out: Float64Array): void {
    const { rows, columns, factors, offsets } = this;
    this.#inPanels(coefficients, out, (vectors, short, long) => {
      const amounts = vectors.map((k, at) =>
        writeScaled(nthOf(coefficients, columns, k), factors, offsets, short, at),
      );
      this.stored.multiply(short, long);
      vectors.forEach((k, at) => readColumn(long, at, -amounts[at], nthOf(out, rows, k)));
    });
  }

  multiplyTransposed(residuals: Float64Array, out: Float64Array): void {
    const { rows, columns } = this;
    this.#inPanels(out, residuals, (vectors, short, long) => {
      const totals = vectors.map((k, at) => writeColumn(nthOf(residuals, rows, k), long, at));
      this.stored.multiplyTransposed(long, short);
      vectors.forEach((k, at) => this.#readScaled(short, at, totals[at], nthOf(out, columns, k)));
    });
  }

  multiplyGram(
    weights: Float64Array,
    x: Float64Array,
    constant: number,
    out: Float64Array,
  ): number {
    const { columns, factors, offsets } = this;
    const [from, to] = [0, 1].map((k) => matrix(columns, 1, nthOf(this.#short, columns, k)));
    const amount = constant - writeScaled(x, factors, offsets, from, 0);
    const total = this.stored.multiplyGram(this.#load(weights), from.data, amount, to.data);
    this.#readScaled(to, 0, total, out);
    return total;
  }

  gram(weights?: Float64Array): Matrix {
    const { columns: p, offsets, factors } = this;
    checkGramSize(p);
    const { sums, squares } = this.#moments(weights);
    const total = totalWeight(this.rows, weights);
    this.#gram ??= matrix(p, p, this.#workspace.scratch(p * p));
    this.stored.upperGram(this.#load(weights), this.#gram);
    const data = this.#gram.data.slice();
    for (let j = 0; j < p; j++) {
      data[j * p + j] = squares[j] * factors[j] ** 2;
      for (let k = j + 1; k < p; k++) {
        const correction = offsets[j] * (sums[k] + total * offsets[k]) + sums[j] * offsets[k];
        data[j * p + k] = (data[j * p + k] - correction) * factors[j] * factors[k];
        data[k * p + j] = data[j * p + k];
      }
    }
    return matrix(p, p, data);
  }

  squaredNorms(weights?: Float64Array): Float64Array {
    const { squares } = this.#moments(weights);
    for (let j = 0; j < squares.length; j++) {
      squares[j] *= this.factors[j] * this.factors[j];
    }
    return squares;
  }

  residual(target: Float64Array, weights?: Float64Array): Residual {
    this.#byColumn ??= csrTranspose(this.stored);
    return sparseResidual(this.#byColumn, this, target, weights);
  }

  #load(weights?: Float64Array): Float64Array {
    const resident = this.#long.subarray(0, this.rows);
    resident.set(weights ?? []);
    return weights ? resident : resident.fill(1);
  }

  #moments(weights?: Float64Array): Moments {
    const { columns, offsets } = this;
    const ofStored = this.#short.subarray(0, 4 * columns);
    this.stored.moments(this.#load(weights), offsets, ofStored);
    // Summed in the kernel's order, so that a full column leaves no rounding error.
    const total = weights ? sum(weights) : this.rows;
    const [sums, squares, counts] = [0, 1, 2].map(() => new Float64Array(columns));
    for (let j = 0; j < columns; j++) {
      const unstored = Math.max(0, total - ofStored[4 * j + 1]);
      counts[j] = ofStored[4 * j];
      sums[j] = ofStored[4 * j + 2] - unstored * offsets[j];
      squares[j] = ofStored[4 * j + 3] + unstored * offsets[j] * offsets[j];
    }
    return { sums, squares, counts };
  }

  /** A second pass removes the rounding error of the first, and tells which columns are constant. */
  #center(shifts?: Float64Array, weights?: Float64Array): void {
    const { offsets, means } = this;
    const total = totalWeight(this.rows, weights);
    offsets.set(this.#moments(weights).sums.map((value) => value / total));
    const { sums, squares, counts } = this.#moments(weights);
    for (let j = 0; j < this.columns; j++) {
      const rest = sums[j] / total;
      offsets[j] += rest;
      means[j] = offsets[j] + (shifts ? shifts[j] : 0);
      const spread = Math.sqrt(Math.max(0, squares[j] / total - rest * rest));
      this.factors[j] = isRoundingNoise(spread, means[j]) ? 0 : 1;
    }
    this.#subtractFromFullColumns(weights?.includes(0) ? this.#moments().counts : counts);
  }

  /** Only a column that is stored in full can lie so far from its offset that products would lose its digits. */
  #subtractFromFullColumns(counts: Float64Array): void {
    if (!counts.includes(this.rows)) {
      return;
    }
    const { indices, values } = this.stored;
    const amounts = this.offsets.map((offset, j) => (counts[j] === this.rows ? offset : 0));
    for (let at = 0; at < values.length; at++) {
      values[at] -= amounts[indices[at]];
    }
    this.offsets.set(this.offsets.map((offset, j) => offset - amounts[j]));
  }

  #readScaled(panel: Matrix, k: number, total: number, out: Float64Array): void {
    const { offsets, factors } = this;
    const { columns: width, data } = panel;
    for (let j = 0; j < out.length; j++) {
      out[j] = (data[j * width + k] - total * offsets[j]) * factors[j];
    }
  }

  /** Calls `apply` with the numbers of as many vectors at a time as panels hold. */
  #inPanels(
    shorts: Float64Array,
    longs: Float64Array,
    apply: (vectors: number[], short: Matrix, long: Matrix) => void,
  ): void {
    const { rows, columns } = this;
    const count = shorts.length / columns;
    checkShapes('a design', Number.isInteger(count) && longs.length === count * rows);
    for (let first = 0; first < count; first += MAX_PANEL_WIDTH) {
      const length = Math.min(MAX_PANEL_WIDTH, count - first);
      const width = panelWidth(length);
      const short = matrix(columns, width, this.#short.subarray(0, columns * width));
      const long = matrix(rows, width, this.#long.subarray(0, rows * width));
      // What a spare column held before might be subnormal numbers, which are slow.
      if (length < width) {
        short.data.fill(0);
        long.data.fill(0);
      }
      apply(
        Array.from({ length }, (_, at) => first + at),
        short,
        long,
      );
    }
  }
}
