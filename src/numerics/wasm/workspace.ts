import { MltsError } from '../../support/errors.js';
import { yieldIfDue } from '../../support/pause.js';
import {
  acquireInstance,
  type Instance,
  type Memory,
  newInstance,
  releaseInstance,
} from './instances.js';
import type { Kernels } from '../generated/kernel-binary.js';
import { type Matrix, matrix } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import { type ProductTerms, transposed, type View } from './views.js';

/** The numbers in the smallest page of any system, and those that are touched between two pauses. */
const PAGE_NUMBERS = 512;
const WARM_STEP = 2 ** 18;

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
export class Workspace {
  /** The raw functions of kernels/. Pass them `address(array)`. */
  readonly kernels: Kernels;
  /** If it is shared, other threads can pass it to `joinInstance`. */
  readonly memory: Memory;
  #buffer: ArrayBuffer | undefined;
  #next: number;
  readonly #end: number;

  constructor(instance: Instance, bytes: number) {
    this.kernels = instance;
    this.memory = instance.memory;
    this.#buffer = instance.memory.buffer;
    this.#next = Math.ceil(instance.heapBase() / 16) * 16;
    this.#end = instance.heapBase() + bytes;
  }

  /** Ends the lease: from now on, using the workspace is an error. */
  close(): void {
    this.#buffer = undefined;
  }

  /**
   * Touches the room of the next `length` numbers, between pauses. The system supplies fresh memory
   * only when it is first written to, which for a large array would hold up the event loop.
   */
  async warm(length: number, pause: Pause = yieldIfDue): Promise<void> {
    const room = new Float64Array(this.memory.buffer, this.#next, length);
    for (let start = 0; start + WARM_STEP <= length; start += WARM_STEP) {
      for (let at = start; at < start + WARM_STEP; at += PAGE_NUMBERS) {
        room[at] = 0;
      }
      await pause();
    }
  }

  /** A function that gives back the room of all arrays made after this call. */
  mark(): () => void {
    const next = this.#next;
    return () => {
      this.#next = next;
    };
  }

  /** A new array of zeros. */
  vector(length: number): Float64Array {
    return this.#allocate(length).fill(0);
  }

  /** A new array of zeros, for indices. Two of them take the room of one number. */
  integers(length: number): Int32Array {
    const { buffer, byteOffset } = this.vector(Math.ceil(length / 2));
    return new Int32Array(buffer, byteOffset, length);
  }

  /** A new array of any values. Unlike `vector`, it touches no memory, so unused parts are free. */
  scratch(length: number): Float64Array {
    return this.#allocate(length);
  }

  /** A new array of these values. */
  copy(values: ArrayLike<number>): Float64Array {
    const array = this.#allocate(values.length);
    array.set(values);
    return array;
  }

  /** A new matrix of zeros. */
  matrix(rows: number, columns: number): Matrix {
    return matrix(rows, columns, this.vector(rows * columns));
  }

  /** A new matrix of these values. */
  copyMatrix({ rows, columns, data }: Matrix): Matrix {
    return matrix(rows, columns, this.copy(data));
  }

  /** Where an array of this workspace lies, for a raw kernel. */
  address(array: ArrayBufferView): number {
    if (array.buffer !== this.#buffer) {
      const message = 'A kernel got an array from outside its workspace, or the lease has ended.';
      throw new MltsError('INVALID_DATA', message);
    }
    return array.byteOffset;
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

  #allocate(length: number): Float64Array {
    if (!this.#buffer || this.#next + 8 * length > this.#end) {
      const message = `The workspace has no room for ${length} more numbers, or its lease has ended.`;
      throw new MltsError('LIMIT_EXCEEDED', message);
    }
    const array = new Float64Array(this.#buffer, this.#next, length);
    this.#next += 8 * length;
    return array;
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
