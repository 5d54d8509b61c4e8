import { alternatives, type AtomName } from '../../scitypes/form.js';
import { isScitype, isSubtype, type Scitype } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue, plural } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { isDate, isMissing } from '../../support/values.js';
import { Categorical, categorical } from '../columns/categorical.js';
import { type Column, mapToNumbers } from '../columns/column.js';
import { type Label, MISSING_CODE } from '../columns/levels.js';
import { parseNumber, parseTime } from './parse-values.js';
import { profileColumn, scitypeOfClasses } from '../columns/profile.js';
import { readImages } from '../sources/read-images.js';
import { CountVector, DateVector, TextVector } from '../columns/simple-vectors.js';

/** Makes the error for a value that cannot be converted. `row` counts from 0. */
export type Refusal = (row: number, value: unknown, reason: string) => MltsError;

type Converter = (column: Column, refuse: Refusal, target: Scitype, place: string) => Column;

function isBlank(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}

function numberOf(value: unknown): number {
  if (typeof value === 'string') {
    return parseNumber(value.trim());
  }
  return typeof value === 'object' && !isDate(value) ? NaN : Number(value);
}

function timeOf(value: unknown): number {
  if (typeof value === 'string') {
    return parseTime(value.trim());
  }
  return isDate(value) ? value.getTime() : NaN;
}

function readAll(
  column: Column,
  read: (value: unknown) => number,
  refuse: Refusal,
  reason: string,
): Float64Array {
  return mapToNumbers([...column], (value: unknown, row) => {
    const number = read(value);
    if (Number.isNaN(number) && !isBlank(value)) {
      throw refuse(row, value, reason);
    }
    return number;
  });
}

function levelNumbers(levels: readonly Label[]): number[] {
  const labels = levels.map(numberOf);
  const areNumbers = levels.every((level, code) => isBlank(level) || !Number.isNaN(labels[code]));
  return areNumbers ? labels : levels.map((_, code) => code);
}

function toNumbers(column: Column, refuse: Refusal): Float64Array {
  if (column instanceof Categorical) {
    const numbers = levelNumbers(column.levels);
    return Float64Array.from(column.codes, (code) => (code === MISSING_CODE ? NaN : numbers[code]));
  }
  const reason = 'is not a number. Correct it, or mark it as missing';
  return readAll(column, numberOf, refuse, reason);
}

function toCounts(column: Column, refuse: Refusal): CountVector {
  const numbers = toNumbers(column, refuse);
  const row = numbers.findIndex((x) => !Number.isSafeInteger(x) && !Number.isNaN(x));
  if (row >= 0) {
    const reason = Number.isInteger(numbers[row])
      ? 'is beyond 2^53, where whole numbers are not exact. Use Continuous or Textual'
      : 'is not a whole number. Round it first, or use Continuous';
    throw refuse(row, column.at(row), reason);
  }
  return new CountVector(numbers);
}

function toDates(column: Column, refuse: Refusal): DateVector {
  const reason =
    'is not an ISO date such as 2024-01-31 or 2024-01-31T09:30Z. Correct it, or pass Date objects';
  return new DateVector(readAll(column, timeOf, refuse, reason));
}

function labelsOf(column: Column, refuse: Refusal): unknown[] {
  return Array.from<unknown, unknown>(column, (value, row) => {
    if (isMissing(value)) {
      return null;
    }
    if (isDate(value)) {
      return value.toISOString();
    }
    if (Object(value) === value) {
      throw refuse(row, value, 'is not a single value. Turn it into text first');
    }
    return value;
  });
}

function toText(column: Column, refuse: Refusal): TextVector {
  return new TextVector(labelsOf(column, refuse).map((x) => (x === null ? null : String(x))));
}

function toClasses(column: Column, refuse: Refusal, ordered: boolean): Categorical {
  return column instanceof Categorical
    ? new Categorical(column.codes, { levels: column.levels, ordered })
    : categorical(labelsOf(column, refuse), { ordered });
}

function toImages(channels: number): Converter {
  return (column, _refuse, target, place) => {
    const [form] = alternatives(target.form);
    const [width, height] = form.kind === 'atom' ? form.sizes : [];
    return readImages(column, { width, height, channels }, `${place} cannot be ${target}`);
  };
}

const CONVERTERS: Partial<Record<AtomName, Converter>> = {
  Continuous: toNumbers,
  Count: toCounts,
  Multiclass: (column, refuse) => toClasses(column, refuse, false),
  OrderedFactor: (column, refuse) => toClasses(column, refuse, true),
  Textual: toText,
  ScientificDateTime: toDates,
  GrayImage: toImages(1),
  ColorImage: toImages(3),
};

/** The scitype that a column is converted to for `target`: of a union, the first member. */
export function conversionTarget(owner: string, name: string, target: Scitype): AtomName {
  const [form] = isScitype(target) ? alternatives(target.form) : [];
  if (form?.kind !== 'atom' || !CONVERTERS[form.name]) {
    const wanted = `one of the scitypes ${Object.keys(CONVERTERS).join(', ')}, imported from 'mlts'`;
    throw invalidOption(owner, name, wanted, target);
  }
  return form.name;
}

/** `column` with the scitype `target`, which may be the column itself. `place` names it in errors. */
export function coerceColumn(
  column: Column,
  target: Scitype,
  place: string,
  nameRow = (row: number): string => `row ${row}`,
): Column {
  const convert = CONVERTERS[conversionTarget('coerce', 'the target', target)] as Converter;
  if (isSubtype(profileColumn(column).element, target)) {
    return column;
  }
  const failure = (problem: string): MltsError =>
    new MltsError('SCITYPE_MISMATCH', `${place} cannot be ${target}: ${problem}.`);
  const refuse: Refusal = (row, value, reason) =>
    failure(`${nameRow(row)} holds ${formatValue(value)}, which ${reason}`);
  const converted = convert(column, refuse, target, place);
  if (converted instanceof Categorical && !isSubtype(scitypeOfClasses(converted), target)) {
    const { levels } = converted;
    throw failure(
      `it has ${plural(levels.length, 'level')} (${formatList(levels)}). Leave the count out, ` +
        `or declare the levels with categorical(values, { levels })`,
    );
  }
  return converted;
}
