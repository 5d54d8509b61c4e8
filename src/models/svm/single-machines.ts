// The models that solve one dual problem.
import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { givenNumbers } from '../../data/rows/row-facts.js';
import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { takePoints } from '../../numerics/neighbours/points.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import {
  CONTAMINATION_PARAM,
  DETECTOR,
  DETECTOR_DOC,
  detectorFit,
  detectorOperations,
  detectorTags,
} from '../shared/detector.js';
import { storedPointsOf, weightedPoints, type WeightedPoints } from '../shared/points.js';
import { costScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { type Expansion, kernelSums, kernelSumsAsync, showingSupportVectors } from './expansion.js';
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
import { type DualProblem, solveDual } from './smo.js';

type DualVariables = Omit<DualProblem, 'kernel' | 'points'>;

async function trainMachine(
  name: string,
  model: KernelOptions,
  training: WeightedPoints,
  variables: DualVariables,
  context: FitContext,
): Promise<{ fitted: Expansion; report: Convergence & { supportRows: Int32Array } }> {
  const { points } = training;
  await context.pause();
  const kernel = kernelOf(model, training);
  const solution = await solveDual({ ...variables, kernel, points }, solverOptions(model, context));
  const { supports, coefficients, intercept } = solution;
  return {
    fitted: { kernel, supportVectors: takePoints(points, supports), coefficients, intercept },
    report: { ...convergenceOf(name, [solution], context), supportRows: supports },
  };
}

/** Two variables a row: one pulls the function up to the tube, the other down. */
function tubeVariables(
  { weights }: WeightedPoints,
  y: Float64Array,
  { cost, epsilon }: { readonly cost: number; readonly epsilon: number },
): DualVariables {
  const n = weights.length;
  const pointOf = allRows(2 * n).map((i) => i % n);
  const bounds = gatherNumbers(weights, pointOf).map((weight) => cost * weight);
  return {
    pointOf,
    targets: bounds.map((_, i) => y[i % n] + (i < n ? -epsilon : epsilon)),
    lower: bounds.map((bound, i) => (i < n ? 0 : -bound)),
    upper: bounds.fill(0, n),
  };
}

/** Variables between 0 and 1 that sum to ν·n. */
function oneClassVariables(n: number, nu: number): DualVariables {
  const zeros = new Float64Array(n);
  const start = zeros.map((_, i) => Math.max(0, Math.min(1, nu * n - i)));
  return { pointOf: allRows(n), targets: zeros, lower: zeros, upper: zeros.map(() => 1), start };
}

function noveltyScores(fitted: Expansion, X: Table): Float64Array {
  return kernelSums(fitted, storedPointsOf(X)).map((value) => -value);
}

/** Support vector regression with a kernel. */
export const EpsilonSVR = defineModel({
  ...SVM,
  name: 'EpsilonSVR',
  kind: 'deterministic',
  doc:
    'Support vector regression with a kernel, which ignores errors of up to epsilon. The options ' +
    'cost, epsilon and tolerance are in the units of the target, and their defaults suit a ' +
    `standardised one. ${SOLVER_DOC}`,
  params: {
    cost: COST_PARAM,
    epsilon: param.number({
      doc: 'The largest error that costs nothing.',
      default: 0.1,
      min: 0,
      tune: { lower: 0.01, upper: 1, scale: 'log' },
    }),
    ...KERNEL_PARAMS,
  },
  target: vectorOf(Infinite),
  async fit(model, data, context) {
    warnOfSmallWeights('EpsilonSVR', data.weights, costScale(model), context);
    const training = weightedPoints(data.X, data.weights);
    const variables = tubeVariables(training, data.y, model);
    const { fitted, report } = await trainMachine(
      'EpsilonSVR',
      model,
      training,
      variables,
      context,
    );
    return { fitted, report: { ...report, supportRows: givenNumbers(data, report.supportRows) } };
  },
  predict: (fitted, X) => kernelSums(fitted, storedPointsOf(X)),
  fittedParams: (fitted) => showingSupportVectors(fitted),
});
/** An instance of {@link EpsilonSVR}. */
export type EpsilonSVR = InstanceType<typeof EpsilonSVR>;

/** Scores a row by how far it lies outside a boundary around the training rows. */
export const OneClassSVM = defineModel({
  ...DETECTOR,
  name: 'OneClassSVM',
  doc:
    'Detects outliers with a one-class support vector machine, which draws a boundary around ' +
    'most training rows. The score is 0 on that boundary and positive outside it, but ' +
    `contamination, not nu, decides which rows are called outliers. ${SOLVER_DOC} ${DETECTOR_DOC}`,
  isScaleSensitive: true,
  tags: detectorTags(...SVM.tags),
  params: {
    nu: param.number({
      doc: 'At most this share of the rows lie outside the boundary, and at least this share support it.',
      default: 0.5,
      above: 0,
      max: 1,
      tune: { lower: 0.05, upper: 0.7 },
    }),
    ...KERNEL_PARAMS,
    contamination: CONTAMINATION_PARAM,
  },
  async fit(model, { X }, context) {
    const training = weightedPoints(X, undefined);
    const variables = oneClassVariables(X.nRows, model.nu);
    const { fitted, report } = await trainMachine(
      'OneClassSVM',
      model,
      training,
      variables,
      context,
    );
    const sums = await kernelSumsAsync(fitted, training.points, () => context.pause());
    return detectorFit(
      fitted,
      sums.map((value) => -value),
      model,
      report,
    );
  },
  ...detectorOperations(noveltyScores),
  fittedParams: (fitted) => showingSupportVectors(fitted),
});
/** An instance of {@link OneClassSVM}. */
export type OneClassSVM = InstanceType<typeof OneClassSVM>;
