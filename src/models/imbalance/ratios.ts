// The one way in which resamplers are told how large each class should become.
import { param, type Param, type Rule, type TuningHint } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { codeOf } from '../../data/columns/levels.js';
import { roundHalfEven } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue, plural } from '../../support/format.js';
import { warn } from '../../support/logger.js';
import { isPlainObject } from '../../support/values.js';
import {
  type ClassRows,
  largestSize,
  rowsByClass,
  smallestSize,
} from '../../data/rows/class-rows.js';

/** One ratio for all classes, or one for each class that is to change, by its label. */
export type Ratios = number | Readonly<Record<string, number>>;

/** A class, with the number of rows that `ratios` asks it to have. */
export interface Quota extends ClassRows {
  readonly size: number;
}

/** Row numbers are 32-bit integers. */
const MAX_ROWS = 2 ** 31 - 1;

function isRatio(value: unknown): boolean {
  return Number.isFinite(value) && (value as number) >= 0;
}

const someRatios: Rule<Ratios> = {
  type: 'a number ≥ 0, or an object of such numbers by class',
  accepts: (value): value is Ratios =>
    isPlainObject(value) ? Object.values(value).every(isRatio) : isRatio(value),
};

/** Declares the `ratios` option. */
export function ratiosParam(doc: string, tune?: TuningHint): Param<Ratios, false> {
  return param.of(someRatios, { default: 1, doc, tune });
}

function ratiosByCode(owner: string, ratios: Ratios, y: Categorical): Map<number, number> {
  if (typeof ratios === 'number') {
    return new Map(y.levels.map((_, code) => [code, ratios]));
  }
  const entries = Object.entries(ratios).map(([label, ratio]) => {
    const code = codeOf(y.levels, label);
    if (code === undefined) {
      const message =
        `${owner}: ratios names the class ${formatValue(label)}, but the levels of the target ` +
        `are ${formatList(y.levels)}. Name only those.`;
      throw new MltsError('INVALID_OPTION', message);
    }
    return [code, ratio] as const;
  });
  return new Map(entries);
}

/** Each class that has rows and a ratio, sized as that multiple of the reference. None is emptied. */
function quotasOf(
  owner: string,
  ratios: Ratios,
  y: Categorical,
  referenceOf: (classes: readonly ClassRows[]) => number,
): (Quota & { readonly isReference: boolean })[] {
  const classes = rowsByClass(y);
  const reference = referenceOf(classes);
  const byCode = ratiosByCode(owner, ratios, y);
  return classes
    .filter(({ code }) => byCode.has(code))
    .map((one) => ({
      ...one,
      size: Math.max(1, roundHalfEven(byCode.get(one.code)! * reference)),
      isReference: one.rows.length === reference,
    }));
}

/** The classes that must grow (`sign` 1) or shrink (−1). One ratio spares the reference class. */
function quotasToMeet(owner: string, ratios: Ratios, y: Categorical, sign: 1 | -1): Quota[] {
  const quotas = quotasOf(owner, ratios, y, sign > 0 ? largestSize : smallestSize).filter(
    ({ isReference }) => !isReference || typeof ratios !== 'number',
  );
  const change = ({ size, rows }: Quota): number => sign * (size - rows.length);
  for (const { label } of quotas.filter((quota) => change(quota) < 0)) {
    warn(
      `${owner}: the class ${formatValue(label)} already has ${sign > 0 ? 'more' : 'fewer'} rows ` +
        `than ratios asks for, so it is left as it is.`,
    );
  }
  return quotas.filter((quota) => change(quota) > 0);
}

/** The classes that must grow to reach their multiple of the largest class. */
export function growthQuotas(owner: string, ratios: Ratios, y: Categorical): Quota[] {
  const quotas = quotasToMeet(owner, ratios, y, 1);
  const nRows = quotas.reduce((total, { size, rows }) => total + size - rows.length, y.length);
  if (nRows > MAX_ROWS) {
    const message =
      `${owner}: ratios asks for ${plural(nRows, 'row')}, but a table holds at most ` +
      `${plural(MAX_ROWS, 'row')}. A ratio is a multiple of the largest class, such as 0.5.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  return quotas;
}

/** The classes that must shrink to reach their multiple of the smallest class. */
export function shrinkQuotas(owner: string, ratios: Ratios, y: Categorical): Quota[] {
  return quotasToMeet(owner, ratios, y, -1);
}

/** The classes that may lose rows, each down to its multiple of the smallest class. */
export function floorQuotas(owner: string, ratios: Ratios, y: Categorical): Quota[] {
  return quotasOf(owner, ratios, y, smallestSize).filter(({ size, rows }) => size < rows.length);
}
