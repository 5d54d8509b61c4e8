import { derivedFrom } from '../../support/derived.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { isMissing } from '../../support/values.js';

/** What a level of a categorical vector can be. */
export type Label = string | number | boolean;

/** The levels of a categorical vector, as plain data that a model can keep in `fitted`. */
export interface Classes<L extends Label = Label> {
  readonly levels: readonly L[];
  readonly ordered: boolean;
}

/** The code of a missing value. */
export const MISSING_CODE = -1;

/** Just the levels and their ordering, out of anything that has them. */
export function classesOf<L extends Label>({ levels, ordered }: Classes<L>): Classes<L> {
  return { levels, ordered };
}

/** `value` as a label, or null if it is missing. */
export function toLabel(value: unknown): Label | null {
  if (typeof value === 'string' || typeof value === 'boolean') {
    return value;
  }
  if (isMissing(value)) {
    return null;
  }
  if (typeof value === 'number') {
    return value;
  }
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  const message =
    `${formatValue(value)} cannot be a level. Levels are strings, numbers or booleans: ` +
    `turn the values into one of those first.`;
  throw new MltsError('INVALID_DATA', message);
}

/** The order of levels: booleans, numbers, then strings by code unit, whatever the locale. */
export function compareLabels(a: Label, b: Label): number {
  if (typeof a !== typeof b) {
    return typeof a < typeof b ? -1 : 1;
  }
  return Number(a > b) - Number(a < b);
}

function codeMap(levels: readonly Label[]): Map<Label, number> {
  const codes = new Map(levels.map((level, code) => [level, code]));
  levels.forEach((level, code) => {
    if (!codes.has(String(level))) {
      codes.set(String(level), code);
    }
  });
  return codes;
}

/**
 * The position of `label` among `levels`. Failing an exact match, 1 and '1' are the same label:
 * which of the two a file or a JSON key yields is an accident.
 */
export function codeOf(levels: readonly Label[], label: Label): number | undefined {
  const codes = derivedFrom(levels, codeMap);
  return codes.get(label) ?? codes.get(String(label));
}
