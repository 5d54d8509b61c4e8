// Puts points on a grid of 16-bit integers, in a way that never draws two apart by more than rounding.
// Points beyond its reach are moved to its edge, and a projection on a box or a ball is a contraction.
// For the cosine metric it holds the rows scaled to length 1, whose squared distance is twice theirs.
import type { MeasuredRows, Metric } from './metrics.js';

/** The greatest length. Half the squared distance of any two points then fits 31 bits. */
export const EUCLIDEAN_REACH = 32_000;
/** The greatest coordinate, so that differences fit 16 bits; and the greatest sum of coordinates. */
const MANHATTAN_REACH = 16_000;
const MANHATTAN_SUM = 2 ** 29;
const CENTRE_SAMPLE = 31;
const RADIUS_SAMPLE = 500;
/** The grid reaches twice as far as this share of the points lie, so that outliers leave it fine. */
const COVERED_SHARE = 0.98;
/** Any finer, and the squares of its steps would underflow in float64. */
export const LEAST_RADIUS = 2 ** -400;
const GREATEST_RADIUS = 2 ** 500;

/** Evenly spaced rows. */
export function sampleRows(rows: number, count: number): number[] {
  const length = Math.min(rows, count);
  return Array.from({ length }, (_, i) => Math.floor((i * rows) / length));
}

/** What a row is divided by. A row of zeros stays at the origin, nearer to others than it counts. */
function divisorOf({ lengths }: MeasuredRows, row: number): number {
  return lengths?.[row] || 1;
}

/** The medians of a few rows: unlike means, outliers do not move them. */
function centreOf(points: MeasuredRows): Float64Array {
  const { rows, columns, data } = points;
  const sampled = sampleRows(rows, CENTRE_SAMPLE);
  const values = new Float64Array(sampled.length);
  return new Float64Array(columns).map((_, j) => {
    sampled.forEach((row, i) => (values[i] = data[row * columns + j] / divisorOf(points, row)));
    return values.sort()[values.length >> 1];
  });
}

function radiusOf(points: MeasuredRows, centre: Float64Array): number {
  const { rows, columns, data } = points;
  const squareAt = (row: number): number => {
    const divisor = divisorOf(points, row);
    let square = 0;
    for (let j = 0; j < columns; j++) {
      const gap = data[row * columns + j] / divisor - centre[j];
      square += gap * gap;
    }
    return square;
  };
  const squares = Float64Array.from(sampleRows(rows, RADIUS_SAMPLE), squareAt).sort();
  const covered = squares[Math.floor(COVERED_SHARE * squares.length)] || squares.at(-1) || 0;
  return Math.min(GREATEST_RADIUS, Math.max(LEAST_RADIUS, 2 * Math.sqrt(covered)));
}

/** A grid that suits some points. */
export class Grid {
  /** The coordinates that `place` has found, and a 0 after an odd number of them. */
  readonly cells: Int32Array;
  readonly #metric: Metric;
  readonly #centre: Float64Array;
  readonly #reach: number;
  readonly #scale: number;
  readonly #exact: Float64Array;
  /** What rounding can add to a distance, with a step to spare. */
  readonly #slack: number;

  constructor(points: MeasuredRows) {
    const { columns, metric } = points;
    const isManhattan = metric === 'manhattan';
    this.cells = new Int32Array(columns + (columns & 1));
    this.#metric = metric;
    this.#centre = centreOf(points);
    this.#reach = isManhattan
      ? Math.min(MANHATTAN_REACH, MANHATTAN_SUM / columns)
      : EUCLIDEAN_REACH;
    this.#scale = this.#reach / radiusOf(points, this.#centre);
    this.#exact = new Float64Array(columns);
    this.#slack = 1 + (isManhattan ? columns : Math.sqrt(columns));
  }

  /** Writes a row to `cells`, and gives their squared length. */
  place(points: MeasuredRows, row: number): number {
    const { columns, data } = points;
    const factor = 1 / divisorOf(points, row);
    const { cells } = this;
    const exact = this.#exact;
    const reach = this.#reach;
    let square = 0;
    for (let j = 0; j < columns; j++) {
      const scaled = (data[row * columns + j] * factor - this.#centre[j]) * this.#scale;
      exact[j] = scaled > reach ? reach : scaled < -reach ? -reach : scaled;
      square += exact[j] * exact[j];
    }
    const shrink = this.#metric === 'manhattan' ? 1 : Math.min(1, reach / Math.sqrt(square));
    let rounded = 0;
    for (let j = 0; j < columns; j++) {
      cells[j] = Math.floor(shrink * exact[j] + 0.5);
      rounded += cells[j] * cells[j];
    }
    return rounded;
  }

  /** The greatest separation on the grid of two points whose own is at most `limit`. */
  separationFor(limit: number): number {
    if (this.#metric === 'manhattan') {
      return limit * this.#scale + this.#slack;
    }
    const rounding = 4 * (this.#centre.length + 16) * Number.EPSILON;
    const square = this.#metric === 'cosine' ? 2 * limit + rounding : limit;
    const distance = Math.sqrt(square) * this.#scale + this.#slack;
    return distance * distance;
  }
}
