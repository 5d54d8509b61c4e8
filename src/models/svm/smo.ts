// Sequential minimal optimisation, with the second-order choice of pairs of Fan, Chen and Lin (2005).
// With signed variables, classification, regression and the one-class problem all have one form:
// maximise tᵀβ − ½ βᵀKβ within bounds on each β, keeping Σβ as it starts.
import { allRows, gatherIntegers, gatherNumbers } from '../../data/rows/rows.js';
import type { KernelFunction } from '../../numerics/neighbours/kernel-functions.js';
import { type Points, storedWidth, takePoints } from '../../numerics/neighbours/points.js';
import type { Convergence, Pause } from '../../numerics/solvers/solver.js';
import { mean } from '../../numerics/statistics/statistics.js';
import { withWorkspace } from '../../numerics/wasm/workspace.js';
import { ActiveSet, type Checkpoint, type Variables } from './active-set.js';
import { finiteSums, kernelSumsAsync } from './expansion.js';
import { KernelCache } from './kernel-cache.js';

/** A dual problem. Its arrays have an entry for each variable. */
export interface DualProblem {
  readonly kernel: KernelFunction;
  readonly points: Points;
  /** The point of each variable. Several may share one. */
  readonly pointOf: Int32Array;
  readonly targets: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By default zeros. */
  readonly start?: Float64Array;
}

/** How hard the solver works. */
export interface SmoOptions {
  readonly tolerance: number;
  readonly maxIterations: number | null;
  /** In MiB. */
  readonly cacheSize: number;
  readonly pause: Pause;
}

/** The function Σ coefficient · k(point, x) + intercept, over the points in `supports`. */
export interface DualSolution extends Convergence {
  readonly supports: Int32Array;
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

const SHRINK_INTERVAL = 500;
/** About so many coordinates are read between two pauses. */
const PAUSE_WORK = 2 ** 21;

/** Sums `values` by point, and leaves out the zeros. */
function byPoint(
  { points, pointOf }: DualProblem,
  values: Float64Array,
): Pick<DualSolution, 'supports' | 'coefficients'> {
  const totals = new Float64Array(points.rows);
  pointOf.forEach((point, i) => (totals[point] += values[i]));
  const supports = allRows(points.rows).filter((point) => totals[point] !== 0);
  return { supports, coefficients: gatherNumbers(totals, supports) };
}

/** Computes the slopes of the `stale` variables from what has moved since a checkpoint. */
async function refreshSlopes(
  problem: DualProblem,
  { values, slopes }: Variables,
  since: Checkpoint,
  stale: Int32Array,
  pause: Pause,
): Promise<void> {
  const { kernel, points, pointOf } = problem;
  const moves = values.map((value, i) => value - since.values[i]);
  const { supports, coefficients } = byPoint(problem, moves);
  const expansion = { kernel, supportVectors: takePoints(points, supports), coefficients };
  const asked = Int32Array.from(new Set(gatherIntegers(pointOf, stale)));
  const queries = takePoints(points, asked);
  const sums = await kernelSumsAsync({ ...expansion, intercept: 0 }, queries, pause);
  const changes = new Float64Array(points.rows);
  asked.forEach((point, k) => (changes[point] = sums[k]));
  stale.forEach((i) => (slopes[i] = since.slopes[i] - changes[pointOf[i]]));
}

/** Steps until the active variables are optimal or `budget` is spent, and counts the steps. */
async function descend(
  active: ActiveSet,
  columns: number,
  budget: number,
  { tolerance, pause }: SmoOptions,
): Promise<number> {
  let steps = 0;
  let work = 0;
  for (; steps < budget && active.violation > tolerance; steps++) {
    if (steps % SHRINK_INTERVAL === 0) {
      active.shrink();
    }
    active.step();
    work += active.members.length * (columns + 4);
    if (work > PAUSE_WORK) {
      work = 0;
      await pause();
    }
  }
  active.store();
  return steps;
}

/** At the optimum, all variables between their bounds have the intercept as their slope. */
function interceptOf({ values, lower, upper, slopes }: Variables, all: ActiveSet): number {
  const free = slopes.filter((_, i) => values[i] > lower[i] && values[i] < upper[i]);
  return mean(free.length > 0 ? free : [all.highest, all.lowest].filter(Number.isFinite));
}

/** Solves a dual problem, until no pair of slopes breaks optimality by more than `tolerance`. */
export function solveDual(problem: DualProblem, options: SmoOptions): Promise<DualSolution> {
  const { points, pointOf, targets, lower, upper } = problem;
  const n = pointOf.length;
  const budget = options.maxIterations ?? Math.max(1e6, 100 * n);
  const values = problem.start?.slice() ?? new Float64Array(n);
  const variables = { values, lower, upper, slopes: targets.slice() };
  const size = KernelCache.size(points, n) + ActiveSet.size(n);
  return withWorkspace(size, async (workspace) => {
    await options.pause();
    await workspace.warm(size, options.pause);
    const cache = new KernelCache(workspace, problem, n, options.cacheSize * 2 ** 17);
    const active = new ActiveSet(workspace, variables, cache);
    if (problem.start) {
      const origin = { values: new Float64Array(n), slopes: targets };
      await refreshSlopes(problem, variables, origin, allRows(n), options.pause);
    }
    for (let iterations = 0; ;) {
      await options.pause();
      active.reset(pointOf);
      await options.pause();
      finiteSums(variables.slopes);
      const converged = active.violation <= options.tolerance;
      if (converged || iterations >= budget) {
        const intercept = interceptOf(variables, active);
        return { ...byPoint(problem, values), intercept, converged, iterations };
      }
      iterations += await descend(active, storedWidth(points), budget - iterations, options);
      if (active.checkpoint) {
        const fresh = new Set(active.members);
        const stale = allRows(n).filter((i) => !fresh.has(i));
        await refreshSlopes(problem, variables, active.checkpoint, stale, options.pause);
      }
    }
  });
}
