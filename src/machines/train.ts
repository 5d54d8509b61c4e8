import type { Acceleration, FitContext } from '../core/context.js';
import type { FitResult, LearnerDeclaration } from '../core/declaration.js';
import type { Model } from '../core/model.js';
import { refusePlaceholders } from '../core/placeholder.js';
import { validateStructs } from '../core/struct.js';
import { declarationOf, fieldsOf, isSettled, nameOf, settle, traitsOf } from '../core/traits.js';
import { clone, sameValue } from '../core/walk.js';
import { conform, layoutOf } from '../data/typing/conform.js';
import { type Data, toData, viewRows } from '../data/data.js';
import { messageOf, MltsError } from '../support/errors.js';
import type { Fit, Training } from './fit.js';
import { fitDataFor } from './fit-data.js';
import { requireOperation, transformWith } from './operations.js';
import { checkTrainingData, sameData, type TrainingData } from './training-data.js';

/** A private, validated copy of a model. */
export function snapshot<M extends Model>(model: M): M {
  refusePlaceholders(nameOf(model), model);
  const copy = clone(model);
  validateStructs(copy);
  return copy;
}

function contextFor(model: Model, context: FitContext): FitContext {
  const { acceleration } = model as { acceleration?: Acceleration };
  const isOverride = declarationOf(model).params.acceleration?.kind === 'acceleration';
  return isOverride && acceleration !== 'auto' ? context.with({ acceleration }) : context;
}

/** Runs a model's own code, so that whatever goes wrong in it names the model. */
async function guarded<T>(model: Model, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof MltsError) {
      throw cause;
    }
    const message = `${nameOf(model)} failed to train: ${messageOf(cause)}`;
    throw new MltsError('FIT_FAILED', message, { cause });
  }
}

function toTraining<M extends Model>(
  base: Omit<Fit<M>, 'fitted' | 'report'>,
  result: FitResult,
  data: TrainingData,
): Training<M> {
  if (!('fitted' in Object(result))) {
    const message = `${nameOf(base.model)}: fit must return an object of the form { fitted }.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  let fit: Fit<M> = { ...base, fitted: result.fitted, report: result.report };
  const { inverseTransform, isWrapper } = declarationOf(fit.model);
  if (
    inverseTransform &&
    !isWrapper &&
    traitsOf(fit.model).operations.includes('inverseTransform')
  ) {
    const sample = transformWith(fit, viewRows(data.X, Int32Array.of(0)));
    fit = { ...fit, output: layoutOf(sample as Data) };
  }
  return { fit, data, canUpdate: true, cache: result.cache, output: result.trainingOutput };
}

async function trainCold<M extends Model>(
  model: M,
  data: TrainingData,
  context: FitContext,
): Promise<Training<M>> {
  const declaration = declarationOf(model) as LearnerDeclaration;
  context.info(`Training ${declaration.name}.`);
  const fitData = fitDataFor(declaration, data);
  const result = await guarded(model, () => declaration.fit(fieldsOf(model), fitData, context));
  const base = { model, input: layoutOf(data.X), target: data.y && layoutOf(data.y) };
  return toTraining(base, result, data);
}

async function trainWarm<M extends Model>(
  model: M,
  previous: Training,
  context: FitContext,
): Promise<Training<M> | undefined> {
  const declaration = declarationOf(model) as LearnerDeclaration;
  const { fit, data, cache } = previous;
  if (!declaration.update || !previous.canUpdate || declarationOf(fit.model) !== declaration) {
    return undefined;
  }
  previous.canUpdate = false;
  context.info(`Updating ${declaration.name}.`, 2);
  const last = { model: fieldsOf(fit.model), fitted: fit.fitted, report: fit.report, cache };
  const fitData = fitDataFor(declaration, data);
  const result = await guarded(model, () =>
    declaration.update?.(fieldsOf(model), fitData, last, context),
  );
  return result && toTraining({ ...fit, model }, result, data);
}

/** The fit of a static model, which has nothing to learn. */
export function staticFit<M extends Model>(model: M): Fit<M> {
  return { model, fitted: undefined, report: undefined };
}

/**
 * The one way in which models are trained. Given the `previous` training on the same data, it
 * returns that very object if the hyperparameters are unchanged, and otherwise tries a warm restart.
 */
export async function train<M extends Model>(
  model: M,
  given: TrainingData,
  context: FitContext,
  previous?: Training,
): Promise<Training<M>> {
  const data = usedData(model, given);
  const canRestart = previous !== undefined && sameData(previous.data, data);
  if (canRestart && sameValue(previous.fit.model, model)) {
    return previous as Training<M>;
  }
  const own = isSettled(model) ? model : settle(snapshot(model));
  if (declarationOf(own).kind === 'static') {
    return { fit: staticFit(own), data, canUpdate: false, cache: undefined };
  }
  checkTrainingData(nameOf(own), traitsOf(own), data);
  await context.pause();
  const ownContext = contextFor(own, context);
  const warm = canRestart ? await trainWarm(own, previous, ownContext) : undefined;
  return warm ?? trainCold(own, data, ownContext);
}

/** A model never sees a target that it has not asked for. */
export function usedData(model: Model, data: TrainingData): TrainingData {
  return data.y && !traitsOf(model).targetInFit ? { ...data, y: undefined } : data;
}

/** The training rows as the next step should see them. They are computed once. */
export function trainingOutput(training: Training): Data {
  training.output ??= toData(transformWith(training.fit, training.data.X));
  return training.output;
}

/** A fit that has also learned from further rows. They are matched to the first by name. */
export async function ingestInto<M extends Model>(
  fit: Fit<M>,
  given: TrainingData,
  context: FitContext,
): Promise<Fit<M>> {
  const { model, input, target } = fit;
  requireOperation(model, 'ingest');
  const declaration = declarationOf(model) as Required<LearnerDeclaration>;
  if (!declaration.isWrapper) {
    refusePlaceholders(declaration.name, model);
  }
  const X = input ? conform(given.X, input) : given.X;
  const data = { ...given, X, y: target && given.y && conform(given.y, target) };
  checkTrainingData(declaration.name, traitsOf(model), data);
  const last = { model: fieldsOf(model), fitted: fit.fitted, report: fit.report, cache: undefined };
  const fitData = fitDataFor(declaration, data);
  const result = await guarded(model, () =>
    declaration.ingest(fieldsOf(model), fitData, last, contextFor(model, context)),
  );
  return toTraining(fit, result, data).fit;
}
