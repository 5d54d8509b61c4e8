import {
  checkGramSize,
  type Design,
  type DesignOptions,
  MAX_GRAM_COLUMNS,
  type Residual,
  scalesOf,
  totalWeight,
} from './design.js';
import { type Matrix, matrix, rowBlock, rowsOf, transpose } from '../arrays/matrix.js';
import { isRoundingNoise } from '../statistics/spread.js';
import { argMax } from '../statistics/statistics.js';
import { checkShapes, type Workspace } from '../wasm/workspace.js';

/** How many vectors are multiplied in one pass over the data. */
const BATCH = 12;
/** How many rows are gathered at a time for a Gram matrix, and the share of rows up to which that pays. */
const GATHERED_ROWS = 128;
const MAX_GATHERED_SHARE = 0.7;

function rowsWithWeight(weights: Float64Array): Int32Array {
  const rows = new Int32Array(weights.length);
  let count = 0;
  for (let i = 0; i < weights.length; i++) {
    rows[count] = i;
    count += +(weights[i] !== 0);
  }
  return rows.subarray(0, count);
}

/** A design whose columns lie one after another in a workspace. Get one from `withDesign`. */
export class DenseDesign implements Design {
  readonly rows: number;
  readonly columns: number;
  readonly isSparse = false;
  readonly nEntries: number;
  readonly means: Float64Array;
  readonly scales: Float64Array;
  /** The columns of X. */
  readonly vectors: readonly Float64Array[];
  readonly #workspace: Workspace;
  readonly #transposed: Matrix;
  readonly #long: Matrix;
  readonly #short: Matrix;
  readonly #weights: Float64Array;
  #gram: Matrix | undefined;
  #gathered: { cells: Float64Array; places: Int32Array } | undefined;
  #tracked: Matrix | undefined;

  /** The room that a design needs in its workspace. */
  static size(rows: number, columns: number): number {
    const gram = columns <= MAX_GRAM_COLUMNS ? columns ** 2 + GATHERED_ROWS * (columns + 2) : 0;
    return DenseDesign.firstSize(rows, columns) + (BATCH + 1) * rows + gram;
  }

  /** The part of its room that a design uses from the start. */
  static firstSize(rows: number, columns: number): number {
    return rows * columns + BATCH * columns + 2 * rows;
  }

  constructor(workspace: Workspace, data: readonly Float64Array[], options: DesignOptions) {
    this.rows = data[0].length;
    this.columns = data.length;
    this.nEntries = this.rows * this.columns;
    this.#workspace = workspace;
    this.#transposed = workspace.matrix(this.columns, this.rows);
    this.#short = workspace.matrix(BATCH, this.columns);
    this.#weights = workspace.vector(this.rows);
    this.#long = matrix(BATCH, this.rows, workspace.scratch(BATCH * this.rows));
    this.vectors = rowsOf(this.#transposed);
    this.vectors.forEach((vector, j) => vector.set(data[j]));
    this.means = options.center ? this.#center(options.weights) : new Float64Array(this.columns);
    this.scales = new Float64Array(this.columns).fill(1);
    if (options.standardize) {
      const total = totalWeight(this.rows, options.weights);
      this.scales = scalesOf(this.squaredNorms(options.weights), total);
      this.vectors.forEach((vector, j) => workspace.scale(1 / this.scales[j], vector));
    }
  }

  /** Becomes the rows of `data` from `first`, less `means`. */
  load(data: readonly Float64Array[], first: number, means: Float64Array): void {
    const { vectors, rows } = this;
    const { kernels } = this.#workspace;
    const start = this.#workspace.address(this.#transposed.data);
    for (let j = 0; j < vectors.length; j++) {
      vectors[j].set(data[j].subarray(first, first + rows));
      kernels.addConstant(rows, -means[j], start + 8 * j * rows);
    }
  }

  multiply(coefficients: Float64Array, out: Float64Array): void {
    this.#inBatches(coefficients, out, this.#short, this.#long, (from, to) =>
      from.rows === 1
        ? this.#workspace.multiplyTransposed(this.#transposed, from.data, to.data)
        : this.#workspace.multiply(from, this.#transposed, to),
    );
  }

  multiplyTransposed(residuals: Float64Array, out: Float64Array): void {
    this.#inBatches(residuals, out, this.#long, this.#short, (from, to) =>
      from.rows === 1
        ? this.#workspace.multiplyVector(this.#transposed, from.data, to.data)
        : this.#multiplyAllTransposed(from, to),
    );
  }

  gram(weights?: Float64Array): Matrix {
    checkGramSize(this.columns);
    this.#gram ??= this.#workspace.matrix(this.columns, this.columns);
    const resident = this.#load(weights);
    const rows = weights?.includes(0) && rowsWithWeight(weights);
    if (resident && rows && rows.length < MAX_GATHERED_SHARE * this.rows) {
      this.#gramOfRows(rows, resident, this.#gram);
    } else {
      this.#workspace.gram(this.#transposed, this.#gram, { ofRows: true, weights: resident });
    }
    return matrix(this.columns, this.columns, this.#gram.data.slice());
  }

  squaredNorms(weights?: Float64Array): Float64Array {
    const resident = this.#load(weights);
    return Float64Array.from(this.vectors, (x) => this.#workspace.dot(x, x, resident));
  }

  residual(target: Float64Array, weights?: Float64Array): Residual {
    this.#tracked ??= this.#workspace.matrix(2, this.rows);
    const [residual, resident] = rowsOf(this.#tracked);
    residual.set(target);
    resident.set(weights ?? []);
    return {
      correlation: (j) => this.#workspace.dot(this.vectors[j], residual, weights && resident),
      subtract: (j, step) => this.#workspace.axpy(-step, this.vectors[j], residual),
    };
  }

  /** A product packs its second factor, so that had better be the small one. */
  #multiplyAllTransposed(residuals: Matrix, out: Matrix): void {
    const byColumn = matrix(this.columns, out.rows, out.data);
    this.#workspace.multiply(this.#transposed, residuals, byColumn, { transposeB: true });
    out.data.set(transpose(byColumn).data);
  }

  #gramOfRows(rows: Int32Array, weights: Float64Array, out: Matrix): void {
    const workspace = this.#workspace;
    const { columns } = this;
    this.#gathered ??= {
      cells: workspace.scratch(GATHERED_ROWS * (columns + 1)),
      places: workspace.integers(GATHERED_ROWS),
    };
    const { cells, places } = this.#gathered;
    const { kernels } = workspace;
    const [source, from, to] = [this.#transposed.data, places, cells].map((array) =>
      workspace.address(array),
    );
    out.data.fill(0);
    for (let first = 0; first < rows.length; first += GATHERED_ROWS) {
      const count = Math.min(GATHERED_ROWS, rows.length - first);
      places.set(rows.subarray(first, first + count));
      for (let j = 0; j < columns; j++) {
        kernels.gather(count, source + 8 * j * this.rows, from, to + 8 * j * count);
      }
      kernels.gather(count, workspace.address(weights), from, to + 8 * columns * count);
      workspace.gram(matrix(columns, count, cells.subarray(0, columns * count)), out, {
        ofRows: true,
        weights: cells.subarray(columns * count, (columns + 1) * count),
        accumulate: true,
      });
    }
  }

  #load(weights?: Float64Array): Float64Array | undefined {
    this.#weights.set(weights ?? []);
    return weights && this.#weights;
  }

  /** Subtracting one of its own values first keeps the digits of a column far from zero. */
  #center(weights?: Float64Array): Float64Array {
    const resident = this.#load(weights) ?? this.#weights.fill(1);
    const total = totalWeight(this.rows, weights);
    const heaviest = weights ? argMax(weights) : 0;
    return Float64Array.from(this.vectors, (vector) => {
      const origin = vector[heaviest];
      this.#workspace.addConstant(-origin, vector);
      const rest = this.#workspace.dot(vector, resident) / total;
      this.#workspace.addConstant(-rest, vector);
      const squares = this.#workspace.dot(vector, vector, weights && resident);
      if (isRoundingNoise(Math.sqrt(squares / total), origin + rest)) {
        vector.fill(0);
      }
      return origin + rest;
    });
  }

  #inBatches(
    input: Float64Array,
    out: Float64Array,
    from: Matrix,
    to: Matrix,
    apply: (from: Matrix, to: Matrix) => void,
  ): void {
    const count = input.length / from.columns;
    checkShapes('a design', Number.isInteger(count) && out.length === count * to.columns);
    for (let first = 0; first < count; first += BATCH) {
      const batch = rowBlock(matrix(count, from.columns, input), first, BATCH);
      const result = rowBlock(to, 0, batch.rows);
      from.data.set(batch.data);
      apply(rowBlock(from, 0, batch.rows), result);
      out.set(result.data, first * to.columns);
    }
  }
}
