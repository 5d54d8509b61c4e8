import { type Matrix, matrix } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import type { Workspace } from '../wasm/workspace.js';

/** A P = Q R, held in the columns of A as Householder reflections. */
export interface PivotedQr {
  /** The columns of A by their place in R. The first `rank` are independent. */
  readonly order: number[];
  readonly rank: number;
  /** The leading triangle of R, transposed to a lower one. */
  readonly lower: Matrix;
  /** x = Qᵀ x, for an array of the workspace. */
  applyTransposed(x: Float64Array): void;
  /** x = Q x. */
  apply(x: Float64Array): void;
}

/**
 * Factorises these columns of a workspace in place, longest remainder first, until none is longer than
 * `tolerance`. A dependent column is left holding its part of R in its first `rank` entries.
 */
export async function pivotedQr(
  workspace: Workspace,
  columns: readonly Float64Array[],
  tolerance: number,
  pause?: Pause,
): Promise<PivotedQr> {
  const { kernels } = workspace;
  const height = columns[0]?.length ?? 0;
  const order = columns.map((_, j) => j);
  const squares = columns.map((column) => workspace.dot(column, column));
  const diagonal: number[] = [];
  const from = (k: number, x: Float64Array): number => workspace.address(x) + 8 * k;
  const reflect = (k: number, x: Float64Array): void => {
    const normal = columns[order[k]];
    const along = kernels.dot(height - k, from(k, normal), from(k, x));
    kernels.axpy(height - k, along / (diagonal[k] * normal[k]), from(k, normal), from(k, x));
  };
  for (let k = 0; k < Math.min(height, columns.length); k++) {
    const best = order.reduce((at, j, i) => (i > k && squares[j] > squares[order[at]] ? i : at), k);
    const length = Math.sqrt(squares[order[best]]);
    if (!(length > tolerance)) {
      break;
    }
    [order[k], order[best]] = [order[best], order[k]];
    const pivot = columns[order[k]];
    diagonal.push(pivot[k] > 0 ? -length : length);
    pivot[k] -= diagonal[k];
    for (const j of order.slice(k + 1)) {
      reflect(k, columns[j]);
      squares[j] = kernels.dot(height - k - 1, from(k + 1, columns[j]), from(k + 1, columns[j]));
    }
    await pause?.();
  }
  const rank = diagonal.length;
  const lower = matrix(rank, rank);
  diagonal.forEach((value, k) => {
    lower.data.set(columns[order[k]].subarray(0, k), k * rank);
    lower.data[k * rank + k] = value;
  });
  return {
    order,
    rank,
    lower,
    applyTransposed: (x) => diagonal.forEach((_, k) => reflect(k, x)),
    apply: (x) => diagonal.forEach((_, k) => reflect(rank - 1 - k, x)),
  };
}
