import { TreeBuilder } from './tree-builder.js';
import {
  featureOf,
  leftOf,
  levelsOf,
  MISSING_LEFT,
  nodeValues,
  ON_LEVELS,
  type Tree,
} from './tree.js';

/** A tree, with what only training needs to know of it. */
export interface GrownTree {
  readonly tree: Tree;
  /** For each split: the fall in impurity, times the node's share of the training weight. */
  readonly gains: Float64Array;
}

/** For each node: by how much its best subtree beats a leaf, when each split costs `alpha`. */
function profits({ tree, gains }: GrownTree, alpha: number): Float64Array {
  const profit = new Float64Array(tree.nodes.length);
  for (let node = profit.length - 1; node >= 0; node--) {
    const split = tree.nodes[node];
    if (split >= 0) {
      const left = leftOf(split);
      profit[node] = Math.max(0, gains[split] - alpha + profit[left] + profit[left + 1]);
    }
  }
  return profit;
}

function copySplit(tree: Tree, split: number, builder: TreeBuilder, node: number): number {
  const feature = featureOf(tree, split);
  const missingLeft = (tree.tests[split] & MISSING_LEFT) !== 0;
  return tree.tests[split] & ON_LEVELS
    ? builder.splitOnLevels(node, feature, levelsOf(tree, split), missingLeft)
    : builder.splitAt(node, feature, tree.thresholds[split], missingLeft);
}

/**
 * The smallest subtree that minimises impurity + `alpha` · leaves. Cutting weakest links one by one
 * ends at the same tree, but this takes one pass.
 */
export function prune(grown: GrownTree, alpha: number): GrownTree {
  const { tree } = grown;
  const profit = profits(grown, alpha);
  const values = nodeValues(tree);
  const builder = new TreeBuilder(tree.width);
  const gains: number[] = [];
  const originals = [0];
  for (let node = 0; node < originals.length; node++) {
    const original = originals[node];
    builder.setWeight(node, tree.weights[original]);
    if (profit[original] > 0) {
      const split = tree.nodes[original];
      copySplit(tree, split, builder, node);
      gains.push(grown.gains[split]);
      originals.push(leftOf(split), leftOf(split) + 1);
    } else {
      builder.setLeaf(node, values, original * tree.width);
    }
  }
  return { tree: builder.build(), gains: new Float64Array(gains) };
}
