// The kernel matrix among some of the points, a row at a time, for each storage.
import { type Matrix, rowBlock, rowOf } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import {
  type KernelFunction,
  kernelVector,
  sparseKernelVector,
} from '../../numerics/neighbours/kernel-functions.js';
import { type SparsePoints, takePoints } from '../../numerics/neighbours/points.js';
import { SparseIndex } from '../../numerics/neighbours/sparse-index.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';

/** Some points, each known by its place among them. */
export interface KernelRows {
  squaredLength(place: number): number;
  /** Writes the kernel values of one point with all of them to `out`, in the workspace. */
  write(place: number, out: Float64Array): void;
}

/** Copies the `chosen` points to the front of `room`, which lies in the workspace. */
export function denseKernelRows(
  workspace: Workspace,
  kernel: KernelFunction,
  points: Matrix,
  chosen: Int32Array,
  room: Matrix,
): KernelRows {
  const resident = rowBlock(room, 0, chosen.length);
  chosen.forEach((point, place) => resident.data.set(rowOf(points, point), place * points.columns));
  return {
    squaredLength: (place) => dot(rowOf(resident, place), rowOf(resident, place)),
    write: (place, out) => kernelVector(workspace, kernel, resident, rowOf(resident, place), out),
  };
}

/** Indexes the `chosen` points by column. */
export function sparseKernelRows(
  workspace: Workspace,
  kernel: KernelFunction,
  points: SparsePoints,
  chosen: Int32Array,
): KernelRows {
  const index = new SparseIndex(takePoints(points, chosen));
  const row = index.readerOf(points);
  return {
    squaredLength: (place) => index.squaredLength(row.read(chosen[place])),
    write: (place, out) =>
      sparseKernelVector(workspace, kernel, index, row.read(chosen[place]), out),
  };
}
