import type { AutoPipeline } from '../composition/pipelines/auto-pipeline.js';
import type { Model } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { nameOf } from '../core/traits.js';
import type { DataSource } from '../data/data.js';
import { run } from '../execution/run.js';
import { readTrainingData } from '../machines/read-data.js';
import { snapshot } from '../machines/train.js';
import { isEntry, type ModelEntry } from '../registry/entry.js';
import {
  checkScoringOptions,
  EVALUATE_OPTIONS,
  type EvaluateOptions,
} from '../resampling/evaluate.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';
import { adaptEntrants, compareWith, type Entrant } from '../tuning/comparison/compare.js';
import type { Comparison } from '../tuning/comparison/comparison.js';
import { load } from './load.js';

/** Options of {@link compare}. */
export interface CompareOptions extends EvaluateOptions {
  /** Whether a model that needs it is evaluated inside its `autoPipeline`. Default true. */
  readonly adapt?: boolean;
}

type Contender = Model | ModelEntry;
type Contenders = readonly Contender[] | Readonly<Record<string, Contender>>;
type ItemOf<All> = All extends readonly unknown[] ? All[number] : All[keyof All];
type AsModel<Item> = Item extends Model ? Item : Model;
type Adapted<M> = M extends Model ? M | AutoPipeline<M> : never;

/** An entry stands for its model with default options. */
async function entrantOf(given: Contender): Promise<Entrant> {
  if (!isEntry(given)) {
    return { name: nameOf(given), model: snapshot(given) };
  }
  const Type = await load(given);
  const { name, packageName } = given;
  return { name: packageName === MLTS.name ? name : `${name} (${packageName})`, model: new Type() };
}

/** The models of a list are named after their types, and numbered from 2 where names would clash. */
async function entrantsOf(models: Contenders): Promise<Entrant[]> {
  const isCollection = Array.isArray(models) || (isPlainObject(models) && !isEntry(models));
  if (!isCollection || Object.keys(models).length === 0) {
    const wanted = 'a list of models or registry entries, or an object of them by name';
    throw invalidOption('compare', 'models', wanted, models);
  }
  const keys = Array.isArray(models) ? undefined : Object.keys(models);
  const entrants = await Promise.all(Object.values(models).map(entrantOf));
  const counts = new Map<string, number>();
  return entrants.map(({ name, model }, i) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return { name: keys?.[i] ?? (count === 1 ? name : `${name} ${count}`), model };
  });
}

/**
 * Evaluates models or registry entries on the same folds, and ranks them by the first measure. It
 * takes the options of `evaluate`. A model that cannot take `X`, or is sensitive to scale, is put in
 * its `autoPipeline`. A model that fails is reported in its row, and ranks last.
 */
export async function compare<const All extends Contenders>(
  models: All,
  X: DataSource,
  y: DataSource,
  options: CompareOptions & { readonly adapt: false },
): Promise<Comparison<AsModel<ItemOf<All>>>>;
export async function compare<const All extends Contenders>(
  models: All,
  X: DataSource,
  y: DataSource,
  options?: CompareOptions,
): Promise<Comparison<Adapted<AsModel<ItemOf<All>>>>>;
export async function compare(
  models: Contenders,
  X: DataSource,
  y: DataSource,
  options: CompareOptions = {},
): Promise<Comparison> {
  checkOptionNames('compare', options, [...EVALUATE_OPTIONS, 'adapt']);
  checkScoringOptions('compare', options);
  const { adapt = true } = options;
  if (typeof adapt !== 'boolean') {
    throw invalidOption('compare', 'adapt', 'true or false', adapt);
  }
  const data = readTrainingData('compare', X, y, { groups: options.groups });
  const given = await entrantsOf(models);
  return run('compare', options, (context) => {
    const entrants = adapt ? adaptEntrants(given, data, context) : given;
    return compareWith(entrants, data, options, context);
  });
}
