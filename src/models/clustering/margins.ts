import { type Matrix, rowOf } from '../../numerics/matrix.js';
import { dot } from '../../numerics/vector.js';
import type { Cloud } from './cloud.js';

/** How many rows, and how many centres, the screen takes side by side. */
const PANEL = 8;
const GROUP = 4;

function roundUp(count: number, multiple: number): number {
  return multiple * Math.ceil(count / multiple);
}

/**
 * Hamerly's bound. A row's margin is a lower bound on how much nearer its own centre is than any
 * other. Once the centres' moves use it up, a float32 screen with a bound on its error renews it.
 * Only a row that is left with none can change its label, so only that needs exact distances.
 */
export class Margins {
  readonly values: Float64Array;
  readonly labels: Int32Array;
  readonly #cloud: Cloud;
  readonly #centers: Matrix;
  /** Lengths are divided by this, so that they suit float32. */
  readonly #unit: number;
  readonly #panels: number;
  readonly #groups: number;
  readonly #losses: Float64Array;
  #longest = 0;

  /** The room that it needs in the workspace. */
  static size(n: number, p: number, k: number): number {
    return (roundUp(n, PANEL) * (p + 4) + roundUp(k, GROUP) * (p + 1)) / 2 + k;
  }

  /** `centers` must lie in the cloud's workspace. */
  constructor(cloud: Cloud, centers: Matrix) {
    const { workspace, points, variance } = cloud;
    const { rows: k, columns: p } = centers;
    const height = roundUp(points.rows, PANEL);
    this.#cloud = cloud;
    this.#centers = centers;
    this.#unit = Math.sqrt(variance) || 1;
    this.#panels = workspace.address(workspace.vector((height * (p + 1)) / 2));
    this.#groups = workspace.address(workspace.vector((roundUp(k, GROUP) * (p + 1)) / 2));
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
    this.#pack(this.#centers, -2, GROUP, this.#groups);
    this.#longest = 0;
    for (let c = 0; c < moves.length; c++) {
      const centre = rowOf(this.#centers, c).map((value) => value / this.#unit);
      this.#longest = Math.max(this.#longest, dot(centre, centre));
    }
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
      this.#longest,
      this.#unit,
      workspace.address(this.labels),
      workspace.address(this.values),
      workspace.address(this.#losses),
    );
  }

  #pack({ rows, columns, data }: Matrix, gain: number, width: number, to: number): void {
    const { workspace } = this.#cloud;
    const from = workspace.address(data);
    workspace.kernels.packSideBySide(rows, columns, from, 1 / this.#unit, gain, width, to);
  }
}
