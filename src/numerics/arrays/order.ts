import { withWorkspace, withWorkspaceSync, type Workspace } from '../wasm/workspace.js';

/** Numbers as positions among their distinct values. */
export interface Ranked {
  readonly ranks: Int32Array;
  /** The distinct values, ascending, and then NaN: missing values have the last rank. */
  readonly values: Float64Array;
}

/** The order of `values`, in a workspace that has room for them once more. `spare` is as long. */
function orderIn(workspace: Workspace, values: Float64Array, spare: Float64Array): Int32Array {
  const { buffer, byteOffset } = workspace.scratch(values.length);
  workspace.kernels.orderNumbers(values.length, values.byteOffset, spare.byteOffset, byteOffset);
  return new Int32Array(buffer, byteOffset, values.length);
}

/**
 * The positions of `values` from the least to the greatest, with NaN last and equal values in their
 * own order. A radix sort, because sorting positions with a comparison function is many times slower.
 */
export function ascendingOrder(values: Float64Array): Int32Array {
  return withWorkspaceSync(3 * values.length, (workspace) =>
    orderIn(workspace, workspace.copy(values), workspace.scratch(values.length)).slice(),
  );
}

/** The ranks of `values`. Equal values share one, and none is skipped. */
export function ranked(values: Float64Array, pause: () => unknown): Promise<Ranked> {
  const n = values.length;
  return withWorkspace(3 * n + Math.ceil(n / 2) + 1, async (workspace) => {
    const copy = workspace.copy(values);
    const distinct = workspace.scratch(n + 1);
    await pause();
    const order = orderIn(workspace, copy, distinct);
    await pause();
    const ranks = workspace.integers(n);
    const count = workspace.kernels.rankNumbers(
      n,
      copy.byteOffset,
      order.byteOffset,
      ranks.byteOffset,
      distinct.byteOffset,
    );
    return { ranks: ranks.slice(), values: distinct.slice(0, count) };
  });
}
