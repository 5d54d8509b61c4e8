import { MltsError } from '../../support/errors.js';
import { matrix, type Matrix } from '../arrays/matrix.js';
import type { Kernels } from '../generated/kernel-binary.js';
import { Arena } from './arena.js';
import { acquireInstance, newInstance, releaseInstance } from './instances.js';
import { type ProductTerms, transposed, type View } from './views.js';

/** How a product reads its operands. */
export interface Transposes {
  readonly transposeA?: boolean;
  readonly transposeB?: boolean;
}

/** Options of {@link Workspace.multiply}. */
export interface ProductOptions extends Transposes {
  /** A factor on the product. */
  readonly alpha?: number;
  /** Add to `out` instead of overwriting it. */
  readonly accumulate?: boolean;
}

/** Options of {@link Workspace.gram}. */
export interface GramOptions {
  readonly weights?: Float64Array;
  /** A W Aᵀ, with a weight for each column, instead of Aᵀ W A. */
  readonly ofRows?: boolean;
  readonly accumulate?: boolean;
}

/** Kernels check nothing, so a wrong shape would silently overwrite a neighbouring array. */
export function checkShapes(kernel: string, doAgree: boolean): void {
  if (!doAgree) {
    throw new MltsError('LENGTH_MISMATCH', `The shapes passed to ${kernel} do not agree.`);
  }
}

/**
 * WebAssembly memory and the SIMD kernels that work on it. The kernels take only arrays made by this
 * workspace, or subarrays of them. An output must not overlap an input, except in `exp` and `log`.
 */
export class Workspace extends Arena<Kernels> {
  /** A new matrix of zeros. */
  matrix(rows: number, columns: number): Matrix {
    return matrix(rows, columns, this.vector(rows * columns));
  }

  /** A new matrix of these values. */
  copyMatrix({ rows, columns, data }: Matrix): Matrix {
    return matrix(rows, columns, this.copy(data));
  }

  /** A matrix of this workspace, or its transpose, for a raw kernel. */
  view(a: Matrix, isTransposed = false): View {
    const { rows, columns } = a;
    const view = { address: this.#at(a), rows, columns, down: columns, across: 1 };
    return isTransposed ? transposed(view) : view;
  }

  /** Σ x·y, or Σ w·x·y. */
  dot(x: Float64Array, y: Float64Array, weights?: Float64Array): number {
    checkShapes('dot', x.length === y.length && (weights ?? x).length === x.length);
    return weights
      ? this.kernels.weightedDot(x.length, this.address(x), this.address(y), this.address(weights))
      : this.kernels.dot(x.length, this.address(x), this.address(y));
  }

  /** y += alpha·x. */
  axpy(alpha: number, x: Float64Array, y: Float64Array): void {
    checkShapes('axpy', x.length === y.length);
    this.kernels.axpy(x.length, alpha, this.address(x), this.address(y));
  }

  /** x += amount. */
  addConstant(amount: number, x: Float64Array): void {
    this.kernels.addConstant(x.length, amount, this.address(x));
  }

  /** x *= alpha. */
  scale(alpha: number, x: Float64Array): void {
    this.kernels.scale(x.length, alpha, this.address(x));
  }

  /** out = exp(x), by default in place. */
  exp(x: Float64Array, out = x): void {
    checkShapes('exp', x.length === out.length);
    this.kernels.exp(x.length, this.address(x), this.address(out));
  }

  /** out = log(x), by default in place. */
  log(x: Float64Array, out = x): void {
    checkShapes('log', x.length === out.length);
    this.kernels.log(x.length, this.address(x), this.address(out));
  }

  /** out = A x. */
  multiplyVector(a: Matrix, x: Float64Array, out: Float64Array): void {
    checkShapes('multiplyVector', x.length === a.columns && out.length === a.rows);
    this.kernels.multiplyVector(a.rows, a.columns, this.#at(a), this.address(x), this.address(out));
  }

  /** out = Aᵀ x. */
  multiplyTransposed(a: Matrix, x: Float64Array, out: Float64Array): void {
    checkShapes('multiplyTransposed', x.length === a.rows && out.length === a.columns);
    const to = this.address(out);
    this.kernels.multiplyTransposed(a.rows, a.columns, this.#at(a), this.address(x), to);
  }

  /** out = A B. */
  multiply(a: Matrix, b: Matrix, out: Matrix, options: ProductOptions = {}): void {
    const { transposeA, transposeB, alpha = 1, accumulate } = options;
    const left = this.view(a, transposeA);
    const right = this.view(b, transposeB);
    const { rows, columns } = out;
    checkShapes(
      'multiply',
      left.columns === right.rows && rows === left.rows && columns === right.columns,
    );
    if (!accumulate) {
      out.data.fill(0);
    }
    this.#addProduct(left, right, out, { alpha });
  }

  /** out = Aᵀ W A, exactly symmetric. */
  gram(a: Matrix, out: Matrix, { weights, ofRows, accumulate }: GramOptions = {}): void {
    const left = this.view(a, !ofRows);
    const { rows: n, columns: k } = left;
    checkShapes('gram', out.rows === n && out.columns === n && (weights?.length ?? k) === k);
    if (!accumulate) {
      out.data.fill(0);
    }
    const terms = { weights: weights && this.address(weights), isUpper: true };
    this.#addProduct(left, transposed(left), out, terms);
    this.kernels.mirrorUpper(n, this.#at(out));
  }

  /** out[i, j] = ‖row i of A − row j of B‖². Accurate far from the origin, and 0 for equal rows. */
  squaredDistances(a: Matrix, b: Matrix, out: Matrix): void {
    const { rows, columns } = a;
    checkShapes(
      'squaredDistances',
      b.columns === columns && out.rows === rows && out.columns === b.rows,
    );
    this.kernels.squaredDistances(rows, b.rows, columns, this.#at(a), this.#at(b), this.#at(out));
  }

  #addProduct(a: View, b: View, out: Matrix, terms: ProductTerms): void {
    const { alpha = 1, weights = 0, isUpper = false } = terms;
    this.kernels.addMatrixProduct(
      this.kernels.ownBuffer(),
      Number(isUpper),
      a.rows,
      b.columns,
      a.columns,
      a.address,
      a.down,
      a.across,
      b.address,
      b.down,
      b.across,
      alpha,
      weights,
      this.#at(out),
      out.columns,
    );
  }

  #at({ rows, columns, data }: Matrix): number {
    checkShapes('a kernel', data.length === rows * columns);
    return this.address(data);
  }
}

function lease(size: number): [Workspace, () => void] {
  const bytes = 8 * size + 16;
  const instance = acquireInstance(bytes);
  const workspace = new Workspace(instance, bytes);
  const release = (): void => {
    workspace.close();
    releaseInstance(instance);
  };
  return [workspace, release];
}

/**
 * Lends `use` a workspace with room for `size` numbers, the sum of the lengths of its arrays. They
 * stay valid across pauses, and only until `use` ends: `slice()` whatever is to be kept.
 */
export async function withWorkspace<T>(
  size: number,
  use: (workspace: Workspace) => T | Promise<T>,
): Promise<T> {
  const [workspace, release] = lease(size);
  try {
    return await use(workspace);
  } finally {
    release();
  }
}

/** As {@link withWorkspace}, for work that does not await, such as `predict`. */
export function withWorkspaceSync<T>(size: number, use: (workspace: Workspace) => T): T {
  const [workspace, release] = lease(size);
  try {
    return use(workspace);
  } finally {
    release();
  }
}

/** A workspace that lasts until it is garbage, for arrays that stay in a `cache` between fits. */
export function keptWorkspace(size: number, isShared = false): Workspace {
  const bytes = 8 * size + 16;
  return new Workspace(newInstance(bytes, isShared), bytes);
}
