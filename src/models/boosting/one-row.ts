// A row waits at every step down a tree. With all trees in one set of arrays it steps down them
// side by side, and the waits overlap.
import { derivedFrom } from '../../support/derived.js';
import { concatenate } from '../../support/values.js';
import { childFor, FLAG_BITS, leftOf, ON_LEVELS, type Tree } from '../shared/trees/tree.js';

/** Trees of one value a leaf, numbered as one. Its own node 0 is not used. */
interface JoinedTrees {
  readonly joined: Omit<Tree, 'weights' | 'width'>;
  /** For each tree: its first split, or `~leaf`. */
  readonly roots: Int32Array;
  /** Room for the node that a row has reached in each tree. */
  readonly reached: Int32Array;
  /** Room for the row. */
  readonly row: Float64Array;
}

function join(trees: readonly Tree[], nColumns: number): JoinedTrees {
  const all = <Field extends keyof Tree>(field: Field): Tree[Field][] =>
    trees.map((tree) => tree[field]);
  const tests = concatenate(Int32Array, all('tests'));
  const thresholds = concatenate(Float64Array, all('thresholds'));
  const nodes = new Int32Array(leftOf(tests.length));
  const roots = new Int32Array(trees.length);
  const before = { splits: 0, leaves: 0, words: 0 };
  const renumbered = (node: number): number =>
    node < 0 ? node - before.leaves : node + before.splits;
  trees.forEach((tree, t) => {
    roots[t] = renumbered(tree.nodes[0]);
    nodes.set(tree.nodes.subarray(1).map(renumbered), leftOf(before.splits));
    tree.tests.forEach((test, split) => {
      thresholds[before.splits + split] += test & ON_LEVELS ? before.words : 0;
    });
    before.splits += tree.tests.length;
    before.leaves += tree.values.length;
    before.words += tree.levelSets.length;
  });
  const levelSets = concatenate(Int32Array, all('levelSets'));
  const values = concatenate(Float64Array, all('values'));
  const joined = { nodes, tests, thresholds, levelSets, values };
  return { joined, roots, reached: roots.slice(), row: new Float64Array(nColumns) };
}

/** Takes the row one step down each tree, and says whether it moved in any. */
function step(joined: JoinedTrees['joined'], reached: Int32Array, row: Float64Array): boolean {
  const { nodes, tests } = joined;
  let hasMoved = false;
  for (let t = 0; t < reached.length; t++) {
    const split = reached[t];
    if (split >= 0) {
      reached[t] = nodes[childFor(joined, split, row[tests[split] >> FLAG_BITS])];
      hasMoved = true;
    }
  }
  return hasMoved;
}

/** Adds the leaf of each tree for the only row of `columns` to the `sums`, which take turns. */
export function addForOneRow(
  trees: readonly Tree[],
  columns: readonly Float64Array[],
  sums: Float64Array,
): void {
  const { joined, roots, reached, row } = derivedFrom(trees, join, columns.length);
  for (let j = 0; j < row.length; j++) {
    row[j] = columns[j][0];
  }
  reached.set(roots);
  let isMoving = true;
  while (isMoving) {
    isMoving = step(joined, reached, row);
  }
  for (let t = 0; t < reached.length; t++) {
    sums[t % sums.length] += joined.values[~reached[t]];
  }
}
