import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import { applyKernel, type KernelFunction } from '../../numerics/neighbours/kernel-functions.js';
import type { Matrix } from '../../numerics/arrays/matrix.js';
import { areSparse, type Points } from '../../numerics/neighbours/points.js';
import { compact } from '../../numerics/arrays/vector.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import { denseKernelRows, type KernelRows, sparseKernelRows } from './kernel-rows.js';

function denseWidth(points: Points): number {
  return areSparse(points) ? 0 : points.columns;
}

/**
 * Rows of the kernel matrix among some chosen points. A point that is chosen twice is computed and
 * kept once. The least recently used rows are dropped.
 */
export class KernelCache {
  readonly #workspace: Workspace;
  readonly #kernel: KernelFunction;
  readonly #points: Points;
  readonly #capacity: number;
  /** Room for a copy of the chosen points, if they are dense. */
  readonly #room: Matrix;
  readonly #output: Float64Array;
  /** For each chosen point, its place among the distinct ones. */
  readonly #places: Int32Array;
  /** By point, in the order of their last use. */
  readonly #rows = new Map<number, Float64Array>();
  /** The memory of dropped rows, which is much cheaper than fresh memory. */
  readonly #spare: ArrayBufferLike[] = [];
  #source!: KernelRows;
  #allocated = 0;
  #chosen: Int32Array = new Int32Array(0);
  #distinct: Int32Array = new Int32Array(0);

  /** The room that it needs in its workspace, for up to `count` chosen points. */
  static size(points: Points, count: number): number {
    return count * (denseWidth(points) + 2);
  }

  /** It keeps about `capacity` numbers, but at least one row. */
  constructor(
    workspace: Workspace,
    { kernel, points }: { readonly kernel: KernelFunction; readonly points: Points },
    count: number,
    capacity: number,
  ) {
    this.#workspace = workspace;
    this.#kernel = kernel;
    this.#points = points;
    this.#capacity = capacity;
    this.#room = workspace.matrix(Math.min(count, points.rows), denseWidth(points));
    this.#output = workspace.vector(count);
    this.#places = workspace.integers(count);
  }

  /** Starts afresh with these points, which may repeat. */
  choose(chosen: Int32Array): void {
    this.#rows.forEach((_, point) => this.#drop(point));
    this.#settle(chosen, Int32Array.from(new Set(chosen)));
  }

  /** Keeps only the chosen points at `positions`, and what is known of them. */
  narrow(positions: Int32Array): void {
    const chosen = gatherIntegers(this.#chosen, positions);
    const staying = new Set(chosen);
    const kept = allRows(this.#distinct.length).filter((i) => staying.has(this.#distinct[i]));
    for (const [point, row] of this.#rows) {
      if (staying.has(point)) {
        this.#rows.set(point, compact(row, kept));
      } else {
        this.#drop(point);
      }
    }
    this.#settle(chosen, gatherIntegers(this.#distinct, kept));
  }

  /** Writes the kernel value of each chosen point with itself to `out`, in the workspace. */
  diagonal(out: Float64Array): void {
    const values = this.#output.subarray(0, this.#distinct.length);
    for (let i = 0; i < values.length; i++) {
      values[i] = this.#kernel.kind === 'rbf' ? 0 : this.#source.squaredLength(i);
    }
    applyKernel(this.#workspace, this.#kernel, values);
    this.#spread(out);
  }

  /** Writes the row of the chosen point at `position` to `out`, in the workspace. */
  row(position: number, out: Float64Array): void {
    const point = this.#chosen[position];
    const row = this.#rows.get(point) ?? this.#compute(this.#places[position]);
    this.#rows.delete(point);
    this.#rows.set(point, row);
    this.#output.set(row);
    this.#spread(out);
  }

  #settle(chosen: Int32Array, distinct: Int32Array): void {
    const points = this.#points;
    const placeOf = new Int32Array(points.rows);
    distinct.forEach((point, place) => (placeOf[point] = place));
    this.#source = areSparse(points)
      ? sparseKernelRows(this.#workspace, this.#kernel, points, distinct)
      : denseKernelRows(this.#workspace, this.#kernel, points, distinct, this.#room);
    this.#places.set(gatherIntegers(placeOf, chosen));
    this.#chosen = chosen;
    this.#distinct = distinct;
  }

  /** Turns the output, a value for each distinct point, into one for each chosen point. */
  #spread(out: Float64Array): void {
    const workspace = this.#workspace;
    const from = workspace.address(this.#output);
    const places = workspace.address(this.#places);
    workspace.kernels.gather(this.#chosen.length, from, places, workspace.address(out));
  }

  #compute(place: number): Float64Array {
    const { length } = this.#distinct;
    const values = this.#output.subarray(0, length);
    this.#source.write(place, values);
    const row = this.#roomFor(length);
    row.set(values);
    return row;
  }

  #drop(point: number): void {
    this.#spare.push((this.#rows.get(point) as Float64Array).buffer);
    this.#rows.delete(point);
  }

  #roomFor(length: number): Float64Array {
    for (;;) {
      const buffer = this.#spare.pop();
      if (buffer && buffer.byteLength >= 8 * length) {
        return new Float64Array(buffer, 0, length);
      }
      if (buffer) {
        this.#allocated -= buffer.byteLength / 8;
      } else if (this.#allocated + length > this.#capacity && this.#rows.size > 0) {
        const [oldest] = this.#rows.keys();
        this.#drop(oldest);
      } else {
        this.#allocated += length;
        return new Float64Array(length);
      }
    }
  }
}
