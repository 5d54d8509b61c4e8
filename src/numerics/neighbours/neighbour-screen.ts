// Compares every pair on a grid of small integers, where sums are exact and quick, and
// measures in float64 only the pairs that may be wanted.
import type { Matrix } from '../arrays/matrix.js';
import { type MeasuredRows, separationOf } from './metrics.js';
import { type Collector, NearestCollector, offer } from './neighbour-collectors.js';
import { Grid } from './neighbour-grid.js';
import type { Workspace } from '../wasm/workspace.js';

const PANEL = 8;
const GROUP = 4;
/** So many words of panels stay in the cache while all groups of a block pass over them. */
const CHUNK_SIZE = 2 ** 13;
/** The thresholds that no pair exceeds, and that all do. */
const NONE_PASS = 2 ** 31 - 1;
const ALL_PASS = -(2 ** 31);

/** From so many columns on, measuring a pair costs far more than ranking it by its score on the grid. */
const MIN_RANKED_COLUMNS = 256;

/** The words of an item: its offset or threshold, and its coordinates in twos. */
function heightOf({ columns }: Pick<Matrix, 'columns'>): number {
  return 1 + Math.ceil(columns / 2);
}

/** The places of the `k` greatest scores. */
function greatestOf(scores: Int32Array, k: number): Int32Array {
  const best = new NearestCollector(k);
  for (let at = 0; at < scores.length; at++) {
    offer(best, -scores[at], at);
  }
  const places = new Int32Array(k);
  best.drain(places, new Float64Array(k), 0);
  return places;
}

/** A search among dense points of any number of dimensions but 0. */
export class Screen {
  readonly #points: MeasuredRows;
  readonly #workspace: Workspace;
  readonly #grid: Grid;
  readonly #height: number;
  readonly #panels: Int32Array;
  readonly #groups: Int32Array;
  /** The squared length of each query on the grid. */
  readonly #squares: Float64Array;
  /** Which pairs of a panel and a group have passed, or else their scores. */
  readonly #mask: Int32Array;

  /** The room that it needs in its workspace. */
  static size(points: Pick<Matrix, 'rows' | 'columns'>, blockRows: number): number {
    return (
      Math.ceil(((points.rows + PANEL + blockRows + GROUP) * heightOf(points)) / 2) + PANEL * GROUP
    );
  }

  /** It takes up to `blockRows` queries at a time. */
  constructor(points: MeasuredRows, blockRows: number, workspace: Workspace) {
    this.#points = points;
    this.#workspace = workspace;
    this.#grid = new Grid(points);
    this.#height = heightOf(points);
    this.#panels = workspace.integers(Math.ceil(points.rows / PANEL) * PANEL * this.#height);
    this.#groups = workspace.integers(Math.ceil(blockRows / GROUP) * GROUP * this.#height);
    this.#squares = new Float64Array(blockRows);
    this.#mask = workspace.integers(PANEL * GROUP);
    for (let point = 0; point < points.rows; point++) {
      const at = this.#place(point, PANEL);
      const square = this.#pack(points, point, this.#panels, at, PANEL);
      this.#panels[at] = points.metric === 'manhattan' ? 0 : -Math.floor(square / 2);
    }
  }

  /** Offers points to the collector of each query. It skips only unwanted ones. */
  search(queries: MeasuredRows, collectors: readonly Collector[]): void {
    this.#groups.fill(0);
    for (let slot = 0; slot < this.#groups.length / this.#height; slot++) {
      this.#groups[this.#place(slot, GROUP)] = NONE_PASS;
    }
    collectors.forEach((collector, slot) => this.#loadQuery(queries, slot, collector));
    const nPanels = this.#panels.length / (PANEL * this.#height);
    const step = Math.ceil(CHUNK_SIZE / (PANEL * this.#height));
    const nRanked = this.#offerBestFirst(queries, collectors);
    for (let start = nRanked; start < nPanels; start += step) {
      for (let slot = 0; slot < collectors.length; slot += GROUP) {
        this.#scan(queries, collectors, slot, start, Math.min(nPanels, start + step));
      }
    }
  }

  /**
   * Searches the first panels of wide points, and counts them. In the order of the rows, the nearest
   * so far would change many times. Those that score best are nearly the right ones at once.
   */
  #offerBestFirst(queries: MeasuredRows, collectors: readonly Collector[]): number {
    const { rows, columns } = this.#points;
    const k = collectors[0].capacity + 1;
    const count = Math.min(rows, 2 * PANEL * Math.floor(columns / PANEL));
    if (columns < MIN_RANKED_COLUMNS || count < 2 * k) {
      return 0;
    }
    const nPanels = Math.ceil(count / PANEL);
    const scores = this.#scoresOf(collectors.length, nPanels);
    collectors.forEach((collector, slot) => {
      const own = scores.subarray(slot * nPanels * PANEL, slot * nPanels * PANEL + count);
      const measure = (point: number): number => {
        offer(collector, separationOf(this.#points, point, queries, slot), point);
        own[point] = ALL_PASS;
        return this.#threshold(this.#squares[slot], collector, 0);
      };
      let threshold = ALL_PASS;
      greatestOf(own, k).forEach((point) => (threshold = measure(point)));
      for (let point = 0; point < count; point++) {
        threshold = own[point] > threshold ? measure(point) : threshold;
      }
      this.#groups[this.#place(slot, GROUP)] = threshold;
    });
    return nPanels;
  }

  /** The scores of the first panels, query after query. */
  #scoresOf(nQueries: number, nPanels: number): Int32Array {
    const width = nPanels * PANEL;
    const scores = new Int32Array(Math.ceil(nQueries / GROUP) * GROUP * width);
    for (let panel = 0; panel < nPanels; panel++) {
      for (let slot = 0; slot < nQueries; slot += GROUP) {
        this.#workspace.kernels.scorePanel(
          Number(this.#points.metric === 'manhattan'),
          this.#height - 1,
          this.#panels.byteOffset + 4 * panel * PANEL * this.#height,
          this.#groups.byteOffset + 4 * slot * this.#height,
          this.#mask.byteOffset,
        );
        for (let pair = 0; pair < PANEL * GROUP; pair++) {
          scores[(slot + (pair >> 3)) * width + panel * PANEL + (pair & 7)] = this.#mask[pair];
        }
      }
    }
    return scores;
  }

  /** Where the offset or threshold of an item lies, among items that stand `width` abreast. */
  #place(item: number, width: number): number {
    const lane = item % width;
    return (item - lane) * this.#height + lane;
  }

  /** Writes the coordinates of a row below `at`, and gives their squared length. */
  #pack(from: MeasuredRows, row: number, to: Int32Array, at: number, width: number): number {
    const square = this.#grid.place(from, row);
    const { cells } = this.#grid;
    for (let word = 1; word < this.#height; word++) {
      to[at + word * width] = (cells[2 * word - 2] & 0xffff) | (cells[2 * word - 1] << 16);
    }
    return square;
  }

  #loadQuery(queries: MeasuredRows, slot: number, collector: Collector): void {
    const at = this.#place(slot, GROUP);
    this.#squares[slot] = this.#pack(queries, slot, this.#groups, at, GROUP);
    this.#groups[at] = this.#threshold(this.#squares[slot], collector, 0);
  }

  /** ‖p − q‖² is at most s just if p·q − ‖p‖²/2 is at least (‖q‖² − s)/2. */
  #threshold(square: number, collector: Collector, nextPoint: number): number {
    if (!collector.wants(0, nextPoint)) {
      return NONE_PASS;
    }
    const separation = this.#grid.separationFor(collector.limit);
    const least = this.#points.metric === 'manhattan' ? -separation : (square - separation) / 2;
    return Math.max(ALL_PASS, Math.floor(least) - 1);
  }

  #scan(
    queries: MeasuredRows,
    collectors: readonly Collector[],
    firstSlot: number,
    start: number,
    end: number,
  ): void {
    const points = this.#points;
    const { screenPanels } = this.#workspace.kernels;
    const mode = Number(points.metric === 'manhattan');
    const panels = this.#panels.byteOffset;
    const thresholds = firstSlot * this.#height;
    const group = this.#groups.byteOffset + 4 * thresholds;
    const mask = this.#mask.byteOffset;
    for (let panel = start; panel < end; panel++) {
      panel = screenPanels(mode, this.#height - 1, panels, panel, end, group, mask);
      for (let bits = panel < end ? this.#mask[0] : 0; bits !== 0; bits &= bits - 1) {
        const bit = 31 - Math.clz32(bits & -bits);
        const slot = firstSlot + (bit >> 3);
        const point = panel * PANEL + (bit & 7);
        if (point < points.rows) {
          offer(collectors[slot], separationOf(points, point, queries, slot), point);
          const threshold = this.#threshold(this.#squares[slot], collectors[slot], point);
          this.#groups[thresholds + (bit >> 3)] = threshold;
        }
      }
    }
  }
}
