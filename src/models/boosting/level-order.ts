import type { Workspace } from '../../numerics/wasm/workspace.js';
import type { Placement } from './layout.js';

/** Up to this many levels, an insertion sort is quicker than the kernel's radix sort. */
const FEW_LEVELS = 64;

/** Orders the levels of a feature by their gradients in a node, with light ones drawn to the middle. */
export class LevelOrder {
  /** The histogram of the last levels sorted, in their order. */
  readonly sortedBins: Float64Array;
  readonly #workspace: Workspace;
  readonly #lambda: number;
  /** The bins that the node has, and their keys. */
  readonly #present: Int32Array;
  readonly #keys: Float64Array;
  /** Places in `#present`, by ascending key. */
  readonly #order: Int32Array;

  /** The room that it takes in a workspace. */
  static size(mostBins: number): number {
    return 4 * mostBins;
  }

  constructor(workspace: Workspace, mostBins: number, lambda: number) {
    this.#workspace = workspace;
    this.#lambda = lambda;
    this.sortedBins = workspace.vector(2 * mostBins);
    this.#keys = workspace.vector(mostBins);
    // The kernel needs twice the room while it sorts.
    this.#order = workspace.integers(2 * mostBins);
    this.#present = new Int32Array(mostBins);
  }

  /** The bin that came `i`th in the last sort. */
  binAt(i: number): number {
    return this.#present[this.#order[i]];
  }

  /** Sorts the levels that the node has, and counts them. `centre` is its gradient ÷ hessian. */
  sort({ start, nBins }: Placement, histogram: Float64Array, centre: number): number {
    let n = 0;
    for (let bin = 0; bin < nBins; bin++) {
      const hessian = histogram[2 * (start + bin) + 1];
      if (hessian > 0) {
        const excess = histogram[2 * (start + bin)] - centre * hessian;
        // Single precision makes ties of keys that differ only by rounding. Adding 0 turns −0 into 0.
        this.#keys[n] = Math.fround(excess / (hessian + this.#lambda)) + 0;
        this.#present[n++] = bin;
      }
    }
    this.#orderKeys(n);
    for (let i = 0; i < n; i++) {
      const bin = start + this.binAt(i);
      this.sortedBins[2 * i] = histogram[2 * bin];
      this.sortedBins[2 * i + 1] = histogram[2 * bin + 1];
    }
    return n;
  }

  /** Both ways keep equal keys in their order. */
  #orderKeys(n: number): void {
    const keys = this.#keys;
    const order = this.#order;
    if (n > FEW_LEVELS) {
      const spare = this.sortedBins.byteOffset;
      this.#workspace.kernels.orderNumbers(n, keys.byteOffset, spare, order.byteOffset);
      return;
    }
    for (let i = 0; i < n; i++) {
      let to = i;
      for (; to > 0 && keys[order[to - 1]] > keys[i]; to--) {
        order[to] = order[to - 1];
      }
      order[to] = i;
    }
  }
}
