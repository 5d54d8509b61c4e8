// The triangle R of a tall matrix's QR factorisation, without pivoting. Block after block of rows is
// reflected into R, and the reflections of a panel of columns reach the later columns as matrix products.
import { type Matrix, matrix, rowBlock, rowOf } from '../arrays/matrix.js';
import { runSteps, type Schedule, type Steps } from '../wasm/steps.js';
import type { Workspace } from '../wasm/workspace.js';
import { productSteps, startsOf } from './large-products.js';

const HEIGHT = 1000;
const PANEL = 16;

/** Rows on their way into R. */
interface Stack {
  readonly workspace: Workspace;
  readonly upper: Matrix;
  /** A row for each column: a spare 0, and then its entries in the block. */
  readonly block: Matrix;
}

/** Zeroes the block's columns from `first` and before `end`. Each is left holding its reflection, whose entry in R it gives. */
function reflectPanel({ workspace, upper, block }: Stack, first: number, end: number): number[] {
  const heads: number[] = [];
  for (let k = first; k < end; k++) {
    const v = rowOf(block, k);
    const row = rowOf(upper, k);
    v[0] = row[k];
    row[k] = workspace.kernels.makeReflection(v.length, workspace.address(v));
    const head = v[0];
    v[0] = 0;
    for (let j = k + 1; j < end; j++) {
      const along = head * row[j] + workspace.dot(v, rowOf(block, j));
      row[j] -= along * head;
      workspace.axpy(-along, v, rowOf(block, j));
    }
    heads.push(head);
  }
  return heads;
}

/** Applies the reflections of a panel to all later columns. */
function* reflectRest({ workspace, upper, block }: Stack, first: number, heads: number[]): Steps {
  const end = first + PANEL;
  const release = workspace.mark();
  const panel = rowBlock(block, first, PANEL);
  const rest = workspace.view(rowBlock(block, end, block.rows));
  const along = workspace.matrix(rest.rows, PANEL);
  const overlaps = workspace.matrix(PANEL, PANEL);
  workspace.gram(panel, overlaps, { ofRows: true });
  heads.forEach((head, k) => {
    overlaps.data[k * PANEL + k] = 1;
    for (let j = 0; j < rest.rows; j++) {
      along.data[j * PANEL + k] = head * upper.data[(first + k) * upper.columns + end + j];
    }
  });
  const shares = workspace.view(along);
  yield* productSteps(rest, workspace.view(panel, true), shares);
  // Each reflection meets a column as the earlier ones have left it, which makes a triangular system.
  const triangle = workspace.address(overlaps.data);
  workspace.kernels.substituteRows(rest.rows, PANEL, triangle, PANEL, shares.address);
  yield* productSteps(shares, workspace.view(panel), rest, { alpha: -1 });
  heads.forEach((head, k) => {
    for (let j = 0; j < rest.rows; j++) {
      upper.data[(first + k) * upper.columns + end + j] -= head * along.data[j * PANEL + k];
    }
  });
  release();
}

/** The square upper triangle R with A = Q R, for the matrix A of these columns. Each must be of about length 1, or 0. */
export function upperFactor(columns: readonly Float64Array[], schedule: Schedule): Promise<Matrix> {
  const n = columns.length;
  const rows = columns[0].length;
  const size = n * (n + HEIGHT + 1 + PANEL) + PANEL ** 2;
  return runSteps({ size, operations: 2 * rows * n * n }, schedule, function* (workspace) {
    const upper = workspace.matrix(n, n);
    const room = workspace.vector(n * (HEIGHT + 1));
    for (const top of startsOf(rows, HEIGHT)) {
      const width = Math.min(HEIGHT, rows - top) + 1;
      const stack = {
        workspace,
        upper,
        block: matrix(n, width, room.subarray(0, n * width).fill(0)),
      };
      columns.forEach((column, j) => room.set(column.subarray(top, top + HEIGHT), j * width + 1));
      for (const first of startsOf(n, PANEL)) {
        const heads = reflectPanel(stack, first, Math.min(n, first + PANEL));
        if (first + PANEL < n) {
          yield* reflectRest(stack, first, heads);
        }
      }
      yield;
    }
    return matrix(n, n, upper.data.slice());
  });
}
