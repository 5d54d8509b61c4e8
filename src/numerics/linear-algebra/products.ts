// The kernels for ordinary arrays. The first operand passes through a workspace in blocks of rows,
// so it may be of any height. A loop that reuses its data should hold a workspace instead.
import { type Matrix, matrix, rowBlock, transpose } from '../arrays/matrix.js';
import {
  checkShapes,
  type Transposes,
  withWorkspaceSync,
  type Workspace,
} from '../wasm/workspace.js';

const BLOCK_SIZE = 2 ** 16;
const MIN_BLOCK_ROWS = 64;

/** How many of `rows` to take at a time, so that a block of this width stays in the cache. */
export function blockHeight(rows: number, width: number): number {
  return Math.min(rows, Math.max(MIN_BLOCK_ROWS, Math.floor(BLOCK_SIZE / width)));
}

/** Fills `buffer` with the rows of `a` from `start`, and gives the part that was filled. */
function load(buffer: Matrix, a: Matrix, start: number): Matrix {
  const block = rowBlock(a, start, buffer.rows);
  buffer.data.set(block.data);
  return rowBlock(buffer, 0, block.rows);
}

type BlockKernel = (workspace: Workspace, block: Matrix, b: Matrix, out: Matrix) => void;

/** The rows, `width` wide, that `kernel` makes of each block of A and the whole of B. */
export function mapRows(a: Matrix, b: Matrix, width: number, kernel: BlockKernel): Matrix {
  const height = blockHeight(a.rows, a.columns + width);
  return withWorkspaceSync(b.data.length + height * (a.columns + width), (workspace) => {
    const result = matrix(a.rows, width);
    const resident = workspace.copyMatrix(b);
    const input = workspace.matrix(height, a.columns);
    const output = workspace.matrix(height, width);
    for (let start = 0; start < a.rows; start += height) {
      const block = load(input, a, start);
      const out = rowBlock(output, 0, block.rows);
      kernel(workspace, block, resident, out);
      result.data.set(out.data, start * width);
    }
    return result;
  });
}

function sumOverRows(a: Matrix, b: Matrix, width: number, kernel: BlockKernel): Matrix {
  checkShapes('a product', a.rows === b.rows);
  const height = blockHeight(a.rows, a.columns + b.columns);
  return withWorkspaceSync(a.columns * width + height * (a.columns + b.columns), (workspace) => {
    const sum = workspace.matrix(a.columns, width);
    const left = workspace.matrix(height, a.columns);
    const right = workspace.matrix(height, b.columns);
    for (let start = 0; start < a.rows; start += height) {
      kernel(workspace, load(left, a, start), load(right, b, start), sum);
    }
    return matrix(a.columns, width, sum.data.slice());
  });
}

/** A B, with either operand transposed. */
export function multiply(a: Matrix, b: Matrix, options: Transposes = {}): Matrix {
  const { transposeA, transposeB } = options;
  if (!transposeA) {
    return mapRows(a, b, transposeB ? b.rows : b.columns, (workspace, block, resident, out) =>
      workspace.multiply(block, resident, out, options),
    );
  }
  const right = transposeB ? transpose(b) : b;
  return sumOverRows(a, right, right.columns, (workspace, x, y, sum) =>
    workspace.multiply(x, y, sum, { transposeA, accumulate: true }),
  );
}

/** Aᵀ W A, with an optional weight for each row. */
export function gram(a: Matrix, weights?: Float64Array): Matrix {
  const column = weights ? matrix(weights.length, 1, weights) : matrix(a.rows, 0);
  return sumOverRows(a, column, a.columns, (workspace, block, w, sum) =>
    workspace.gram(block, sum, { weights: weights && w.data, accumulate: true }),
  );
}

/** The squared distance from each row of A to each row of B. */
export function squaredDistances(a: Matrix, b: Matrix): Matrix {
  return mapRows(a, b, b.rows, (workspace, block, resident, out) =>
    workspace.squaredDistances(block, resident, out),
  );
}

/** The exponential of each number. */
export function exp(values: Float64Array): Float64Array {
  return mapRows(matrix(values.length, 1, values), matrix(0, 0), 1, (workspace, block, _, out) =>
    workspace.exp(block.data, out.data),
  ).data;
}
