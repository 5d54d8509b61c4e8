import { isAdaptable } from '../composition/pipelines/feature-needs.js';
import { isModel, isSupervised, traitsOf } from '../core/traits.js';
import type { Data, DataSource } from '../data/data.js';
import { findMismatches, type Requirements } from '../machines/mismatch.js';
import { readTrainingData } from '../machines/read-data.js';
import { isEntry, type ModelEntry } from '../registry/entry.js';
import { printAs } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isFloat64Array } from '../support/values.js';
import { type ModelReference, resolveEntry } from './models.js';

interface Needs extends Requirements {
  readonly isSupervised: boolean;
  readonly targetInFit: boolean;
  readonly needsNonNegativeTarget: boolean;
}

function needsOfEntry(entry: ModelEntry): Needs {
  return { ...entry, input: entry.inputScitype, target: entry.targetScitype };
}

/** An instance is judged by its own traits: a pipeline takes what its steps take. */
function needsOf(owner: string, model: ModelReference): Needs {
  if (!isModel(model)) {
    return needsOfEntry(resolveEntry(owner, model));
  }
  const traits = traitsOf(model);
  return { ...traits, isSupervised: isSupervised(traits.kind) };
}

function reasons(needs: Needs, X: Data | undefined, y: Data | undefined): string[] {
  if (needs.isSupervised && !y) {
    return ['The model is supervised, so it needs a target. Pass y after X.'];
  }
  if (needs.targetInFit && !y) {
    return ['The model learns from a target. Pass y after X.'];
  }
  if (!needs.targetInFit && y) {
    return ['The model is not supervised, so it predicts no target. Pass X alone.'];
  }
  const found = findMismatches(needs, X, y).map(({ reason }) => reason);
  if (needs.needsNonNegativeTarget && isFloat64Array(y) && y.some((value) => value < 0)) {
    found.push('The target has negative values, but the model takes only counts and rates.');
  }
  return found;
}

function isReference(value: unknown): value is ModelReference {
  return (
    isEntry(value) || isModel(value) || typeof value === 'string' || typeof value === 'function'
  );
}

/** Options of {@link matching}. */
export interface MatchingOptions {
  /** Also passes the models that take `X` inside their `autoPipeline`. Default false. */
  readonly adapt?: boolean;
}

function filterFor(
  XSource: unknown,
  ySource: unknown,
  options: MatchingOptions = {},
): (entry: ModelEntry) => boolean {
  checkOptionNames('matching', options, ['adapt']);
  const { adapt = false } = options;
  if (typeof adapt !== 'boolean') {
    throw invalidOption('matching', 'adapt', 'true or false', adapt);
  }
  const { X, y } = readTrainingData('matching', XSource, ySource);
  return (entry) => {
    const needs = needsOfEntry(entry);
    const isWanted = needs.isSupervised || !y;
    return (
      isWanted && reasons(needs, adapt && isAdaptable(needs, X) ? undefined : X, y).length === 0
    );
  };
}

/**
 * A filter for `models`: the supervised models that take `X` and `y`, or with no `y` the models
 * that train on `X` alone. Given a model first, it tells whether that one can be bound to the data.
 */
export function matching(
  X: DataSource,
  y?: DataSource,
  options?: MatchingOptions,
): (entry: ModelEntry) => boolean;
export function matching(model: ModelReference, X: DataSource, y?: DataSource): boolean;
export function matching(...args: unknown[]): boolean | ((entry: ModelEntry) => boolean) {
  const [first, second, third] = args;
  if (isReference(first)) {
    return explainMismatch(first, second as DataSource, third as DataSource).length === 0;
  }
  return filterFor(first, second, third as MatchingOptions | undefined);
}

/** Every reason why a model does not match the data, each with its fix. Empty if it matches. */
export function explainMismatch(model: ModelReference, X: DataSource, y?: DataSource): string[] {
  const data = readTrainingData('explainMismatch', X, y);
  const found = reasons(needsOf('explainMismatch', model), data.X, data.y);
  return printAs(found, () => found.join('\n'));
}
