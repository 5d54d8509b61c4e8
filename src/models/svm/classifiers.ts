import type { FitContext } from '../../core/context.js';
import type { FitData } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { givenNumbers, groupsToKeep } from '../../data/rows/row-facts.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { scoresOfPresent } from '../../distributions/decision-scores.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { Random } from '../../support/random.js';
import { weightedPoints } from '../shared/points.js';
import { costScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { calibrate, type Calibration, couple, pairProbability } from './calibration.js';
import {
  type ClassProblem,
  forEachDecision,
  type PairMachines,
  trainPairs,
} from './one-against-one.js';
import { showingSupportVectors } from './expansion.js';
import {
  convergenceOf,
  COST_PARAM,
  KERNEL_PARAMS,
  kernelOf,
  type KernelOptions,
  SOLVER_DOC,
  solverOptions,
  SVM,
} from './options.js';

function problemOf(
  model: KernelOptions & { readonly cost: number },
  data: FitData<Table, Categorical>,
  context: FitContext,
): ClassProblem {
  const { X, y, weights } = data;
  const training = weightedPoints(X, weights);
  return {
    ...training,
    y,
    codes: y.codes,
    rows: givenNumbers(data, allRows(X.nRows)),
    groups: groupsToKeep(data),
    kernel: kernelOf(model, training),
    cost: model.cost,
    solver: solverOptions(model, context),
  };
}

/**
 * Of two classes, the value of their machine. Of more, each class's votes, plus less than a third of
 * a vote for the sum of its margins, which orders classes with equal votes.
 */
function classMargins(fitted: PairMachines, X: Table): Float64Array[] {
  const zeros = (): Float64Array => new Float64Array(X.nRows);
  const votes = Array.from(fitted.present, zeros);
  const sums = Array.from(fitted.present, zeros);
  forEachDecision(fitted, X, (row, decisions) => {
    fitted.machines.forEach(({ first, second }, m) => {
      votes[decisions[m] > 0 ? second : first][row]++;
      sums[first][row] -= decisions[m];
      sums[second][row] += decisions[m];
    });
  });
  if (sums.length <= 2) {
    return sums.slice(1);
  }
  return sums.map((ofClass, k) =>
    ofClass.map((total, row) => votes[k][row] + total / (3 * (Math.abs(total) + 1))),
  );
}

/** A support vector classifier with a kernel. */
export const SVC = defineModel({
  ...SVM,
  name: 'SVC',
  kind: 'deterministic',
  doc:
    'A support vector classifier with a kernel. It trains a machine for each pair of classes and ' +
    `predicts the class with most votes, or of tied ones the first. ${SOLVER_DOC}`,
  params: { cost: COST_PARAM, ...KERNEL_PARAMS },
  target: vectorOf(Finite),
  async fit(model, data, context) {
    warnOfSmallWeights('SVC', data.weights, costScale(model), context);
    const { fitted, pairs, supportRows } = await trainPairs(problemOf(model, data, context));
    return { fitted, report: { ...convergenceOf('SVC', pairs, context), supportRows } };
  },
  predict(fitted, X) {
    const codes = new Int32Array(X.nRows);
    const votes = new Int32Array(fitted.present.length);
    forEachDecision(fitted, X, (row, decisions) => {
      votes.fill(0);
      fitted.machines.forEach(({ first, second }, m) => votes[decisions[m] > 0 ? second : first]++);
      codes[row] = fitted.present[argMax(votes)];
    });
    return new Categorical(codes, fitted);
  },
  decisionScores: (fitted, X) => scoresOfPresent(fitted, classMargins(fitted, X), X.nRows),
  fittedParams: (fitted) => showingSupportVectors(fitted),
});
/** An instance of {@link SVC}. */
export type SVC = InstanceType<typeof SVC>;

/** A support vector classifier with a kernel that predicts probabilities. */
export const ProbabilisticSVC = defineModel({
  ...SVM,
  name: 'ProbabilisticSVC',
  kind: 'probabilistic',
  doc:
    'A support vector classifier with a kernel that predicts probabilities. For each pair of ' +
    "classes it fits Platt's sigmoid to values from five-fold cross-validation, and then couples " +
    'the pairs. So it trains about five times as long as SVC, and near a boundary its most ' +
    `likely class can differ from SVC's. ${SOLVER_DOC}`,
  params: { cost: COST_PARAM, ...KERNEL_PARAMS, rng: param.seed() },
  target: vectorOf(Finite),
  async fit(model, data, context) {
    warnOfSmallWeights('ProbabilisticSVC', data.weights, costScale(model), context);
    const problem = problemOf(model, data, context);
    const { fitted, pairs, supportRows } = await trainPairs(problem);
    const calibrations: Calibration[] = [];
    const solves: Convergence[] = [...pairs];
    for (const [m, pair] of pairs.entries()) {
      const result = await calibrate(problem, pair, new Random(model.rng, 'pair', m));
      calibrations.push(result.calibration);
      solves.push(...result.solves);
    }
    const report = { ...convergenceOf('ProbabilisticSVC', solves, context), supportRows };
    return { fitted: { ...fitted, calibrations }, report };
  },
  predict(fitted, X) {
    const { present, machines, calibrations, levels } = fitted;
    const probabilities = new Float64Array(X.nRows * levels.length);
    forEachDecision(fitted, X, (row, decisions) => {
      const ofPairs = decisions.map((value, m) => pairProbability(calibrations[m], value));
      couple(present.length, machines, ofPairs).forEach((probability, k) => {
        probabilities[row * levels.length + present[k]] = probability;
      });
    });
    return new UnivariateFiniteVector(probabilities, fitted);
  },
  fittedParams: (fitted) => showingSupportVectors(fitted),
});
/** An instance of {@link ProbabilisticSVC}. */
export type ProbabilisticSVC = InstanceType<typeof ProbabilisticSVC>;
