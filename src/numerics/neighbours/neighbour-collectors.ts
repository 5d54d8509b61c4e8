// Searches work with a separation: the Manhattan distance, or the square of the Euclidean one.
import type { Matrix } from '../arrays/matrix.js';

/** Keeps what it wants of the points that a search offers for one query. */
export interface Collector {
  /** No point of a greater separation is wanted. */
  readonly limit: number;
  /** If this is false, it is so for all greater separations and later points too. */
  wants(separation: number, point: number): boolean;
  /** Takes a point that it wants. */
  add(separation: number, point: number): void;
}

/** The two sides of a search. */
export interface SearchProblem {
  readonly points: Matrix;
  readonly queries: Matrix;
  readonly isManhattan: boolean;
  readonly excludeSelf: boolean;
}

/** Offers points to the collectors of the queries from `first` on. It skips only unwanted ones. */
export type Search = (first: number, collectors: readonly Collector[]) => void;

/** Measures one pair in float64. Every search ends here, so all give the same bits. */
export function offer(
  problem: SearchProblem,
  query: number,
  point: number,
  collector: Collector,
): void {
  const { columns, data: points } = problem.points;
  const queries = problem.queries.data;
  const { isManhattan } = problem;
  let separation = 0;
  for (let j = 0; j < columns; j++) {
    const gap = points[point * columns + j] - queries[query * columns + j];
    separation += isManhattan ? Math.abs(gap) : gap * gap;
  }
  if (collector.wants(separation, point) && !(problem.excludeSelf && point === query)) {
    collector.add(separation, point);
  }
}

const NO_POINT = 2 ** 31 - 1;

/** The k nearest so far, in a heap with the farthest on top. */
export class NearestCollector implements Collector {
  readonly #separations: Float64Array;
  readonly #points: Int32Array;

  constructor(k: number) {
    this.#separations = new Float64Array(k).fill(Infinity);
    this.#points = new Int32Array(k).fill(NO_POINT);
  }

  get limit(): number {
    return this.#separations[0];
  }

  wants(separation: number, point: number): boolean {
    return this.#isBeyond(0, separation, point);
  }

  add(separation: number, point: number): void {
    this.#replaceTop(separation, point, this.#points.length);
  }

  /** Moves the points out, nearest first, and is then as new. */
  drain(points: Int32Array, separations: Float64Array, start: number): void {
    for (let last = this.#points.length - 1; last >= 0; last--) {
      points[start + last] = this.#points[0];
      separations[start + last] = this.#separations[0];
      this.#replaceTop(this.#separations[last], this.#points[last], last);
      this.#separations[last] = Infinity;
      this.#points[last] = NO_POINT;
    }
  }

  #isBeyond(slot: number, separation: number, point: number): boolean {
    const held = this.#separations[slot];
    return held > separation || (held === separation && this.#points[slot] > point);
  }

  #replaceTop(separation: number, point: number, size: number): void {
    const separations = this.#separations;
    const points = this.#points;
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && this.#isBeyond(child + 1, separations[child], points[child])) {
        child++;
      }
      if (!this.#isBeyond(child, separation, point)) {
        break;
      }
      separations[slot] = separations[child];
      points[slot] = points[child];
      slot = child;
    }
    separations[slot] = separation;
    points[slot] = point;
  }
}

/** All points within a radius. */
export class RadiusCollector implements Collector {
  readonly limit: number;
  readonly #radius: number;
  readonly #isManhattan: boolean;
  #points: number[] = [];

  constructor(radius: number, isManhattan: boolean) {
    this.#radius = radius;
    this.#isManhattan = isManhattan;
    this.limit = isManhattan ? radius : radius * radius * (1 + 4 * Number.EPSILON);
  }

  wants(separation: number): boolean {
    return separation <= this.limit;
  }

  add(separation: number, point: number): void {
    if (this.#isManhattan || Math.sqrt(separation) <= this.#radius) {
      this.#points.push(point);
    }
  }

  /** Gives the points in ascending order, and is then as new. */
  drain(): Int32Array {
    const points = new Int32Array(this.#points).sort();
    this.#points = [];
    return points;
  }
}
