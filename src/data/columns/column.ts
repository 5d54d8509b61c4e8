import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { isDate, isFloat64Array, isMissing, isTypedArray } from '../../support/values.js';
import { Categorical } from './categorical.js';
import type { ImageVector } from './image-vector.js';
import { MISSING_CODE } from './levels.js';
import { gatherNumbers, type Rows } from '../rows/rows.js';
import { CountVector, DateVector, MixedVector, TextVector } from './simple-vectors.js';
import { Vector } from './vector.js';

/** The representation of each kind of column. */
export interface ColumnsByKind {
  continuous: Float64Array;
  count: CountVector;
  finite: Categorical;
  text: TextVector;
  date: DateVector;
  image: ImageVector;
  other: MixedVector;
}

/** How a column is stored. */
export type ColumnKind = keyof ColumnsByKind;

/** A column of a table. Each has `length` and `at(i)`, and is iterable. */
export type Column = ColumnsByKind[ColumnKind];

/** The column that holds elements of the scitype with this tag. */
export type ColumnOf<Tag extends string> = Tag extends ColumnKind ? ColumnsByKind[Tag] : Column;

/** Anything that can be read as a vector: an array, a typed array or a column. */
export type VectorSource = Iterable<unknown> & { readonly length: number };

/** How `column` is stored. */
export function kindOf(column: Column): ColumnKind {
  return column instanceof Vector ? column.kind : 'continuous';
}

/** Whether `value` is a column as tables hold them. */
export function isColumn(value: unknown): value is Column {
  return value instanceof Vector ? 'kind' in value : isFloat64Array(value);
}

/** Whether `value` is an array, a typed array or a column. */
export function isVectorSource(value: unknown): value is VectorSource {
  return Array.isArray(value) || isTypedArray(value) || isColumn(value);
}

/** The elements at `rows`, which must be valid. */
export function takeRows<C extends Column>(column: C, rows: Rows): C {
  return (column instanceof Vector ? column.take(rows) : gatherNumbers(column, rows)) as C;
}

/** The numbers of a `Continuous` or `Count` column, uncopied; undefined for any other. */
export function numbersIn(column: Column): Float64Array | undefined {
  if (column instanceof Vector) {
    return column.kind === 'count' ? column.values : undefined;
  }
  return column;
}

/** A bigint as a number, refused if that would round it. */
export function exactNumber(value: bigint): number {
  if (!Number.isSafeInteger(Number(value))) {
    const message =
      `${value} is beyond 2^53, so a Count cannot hold it exactly. ` +
      `Use String(value) if it is an identifier, or Number(value) if rounding is fine.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return Number(value);
}

/** A column of numbers made by `convert`, with NaN wherever a value is missing. */
export function mapToNumbers<T>(
  values: readonly unknown[],
  convert: (value: T, row: number) => number,
): Float64Array {
  const numbers = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    numbers[row] = isMissing(values[row]) ? NaN : convert(values[row] as T, row);
  }
  return numbers;
}

/** The one JavaScript type of the values that are not missing. With none, they count as numbers. */
function commonType(values: readonly unknown[]): string {
  let common: string | undefined;
  for (const value of values) {
    if (!isMissing(value)) {
      const type = isDate(value) ? 'date' : typeof value;
      if (common !== undefined && type !== common) {
        return 'mixed';
      }
      common = type;
    }
  }
  return common ?? 'number';
}

function withNulls<T>(values: readonly unknown[]): (T | null)[] {
  return Array.from(values, (value) => (isMissing(value) ? null : (value as T)));
}

/** The commonest arrays take one pass. Undefined if a value is no number. */
function plainNumbers(values: readonly unknown[]): Float64Array | undefined {
  const numbers = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value !== 'number') {
      return undefined;
    }
    numbers[row] = value;
  }
  return numbers;
}

/** Undefined if a value is neither a boolean nor missing. */
function booleans(values: readonly unknown[]): Categorical | undefined {
  const codes = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (typeof value === 'boolean') {
      codes[row] = +value;
    } else if (isMissing(value)) {
      codes[row] = MISSING_CODE;
    } else {
      return undefined;
    }
  }
  return new Categorical(codes, { levels: [false, true], ordered: true });
}

function columnOfArray(values: readonly unknown[]): Column {
  const first = typeof values[0];
  const quick = first === 'number' ? plainNumbers(values) : first === 'boolean' && booleans(values);
  if (quick) {
    return quick;
  }
  switch (commonType(values)) {
    case 'number':
      return mapToNumbers(values, (value: number) => value);
    case 'bigint':
      return new CountVector(mapToNumbers(values, exactNumber));
    case 'boolean':
      return booleans(values) as Categorical;
    case 'string':
      return new TextVector(withNulls<string>(values));
    case 'date':
      return new DateVector(mapToNumbers(values, (date: Date) => date.getTime()));
    default:
      return new MixedVector(withNulls(values));
  }
}

/** `source` as a column. Arrays are copied, so later changes to them do not reach it. */
export function toColumn(source: unknown): Column {
  if (Array.isArray(source)) {
    return columnOfArray(source);
  }
  if (source instanceof Vector && isColumn(source)) {
    return source;
  }
  if (!isTypedArray(source)) {
    const message = `Expected an array, a typed array or a column, but found ${formatValue(source)}.`;
    throw new MltsError('INVALID_DATA', message);
  }
  const type = source[Symbol.toStringTag];
  if (type.startsWith('Big')) {
    return new CountVector(Float64Array.from(source as BigInt64Array, exactNumber));
  }
  const numbers = new Float64Array(source as ArrayLike<number>);
  return type.startsWith('Float') ? numbers : new CountVector(numbers);
}
