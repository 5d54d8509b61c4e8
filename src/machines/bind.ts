import type { Model } from '../core/model.js';
import { refusePlaceholders } from '../core/placeholder.js';
import { validateStructs } from '../core/struct.js';
import { declarationOf, nameOf, traitsOf } from '../core/traits.js';
import { clone } from '../core/walk.js';
import type { DataSource } from '../data/data.js';
import type { Groups } from '../data/rows/row-facts.js';
import type { ClassWeights, Weights } from '../data/rows/weights.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';
import { Machine } from './machine.js';
import { asNode, isNode, type NetworkNode } from './network/node.js';
import { borrowTrainingData, checkTrainingData, type RowOptions } from './read-data.js';

/** Options of {@link machine}. Where both kinds of weights are given they multiply. */
export interface MachineOptions {
  readonly weights?: Weights | NetworkNode;
  readonly classWeights?: ClassWeights;
  /**
   * Which rows belong together, so that no split inside the model parts them: a vector, or the name
   * of a column of `X`, which is then no feature.
   */
  readonly groups?: Groups | NetworkNode;
}

function checkArguments(model: Model, X: unknown, y: unknown): void {
  const name = nameOf(model);
  if (declarationOf(model).kind === 'static' && X !== undefined) {
    const message = `${name} is static, so it takes no data here. Use machine(model).transform(X).`;
    throw new MltsError('INVALID_OPTION', message);
  }
  if (y !== undefined && y !== null && !traitsOf(model).targetInFit) {
    const message =
      `${name} takes no target. Use machine(model, X), ` +
      `or with options machine(model, X, undefined, { weights }).`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/**
 * Binds a model to data, and throws if the model cannot take it. A static model takes no data, and
 * one that learns incrementally needs none if it is to `ingest` it.
 * Columns that are `Float64Array`s are read in place: do not change them while it may still train.
 * Bound to nodes, it joins a learning network, and their values are checked when it trains.
 */
export function machine<M extends Model>(
  model: M,
  X?: DataSource | NetworkNode,
  y?: DataSource | NetworkNode,
  options: MachineOptions = {},
): Machine<M> {
  checkOptionNames('machine', options, ['weights', 'classWeights', 'groups']);
  const { weights, classWeights, groups } = options;
  const isInNetwork = [X, y, weights, groups].some(isNode);
  // A loaded composite builds its network only to predict, and may lack options that training needs.
  if (!isInNetwork) {
    refusePlaceholders(nameOf(model), model);
  }
  validateStructs(clone(model));
  checkArguments(model, X, y);
  const awaitsData = [X, y, weights, classWeights, groups].every((part) => part === undefined);
  const canIngest = traitsOf(model).operations.includes('ingest');
  if (declarationOf(model).kind === 'static' || (awaitsData && canIngest)) {
    return new Machine(model);
  }
  if (awaitsData) {
    const message =
      `${nameOf(model)} needs data: use machine(model, X, y). Only a model that learns incrementally ` +
      `can start without; for others, bagChunks trains on data that is too big for memory.`;
    throw new MltsError('INVALID_DATA', message);
  }
  if (isInNetwork) {
    const nodes = {
      X: asNode(X),
      ...(y && { y: asNode(y) }),
      ...(weights && { weights: asNode(weights) }),
      ...(groups !== undefined && { groups: asNode(groups) }),
    };
    return new Machine(model, { nodes, classWeights });
  }
  const data = borrowTrainingData('machine', X, y, options as RowOptions);
  checkTrainingData(nameOf(model), traitsOf(model), data);
  return new Machine(model, data);
}
