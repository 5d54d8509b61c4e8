import type { FitContext } from '../core/context.js';
import type { LearnerDeclaration } from '../core/declaration.js';
import type { Model } from '../core/model.js';
import { isPlaceholder, refusePlaceholders } from '../core/placeholder.js';
import { paramOf } from '../core/struct-info.js';
import { declarationOf, fieldsOf, nameOf, traitsOf } from '../core/traits.js';
import { sameField } from '../core/walk.js';
import type { TrainingData } from '../data/training-data.js';
import { conform } from '../data/typing/conform.js';
import { MltsError } from '../support/errors.js';
import { callModel, toTraining } from './call-model.js';
import type { Fit } from './fit.js';
import { requireOperation } from './operations.js';
import { checkTrainingData } from './read-data.js';
import { dataForFit } from './train.js';

/** The error for a `change` that further rows cannot follow. */
export function changedSinceLearning(name: string, change: string): MltsError {
  const message =
    `ingest: ${change} since ${name} last learned, and further rows cannot undo what was ` +
    `learned before. Change it back, or start afresh with machine(model, X, y).fit().`;
  return new MltsError('INVALID_OPTION', message);
}

/** Throws unless a fit of `last` can go on under the options of `model`. */
function checkChanges(last: Model, model: Model): void {
  const declaration = declarationOf(last) as LearnerDeclaration;
  if (declarationOf(model) !== declaration) {
    throw changedSinceLearning(declaration.name, `the model has become a ${nameOf(model)}`);
  }
  const [before, now] = [fieldsOf(last), fieldsOf(model)];
  const { ingestOptions = Object.keys(now) } = declaration;
  const free = typeof ingestOptions === 'function' ? ingestOptions(before) : ingestOptions;
  const isFree = (name: string): boolean =>
    free.includes(name) ||
    isPlaceholder(before[name]) ||
    paramOf(declaration, name)?.kind === 'acceleration';
  const names = Object.keys({ ...before, ...now });
  const changed = names.find((name) => !isFree(name) && !sameField(before, now, name));
  if (changed !== undefined) {
    throw changedSinceLearning(declaration.name, `the option '${changed}' has changed`);
  }
}

/**
 * A fit that has also learned from further rows, under the options of the private copy `model`.
 * The rows are matched to the first by name.
 */
export async function ingestInto(
  fit: Fit,
  batch: TrainingData,
  context: FitContext,
  model = fit.model,
): Promise<Fit> {
  const { input, target, fitted, report } = fit;
  requireOperation(fit.model, 'ingest');
  checkChanges(fit.model, model);
  const declaration = declarationOf(model) as Required<LearnerDeclaration>;
  if (!declaration.isWrapper) {
    refusePlaceholders(declaration.name, model);
  }
  const X = input ? conform(batch.X, input) : batch.X;
  const given = { ...batch, X, y: target && batch.y && conform(batch.y, target) };
  checkTrainingData(declaration.name, traitsOf(model), given);
  const data = dataForFit(model, given);
  const last = { model: fieldsOf(fit.model), fitted, report, cache: undefined };
  const result = await callModel(model, data, context, (fields, fitData, own) =>
    declaration.ingest(fields, fitData, last, own),
  );
  return toTraining({ ...fit, model }, result, { given, data }).fit;
}
