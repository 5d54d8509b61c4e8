// Searches that are quick in few dimensions. The tree itself is in kernels/kd-tree.ts.
import type { Matrix } from '../arrays/matrix.js';
import type { Steps } from '../wasm/steps.js';
import type { Workspace } from '../wasm/workspace.js';
import type { Job } from './job.js';
import type { Neighbours, SearchProblem, Visitor } from './neighbour-collectors.js';

const LEAF_SIZE = 24;
/** About so many points are placed, or compared, between two pauses. */
const BLOCK_WORK = 2 ** 17;

/** The nodes, and one more, so that the root too has a sibling. */
function nodeCount({ rows }: Matrix): number {
  return 2 * 2 ** Math.ceil(Math.log2(Math.max(1, rows / LEAF_SIZE)));
}

function treeSize(points: Matrix): number {
  const { rows, columns } = points;
  return (rows + 2 * nodeCount(points) + 1) * (columns + 1) + 1;
}

/** Builds the tree in a workspace, and gives its rows from the first leaf to the last. */
function* buildTree(
  { points, metric }: SearchProblem<Matrix>,
  workspace: Workspace,
): Steps<Int32Array> {
  const { rows, columns, data } = points;
  const order = workspace.integers(rows + 1);
  const coordinates = workspace.vector(rows * columns + 1);
  for (let i = 0; i < rows; i++) {
    order[i] = i;
    for (let j = 0; j < columns; j++) {
      coordinates[j * rows + i] = data[i * columns + j];
    }
  }
  workspace.kernels.useKdTree(
    rows,
    columns,
    LEAF_SIZE,
    Number(metric === 'manhattan'),
    workspace.address(order),
    workspace.address(coordinates),
    workspace.address(workspace.vector(2 * nodeCount(points) * columns)),
    workspace.address(workspace.integers(nodeCount(points))),
  );
  const pending = [{ node: 0, start: 0, end: rows }];
  let work = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, start, end } = next;
    workspace.kernels.splitKdNode(node, start, end);
    if (end - start > LEAF_SIZE) {
      const middle = (start + end) >> 1;
      pending.push({ node: 2 * node + 2, start: middle, end });
      pending.push({ node: 2 * node + 1, start, end: middle });
    }
    work += end - start;
    if (work > BLOCK_WORK) {
      work = 0;
      yield;
    }
  }
  return order;
}

/** Calls `search` for each query, with the address of its coordinates. That gives the rows found. */
function* searchAll(
  problem: SearchProblem<Matrix>,
  workspace: Workspace,
  search: (query: number, address: number) => number,
): Steps {
  const order = yield* buildTree(problem, workspace);
  const { rows, columns, data } = problem.queries;
  const point = workspace.vector(columns);
  const address = workspace.address(point);
  // In the tree's order, a query finds what the last one read still in the cache.
  const isOwn = problem.queries === problem.points;
  const searchBlock = (first: number): number => {
    let next = first;
    for (let work = 0; next < rows && work < BLOCK_WORK; next++) {
      const query = isOwn ? order[next] : next;
      for (let j = 0; j < columns; j++) {
        point[j] = data[query * columns + j];
      }
      work += (search(query, address) + LEAF_SIZE) * columns;
    }
    return next;
  };
  for (let first = 0; first < rows; first = searchBlock(first)) {
    yield;
  }
}

/** Fills `found` with the nearest points and their separations. */
export function nearestByTree(problem: SearchProblem<Matrix>, found: Neighbours): Job {
  const { k, indices, distances } = found;
  return {
    size: treeSize(problem.points) + 2 * k,
    steps(workspace) {
      const { kdNearest } = workspace.kernels;
      const rows = workspace.integers(k);
      const separations = workspace.vector(k);
      const rowsAt = workspace.address(rows);
      const separationsAt = workspace.address(separations);
      return searchAll(problem, workspace, (query, address) => {
        kdNearest(address, problem.excludeSelf ? query : -1, k, rowsAt, separationsAt);
        for (let i = 0; i < k; i++) {
          indices[query * k + i] = rows[i];
          distances[query * k + i] = separations[i];
        }
        return k;
      });
    },
  };
}

/** Lends `visit` the points of a separation up to `limit` from each query. */
export function withinByTree(problem: SearchProblem<Matrix>, limit: number, visit: Visitor): Job {
  return {
    size: treeSize(problem.points) + problem.points.rows + 1,
    steps(workspace) {
      const { kdWithin } = workspace.kernels;
      const rows = workspace.integers(problem.points.rows + 1);
      const rowsAt = workspace.address(rows);
      return searchAll(problem, workspace, (query, address) => {
        const count = kdWithin(address, limit, rowsAt);
        visit(query, rows.subarray(0, count));
        return count;
      });
    },
  };
}
