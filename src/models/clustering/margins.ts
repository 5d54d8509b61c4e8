import { type Matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import {
  EUCLIDEAN_REACH as REACH,
  LEAST_RADIUS,
} from '../../numerics/neighbours/neighbour-grid.js';
import { dot } from '../../numerics/arrays/vector.js';
import type { Cloud } from './cloud.js';

/** How many rows, and how many centres, the screen takes side by side. */
const PANEL = 8;
const GROUP = 4;
/** More than halving two squared lengths, and a square root in float32, can change a distance. */
const HALVING_ERROR = 2;

function roundUp(count: number, multiple: number): number {
  return multiple * Math.ceil(count / multiple);
}

/** The words of a row on the grid. */
function wordsOf(p: number): number {
  return 1 + Math.ceil(p / 2);
}

/**
 * Hamerly's bound. A row's margin is a lower bound on how much nearer its own centre is than any
 * other. Once the centres' moves use it up, a screen on a grid of small integers renews it.
 * Only a row that is left with none can change its label, so only that needs exact distances.
 */
export class Margins {
  readonly values: Float64Array;
  readonly labels: Int32Array;
  readonly #cloud: Cloud;
  readonly #centers: Matrix;
  /** The length of a step of the grid. */
  readonly #unit: number;
  readonly #panels: number;
  readonly #groups: number;
  readonly #losses: Float64Array;
  /** What the grid can overstate a margin by, in its steps. */
  #slack = Infinity;

  /** The room that it needs in the workspace. */
  static size(n: number, p: number, k: number): number {
    return (roundUp(n, PANEL) * (wordsOf(p) + 3) + roundUp(k, GROUP) * wordsOf(p)) / 2 + k;
  }

  /** `centers` must lie in the cloud's workspace. */
  constructor(cloud: Cloud, centers: Matrix) {
    const { workspace, points, radius } = cloud;
    const { rows: k, columns: p } = centers;
    const height = roundUp(points.rows, PANEL);
    this.#cloud = cloud;
    this.#centers = centers;
    this.#unit = Math.max(radius, LEAST_RADIUS) / (0.99 * REACH);
    this.#panels = workspace.address(workspace.integers(height * wordsOf(p)));
    this.#groups = workspace.address(workspace.integers(roundUp(k, GROUP) * wordsOf(p)));
    this.values = workspace.vector(height).subarray(0, points.rows);
    this.labels = workspace.integers(height).subarray(0, points.rows);
    this.#losses = workspace.vector(k);
    this.#pack(points, 1, PANEL, this.#panels);
  }

  /** Forgets all margins, for centres that are new. */
  reset(): void {
    this.values.fill(0);
    this.follow(new Float64Array(this.#centers.rows));
  }

  /** Takes note of how far each centre has moved. Every row must then be renewed once. */
  follow(moves: Float64Array): void {
    const [largest, second = 0] = moves.toSorted().reverse();
    this.#losses.set(moves.map((move) => move + (move === largest ? second : largest)));
    this.#pack(this.#centers, -1, GROUP, this.#groups);
    // Means of rows lie within the grid, but centres that were given may not.
    const isWithin = (centre: Float64Array): boolean =>
      Math.sqrt(dot(centre, centre)) <= REACH * this.#unit;
    const ofDistance = Math.sqrt(this.#centers.columns) + HALVING_ERROR;
    this.#slack = rowsOf(this.#centers).every(isWithin) ? 2 * ofDistance : Infinity;
  }

  /** Brings the margins of some rows up to date. `first` must be a multiple of 8. */
  renew(first: number, end: number): void {
    const { workspace } = this.#cloud;
    workspace.kernels.renewMargins(
      first,
      end,
      this.#centers.columns,
      this.#centers.rows,
      this.#panels,
      this.#groups,
      this.#slack,
      this.#unit,
      this.labels.byteOffset,
      this.values.byteOffset,
      this.#losses.byteOffset,
    );
  }

  #pack({ rows, columns, data }: Matrix, sign: number, width: number, to: number): void {
    const { workspace } = this.#cloud;
    const from = workspace.address(data);
    workspace.kernels.packSideBySide(rows, columns, from, sign / this.#unit, width, to);
  }
}
