import type { Memo } from '../../core/declaration.js';
import type { Model, Prediction } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { sameValue } from '../../core/walk.js';
import { isVectorSource } from '../../data/columns/column.js';
import { Vector } from '../../data/columns/vector.js';
import { type Data, nRowsOf, toData } from '../../data/data.js';
import { type TrainingData, withFeatures } from '../../data/training-data.js';
import { trainingOutput } from '../../machines/cross-fitting.js';
import { type Fit, staticFit, type Training } from '../../machines/fit.js';
import { ingestInto } from '../../machines/ingest-batch.js';
import {
  importancesOf,
  inverseTransformWith,
  lossesOf,
  predictWith,
  transformWith,
} from '../../machines/operations.js';
import { derivedFrom } from '../../support/derived.js';
import { locateError, locating, MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { cached } from '../../support/values.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { reportsOf } from '../../wrapping/members.js';
import { usableBy } from '../../wrapping/train-members.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';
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
type Reports = Record<string, unknown>;

/** The model of a fit never changes, so its stages are worked out once. */
function fixedStages(pipeline: object): Stages {
  return derivedFrom(pipeline, stagesOf);
}

function fitOf(fits: Fits, step: NamedStep): Fit {
  return step.traits.kind === 'static' ? staticFit(step.model) : fits[step.name];
}

function inStep<T>(step: NamedStep, work: () => T): T {
  return locating(`Step '${step.name}'`, work);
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

function warnOfIgnoredWeights(
  { name, traits }: NamedStep,
  { weights }: TrainingData,
  context: WrapperContext,
): void {
  if (
    !traits.supportsWeights &&
    traits.operations.includes('predict') &&
    weights?.some((w) => w !== weights[0])
  ) {
    context.warn(
      `Pipeline: the step '${name}' takes no weights, so only the steps before it use them. Leave them out, or use another model.`,
    );
  }
}

async function trainSteps(
  pipeline: object,
  given: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fits, Reports>> {
  const { before, main } = fixedStages(pipeline);
  warnOfIgnoredWeights(main, given, context);
  const fitted: Record<string, Fit> = {};
  const trainings: Training[] = [];
  let data = given;
  for (const step of [...before, main]) {
    const options = { name: step.name, isNested: false, isShared: step !== main };
    const fit = await context
      .train(step.model, usableBy(step.model, data), options)
      .catch((error: unknown) => Promise.reject(locateError(error, `Step '${step.name}'`)));
    const training = context.trainingOf(fit)!;
    trainings.push(training);
    if (step.traits.kind !== 'static') {
      fitted[step.name] = fit;
    }
    if (step !== main) {
      const X = inStep(step, () => keepingRows(data.X, trainingOutput(training)));
      data = withFeatures(data, X, (all) => transformStep(fitted, step, all));
    }
  }
  // After a cross-fitted step, the training rows get other values than `transform` gives them.
  const isCrossFitted =
    main.traits.operations.includes('transform') &&
    trainings.some(({ crossFitted }) => crossFitted);
  const deferredOutput = isCrossFitted ? (): Data => trainingOutput(trainings.at(-1)!) : undefined;
  return { fitted, report: reportsOf(fitted), deferredOutput };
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
export const PipelineModel = defineWrapper({
  name: 'Pipeline',
  package: MLTS,
  doc:
    'Chains transformers, plain functions and perhaps a supervised model into one model. ' +
    'Build it with `pipeline`; its options are its steps.',
  listedAs: 'unsupervised',
  validate: findPipelineProblem,
  wraps: (pipeline) => [stagesOf(pipeline).main.model],
  traits: pipelineTraits,
  fit: trainSteps,
  own: {
    rest: param.of(aStep, { doc: 'A step.' }),
    ingestOptions(model) {
      const { main, after } = fixedStages(model);
      return [main, ...after].map(({ name }) => name);
    },
    async ingest(model, batch, { fitted }, context) {
      const { before, main } = fixedStages(model);
      const transform = (X: Data): Data => transformThrough(before, fitted, X);
      const data = usableBy(main.model, withFeatures(batch, transform(batch.X), transform));
      const fit = await ingestInto(fitOf(fitted, main), data, context, main.model);
      const fits = { ...fitted, [main.name]: fit };
      return { fitted: fits, report: reportsOf(fits) };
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
  },
}) as unknown as new (steps?: object) => Model<{
  name: 'Pipeline';
  kind: 'unsupervised';
  prediction: Prediction;
  output: Data;
  fittedParams: Reports;
  report: Reports;
}>;
