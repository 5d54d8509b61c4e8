// Compares every pair in float32, and measures in float64 only those that may be wanted.
//
// With u = 2⁻²⁴, rounding the coordinates and summing d terms moves p·q − ‖p‖²/2 by less than
// (d + 4)u(‖p‖² + ‖q‖²), and ‖p − q‖₁ by less than (d + 4)u(‖p‖₁ + ‖q‖₁). The offsets and thresholds
// give away twice that, so no wanted pair is lost. Centring keeps those norms small.
import type { Matrix } from './matrix.js';
import { type Collector, offer, type Search, type SearchProblem } from './neighbour-collectors.js';
import type { Workspace } from './workspace.js';

const PANEL = 8;
const GROUP = 4;
/** So many float32 numbers of panels stay in the cache while all groups of a block pass over them. */
const CHUNK_SIZE = 2 ** 15;
const CENTRE_SAMPLE = 31;
/** Covers all that underflow can lose. */
const TINY = 2 ** -100;
/** A query with a greater norm could overflow, so it is not screened. */
const HUGE = 2 ** 100;

/** The medians of a few rows: unlike means, outliers do not move them. */
function centreOf({ rows, columns, data }: Matrix): Float64Array {
  const sample = new Float64Array(Math.min(rows, CENTRE_SAMPLE));
  return Float64Array.from({ length: columns }, (_, j) => {
    for (let i = 0; i < sample.length; i++) {
      sample[i] = data[Math.floor((i * rows) / sample.length) * columns + j];
    }
    return sample.sort()[sample.length >> 1];
  });
}

/** A power of two that brings the largest centred coordinate near to 2²⁰. */
function scaleOf({ rows, columns, data }: Matrix, centre: Float64Array): number {
  let largest = 2 ** -400;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      largest = Math.max(largest, Math.abs(data[i * columns + j] - centre[j]));
    }
  }
  return 2 ** (20 - Math.min(1024, Math.ceil(Math.log2(largest))));
}

function floats(workspace: Workspace, length: number): Float32Array {
  const { buffer, byteOffset } = workspace.vector(length / 2);
  return new Float32Array(buffer, byteOffset, length);
}

class Screen {
  readonly #problem: SearchProblem;
  readonly #workspace: Workspace;
  readonly #centre: Float64Array;
  readonly #scale: number;
  readonly #slack: number;
  readonly #height: number;
  readonly #panels: Float32Array;
  readonly #groups: Float32Array;
  readonly #norms: Float64Array;
  readonly #mask: Int32Array;

  constructor(problem: SearchProblem, blockRows: number, workspace: Workspace) {
    const { points } = problem;
    this.#problem = problem;
    this.#workspace = workspace;
    this.#centre = centreOf(points);
    this.#scale = scaleOf(points, this.#centre);
    this.#slack = (points.columns + 8) * 2 ** -22;
    this.#height = points.columns + 1;
    this.#panels = floats(workspace, Math.ceil(points.rows / PANEL) * PANEL * this.#height);
    this.#groups = floats(workspace, Math.ceil(blockRows / GROUP) * GROUP * this.#height);
    this.#norms = new Float64Array(blockRows);
    this.#mask = workspace.integers(1);
    const factor = problem.isManhattan ? this.#slack : (this.#slack - 1) / 2;
    for (let point = 0; point < points.rows; point++) {
      const at = this.#place(point, PANEL);
      this.#panels[at] = factor * this.#pack(points, point, this.#panels, at, PANEL);
    }
  }

  search(first: number, collectors: readonly Collector[]): void {
    this.#groups.fill(0);
    for (let slot = 0; slot < this.#groups.length / this.#height; slot++) {
      this.#groups[this.#place(slot, GROUP)] = Infinity;
    }
    collectors.forEach((collector, slot) => this.#loadQuery(first + slot, slot, collector));
    const nPanels = this.#panels.length / (PANEL * this.#height);
    const step = Math.ceil(CHUNK_SIZE / (PANEL * this.#height));
    for (let start = 0; start < nPanels; start += step) {
      for (let slot = 0; slot < collectors.length; slot += GROUP) {
        this.#scan(first, collectors, slot, start, Math.min(nPanels, start + step));
      }
    }
  }

  /** Where the offset or threshold of an item lies, among items that stand `width` abreast. */
  #place(item: number, width: number): number {
    const lane = item % width;
    return (item - lane) * this.#height + lane;
  }

  /** Writes the coordinates of a row below `at`, and gives its separation from the centre. */
  #pack(from: Matrix, row: number, to: Float32Array, at: number, width: number): number {
    const { columns, data } = from;
    let norm = 0;
    for (let j = 0; j < columns; j++) {
      const x = (data[row * columns + j] - this.#centre[j]) * this.#scale;
      to[at + (j + 1) * width] = Math.max(-HUGE, Math.min(HUGE, x));
      norm += this.#problem.isManhattan ? Math.abs(x) : x * x;
    }
    return norm;
  }

  #loadQuery(query: number, slot: number, collector: Collector): void {
    const at = this.#place(slot, GROUP);
    this.#norms[slot] = this.#pack(this.#problem.queries, query, this.#groups, at, GROUP);
    if (!(this.#norms[slot] < HUGE)) {
      for (let j = 1; j < this.#height; j++) {
        this.#groups[at + j * GROUP] = 0;
      }
    }
    this.#groups[at] = this.#threshold(this.#norms[slot], collector, 0);
  }

  #threshold(norm: number, collector: Collector, nextPoint: number): number {
    if (!collector.wants(0, nextPoint)) {
      return Infinity;
    }
    if (!(norm < HUGE)) {
      return -Infinity;
    }
    const limit = collector.limit * this.#scale * (1 + this.#slack);
    return this.#problem.isManhattan
      ? -limit - this.#slack * norm - TINY
      : ((1 - this.#slack) * norm - limit * this.#scale) / 2 - TINY;
  }

  #scan(
    first: number,
    collectors: readonly Collector[],
    firstSlot: number,
    start: number,
    end: number,
  ): void {
    const problem = this.#problem;
    const { rows, columns } = problem.points;
    const { screenPanels } = this.#workspace.kernels;
    const mode = Number(problem.isManhattan);
    const panels = this.#workspace.address(this.#panels);
    const thresholds = firstSlot * this.#height;
    const group = this.#workspace.address(this.#groups) + 4 * thresholds;
    const mask = this.#workspace.address(this.#mask);
    for (let panel = start; panel < end; panel++) {
      panel = screenPanels(mode, columns, panels, panel, end, group, mask);
      for (let bits = panel < end ? this.#mask[0] : 0; bits !== 0; bits &= bits - 1) {
        const bit = 31 - Math.clz32(bits & -bits);
        const slot = firstSlot + (bit >> 3);
        const point = panel * PANEL + (bit & 7);
        if (point < rows) {
          offer(problem, first + slot, point, collectors[slot]);
          const threshold = this.#threshold(this.#norms[slot], collectors[slot], point);
          this.#groups[thresholds + (bit >> 3)] = threshold;
        }
      }
    }
  }
}

/** The room that {@link screenedSearch} needs in its workspace. */
export function screenSize({ rows, columns }: Matrix, blockRows: number): number {
  return Math.ceil(((rows + PANEL + blockRows + GROUP) * (columns + 1)) / 2) + 1;
}

/** A search for any number of dimensions but 0, and up to `blockRows` queries at a time. */
export function screenedSearch(
  problem: SearchProblem,
  blockRows: number,
  workspace: Workspace,
): Search {
  const screen = new Screen(problem, blockRows, workspace);
  return (first, collectors) => screen.search(first, collectors);
}
