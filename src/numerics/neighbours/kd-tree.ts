// A balanced k-d tree. Node i has the children 2i + 1 and 2i + 2, which halve its stretch of `order`.
import type { Matrix } from '../arrays/matrix.js';
import { type Collector, offer, type Search, type SearchProblem } from './neighbour-collectors.js';

const LEAF_SIZE = 16;

/** Rearranges a stretch of rows so that none before `middle` is greater in `column` than any after. */
function splitAt(
  { columns, data }: Matrix,
  column: number,
  order: Int32Array,
  middle: number,
): void {
  const valueAt = (i: number): number => data[order[i] * columns + column];
  let low = 0;
  let high = order.length - 1;
  // Scattered pivots keep sorted and other patterned data from taking quadratic time.
  for (let round = 1; low < high; round++) {
    const pivot = valueAt(low + Math.floor(((round * 0.618034) % 1) * (high - low + 1)));
    let i = low;
    let j = high;
    while (i <= j) {
      while (valueAt(i) < pivot) {
        i++;
      }
      while (valueAt(j) > pivot) {
        j--;
      }
      if (i <= j) {
        const row = order[i];
        order[i++] = order[j];
        order[j--] = row;
      }
    }
    low = j < middle ? i : low;
    high = middle < i ? j : high;
  }
}

class KdTree {
  readonly #problem: SearchProblem;
  readonly #order: Int32Array;
  readonly #lower: Float64Array;
  readonly #upper: Float64Array;
  /** Each node's lowest row. It lets a search pass over many equal points. */
  readonly #firstRows: Int32Array;

  constructor(problem: SearchProblem) {
    const { rows, columns } = problem.points;
    const nNodes = 2 * 2 ** Math.ceil(Math.log2(Math.max(1, rows / LEAF_SIZE)));
    this.#problem = problem;
    this.#order = new Int32Array(rows).map((_, row) => row);
    this.#lower = new Float64Array(nNodes * columns).fill(Infinity);
    this.#upper = new Float64Array(nNodes * columns).fill(-Infinity);
    this.#firstRows = new Int32Array(nNodes).fill(rows);
    this.#build(0, 0, rows);
  }

  visit(query: number, collector: Collector, node: number, start: number, end: number): void {
    if (end - start <= LEAF_SIZE) {
      for (let i = start; i < end; i++) {
        offer(this.#problem, query, this.#order[i], collector);
      }
      return;
    }
    const middle = (start + end) >> 1;
    const left = this.#leastSeparation(query, 2 * node + 1);
    const right = this.#leastSeparation(query, 2 * node + 2);
    for (let turn = 0; turn < 2; turn++) {
      const isLeft = left <= right === (turn === 0);
      const child = 2 * node + (isLeft ? 1 : 2);
      if (collector.wants(isLeft ? left : right, this.#firstRows[child])) {
        this.visit(query, collector, child, isLeft ? start : middle, isLeft ? middle : end);
      }
    }
  }

  /** It is summed in the order of `offer`, so rounding cannot lift it above that of a point inside. */
  #leastSeparation(query: number, node: number): number {
    const { columns, data } = this.#problem.queries;
    let separation = 0;
    for (let j = 0; j < columns; j++) {
      const x = data[query * columns + j];
      const below = this.#lower[node * columns + j] - x;
      const above = x - this.#upper[node * columns + j];
      const gap = below > 0 ? below : above > 0 ? above : 0;
      separation += this.#problem.isManhattan ? gap : gap * gap;
    }
    return separation;
  }

  #build(node: number, start: number, end: number): void {
    const widest = this.#enclose(node, start, end);
    if (end - start > LEAF_SIZE) {
      const middle = (start + end) >> 1;
      splitAt(this.#problem.points, widest, this.#order.subarray(start, end), middle - start);
      this.#build(2 * node + 1, start, middle);
      this.#build(2 * node + 2, middle, end);
    }
  }

  /** Records a node's box and lowest row, and gives the column in which the box is widest. */
  #enclose(node: number, start: number, end: number): number {
    const { columns, data } = this.#problem.points;
    const lower = this.#lower.subarray(node * columns, (node + 1) * columns);
    const upper = this.#upper.subarray(node * columns, (node + 1) * columns);
    for (let i = start; i < end; i++) {
      const row = this.#order[i];
      this.#firstRows[node] = Math.min(this.#firstRows[node], row);
      for (let j = 0; j < columns; j++) {
        lower[j] = Math.min(lower[j], data[row * columns + j]);
        upper[j] = Math.max(upper[j], data[row * columns + j]);
      }
    }
    let widest = 0;
    for (let j = 1; j < columns; j++) {
      widest = upper[j] - lower[j] > upper[widest] - lower[widest] ? j : widest;
    }
    return widest;
  }
}

/** A search that is quick in few dimensions. */
export function treeSearch(problem: SearchProblem): Search {
  const tree = new KdTree(problem);
  return (first, collectors) =>
    collectors.forEach((collector, i) =>
      tree.visit(first + i, collector, 0, 0, problem.points.rows),
    );
}
