import type { FitContext } from '../core/context.js';
import type { LearnerDeclaration, Traits } from '../core/declaration.js';
import { hasInstances, recordInstances } from '../core/instances.js';
import type { Model } from '../core/model.js';
import { refusePlaceholders } from '../core/placeholder.js';
import { isSettled, settle } from '../core/settled.js';
import { findOption } from '../core/struct-info.js';
import { validateStructs } from '../core/struct.js';
import { declarationOf, fieldsOf, nameOf, traitsOf } from '../core/traits.js';
import { clone, fcollect, sameValue } from '../core/walk.js';
import {
  originOf,
  type TrainingData,
  withGroupColumns,
  withoutZeroWeights,
} from '../data/training-data.js';
import { layoutOf } from '../data/typing/conform.js';
import { callModel, toTraining } from './call-model.js';
import { staticFit, type Training } from './fit.js';
import { checkTrainingData } from './read-data.js';
import { sameData } from './same-data.js';

/** A private, validated copy of a model. */
export function snapshot<M extends Model>(model: M): M {
  refusePlaceholders(nameOf(model), model);
  const copy = clone(model);
  validateStructs(copy);
  return copy;
}

/** The model itself if it is settled, and else a settled copy. */
function settled<M extends Model>(model: M): M {
  return isSettled(model) ? model : settle(snapshot(model));
}

/** The names of the columns that the strategies inside a model take their groups from. */
export function groupColumnNames(model: Model): string[] {
  const names = fcollect(model).map((part) => {
    const option = findOption(part, ({ role }) => role === 'groups');
    return option && (part as Record<string, unknown>)[option];
  });
  return [...new Set(names.filter((name) => typeof name === 'string'))];
}

/** A model never sees a target that it has not asked for. */
export function usedData(model: Model, data: TrainingData): TrainingData {
  return data.y && !traitsOf(model).targetInFit ? { ...data, y: undefined } : data;
}

/** The data as a model gets it: no rows of weight 0, and for a wrapper a record of which rows it has. */
export function dataForFit(model: Model, given: TrainingData): TrainingData {
  const { kind, operations } = traitsOf(model);
  const labelsRows = kind === 'unsupervised' && operations.includes('predict');
  const data = withGroupColumns(withoutZeroWeights(given, labelsRows), groupColumnNames(model));
  return declarationOf(model).isWrapper && !data.origin
    ? { ...data, origin: originOf(data) }
    : data;
}

async function trainCold(
  model: Model,
  given: TrainingData,
  context: FitContext,
): Promise<Training> {
  const declaration = declarationOf(model) as LearnerDeclaration;
  const data = dataForFit(model, given);
  context.info(`Training ${declaration.name}.`);
  const result = await callModel(model, data, context, (...args) => declaration.fit(...args));
  const layouts = { input: layoutOf(data.X), target: data.y && layoutOf(data.y) };
  return toTraining({ model, ...layouts }, result, { given, data });
}

/** Whether a change from the model of `previous` to this one is offered to its `update`. */
export function canUpdate(previous: Training, model: Model): boolean {
  const declaration = declarationOf(model) as LearnerDeclaration;
  const isSameType = declarationOf(previous.fit.model) === declaration;
  return isSameType && declaration.update !== undefined && previous.cacheState !== 'spent';
}

async function trainWarm(
  model: Model,
  previous: Training,
  context: FitContext,
): Promise<Training | undefined> {
  // A warm restart may differ from a cold fit, as under a new learning rate. So a cache that is
  // elsewhere is rebuilt by repeating the last fit, lest the result depend on where that ran.
  const start =
    previous.cacheState === 'ready'
      ? previous
      : await trainCold(
          previous.fit.model,
          previous.given,
          context.nested().with({ verbosity: -1 }),
        );
  start.cacheState = 'spent';
  const { fit, given, cache } = start;
  const declaration = declarationOf(model) as Required<LearnerDeclaration>;
  const data = withGroupColumns(start.data, groupColumnNames(model));
  const last = { model: fieldsOf(fit.model), fitted: fit.fitted, report: fit.report, cache };
  context.info(`Updating ${declaration.name}.`, 2);
  const result = await callModel(model, data, context, (fields, fitData, own) =>
    declaration.update(fields, fitData, last, own),
  );
  return result && toTraining({ ...fit, model }, result, { given, data });
}

/**
 * The one way in which models are trained. Given the `previous` training on equal data, it returns
 * that very object if the options are unchanged, and otherwise tries a warm restart.
 */
export async function train<M extends Model>(
  model: M,
  data: TrainingData,
  context: FitContext,
  previous?: Training,
): Promise<Training<M>> {
  const given = usedData(model, data);
  const last = previous && sameData(previous.given, given) ? previous : undefined;
  if (last && sameValue(last.fit.model, model)) {
    return last as Training<M>;
  }
  const own = settled(model);
  if (declarationOf(own).kind === 'static') {
    return { fit: staticFit(own), given, data: given, cache: undefined, cacheState: 'spent' };
  }
  // Training step by step would otherwise scan the target at every step.
  if (!last || !sameNeeds(traitsOf(last.fit.model), traitsOf(own))) {
    checkTrainingData(nameOf(own), traitsOf(own), given);
  }
  await context.pause();
  const warm = last && canUpdate(last, own) ? await trainWarm(own, last, context) : undefined;
  const training = warm ?? (await trainCold(own, given, context));
  // What a user's control or strategy did to itself during the fit is no change of options.
  fcollect(own).filter(hasInstances).forEach(recordInstances);
  return training as Training<M>;
}

function sameNeeds(a: Traits, b: Traits): boolean {
  const needs = ['input', 'target', 'targetInFit', 'supportsWeights', 'supportsInfinity'] as const;
  return needs.every((need) => a[need] === b[need]);
}

/** As {@link train}, but the candidates of a search train an equal model on a fold only once. */
export function trainShared(
  model: Model,
  data: TrainingData,
  context: FitContext,
  previous?: Training,
): Promise<Training> {
  if (!context.isInSearch || previous) {
    return train(model, data, context, previous);
  }
  const own = settled(model);
  const { X, ...rest } = usedData(own, data);
  return context.cache.get(X, 'training', [own, rest], async () => ({
    ...(await train(own, data, context)),
    cacheState: 'elsewhere' as const,
  }));
}
