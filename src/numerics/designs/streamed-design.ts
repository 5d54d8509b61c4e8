import { DenseDesign } from './dense-design.js';
import { type DesignBlock, type DesignProducts, totalWeight } from './design.js';
import { type Matrix, matrix, rowsOf } from '../arrays/matrix.js';
import { isRoundingNoise } from '../statistics/spread.js';
import { argMax } from '../statistics/statistics.js';
import { axpy } from '../arrays/vector.js';
import type { Workspace } from '../wasm/workspace.js';

/** Not a power of two, or the columns of a block would compete for the same lines of the cache. */
const HEIGHT = 2000;
/** A block of more columns would not stay in the cache. */
const MAX_COLUMNS = 64;

/**
 * A design that reads the data's own columns a block of rows at a time. For a few passes over tall
 * data this is quicker than a copy, whose fresh memory alone costs as much as many passes.
 */
export class StreamedDesign implements DesignProducts {
  readonly rows: number;
  readonly columns: number;
  readonly isSparse = false;
  readonly nEntries: number;
  readonly means: Float64Array;
  readonly scales: Float64Array;
  readonly #data: readonly Float64Array[];
  readonly #whole: DenseDesign;
  readonly #last: DenseDesign;
  /** The centred columns that are constant but for rounding. */
  #constant: readonly number[] = [];
  /** The squared norms that centring found, and under which weights. */
  #centred: { weights: Float64Array | undefined; norms: Float64Array } | undefined;

  /** Whether these columns are long and few enough to gain. */
  static suits(data: readonly Float64Array[]): boolean {
    return data[0].length > 2 * HEIGHT && data.length <= MAX_COLUMNS;
  }

  /** The room that a design needs in its workspace. */
  static size(columns: number): number {
    return 2 * DenseDesign.size(HEIGHT, columns);
  }

  constructor(workspace: Workspace, data: readonly Float64Array[]) {
    const blockOf = (height: number): DenseDesign => {
      const heads = data.map((column) => column.subarray(0, height));
      return new DenseDesign(workspace, heads, {});
    };
    this.rows = data[0].length;
    this.columns = data.length;
    this.nEntries = this.rows * this.columns;
    this.means = new Float64Array(this.columns);
    this.scales = new Float64Array(this.columns).fill(1);
    this.#data = data;
    this.#whole = blockOf(HEIGHT);
    this.#last = blockOf(this.rows % HEIGHT || HEIGHT);
  }

  /** Finds the means and the spreads in one pass. Starting from a row of the data keeps their digits. */
  center(weights?: Float64Array): void {
    const { columns, means } = this;
    const heaviest = weights ? argMax(weights) : 0;
    const total = totalWeight(this.rows, weights);
    const ones = new Float64Array(HEIGHT).fill(1);
    means.set(this.#data.map((column) => column[heaviest]));
    const sums = this.#total(2 * columns, ({ block, first, end }) => {
      const own = weights?.subarray(first, end);
      const part = new Float64Array(2 * columns);
      block.multiplyTransposed(own ?? ones.subarray(0, block.rows), part.subarray(0, columns));
      part.set(block.squaredNorms(own), columns);
      return part;
    });
    const norms = means.map((_, j) => Math.max(0, sums[columns + j] - sums[j] * (sums[j] / total)));
    axpy(1 / total, sums.subarray(0, columns), means);
    this.#constant = Array.from(means.keys()).filter((j) =>
      isRoundingNoise(Math.sqrt(norms[j] / total), means[j]),
    );
    this.#constant.forEach((j) => norms.fill(0, j, j + 1));
    this.#centred = { weights, norms };
  }

  *blocks(stride = 1): Generator<DesignBlock> {
    for (let first = 0; first < this.rows; first += stride * HEIGHT) {
      const block = first + HEIGHT < this.rows ? this.#whole : this.#last;
      block.load(this.#data, first, this.means);
      this.#constant.forEach((j) => block.vectors[j].fill(0));
      yield { block, first, end: first + block.rows };
    }
  }

  multiply(coefficients: Float64Array, out: Float64Array): void {
    const outputs = rowsOf(matrix(out.length / this.rows, this.rows, out));
    const room = new Float64Array(outputs.length * HEIGHT);
    for (const { block, first } of this.blocks()) {
      const part = matrix(
        outputs.length,
        block.rows,
        room.subarray(0, outputs.length * block.rows),
      );
      block.multiply(coefficients, part.data);
      rowsOf(part).forEach((values, k) => outputs[k].set(values, first));
    }
  }

  multiplyTransposed(residuals: Float64Array, out: Float64Array): void {
    const inputs = rowsOf(matrix(residuals.length / this.rows, this.rows, residuals));
    const room = new Float64Array(inputs.length * HEIGHT);
    const sums = this.#total(out.length, ({ block, first, end }) => {
      inputs.forEach((input, k) => room.set(input.subarray(first, end), k * block.rows));
      block.multiplyTransposed(room.subarray(0, inputs.length * block.rows), out);
      return out;
    });
    out.set(sums);
  }

  gram(weights?: Float64Array): Matrix {
    const sums = this.#total(
      this.columns ** 2,
      ({ block, first, end }) => block.gram(weights?.subarray(first, end)).data,
    );
    return matrix(this.columns, this.columns, sums);
  }

  squaredNorms(weights?: Float64Array): Float64Array {
    if (this.#centred && this.#centred.weights === weights) {
      return this.#centred.norms.slice();
    }
    return this.#total(this.columns, ({ block, first, end }) =>
      block.squaredNorms(weights?.subarray(first, end)),
    );
  }

  /** The sum over all blocks of `partOf`, which gives `length` numbers. */
  #total(length: number, partOf: (block: DesignBlock) => Float64Array): Float64Array {
    const total = new Float64Array(length);
    for (const block of this.blocks()) {
      axpy(1, partOf(block), total);
    }
    return total;
  }
}
