import type { FitContext } from '../../core/context.js';
import { warnUnlessConverged } from '../../core/convergence.js';
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { classesOf } from '../../data/columns/levels.js';
import type { Data } from '../../data/data.js';
import type { RowFacts } from '../../data/rows/row-facts.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { viewData } from '../../data/training-data.js';
import { shifted, weighted } from '../../numerics/arrays/vector.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { mean } from '../../numerics/statistics/statistics.js';
import { type FittedClassifier, fittedOn, type Linear } from './linear-fit.js';

/** Rows to learn from. */
export interface Problem<Y extends Data = Float64Array> extends RowFacts {
  readonly X: Table;
  readonly y: Y;
  readonly weights: Float64Array | undefined;
}

/** What a solver found. */
export interface Solution extends Linear, Convergence {}

/** The options that every iterative linear model has. */
export interface SolverSettings {
  readonly fitIntercept: boolean;
  readonly maxIterations: number;
  readonly tolerance: number;
}

/** Some rows of a problem. */
export function someRows<Y extends Data>(problem: Problem<Y>, rows: Int32Array): Problem<Y> {
  const view = viewData(problem, rows);
  return { ...view, weights: view.weights };
}

/** The target less its mean, if there is an intercept to take that up. */
export function centred(
  y: Float64Array,
  weights: Float64Array | undefined,
  fitIntercept: boolean,
): { values: Float64Array; centre: number } {
  const centre = fitIntercept ? mean(y, weights) : 0;
  return { values: shifted(y, -centre), centre };
}

/** The codes of the classes that have weight. */
export function presentCodes({ y, weights }: Problem<Categorical>): Int32Array {
  const counts = levelCounts(y, weights);
  return allRows(counts.length).filter((code) => counts[code] > 0);
}

/** For each row, the place of its class in `present`, or −1. */
export function ranksAmong(y: Categorical, present: Int32Array): Int32Array {
  const rankOf = new Int32Array(y.levels.length).fill(-1);
  present.forEach((code, rank) => rankOf.fill(rank, code, code + 1));
  const ranks = new Int32Array(y.length);
  for (let row = 0; row < ranks.length; row++) {
    ranks[row] = rankOf[y.codes[row]];
  }
  return ranks;
}

/** How many outputs a classifier of so many classes has. */
export function outputCount(nClasses: number): number {
  return nClasses > 2 ? nClasses : nClasses - 1;
}

/** The `fitted` of a classifier. */
export function fittedClassifier(
  { X, y }: Problem<Categorical>,
  present: Int32Array,
  linear: Linear,
): FittedClassifier {
  return { ...fittedOn(X, linear), ...classesOf(y), present };
}

/** Warns unless the solver converged, and gives the part of a report that says so. */
export function reportConvergence(
  name: string,
  { converged, iterations }: Convergence,
  context: FitContext,
  fix = 'Raise maxIterations, tolerance or lambda.',
): Convergence {
  warnUnlessConverged(name, { converged, iterations }, context, fix);
  return { converged, iterations };
}

/** The target, centred if there is an intercept, over its root mean square. */
export function standardTarget(
  { y, weights }: Problem,
  fitIntercept: boolean,
): { values: Float64Array; centre: number; spread: number } {
  const { values, centre } = centred(y, weights, fitIntercept);
  const spread = Math.sqrt(mean(weighted(values, values), weights)) || 1;
  return { values: values.map((value) => value / spread), centre, spread };
}

/** A function for a standard target, as one for the target itself. */
export function toTargetScale(
  { coefficients, intercepts }: Linear,
  { centre, spread }: { centre: number; spread: number },
): Linear {
  return {
    coefficients: coefficients.map((value) => value * spread),
    intercepts: intercepts.map((value) => value * spread + centre),
  };
}
