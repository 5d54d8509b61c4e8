import { gatherNumbers } from '../../data/rows.js';
import { applyKernel, type KernelFunction, kernelVector } from '../../numerics/kernel-functions.js';
import { type Matrix, rowBlock, rowOf } from '../../numerics/matrix.js';
import { dot } from '../../numerics/vector.js';
import type { Workspace } from '../../numerics/workspace.js';

/** Rows of the kernel matrix among some chosen points. The least recently used are dropped. */
export class KernelCache {
  readonly #workspace: Workspace;
  readonly #kernel: KernelFunction;
  readonly #points: Matrix;
  readonly #capacity: number;
  readonly #resident: Matrix;
  readonly #output: Float64Array;
  /** By point, in the order of their last use. */
  #rows = new Map<number, Float64Array>();
  #chosen: Int32Array = new Int32Array(0);

  /** The room that it needs in its workspace, for up to `count` chosen points. */
  static size({ columns }: Matrix, count: number): number {
    return count * (columns + 1);
  }

  /** It keeps up to `capacity` numbers, but at least the two rows that a step needs. */
  constructor(
    workspace: Workspace,
    { kernel, points }: { readonly kernel: KernelFunction; readonly points: Matrix },
    count: number,
    capacity: number,
  ) {
    this.#workspace = workspace;
    this.#kernel = kernel;
    this.#points = points;
    this.#capacity = capacity;
    this.#resident = workspace.matrix(count, points.columns);
    this.#output = workspace.vector(count);
  }

  /** Starts afresh with these points, which may repeat. */
  choose(chosen: Int32Array): void {
    const { columns } = this.#points;
    this.#chosen = chosen;
    this.#rows = new Map();
    chosen.forEach((point, i) => this.#resident.data.set(rowOf(this.#points, point), i * columns));
  }

  /** Keeps only the chosen points at `positions`, and what is known of them. */
  narrow(positions: Int32Array): void {
    const known = this.#rows;
    this.choose(positions.map((i) => this.#chosen[i]));
    const staying = new Set(this.#chosen);
    for (const [point, row] of known) {
      known.delete(point);
      if (staying.has(point)) {
        this.#rows.set(point, gatherNumbers(row, positions));
      }
    }
  }

  /** The kernel value of each chosen point with itself. */
  diagonal(): Float64Array {
    const values = this.#output.subarray(0, this.#chosen.length);
    for (let i = 0; i < values.length; i++) {
      const point = rowOf(this.#resident, i);
      values[i] = this.#kernel.kind === 'rbf' ? 0 : dot(point, point);
    }
    applyKernel(this.#workspace, this.#kernel, values);
    return values.slice();
  }

  /** The row of the chosen point at `position`. It stays valid over one more call. */
  row(position: number): Float64Array {
    const point = this.#chosen[position];
    const row = this.#rows.get(point) ?? this.#compute(position);
    this.#rows.delete(point);
    this.#rows.set(point, row);
    return row;
  }

  #compute(position: number): Float64Array {
    const { length } = this.#chosen;
    const values = this.#output.subarray(0, length);
    const chosen = rowBlock(this.#resident, 0, length);
    kernelVector(this.#workspace, this.#kernel, chosen, rowOf(chosen, position), values);
    if (this.#rows.size < Math.max(2, Math.floor(this.#capacity / length))) {
      return values.slice();
    }
    const [[oldest, row]] = this.#rows;
    this.#rows.delete(oldest);
    row.set(values);
    return row;
  }
}
