import { type CsrMatrix, csrMultiply, csrTranspose } from '../arrays/csr.js';
import {
  checkGramSize,
  type Design,
  type DesignOptions,
  type Residual,
  scalesOf,
  totalWeight,
} from './design.js';
import { type Matrix, matrix, rowsOf } from '../arrays/matrix.js';
import { argMax, sum } from '../statistics/statistics.js';
import { axpy, dot } from '../arrays/vector.js';
import { checkShapes } from '../wasm/workspace.js';

/**
 * Moves near zero each column that is stored in full, and gives what it subtracted. Only such a column
 * can lie so far from zero, for its spread, that implicit centring would lose its digits.
 */
function shiftFullColumns(byColumn: CsrMatrix, weights: Float64Array): Float64Array {
  const { starts, values } = byColumn;
  const heaviest = argMax(weights);
  const shifts = new Float64Array(byColumn.rows);
  for (let j = 0; j < shifts.length; j++) {
    if (starts[j + 1] - starts[j] === weights.length) {
      shifts[j] = values[starts[j] + heaviest];
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        values[at] -= shifts[j];
      }
    }
  }
  return shifts;
}

/** A design that centres and scales implicitly, and so stays sparse. Get one from `withDesign`. */
export class SparseDesign implements Design {
  readonly rows: number;
  readonly columns: number;
  readonly isSparse = true;
  readonly means: Float64Array;
  readonly scales: Float64Array;
  readonly #byRow: CsrMatrix;
  readonly #byColumn: CsrMatrix;
  /** What is still to be subtracted from the stored columns. */
  readonly #offsets: Float64Array;
  readonly #ones: Float64Array;

  constructor(data: CsrMatrix, options: DesignOptions) {
    this.rows = data.rows;
    this.columns = data.columns;
    this.#ones = new Float64Array(this.rows).fill(1);
    this.#byRow = data;
    this.#byColumn = csrTranspose(data);
    this.#offsets = new Float64Array(this.columns);
    this.means = this.#offsets;
    this.scales = new Float64Array(this.columns).fill(1);
    const weights = options.weights ?? this.#ones;
    const total = totalWeight(this.rows, weights);
    if (options.center) {
      const shifts = shiftFullColumns(this.#byColumn, weights);
      this.#byRow = shifts.some((shift) => shift !== 0) ? csrTranspose(this.#byColumn) : data;
      this.#offsets = csrMultiply(this.#byColumn, weights).map((value) => value / total);
      this.#snapConstantColumns(weights);
      this.means = shifts.map((shift, j) => shift + this.#offsets[j]);
    }
    if (options.standardize) {
      this.scales = scalesOf(this.squaredNorms(weights), total);
    }
  }

  multiply(coefficients: Float64Array, out: Float64Array): void {
    for (const [short, long] of this.#paired(coefficients, out)) {
      const unscaled = short.map((value, j) => value / this.scales[j]);
      const offset = dot(unscaled, this.#offsets);
      csrMultiply(this.#byRow, unscaled, long);
      axpy(-offset, this.#ones, long);
    }
  }

  multiplyTransposed(residuals: Float64Array, out: Float64Array): void {
    for (const [short, long] of this.#paired(out, residuals)) {
      const total = sum(long);
      csrMultiply(this.#byColumn, long, short);
      for (let j = 0; j < this.columns; j++) {
        short[j] = (short[j] - total * this.#offsets[j]) / this.scales[j];
      }
    }
  }

  gram(weights = this.#ones): Matrix {
    const p = this.columns;
    checkGramSize(p);
    const { starts, indices, values } = this.#byRow;
    const data = new Float64Array(p * p);
    for (let i = 0; i < this.rows; i++) {
      for (let a = starts[i]; a < starts[i + 1]; a++) {
        for (let b = a; b < starts[i + 1]; b++) {
          data[indices[a] * p + indices[b]] += weights[i] * values[a] * values[b];
        }
      }
    }
    const offsets = this.#offsets;
    const sums = csrMultiply(this.#byColumn, weights);
    const total = sum(weights);
    // Subtraction would leave rounding noise where a constant column must have zeros.
    const factors = this.squaredNorms(weights).map((norm, j) =>
      norm > 0 ? 1 / this.scales[j] : 0,
    );
    for (let j = 0; j < p; j++) {
      for (let k = j; k < p; k++) {
        const correction = offsets[j] * (sums[k] - total * offsets[k]) + sums[j] * offsets[k];
        data[j * p + k] = (data[j * p + k] - correction) * factors[j] * factors[k];
        data[k * p + j] = data[j * p + k];
      }
    }
    return matrix(p, p, data);
  }

  squaredNorms(weights = this.#ones): Float64Array {
    const { starts, indices, values } = this.#byColumn;
    // Summed in the order of the loop below, so that a full column leaves no rounding error.
    const total = dot(weights, this.#ones);
    return this.#offsets.map((offset, j) => {
      let squares = 0;
      let weightOfStored = 0;
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        squares += weights[indices[at]] * (values[at] - offset) ** 2;
        weightOfStored += weights[indices[at]];
      }
      return (squares + Math.max(0, total - weightOfStored) * offset ** 2) / this.scales[j] ** 2;
    });
  }

  residual(target: Float64Array, weights = this.#ones): Residual {
    const { starts, indices, values } = this.#byColumn;
    const offsets = this.#offsets;
    const sums = csrMultiply(this.#byColumn, weights);
    const total = sum(weights);
    // The residual of row i is partial[i] + shift, so that a step touches only stored entries.
    const partial = target.slice();
    let shift = 0;
    let weightedSum = dot(target, weights);
    return {
      correlation: (j) => {
        let product = shift * sums[j] - offsets[j] * weightedSum;
        for (let at = starts[j]; at < starts[j + 1]; at++) {
          product += weights[indices[at]] * values[at] * partial[indices[at]];
        }
        return product / this.scales[j];
      },
      subtract: (j, step) => {
        const factor = step / this.scales[j];
        for (let at = starts[j]; at < starts[j + 1]; at++) {
          partial[indices[at]] -= factor * values[at];
        }
        shift += factor * offsets[j];
        weightedSum -= factor * (sums[j] - total * offsets[j]);
      },
    };
  }

  /** A column may be constant but for rows of weight 0. Its mean must then be that very number. */
  #snapConstantColumns(weights: Float64Array): void {
    const { starts, indices, values } = this.#byColumn;
    const nCounting = weights.filter((weight) => weight > 0).length;
    for (let j = 0; j < this.columns; j++) {
      const length = starts[j + 1] - starts[j];
      if (length >= nCounting && length < this.rows) {
        const column = values.subarray(starts[j], starts[j + 1]);
        const counting = column.filter((_, at) => weights[indices[starts[j] + at]] > 0);
        if (counting.length === nCounting && counting.every((value) => value === counting[0])) {
          this.#offsets[j] = counting[0];
        }
      }
    }
  }

  #paired(short: Float64Array, long: Float64Array): [Float64Array, Float64Array][] {
    const count = short.length / this.columns;
    checkShapes('a design', Number.isInteger(count) && long.length === count * this.rows);
    const longs = rowsOf(matrix(count, this.rows, long));
    return rowsOf(matrix(count, this.columns, short)).map((vector, k) => [vector, longs[k]]);
  }
}
