import type { FitContext } from '../../core/context.js';
import type { FitResult, Memo } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { Prediction } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { sameValue } from '../../core/walk.js';
import { isVectorSource } from '../../data/columns/column.js';
import { type Data, nRowsOf, toData } from '../../data/data.js';
import { Vector } from '../../data/columns/vector.js';
import type { Fit, Training } from '../../machines/fit.js';
import {
  fittedParamsOf,
  importancesOf,
  inverseTransformWith,
  lossesOf,
  predictWith,
  transformWith,
} from '../../machines/operations.js';
import { trainTransformer } from '../../machines/reuse.js';
import { ingestInto, staticFit, train, trainingOutput } from '../../machines/train.js';
import type { TrainingData } from '../../machines/training-data.js';
import { locateError, MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { cached } from '../../support/values.js';
import {
  aStep,
  findPipelineProblem,
  type NamedStep,
  pipelineTraits,
  type Stages,
  stagesOf,
} from './pipeline-steps.js';

/** The fit of each step that learns, by name. */
type Fits = Readonly<Record<string, Fit>>;
type Trainings = ReadonlyMap<string, Training>;
type Reports = Record<string, unknown>;

const stagesOfFits = new WeakMap<object, Stages>();

/** The model of a fit never changes, so its stages are worked out once. */
function fixedStages(pipeline: object): Stages {
  return cached(stagesOfFits, pipeline, () => stagesOf(pipeline));
}

function fitOf(fits: Fits, step: NamedStep): Fit {
  return step.traits.kind === 'static' ? staticFit(step.model) : fits[step.name];
}

function inStep<T>(step: NamedStep, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw locateError(error, `Step '${step.name}'`);
  }
}

function keepingRows(input: Data, output: Data): Data {
  if (nRowsOf(output) !== nRowsOf(input)) {
    const message =
      `It turned ${plural(nRowsOf(input), 'row')} into ${nRowsOf(output)}, but a step must keep ` +
      `every row. Filter the data before the pipeline.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  return output;
}

function byName<T>(fits: Fits, view: (fit: Fit) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(fits).map(([name, fit]) => [name, view(fit)]));
}

function dataFor(step: NamedStep, X: Data, { y, weights }: TrainingData): TrainingData {
  return {
    X,
    y: step.traits.targetInFit ? y : undefined,
    weights: step.traits.supportsWeights ? weights : undefined,
  };
}

async function trainSteps(
  pipeline: object,
  data: TrainingData,
  context: FitContext,
  previous?: Trainings,
): Promise<FitResult<Fits, Reports, Trainings>> {
  const { before, main } = fixedStages(pipeline);
  const trainings = new Map<string, Training>();
  const fits: [string, Fit][] = [];
  let X = data.X;
  for (const step of [...before, main]) {
    const trainStep = step === main ? train : trainTransformer;
    const last = previous?.get(step.name);
    const training = await trainStep(step.model, dataFor(step, X, data), context, last).catch(
      (error: unknown) => Promise.reject(locateError(error, `Step '${step.name}'`)),
    );
    trainings.set(step.name, training);
    if (step.traits.kind !== 'static') {
      fits.push([step.name, training.fit]);
    }
    if (step !== main) {
      X = inStep(step, () => keepingRows(training.data.X, trainingOutput(training)));
    }
  }
  const fitted = Object.fromEntries(fits);
  const report = byName(fitted, (fit) => fit.report);
  return { fitted, report, cache: trainings, trainingOutput: outputOf(main, trainings) };
}

/** A transformer that takes the target may not give its training rows what it gives new ones. */
function outputOf(main: NamedStep, trainings: Trainings): Data | undefined {
  const tookTarget = [...trainings.values()].some(({ data }) => data.y);
  const transforms = main.traits.operations.includes('transform');
  return tookTarget && transforms ? trainingOutput(trainings.get(main.name)!) : undefined;
}

/** What a step last made of the memo's rows. */
interface StepMemo extends Memo {
  fit?: Fit;
  input?: Data;
  output?: Data;
}

function memoFor(step: NamedStep, memo: Memo | undefined): StepMemo | undefined {
  if (!memo) {
    return undefined;
  }
  memo.value ??= new Map();
  return cached(memo.value as Map<string, StepMemo>, step.name, () => ({}));
}

function sameFit(a: Fit | undefined, b: Fit): boolean {
  return a === b || (a !== undefined && !a.input && !b.input && sameValue(a.model, b.model));
}

function transformStep(fits: Fits, step: NamedStep, input: Data, memo?: StepMemo): Data {
  const fit = fitOf(fits, step);
  if (memo?.output && memo.input === input && sameFit(memo.fit, fit)) {
    return memo.output;
  }
  const output = inStep(step, () =>
    keepingRows(input, toData(transformWith(fit, input, { passUnseen: true }))),
  );
  Object.assign(memo ?? {}, { fit, input, output });
  return output;
}

function transformThrough(steps: readonly NamedStep[], fits: Fits, X: Data, memo?: Memo): Data {
  return steps.reduce((input, step) => transformStep(fits, step, input, memoFor(step, memo)), X);
}

function predictMain(fits: Fits, main: NamedStep, input: Data, memo?: StepMemo): Prediction {
  if (memo && memo.input !== input) {
    Object.assign(memo, { input, value: undefined });
  }
  return inStep(main, () => predictWith(fitOf(fits, main), input, { memo, passUnseen: true }));
}

function postProcess(yhat: Prediction, step: NamedStep): Prediction {
  const output = inStep(step, () => transformWith(staticFit(step.model), yhat));
  return output instanceof Vector && !isVectorSource(output) ? output : toData(output);
}

/** The class behind {@link pipeline}. */
export const PipelineModel = defineModel({
  name: 'Pipeline',
  package: MLTS,
  kind: 'unsupervised',
  isWrapper: true,
  doc:
    'Chains transformers, plain functions and perhaps a supervised model into one model. ' +
    'Build it with `pipeline`; its options are its steps.',
  params: {},
  rest: param.of(aStep, { doc: 'A step.' }),
  validate: findPipelineProblem,
  traits: pipelineTraits,
  fit: (model, data, context) => trainSteps(model, data, context),
  update: (model, data, { cache }, context) => trainSteps(model, data, context, cache),
  async ingest(model, data, { fitted }, context) {
    const { before, main } = fixedStages(model);
    const X = transformThrough(before, fitted, data.X);
    const fit = await ingestInto(fitOf(fitted, main), dataFor(main, X, data), context);
    const fits = { ...fitted, [main.name]: fit };
    return { fitted: fits, report: byName(fits, ({ report }) => report) };
  },
  predict(fits, X, { model, memo }) {
    const { before, main, after } = fixedStages(model);
    const input = transformThrough(before, fits, X, memo);
    const ofMain = memoFor(main, memo);
    if (ofMain && after.length === 0) {
      ofMain.recycled = memo?.recycled;
    }
    return after.reduce(postProcess, predictMain(fits, main, input, ofMain));
  },
  innerFit(fits, X, { model }) {
    const { before, main } = fixedStages(model);
    return { fit: fitOf(fits, main), X: transformThrough(before, fits, X) };
  },
  transform(fits, X, { model }) {
    const { before, main } = fixedStages(model);
    return transformThrough([...before, main], fits, X);
  },
  inverseTransform: (fits, output, { model }) =>
    fixedStages(model).all.reduceRight(
      (data: Data, step) => inStep(step, () => inverseTransformWith(fitOf(fits, step), data)),
      output,
    ),
  featureImportances: (fits, { model }) => importancesOf(fitOf(fits, fixedStages(model).main)),
  trainingLosses: (fits, { model }) => lossesOf(fitOf(fits, fixedStages(model).main)),
  fittedParams: (fits) => byName(fits, fittedParamsOf),
});
