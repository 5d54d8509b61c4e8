// The ways in which a target is transformed and restored.
import type { Model } from '../../core/model.js';
import type { Rule } from '../../core/param.js';
import { isModel, traitsOf } from '../../core/traits.js';
import { type Column, isVectorSource, numbersIn } from '../../data/columns/column.js';
import { type Data, toData } from '../../data/data.js';
import { Table } from '../../data/tables/table.js';
import { elementsAllowed } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';

/** A function of a whole target or prediction. Numbers come as a `Float64Array`. */
export type TargetFunction = ((y: Float64Array) => unknown) | CallableFunction;

const NAMED = {
  log: { forward: Math.log, inverse: Math.exp, domain: '> 0' },
  log1p: { forward: Math.log1p, inverse: Math.expm1, domain: '> −1' },
  // Squaring a negative prediction would turn the lowest into high ones.
  sqrt: { forward: Math.sqrt, inverse: (z: number) => Math.max(z, 0) ** 2, domain: '≥ 0' },
};

/** The transforms that have a name, and so can be saved and sent to threads. */
export type TransformName = keyof typeof NAMED;

/** What can transform a target. */
export type TargetTransformer = Model | TransformName | TargetFunction;

function isFunction(value: unknown): value is TargetFunction {
  return typeof value === 'function' && !isModel(value.prototype);
}

/** For the `transformer` option. */
export const aTargetTransformer: Rule<TargetTransformer> = {
  type: "a transformer built with new, a function, 'log', 'log1p' or 'sqrt'",
  accepts: (value): value is TargetTransformer =>
    isModel(value) ||
    isFunction(value) ||
    (typeof value === 'string' && Object.hasOwn(NAMED, value)),
};

/** For the `inverse` option. */
export const anInverse: Rule<TargetFunction | 'identity'> = {
  type: "a function or 'identity'",
  accepts: (value): value is TargetFunction => value === 'identity' || isFunction(value),
};

/** The target under a named transform. */
export function applyNamed(name: TransformName, y: Data): Float64Array {
  const numbers = numbersIn(y as Column)!;
  const transformed = numbers.map(NAMED[name].forward);
  const row = transformed.findIndex((z) => !Number.isFinite(z));
  if (row >= 0) {
    const message =
      `TransformedTargetModel: '${name}' takes targets ${NAMED[name].domain}, but row ${row} is ` +
      `${numbers[row]}. Leave out such rows, or choose another transformer.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return transformed;
}

/** Predictions with a named transform undone. */
export function undoNamed(name: TransformName, yhat: Data): Float64Array {
  return numbersIn(yhat as Column)!.map(NAMED[name].inverse);
}

/** What the function in `option` makes of a vector. It gets a copy of numbers, so it may write to it. */
export function applyFunction(option: string, fn: TargetFunction, y: Data): Data {
  const input = y instanceof Table ? y : (numbersIn(y)?.slice() ?? y);
  const output = (fn as (y: Data) => unknown)(input);
  if (!isVectorSource(output) && (typeof output !== 'object' || output === null)) {
    const message =
      `TransformedTargetModel: ${option} returned ${formatValue(output)}. It gets the whole vector ` +
      `and must return one, as (y) => y.map(Math.log) does.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return toData(output);
}

/** `y` as this transformer takes it: one of tables gets a vector as a table of one column. */
export function inputFor(transformer: Model, y: Data): Data {
  const takesVectors = elementsAllowed(traitsOf(transformer).input, 'vector') !== undefined;
  return y instanceof Table || takesVectors ? y : new Table(['y'], [y]);
}

/** A result as a vector again, if it is a table only because of {@link inputFor}. */
export function shapedLike(original: Data, result: Data): Data {
  const isWrapped = result instanceof Table && !(original instanceof Table);
  return isWrapped && result.names.length === 1 ? result.columnAt(0) : result;
}
