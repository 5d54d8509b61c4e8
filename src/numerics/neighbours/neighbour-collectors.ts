// What the methods of searching share.
import type { Metric } from './metrics.js';
import type { Points } from './points.js';

/** The two sides of a search. */
export interface SearchProblem<Rows extends Points = Points> {
  readonly points: Rows;
  readonly queries: Rows;
  readonly metric: Metric;
  readonly excludeSelf: boolean;
}

/** The neighbours of query i lie from `i * k` on, nearest first, and ties by lower index. */
export interface Neighbours {
  /** As asked for, unless there are fewer points to choose from. */
  readonly k: number;
  readonly indices: Int32Array;
  readonly distances: Float64Array;
}

/** Is lent the points near one query. */
export type Visitor = (query: number, indices: Int32Array) => void;

/** Keeps what it wants of the points that a search offers for one query. */
export interface Collector {
  /** No point of a greater separation is wanted. */
  readonly limit: number;
  /** How many points it keeps, or Infinity. */
  readonly capacity: number;
  /** The point that is the query itself and is left out, or −1. */
  self: number;
  /** If this is false, it is so for all greater separations and later points too. */
  wants(separation: number, point: number): boolean;
  /** Takes a point that it wants. */
  add(separation: number, point: number): void;
}

/** Offers points to the collectors of the queries from `first` on. It skips only unwanted ones. */
export type Search = (first: number, collectors: readonly Collector[]) => void;

/** Gives a collector a point, if it wants it. */
export function offer(collector: Collector, separation: number, point: number): void {
  if (collector.wants(separation, point) && point !== collector.self) {
    collector.add(separation, point);
  }
}

const NO_POINT = 2 ** 31 - 1;

/** The k nearest so far, in a heap with the farthest on top. */
export class NearestCollector implements Collector {
  self = -1;
  readonly #separations: Float64Array;
  readonly #points: Int32Array;

  constructor(k: number) {
    this.#separations = new Float64Array(k).fill(Infinity);
    this.#points = new Int32Array(k).fill(NO_POINT);
  }

  get capacity(): number {
    return this.#points.length;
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

/** All points up to a separation. */
export class RadiusCollector implements Collector {
  self = -1;
  readonly capacity = Infinity;
  readonly limit: number;
  #points: number[] = [];

  constructor(limit: number) {
    this.limit = limit;
  }

  wants(separation: number): boolean {
    return separation <= this.limit;
  }

  add(_: number, point: number): void {
    this.#points.push(point);
  }

  /** Gives the points, and is then as new. */
  drain(): Int32Array {
    const points = new Int32Array(this.#points);
    this.#points = [];
    return points;
  }
}
