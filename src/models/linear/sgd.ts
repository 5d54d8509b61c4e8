import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { sameExcept } from '../../core/walk.js';
import type { Categorical } from '../../data/columns/categorical.js';
import {
  coefficientRows,
  type FittedClassifier,
  type FittedLinear,
  fittedOn,
  joinOutputs,
  type Linear,
  linearScores,
  predictProbabilities,
} from '../shared/linear-fit.js';
import {
  fittedClassifier,
  outputCount,
  presentCodes,
  type Problem,
  standardTarget,
  toTargetScale,
} from '../shared/problem.js';
import { warnOfSmallWeights } from '../shared/small-weights.js';
import { CLASSIFIER, INTERCEPT, l1Share, penalty, REGRESSOR } from './declaration.js';
import { descend, type DescentState, linearOf, startDescent, type StepLoss } from './descent.js';

const OPTIONS = {
  epochs: param.integer({
    default: 20,
    min: 1,
    doc: 'The passes over the rows. Raising it resumes training.',
  }),
  learningRate: param.number({
    role: 'learningRate',
    default: 0.1,
    above: 0,
    doc: 'The first step size.',
    tune: { lower: 0.003, upper: 1, scale: 'log' },
  }),
  decay: param.number({
    default: 0.5,
    min: 0,
    max: 1,
    doc: 'After t rows the step size is learningRate / (1 + t / 100) ^ decay.',
  }),
  lambda: penalty(
    1e-4,
    'The weight of the penalty on the standardised coefficients, against the mean loss.',
    0.1,
  ),
  l1Ratio: l1Share(0),
  ...INTERCEPT,
  rng: param.seed(),
};
type Options = Values<typeof OPTIONS>;

const REGRESSOR_OPTIONS = {
  loss: param.choice({
    values: ['squared', 'huber', 'epsilonInsensitive'],
    default: 'squared',
    doc: "`'huber'` is linear beyond `epsilon`. `'epsilonInsensitive'` is too, and is 0 within it.",
  }),
  epsilon: param.number({
    default: 0.1,
    above: 0,
    doc: 'Where those losses bend, in standard deviations of the target.',
  }),
  ...OPTIONS,
};
type RegressorOptions = Values<typeof REGRESSOR_OPTIONS>;

interface FittedSgdRegressor extends FittedLinear {
  readonly state: DescentState;
  /** The units of the target, from the first rows. */
  readonly units: { readonly centre: number; readonly spread: number };
}

/** Its state has outputs for all levels, as later rows may bring the absent ones. */
interface FittedSgdClassifier extends FittedClassifier {
  readonly state: DescentState;
}

type Last<O, Fitted> = { readonly model: O; readonly fitted: Fitted };

/** A row's step is in proportion to its weight. */
const STEP_SCALE = { options: '1 / learningRate' };

const SGD = {
  tags: ['linear', 'incremental'],
  iterationParameter: 'epochs',
  ingestOptions: ['epochs', 'learningRate', 'decay', 'lambda', 'l1Ratio', 'loss', 'epsilon', 'rng'],
} as const;

const METHOD =
  'It runs all its `epochs`, with no test of convergence: watch `trainingLosses()`, or wrap it in an ' +
  'IteratedModel. `ingest` makes one pass over further rows. Columns are standardised by the rows of ' +
  'the first fit, so those should be typical. Where nine cells in ten are 0, as in text, and the rest are not one-hot, a column ' +
  'with over 1% of zeros is only divided by its largest entry. A sparse table stays sparse, and gives the fit of ' +
  'its dense copy. No step overshoots its row, so no learning rate diverges.';

/** The epochs to add to the last fit, or 0 if it cannot be resumed. A new rate applies from here on. */
function epochsToAdd<O extends Options>(model: O, previous: O): number {
  const canResume = sameExcept<Options>(model, previous, ['epochs', 'learningRate']);
  return canResume ? Math.max(0, model.epochs - previous.epochs) : 0;
}

function residualLoss(targets: Float64Array, { loss, epsilon }: RegressorOptions): StepLoss {
  return loss === 'squared'
    ? { kind: 'huber', targets, epsilon: Infinity }
    : { kind: loss, targets, epsilon };
}

async function trainRegressor(
  model: RegressorOptions,
  problem: Problem,
  { from, passes }: { from?: FittedSgdRegressor; passes: number },
  context: FitContext,
): Promise<{ fitted: FittedSgdRegressor }> {
  warnOfSmallWeights('SGDRegressor', problem.weights, STEP_SCALE, context);
  const { centre, spread } = from?.units ?? standardTarget(problem, model.fitIntercept);
  const units = { centre, spread };
  const loss = residualLoss(
    problem.y.map((value) => (value - centre) / spread),
    model,
  );
  const start = from?.state ?? (await startDescent(problem, 1, model.fitIntercept));
  const state = await descend(start, problem, loss, { ...model, passes }, context);
  return {
    fitted: { ...fittedOn(problem.X, toTargetScale(linearOf(state), units)), state, units },
  };
}

/** Linear regression by stochastic gradient descent. */
export const SGDRegressor = defineModel({
  ...REGRESSOR,
  ...SGD,
  name: 'SGDRegressor',
  doc:
    'Linear regression by stochastic gradient descent, for data that comes in batches. The target is ' +
    `standardised, and the training losses are in those units. ${METHOD}`,
  params: REGRESSOR_OPTIONS,
  fit: (model: RegressorOptions, data: Problem, context: FitContext) =>
    trainRegressor(model, data, { passes: model.epochs }, context),
  update(
    model: RegressorOptions,
    data: Problem,
    previous: Last<RegressorOptions, FittedSgdRegressor>,
    context: FitContext,
  ) {
    const passes = epochsToAdd(model, previous.model);
    return passes > 0
      ? trainRegressor(model, data, { from: previous.fitted, passes }, context)
      : undefined;
  },
  ingest: (
    model: RegressorOptions,
    data: Problem,
    { fitted }: Last<RegressorOptions, FittedSgdRegressor>,
    context: FitContext,
  ) => trainRegressor(model, data, { from: fitted, passes: 1 }, context),
  // Restated, or the compiler would take the shared layout for the whole of `fitted`.
  predict: (fitted, X) => REGRESSOR.predict(fitted, X),
  fittedParams: (fitted) => REGRESSOR.fittedParams(fitted),
  featureImportances: (fitted) => REGRESSOR.featureImportances(fitted),
  trainingLosses: ({ state }: FittedSgdRegressor) => state.losses,
});
/** An instance of {@link SGDRegressor}. */
export type SGDRegressor = InstanceType<typeof SGDRegressor>;

function classLoss({ codes, levels }: Categorical, present: Int32Array): StepLoss {
  if (levels.length === 2) {
    return { kind: 'logistic', targets: codes };
  }
  const absent = Array.from(levels.keys()).filter((code) => !present.includes(code));
  return { kind: 'softmax', targets: codes, absent };
}

/** The outputs of the present classes, out of those of all levels. */
function amongPresent(all: Linear, present: Int32Array): Linear {
  if (present.length === 1) {
    return joinOutputs([]);
  }
  if (all.intercepts.length === 1) {
    return all;
  }
  const rows = coefficientRows(all);
  const outputs = Array.from(present, (code) => ({
    coefficients: rows[code],
    intercept: all.intercepts[code],
  }));
  if (outputs.length > 2) {
    return joinOutputs(outputs);
  }
  const [first, second] = outputs;
  const coefficients = second.coefficients.map((value, j) => value - first.coefficients[j]);
  return joinOutputs([{ coefficients, intercept: second.intercept - first.intercept }]);
}

async function trainClassifier(
  model: Options,
  problem: Problem<Categorical>,
  { from, passes }: { from?: FittedSgdClassifier; passes: number },
  context: FitContext,
): Promise<{ fitted: FittedSgdClassifier }> {
  warnOfSmallWeights('SGDClassifier', problem.weights, STEP_SCALE, context);
  const present = Int32Array.from(
    new Set([...(from?.present ?? []), ...presentCodes(problem)]),
  ).sort();
  const start =
    from?.state ??
    (await startDescent(problem, outputCount(problem.y.levels.length), model.fitIntercept));
  const state = await descend(
    start,
    problem,
    classLoss(problem.y, present),
    { ...model, passes },
    context,
  );
  return {
    fitted: {
      ...fittedClassifier(problem, present, amongPresent(linearOf(state), present)),
      state,
    },
  };
}

/** Logistic regression by stochastic gradient descent. */
export const SGDClassifier = defineModel({
  ...CLASSIFIER,
  ...SGD,
  name: 'SGDClassifier',
  kind: 'probabilistic',
  doc:
    'Logistic regression by stochastic gradient descent, for data that comes in batches. It is ' +
    'multinomial for three or more levels. A class has probability 0 until a row of it comes; the first ' +
    `target must list all levels. For the hinge loss, use LinearSVC. ${METHOD}`,
  params: OPTIONS,
  fit: (model: Options, data: Problem<Categorical>, context: FitContext) =>
    trainClassifier(model, data, { passes: model.epochs }, context),
  update(
    model: Options,
    data: Problem<Categorical>,
    previous: Last<Options, FittedSgdClassifier>,
    context: FitContext,
  ) {
    const passes = epochsToAdd(model, previous.model);
    return passes > 0
      ? trainClassifier(model, data, { from: previous.fitted, passes }, context)
      : undefined;
  },
  ingest: (
    model: Options,
    data: Problem<Categorical>,
    { fitted }: Last<Options, FittedSgdClassifier>,
    context: FitContext,
  ) => trainClassifier(model, data, { from: fitted, passes: 1 }, context),
  predict: (fitted, X) => predictProbabilities(fitted, X),
  decisionScores: (fitted, X) => linearScores(fitted, X),
  fittedParams: (fitted) => CLASSIFIER.fittedParams(fitted),
  featureImportances: (fitted) => CLASSIFIER.featureImportances(fitted),
  trainingLosses: ({ state }: FittedSgdClassifier) => state.losses,
});
/** An instance of {@link SGDClassifier}. */
export type SGDClassifier = InstanceType<typeof SGDClassifier>;
