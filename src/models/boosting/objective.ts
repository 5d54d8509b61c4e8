import type { Workspace } from '../../numerics/wasm/workspace.js';

/** The training rows that have weight. */
export interface Targets {
  /** Numbers, or class codes. */
  readonly y: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** The arrays of a fit that an objective works on. All lie in `workspace`. */
export interface Buffers {
  readonly workspace: Workspace;
  readonly targets: Float64Array;
  /** For kernels: where the weights lie, or 0 if there are none. */
  readonly weightsAddress: number;
  /** For each output: the sum so far for each row. */
  readonly margins: readonly Float64Array[];
  /** For each output: a gradient and a hessian for each row, side by side. */
  readonly pairs: readonly Float64Array[];
  /** For each output: a number for each row, free for any use. */
  readonly scratch: readonly Float64Array[];
}

/** A robust loss as a function of a row's residual, which is its target less its margin. */
export interface ResidualLoss {
  /** Those of the last `evaluate`. */
  readonly residuals: Float64Array;
  valueAt(residual: number): number;
  slopeAt(residual: number): number;
}

/** A loss on the targets of one fit. Each round grows a tree for each of its outputs. */
export interface Objective {
  /** For each output: the best constant margin. */
  readonly baseline: Float64Array;
  /** For each output: the largest step of a leaf, where Newton's may overshoot. */
  readonly maxSteps?: readonly number[];
  /** Writes the unweighted `pairs` for the margins, and gives the weighted sum of the losses. */
  evaluate(buffers: Buffers): number;
  /** The value of a leaf, for a loss whose curvature does not tell it. */
  readonly leafValue?: (rows: Int32Array) => number;
  /** For a loss of one output whose slope is bounded, so that its trees can stall. */
  readonly robust?: ResidualLoss;
}
