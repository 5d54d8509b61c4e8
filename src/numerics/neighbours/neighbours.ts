// Exact neighbour searches among finite points. Whichever method runs, the answer is that of a plain
// float64 loop over all pairs. Memory is linear in the rows.
import { treeSearch } from './kd-tree.js';
import type { Matrix } from '../arrays/matrix.js';
import {
  type Collector,
  NearestCollector,
  offer,
  RadiusCollector,
  type Search,
  type SearchProblem,
} from './neighbour-collectors.js';
import { screenedSearch, screenSize } from './neighbour-screen.js';
import type { Pause } from '../solvers/solver.js';
import {
  checkShapes,
  withWorkspace,
  withWorkspaceSync,
  type Workspace,
} from '../wasm/workspace.js';

/** The ways to measure distance. */
export const METRICS = ['euclidean', 'manhattan'] as const;

/** One of {@link METRICS}. */
export type Metric = (typeof METRICS)[number];

/** What every search takes. */
export interface NeighbourOptions {
  /** Default `'euclidean'`. */
  readonly metric?: Metric;
  /** Whether query i is point i, and is not its own neighbour. Its duplicates still are. */
  readonly excludeSelf?: boolean;
  /** By default the one that promises to be quickest. */
  readonly method?: 'plain' | 'tree' | 'screen';
}

/** What searches in a fit take. */
export interface PausingOptions extends NeighbourOptions {
  readonly pause?: Pause;
}

/** The neighbours of query i lie from `i * k` on, nearest first, and ties by lower index. */
export interface Neighbours {
  /** As asked for, unless there are fewer points to choose from. */
  readonly k: number;
  readonly indices: Int32Array;
  readonly distances: Float64Array;
}

/** About so many coordinates are compared between two pauses. */
const BLOCK_WORK = 2 ** 26;
const MAX_BLOCK_ROWS = 64;
/** With fewer queries, arranging the points costs more than it saves. */
const MIN_SCREEN_QUERIES = 6;
const MIN_TREE_QUERIES = 1000;

/** A search that yields after each block of queries, and the room that it needs. */
interface Job {
  readonly size: number;
  steps(workspace: Workspace): Generator<void>;
}

function quickestMethod({ points, queries }: SearchProblem): NeighbourOptions['method'] {
  if (queries.rows < MIN_SCREEN_QUERIES || points.columns === 0) {
    return 'plain';
  }
  const doesTreePrune = points.rows > 500 * 2 ** points.columns;
  return doesTreePrune && queries.rows >= MIN_TREE_QUERIES ? 'tree' : 'screen';
}

function plainSearch(problem: SearchProblem): Search {
  return (first, collectors) =>
    collectors.forEach((collector, i) => {
      for (let point = 0; point < problem.points.rows; point++) {
        offer(problem, first + i, point, collector);
      }
    });
}

function searchJob<C extends Collector>(
  points: Matrix,
  queries: Matrix,
  options: NeighbourOptions,
  newCollector: () => C,
  finish: (query: number, collector: C) => void,
): Job {
  checkShapes('a neighbour search', points.columns === queries.columns);
  const isManhattan = options.metric === 'manhattan';
  const problem = { points, queries, isManhattan, excludeSelf: options.excludeSelf ?? false };
  const method = options.method ?? quickestMethod(problem);
  const affordable = 4 * Math.ceil(BLOCK_WORK / 4 / points.data.length);
  const blockRows = Math.min(queries.rows, MAX_BLOCK_ROWS, affordable);
  return {
    size: method === 'screen' ? screenSize(points, blockRows) : 0,
    *steps(workspace) {
      const search =
        method === 'screen'
          ? screenedSearch(problem, blockRows, workspace)
          : (method === 'tree' ? treeSearch : plainSearch)(problem);
      const collectors = Array.from({ length: blockRows }, newCollector);
      for (let first = 0; first < queries.rows; first += blockRows) {
        const block = collectors.slice(0, queries.rows - first);
        search(first, block);
        block.forEach((collector, i) => finish(first + i, collector));
        yield;
      }
    },
  };
}

function runWithPauses(job: Job, pause: Pause | undefined): Promise<void> {
  return withWorkspace(job.size, async (workspace) => {
    const steps = job.steps(workspace);
    while (!steps.next().done) {
      await pause?.();
    }
  });
}

function nearestJob(
  points: Matrix,
  queries: Matrix,
  wanted: number,
  options: NeighbourOptions,
): [Job, Neighbours] {
  const k = Math.max(0, Math.min(wanted, points.rows - (options.excludeSelf ? 1 : 0)));
  const indices = new Int32Array(queries.rows * k);
  const distances = new Float64Array(queries.rows * k);
  const finish = (query: number, collector: NearestCollector): void => {
    collector.drain(indices, distances, query * k);
    if (options.metric !== 'manhattan') {
      for (let at = query * k; at < (query + 1) * k; at++) {
        distances[at] = Math.sqrt(distances[at]);
      }
    }
  };
  const job = searchJob(points, queries, options, () => new NearestCollector(k), finish);
  return [job, { k, indices, distances }];
}

/** The `k` points nearest to each query. */
export function nearestNeighbours(
  points: Matrix,
  queries: Matrix,
  k: number,
  options: NeighbourOptions = {},
): Neighbours {
  const [job, found] = nearestJob(points, queries, k, options);
  withWorkspaceSync(job.size, (workspace) => Array.from(job.steps(workspace)));
  return found;
}

/** As {@link nearestNeighbours}, for a fit: it awaits `pause` between blocks of queries. */
export async function nearestNeighboursAsync(
  points: Matrix,
  queries: Matrix,
  k: number,
  options: PausingOptions = {},
): Promise<Neighbours> {
  const [job, found] = nearestJob(points, queries, k, options);
  await runWithPauses(job, options.pause);
  return found;
}

/**
 * Calls `visit` for each query in turn, with the points at most `radius` away, in ascending order.
 * `visit` may keep them, but all lists together can be quadratic in the rows.
 */
export function neighboursWithin(
  points: Matrix,
  queries: Matrix,
  radius: number,
  visit: (query: number, indices: Int32Array) => void,
  options: PausingOptions = {},
): Promise<void> {
  const job = searchJob(
    points,
    queries,
    options,
    () => new RadiusCollector(radius, options.metric === 'manhattan'),
    (query, collector) => visit(query, collector.drain()),
  );
  return runWithPauses(job, options.pause);
}
