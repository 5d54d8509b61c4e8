import type { Label } from '../../../data/columns/levels.js';
import type { TreeSum } from './predict.js';

/**
 * A model as `baseline + scale · Σ trees`, which is what a declaration's `treeEnsemble` gives. Trees
 * narrower than `baseline` take turns at the outputs.
 */
export interface TreeEnsemble extends TreeSum {
  /** What the sum is: class probabilities, the target itself, or a booster's margins. */
  readonly space: 'probability' | 'target' | 'margin';
  /** The class of each output. Null for regression. */
  readonly classes: readonly Label[] | null;
  /** One for each output. */
  readonly baseline: Float64Array;
  readonly scale: number;
}
