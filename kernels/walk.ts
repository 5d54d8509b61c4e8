// Walks rows down shallow trees. src/models/boosting/predict.ts describes the nodes.

/** The child of `node` for the row whose first value is at `row`. A leaf is its own child. */
function child(node: usize, row: usize, hasLevels: bool): usize {
  const cell = row + load<usize>(node, 8);
  let isLeft = <usize>(load<f64>(cell) <= load<f64>(node));
  if (hasLevels) {
    const code = min(load<u32>(cell), load<u32>(node, 28));
    isLeft |= (load<u32>(load<usize>(node, 24) + ((code >> 5) << 2)) >> code) & 1;
  }
  return load<usize>(node, 12) - (isLeft << 5);
}

function addLeaf(sum: usize, leaf: usize): void {
  store<f64>(sum, load<f64>(sum) + load<f64>(leaf, 16));
}

function walk(
  n: usize,
  cells: usize,
  root: usize,
  depth: i32,
  nodes: usize,
  sums: usize,
  hasLevels: bool,
): void {
  const bytes = n << 3;
  for (let at: usize = 0; at < bytes; at += 8) {
    store<usize>(nodes + at, depth > 0 ? inline.always(child(root, cells + at, hasLevels)) : root);
  }
  // Level by level, no row waits for another, and no branch depends on the data.
  for (let level = 1; level < depth; level++) {
    for (let at: usize = 0; at < bytes; at += 32) {
      const node = nodes + at;
      const row = cells + at;
      store<usize>(node, inline.always(child(load<usize>(node), row, hasLevels)));
      store<usize>(node, inline.always(child(load<usize>(node, 8), row + 8, hasLevels)), 8);
      store<usize>(node, inline.always(child(load<usize>(node, 16), row + 16, hasLevels)), 16);
      store<usize>(node, inline.always(child(load<usize>(node, 24), row + 24, hasLevels)), 24);
    }
  }
  for (let at: usize = 0; at < bytes; at += 8) {
    addLeaf(sums + at, load<usize>(nodes + at));
  }
}

/** Adds a tree to the `sums` of `n` rows, a multiple of 4. `nodes` is room for `n` numbers. */
export function walkTree(
  n: usize,
  cells: usize,
  root: usize,
  depth: i32,
  hasLevels: i32,
  nodes: usize,
  sums: usize,
): void {
  if (hasLevels) {
    inline.always(walk(n, cells, root, depth, nodes, sums, true));
  } else {
    inline.always(walk(n, cells, root, depth, nodes, sums, false));
  }
}
