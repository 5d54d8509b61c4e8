import type { FitContext } from '../core/context.js';
import type { FittedParamsOf, Model, ReportOf, WrapperTypes } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { param, type Values } from '../core/param.js';
import { hasPath, paramAtPath, withPaths } from '../core/paths.js';
import { listOf } from '../core/rules.js';
import { aModel, nameOf, traitsOf } from '../core/traits.js';
import { clone, sameExcept, sameValue } from '../core/walk.js';
import type { TrainingData } from '../data/training-data.js';
import { chooseMeasures } from '../machines/choose-measures.js';
import type { Fit, Training } from '../machines/fit.js';
import { train } from '../machines/train.js';
import { aMeasure } from '../measures/definition/define-measure.js';
import { foldsFor, requireScorable } from '../resampling/evaluate.js';
import { Scorer } from '../resampling/scorer.js';
import { Holdout } from '../resampling/simple-strategies.js';
import { aResampling } from '../resampling/strategy.js';
import { MltsError } from '../support/errors.js';
import { defineWrapper } from '../wrapping/define-wrapper.js';
import type { WrapperContext } from '../wrapping/wrapper-context.js';
import type { WrapperFit } from '../wrapping/wrapper-declaration.js';
import { aControl } from './control.js';
import { GL, InvalidValue, Patience, TimeLimit } from './criteria.js';
import { type Checkpoint, HoldoutTraining, type Validation } from './holdout-training.js';
import { findControlsProblem, type LoopResult, runControls } from './loop.js';
import { Step } from './training-controls.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'An iterative model, or a composite that holds one.' }),
  controls: param.of(listOf(aControl), {
    default: [
      new Step(),
      new Patience(),
      new GL(),
      new TimeLimit({ seconds: 108 }),
      new InvalidValue(),
    ],
    doc: 'Applied in order in every cycle, until one asks to stop.',
    trainingOnly: true,
  }),
  resampling: param.of(aResampling, {
    default: new Holdout(),
    nullable: true,
    doc: 'The split, made once, that losses are measured on. With null they are training losses.',
    trainingOnly: true,
  }),
  measure: param.of(aMeasure, {
    default: null,
    doc: 'The loss or score to watch; by default that of `evaluate`. A score is negated.',
    trainingOnly: true,
  }),
  retrain: param.boolean({
    default: true,
    doc: 'Whether to train on all rows at the best count, or keep the fit that was measured.',
  }),
  iterationParameter: param.string({
    default: null,
    doc: 'The dotted path of the option that counts iterations, if not the declared one.',
  }),
};

type Fields = Values<typeof PARAMS>;

/** What an {@link IteratedModel} found. */
export interface IterationReport<M extends Model = Model> extends LoopResult {
  /** The iteration count of the lowest loss; of equal ones, the first. */
  readonly bestIteration: number;
  /** The inner model with that count. */
  readonly bestModel: M;
  readonly bestReport: ReportOf<M>;
  /** The iteration count and the loss after each step. */
  readonly iterations: Int32Array;
  readonly losses: Float64Array;
}

function pathOf({ model, iterationParameter }: Fields): string {
  return iterationParameter ?? traitsOf(model).iterationParameter ?? '';
}

function findProblem(fields: Fields): string | undefined {
  const { model, resampling, measure } = fields;
  const path = pathOf(fields);
  if (!hasPath(model, path) || paramAtPath(model, path)?.kind !== 'integer') {
    const lack =
      path === '' ? 'declares no iteration parameter' : `has no integer option '${path}'`;
    return `${nameOf(model)} ${lack}. Name one with iterationParameter, or use an iterative model.`;
  }
  if (resampling === null && measure !== null) {
    return 'a measure needs rows to be measured on. Give a resampling too, such as new InSample().';
  }
  if (resampling === null && !traitsOf(model).operations.includes('trainingLosses')) {
    return `${nameOf(model)} has no training losses to watch. Give a resampling.`;
  }
  return findControlsProblem(fields.controls);
}

function validationOf(
  fields: Fields,
  data: TrainingData,
  context: FitContext,
): Validation | undefined {
  const { model, resampling } = fields;
  if (resampling === null) {
    return undefined;
  }
  const y = requireScorable(model, data);
  const traits = traitsOf(model);
  const [measure] = chooseMeasures('IteratedModel', fields, traits, y);
  const weights = measure.supportsWeights ? data.weights : undefined;
  return {
    folds: foldsFor('IteratedModel', [model], data, { resampling }, context),
    scorer: new Scorer(measure, { traits, y, context }, { weights }),
  };
}

function sameApartFrom(path: string, a: Model, b: Model): boolean {
  return a === b || sameValue(withPaths(a, { [path]: 0 }), withPaths(b, { [path]: 0 }));
}

/** Trains on all rows as the steps did, so that a schedule of learning rates is followed again. */
async function trainOnAllRows(
  steps: readonly Checkpoint[],
  path: string,
  data: TrainingData,
  context: FitContext,
): Promise<Training> {
  let training: Training | undefined;
  for (const [i, { model, iterations }] of steps.entries()) {
    if (i === steps.length - 1 || !sameApartFrom(path, model, steps[i + 1].model)) {
      training = await train(withPaths(model, { [path]: iterations }), data, context, training);
    }
  }
  return training!;
}

/** The steps of the last fit if only the controls or the inner model have changed, or else a new start. */
function stepsFor(fields: Fields, data: TrainingData, context: WrapperContext): HoldoutTraining {
  const path = pathOf(fields);
  const last = context.lastOptions as Fields | undefined;
  const steps = context.recall<HoldoutTraining>('steps');
  const isSameType = last?.model.constructor === fields.model.constructor && path === pathOf(last);
  if (steps && isSameType && sameExcept(fields, last, ['controls', 'model'])) {
    const isChanged = !sameApartFrom(path, fields.model, last.model);
    steps.resume(context.run.nested(), isChanged ? fields.model : undefined);
    return steps;
  }
  const setting = { data, validation: validationOf(fields, data, context.run) };
  return new HoldoutTraining(fields.model, path, setting, context.run.nested());
}

async function iterate(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fit, IterationReport>> {
  const search = context.keep('steps', [], stepsFor(fields, data, context));
  const outcome = await runControls(search, fields.controls, context.run);
  const { best, history } = search;
  if (!best) {
    const message =
      `IteratedModel found no finite loss (${outcome.stoppedBy.join(' ')}) ` +
      `Lower the learning rate, or check that the held-out rows have every class.`;
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  const steps = history.slice(0, best.step + 1);
  const retrains = fields.retrain && fields.resampling !== null;
  const training = retrains
    ? await trainOnAllRows(steps, pathOf(fields), data, context.run.nested())
    : best.training;
  const fit = context.adopt(training);
  const report = {
    ...outcome,
    nIterations: search.iterations,
    bestIteration: history[best.step].iterations,
    bestModel: clone(fit.model),
    bestReport: fit.report,
    iterations: Int32Array.from(history, (step) => step.iterations),
    losses: Float64Array.from(history, (step) => step.loss),
  };
  return { fitted: fit, report };
}

/** A model that iterates `M` until its controls stop it. */
export type IteratedModel<M extends Model = Model> = Omit<Fields, 'model'> & { model: M } & Model<
    WrapperTypes<'IteratedModel', M, FittedParamsOf<M>, IterationReport<M>>
  >;

/** Finds out how many iterations a model needs, by training it until its controls say stop. */
export const IteratedModel = defineWrapper({
  name: 'IteratedModel',
  package: MLTS,
  doc:
    'Trains an iterative model step by step until its controls say stop, and keeps the ' +
    'iteration count of the lowest held-out loss.',
  tags: ['early stopping'],
  params: PARAMS,
  validate: findProblem,
  traits: ({ resampling }, { targetInFit }) => ({
    targetInFit: targetInFit || resampling !== null,
    iterationParameter: null,
  }),
  fit: iterate,
  ingests: true,
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => IteratedModel<M>;
