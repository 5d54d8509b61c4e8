import { Categorical } from '../columns/categorical.js';
import { isVectorSource } from '../columns/column.js';
import type { Data } from '../data.js';
import { codeOf, type Label } from '../columns/levels.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue, plural } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { isFloat64Array } from '../../support/values.js';

/** One weight a row. */
export type Weights = Iterable<number | bigint | null> & { readonly length: number };

/** One weight for each level of the target. */
export type ClassWeights = Readonly<Record<string, number>> | ReadonlyMap<Label, number>;

/** Row weights and class weights. Where both are given they multiply. */
export interface WeightOptions {
  readonly weights?: Weights;
  readonly classWeights?: ClassWeights;
}

function checkedWeight(value: unknown, place: () => string): number {
  const weight = typeof value === 'bigint' ? Number(value) : value;
  if (typeof weight !== 'number' || !(weight >= 0 && weight < Infinity)) {
    const message = `${place()} is ${formatValue(value)}, but a weight must be finite and ≥ 0.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return weight;
}

/** Whether these are already what {@link rowWeights} would make of them. */
export function areWeights(weights: Weights, nRows: number): weights is Float64Array {
  if (!isFloat64Array(weights) || weights.length !== nRows) {
    return false;
  }
  for (let row = 0; row < weights.length; row++) {
    if (!(weights[row] >= 0 && weights[row] < Infinity)) {
      return false;
    }
  }
  return true;
}

/** A checked copy of one weight a row. */
export function rowWeights(owner: string, weights: Weights, nRows: number): Float64Array {
  if (!isVectorSource(weights)) {
    throw invalidOption(owner, 'weights', 'a vector of one number a row', weights);
  }
  if (weights.length !== nRows) {
    const message =
      `${owner}: weights has ${plural(weights.length, 'value')}, but the data has ` +
      `${plural(nRows, 'row')}. Give one weight a row.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  // Measures check their weights on every call, so valid numbers skip the slow general path.
  if (areWeights(weights, nRows)) {
    return weights.slice();
  }
  return Float64Array.from(weights, (w, i) => checkedWeight(w, () => `${owner}: weights[${i}]`));
}

/** Class weights in the order of `levels`, which they must cover exactly. Errors name `option`. */
export function levelWeights(
  owner: string,
  classWeights: ClassWeights,
  levels: readonly Label[],
  option = 'classWeights',
): Float64Array {
  const isMap = Symbol.iterator in Object(classWeights);
  const entries = isMap
    ? [...(classWeights as ReadonlyMap<Label, number>)]
    : Object.entries(classWeights ?? {});
  const weights = new Float64Array(levels.length).fill(NaN);
  for (const [label, weight] of entries) {
    const code = codeOf(levels, label) ?? -1;
    weights[code] = checkedWeight(weight, () => `${owner}: the weight of ${formatValue(label)}`);
  }
  if (entries.length !== levels.length || weights.some(Number.isNaN)) {
    const wanted = `one weight for each of the levels ${formatList(levels)}`;
    throw invalidOption(owner, option, wanted, Object.fromEntries(entries));
  }
  return weights;
}

/** Each row's weight times that of its class, or undefined if neither is given. */
export function combinedWeights(
  owner: string,
  { weights, classWeights }: WeightOptions,
  y: Data | undefined,
  nRows: number,
): Float64Array | undefined {
  const ofRows = weights === undefined ? undefined : rowWeights(owner, weights, nRows);
  if (classWeights === undefined) {
    return ofRows;
  }
  if (!(y instanceof Categorical)) {
    const message = `${owner}: classWeights needs a target of classes. For numbers, use weights.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  const ofLevels = levelWeights(owner, classWeights, y.levels);
  return Float64Array.from(y.codes, (code, row) => (ofRows?.[row] ?? 1) * (ofLevels[code] ?? 0));
}
