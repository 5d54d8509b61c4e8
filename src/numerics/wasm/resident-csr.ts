import type { CsrMatrix } from '../arrays/csr.js';
import type { Matrix } from '../arrays/matrix.js';
import { checkShapes, type Workspace } from './workspace.js';

/** The most vectors that one pass over a sparse matrix multiplies. */
export const MAX_PANEL_WIDTH = 12;

/** The width of a panel for so many vectors. The kernels take them in twos, or one alone. */
export function panelWidth(count: number): number {
  return count === 1 ? 1 : Math.min(MAX_PANEL_WIDTH, count + (count & 1));
}

/**
 * A copy of a sparse matrix A in a workspace, for the kernels. All arguments must lie in that workspace.
 * A panel is a matrix with a vector in each of its `panelWidth` columns.
 */
export class ResidentCsr implements CsrMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly #workspace: Workspace;

  /** The room that a copy takes. */
  static size({ starts, indices }: CsrMatrix): number {
    return Math.ceil(starts.length / 2) + Math.ceil(indices.length / 2) + indices.length;
  }

  constructor(workspace: Workspace, a: CsrMatrix) {
    const copyOf = (integers: Int32Array): Int32Array => {
      const { buffer, byteOffset } = workspace.scratch(Math.ceil(integers.length / 2));
      const copy = new Int32Array(buffer, byteOffset, integers.length);
      copy.set(integers);
      return copy;
    };
    this.rows = a.rows;
    this.columns = a.columns;
    this.starts = copyOf(a.starts);
    this.indices = copyOf(a.indices);
    this.values = workspace.copy(a.values);
    this.#workspace = workspace;
  }

  /** out = A X, for panels. */
  multiply(x: Matrix, out: Matrix): void {
    this.#checkPanels(x, out);
    const { kernels } = this.#workspace;
    kernels.sparseMultiply(...this.arguments(), x.columns, this.#at(x.data), this.#at(out.data));
  }

  /** out = Aᵀ X, for panels. */
  multiplyTransposed(x: Matrix, out: Matrix): void {
    this.#checkPanels(out, x);
    const { kernels } = this.#workspace;
    const to = this.#at(out.data.fill(0));
    kernels.sparseAddTransposed(...this.arguments(), x.columns, this.#at(x.data), to);
  }

  /** out = Aᵀ r for r = W (A x + constant), in one pass. It gives Σ r. */
  multiplyGram(
    weights: Float64Array,
    x: Float64Array,
    constant: number,
    out: Float64Array,
  ): number {
    const { rows, columns } = this;
    checkShapes(
      'a sparse matrix',
      weights.length === rows && x.length === columns && out.length === columns,
    );
    const { kernels } = this.#workspace;
    const to = this.#at(out.fill(0));
    return kernels.sparseAddGramProduct(
      ...this.arguments(),
      this.#at(weights),
      this.#at(x),
      constant,
      to,
    );
  }

  /** out = the upper triangle of Aᵀ W A. */
  upperGram(weights: Float64Array, out: Matrix): void {
    const { rows, columns } = this;
    checkShapes('a sparse matrix', weights.length === rows && out.data.length === columns ** 2);
    const to = this.#at(out.data.fill(0));
    this.#workspace.kernels.sparseAddGram(...this.arguments(), this.#at(weights), columns, to);
  }

  /** out = for each column's stored entries that have weight: Σ 1, Σ w, Σ w·d and Σ w·d², with d = x − offset. */
  moments(weights: Float64Array, offsets: Float64Array, out: Float64Array): void {
    const { rows, columns } = this;
    checkShapes(
      'a sparse matrix',
      weights.length === rows && offsets.length === columns && out.length === 4 * columns,
    );
    const { kernels } = this.#workspace;
    const to = this.#at(out.fill(0));
    kernels.sparseAddMoments(...this.arguments(), this.#at(weights), this.#at(offsets), to);
  }

  /** The matrix as raw kernels take it. */
  arguments(): [rows: number, starts: number, indices: number, values: number] {
    return [this.rows, this.#at(this.starts), this.#at(this.indices), this.#at(this.values)];
  }

  #at(array: ArrayBufferView): number {
    return this.#workspace.address(array);
  }

  #checkPanels(short: Matrix, long: Matrix): void {
    const width = panelWidth(short.columns);
    checkShapes(
      'a sparse matrix',
      short.columns === width &&
        short.data.length === this.columns * width &&
        long.data.length === this.rows * width,
    );
  }
}
