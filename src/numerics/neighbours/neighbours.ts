// Exact neighbour searches among finite points, dense or sparse. Whichever method runs, the answer is
// that of a plain float64 loop over all pairs; only cosines of sparse rows with fills differ from it,
// by rounding. Memory is linear in the rows.
import type { Matrix } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import { checkShapes, type Workspace } from '../wasm/workspace.js';
import { type Job, runAtOnce, runWithPauses } from './job.js';
import { nearestByTree, withinByTree } from './kd-tree.js';
import {
  measured,
  type MeasuredRows,
  type Metric,
  separationOf,
  separationWithin,
} from './metrics.js';
import {
  type Collector,
  NearestCollector,
  type Neighbours,
  offer,
  RadiusCollector,
  type Search,
  type SearchProblem,
  type Visitor,
} from './neighbour-collectors.js';
import { Screen } from './neighbour-screen.js';
import { areSparse, densePoints, pointBlock, type Points, storedWidth } from './points.js';
import { sparseSearch } from './sparse-search.js';

export { type Metric, METRICS } from './metrics.js';
export type { Neighbours } from './neighbour-collectors.js';

/** `'index'` needs sparse points, and `'tree'` a metric other than the cosine. */
type Method = 'plain' | 'tree' | 'screen' | 'index';

/** What every search takes. */
export interface NeighbourOptions {
  /** Default `'euclidean'`. */
  readonly metric?: Metric;
  /** By default the one that promises to be quickest. */
  readonly method?: Method;
  /** Awaited between blocks of queries, by the searches that are async. */
  readonly pause?: Pause;
}

/** What a search for the nearest points takes. */
export interface NearestOptions extends NeighbourOptions {
  /** Whether query i is point i, and is not its own neighbour. Its duplicates still are. */
  readonly excludeSelf?: boolean;
}

/** About so many coordinates are compared between two pauses. */
const BLOCK_WORK = 2 ** 26;
const MAX_BLOCK_ROWS = 64;
/** With fewer queries, arranging the points costs more than it saves. */
const MIN_SCREEN_QUERIES = 6;
const MIN_TREE_QUERIES = 500;
/** Sparse points with at most so many cells for each stored one are quicker to search densely. */
const MAX_DENSE_GROWTH = 8;

function problemOf(points: Points, queries: Points, options: NearestOptions): SearchProblem {
  checkShapes('a neighbour search', points.columns === queries.columns);
  const { metric = 'euclidean', excludeSelf = false } = options;
  return { points, queries, metric, excludeSelf };
}

function quickestMethod({ points, queries, metric }: SearchProblem, k: number): Method {
  const areFew = queries.rows < MIN_SCREEN_QUERIES;
  if (areSparse(points) && (areFew || points.columns > MAX_DENSE_GROWTH * storedWidth(points))) {
    return 'index';
  }
  if (areFew || points.columns === 0) {
    return 'plain';
  }
  // The tree keeps its neighbours in a sorted list, which takes time quadratic in k.
  const doesTreePay = points.rows > 100 * 2 ** points.columns && k * k < points.rows;
  return doesTreePay && metric !== 'cosine' && queries.rows >= MIN_TREE_QUERIES ? 'tree' : 'screen';
}

function denseProblem(problem: SearchProblem): SearchProblem<Matrix> {
  const points = densePoints(problem.points);
  const queries = problem.queries === problem.points ? points : densePoints(problem.queries);
  return { ...problem, points, queries };
}

function offerAll(
  points: MeasuredRows,
  queries: MeasuredRows,
  collectors: readonly Collector[],
): void {
  collectors.forEach((collector, i) => {
    for (let point = 0; point < points.rows; point++) {
      offer(collector, separationOf(points, point, queries, i), point);
    }
  });
}

function searchBy(
  method: Method,
  problem: SearchProblem,
  blockRows: number,
  workspace: Workspace,
): Search {
  const { points, queries, metric } = problem;
  if (method === 'index' && areSparse(points)) {
    return sparseSearch(points, problem);
  }
  const dense = measured(densePoints(points), metric);
  const screen = method === 'screen' ? new Screen(dense, blockRows, workspace) : undefined;
  return (first, collectors) => {
    const block = measured(densePoints(pointBlock(queries, first, collectors.length)), metric);
    return screen ? screen.search(block, collectors) : offerAll(dense, block, collectors);
  };
}

function collectingJob<C extends Collector>(
  problem: SearchProblem,
  method: Method,
  newCollector: () => C,
  finish: (query: number, collector: C) => void,
): Job {
  const { points, queries, excludeSelf } = problem;
  // The screen compares about 16 coordinates in the time that the index takes for one.
  const width = method === 'index' ? 16 * (storedWidth(points) + 1) : points.columns;
  const affordable = 4 * Math.ceil(BLOCK_WORK / 4 / (points.rows * width));
  const blockRows = Math.min(queries.rows, MAX_BLOCK_ROWS, affordable);
  return {
    size: method === 'screen' ? Screen.size(points, blockRows) : 0,
    *steps(workspace) {
      const search = searchBy(method, problem, blockRows, workspace);
      const collectors = Array.from({ length: blockRows }, newCollector);
      for (let first = 0; first < queries.rows; first += blockRows) {
        const block = collectors.slice(0, queries.rows - first);
        block.forEach((collector, i) => (collector.self = excludeSelf ? first + i : -1));
        search(first, block);
        block.forEach((collector, i) => finish(first + i, collector));
        yield;
      }
    },
  };
}

/** A job, and what it fills. The distances are separations until {@link withDistances}. */
function nearestJob(
  points: Points,
  queries: Points,
  wanted: number,
  options: NearestOptions,
): [Job, Neighbours] {
  const problem = problemOf(points, queries, options);
  const k = Math.max(0, Math.min(wanted, points.rows - Number(problem.excludeSelf)));
  const indices = new Int32Array(queries.rows * k);
  const distances = new Float64Array(queries.rows * k);
  const found = { k, indices, distances };
  const method = options.method ?? quickestMethod(problem, k);
  if (method === 'tree') {
    return [nearestByTree(denseProblem(problem), found), found];
  }
  const finish = (query: number, collector: NearestCollector): void =>
    collector.drain(indices, distances, query * k);
  return [collectingJob(problem, method, () => new NearestCollector(k), finish), found];
}

function withDistances(found: Neighbours, { metric = 'euclidean' }: NearestOptions): Neighbours {
  const { distances } = found;
  if (metric === 'euclidean') {
    for (let at = 0; at < distances.length; at++) {
      distances[at] = Math.sqrt(distances[at]);
    }
  }
  return found;
}

/** The `k` points nearest to each query. */
export function nearestNeighbours(
  points: Points,
  queries: Points,
  k: number,
  options: NearestOptions = {},
): Neighbours {
  const [job, found] = nearestJob(points, queries, k, options);
  runAtOnce(job);
  return withDistances(found, options);
}

/** As {@link nearestNeighbours}, for a fit: it awaits `pause` between blocks of queries. */
export async function nearestNeighboursAsync(
  points: Points,
  queries: Points,
  k: number,
  options: NearestOptions = {},
): Promise<Neighbours> {
  const [job, found] = nearestJob(points, queries, k, options);
  await runWithPauses(job, options.pause);
  return withDistances(found, options);
}

/** Lends `visit` the points at most `radius` from each query. Neither come in any set order. */
export function neighboursWithin(
  points: Points,
  queries: Points,
  radius: number,
  visit: Visitor,
  options: NeighbourOptions = {},
): Promise<void> {
  const problem = problemOf(points, queries, options);
  const limit = separationWithin(radius, problem.metric);
  const method = options.method ?? quickestMethod(problem, 1);
  const finish = (query: number, collector: RadiusCollector): void =>
    visit(query, collector.drain());
  const job =
    method === 'tree'
      ? withinByTree(denseProblem(problem), limit, visit)
      : collectingJob(problem, method, () => new RadiusCollector(limit), finish);
  return runWithPauses(job, options.pause);
}
