// The passes over the rows in the maximisation step of a mixture.
import { type Matrix, rowBlock, rowOf } from '../../numerics/arrays/matrix.js';
import type { Steps } from '../../numerics/wasm/steps.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';

/** So many cells stay in the cache while every component passes over them. */
const BLOCK_CELLS = 2 ** 16;
const MIN_BLOCK_ROWS = 64;
/** The rows for which the kernel needs room. */
const SCATTER_ROWS = 128;
/** More than the numbers in a buffer for products. */
const BUFFER_NUMBERS = 2 ** 16;
/** The most components that are worked on at once, each with room of its own. */
const MAX_LANES = 8;

/** What the room for the steps of a mixture depends on. */
export interface MixtureLayout {
  readonly points: Matrix;
  readonly k: number;
  readonly isDiagonal: boolean;
}

/** How many rows the steps take at a time. */
export function blockRowsOf({ rows, columns }: Matrix): number {
  return Math.min(rows, Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_CELLS / (columns + 8))));
}

function copyOf(a: Matrix): Matrix {
  return { ...a, data: a.data.slice() };
}

/** Finds the weighted means and covariances of the same points, again and again. */
export class Moments {
  readonly #workspace: Workspace;
  readonly #layout: MixtureLayout;
  readonly #input: Matrix;
  readonly #weights: Matrix;
  readonly #centers: Matrix;
  readonly #part: Float64Array;
  readonly #covariances: Matrix[];
  /** For each lane, the addresses of its block and of its buffer. */
  readonly #lanes: number[][];

  /** The room that it needs in its workspace. */
  static size({ points, k, isDiagonal }: MixtureLayout): number {
    const p = points.columns;
    const lanes = Math.min(k, MAX_LANES) * (SCATTER_ROWS * p + BUFFER_NUMBERS);
    return blockRowsOf(points) * (p + k) + k * p * (isDiagonal ? 2 : p + 1) + p + lanes;
  }

  constructor(workspace: Workspace, layout: MixtureLayout) {
    const { points, k, isDiagonal } = layout;
    const p = points.columns;
    this.#workspace = workspace;
    this.#layout = layout;
    this.#input = workspace.matrix(blockRowsOf(points), p);
    this.#weights = workspace.matrix(k, blockRowsOf(points));
    this.#centers = workspace.matrix(k, p);
    this.#part = workspace.vector(p);
    this.#covariances = Array.from({ length: k }, () => workspace.matrix(isDiagonal ? 1 : p, p));
    this.#lanes = Array.from({ length: Math.min(k, MAX_LANES) }, () =>
      [SCATTER_ROWS * p, BUFFER_NUMBERS].map((size) => workspace.address(workspace.scratch(size))),
    );
  }

  /** The moments for each vector of `memberships`, which sums to 1. */
  *of(memberships: readonly Float64Array[]): Steps<{ centers: Matrix; covariances: Matrix[] }> {
    const { points, k, isDiagonal } = this.#layout;
    [this.#centers, ...this.#covariances].forEach(({ data }) => data.fill(0));
    for (let first = 0; first < points.rows; first += this.#input.rows) {
      this.#addToMeans(this.#load(first, memberships));
      yield;
    }
    for (let first = 0; first < points.rows; first += this.#input.rows) {
      const rows = this.#load(first, memberships);
      const calls = memberships.map((_, c) => this.#scatterCall(rows, c));
      for (let c = 0; c < k; c += MAX_LANES) {
        yield { kernel: 'addScatter', calls: calls.slice(c, c + MAX_LANES) };
      }
    }
    for (const { data } of isDiagonal ? [] : this.#covariances) {
      this.#workspace.kernels.mirrorUpper(points.columns, data.byteOffset);
    }
    return { centers: copyOf(this.#centers), covariances: this.#covariances.map(copyOf) };
  }

  /** Copies the block of rows from `first`, and their weights, and counts them. */
  #load(first: number, memberships: readonly Float64Array[]): number {
    const { rows, data } = rowBlock(this.#layout.points, first, this.#input.rows);
    this.#input.data.set(data);
    memberships.forEach((all, c) => rowOf(this.#weights, c).set(all.subarray(first, first + rows)));
    return rows;
  }

  #addToMeans(rows: number): void {
    const block = rowBlock(this.#input, 0, rows);
    for (let c = 0; c < this.#layout.k; c++) {
      const weights = rowOf(this.#weights, c).subarray(0, rows);
      this.#workspace.multiplyTransposed(block, weights, this.#part);
      this.#workspace.axpy(1, this.#part, rowOf(this.#centers, c));
    }
  }

  #scatterCall(rows: number, c: number): number[] {
    return [
      rows,
      this.#input.columns,
      this.#input.data.byteOffset,
      rowOf(this.#centers, c).byteOffset,
      rowOf(this.#weights, c).byteOffset,
      Number(this.#layout.isDiagonal),
      ...this.#lanes[c % MAX_LANES],
      this.#covariances[c].data.byteOffset,
    ];
  }
}
