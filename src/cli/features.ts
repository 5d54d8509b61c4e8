import { autotype } from '../data/typing/autotype.js';
import { coerce } from '../data/typing/coerce.js';
import { type Column, kindOf, numbersIn } from '../data/columns/column.js';
import { tally } from '../data/typing/describe.js';
import type { Table } from '../data/tables/table.js';
import {
  ColumnCleaner,
  type DroppedColumn,
  learnCleaning,
} from '../models/transformers/column-cleaner.js';
import { isMissing } from '../support/values.js';

/** Fewer consecutive numbers than this may be chance. */
const MIN_SERIAL = 20;
const ID_NAME = /(^|[^a-zA-Z])(id|Id|ID)$|[a-z](Id|ID)$/;

/** The columns that models get, and those that they do not. */
export interface Features {
  readonly X: Table;
  readonly leftOut: readonly DroppedColumn[];
}

function isIdentifier(name: string, column: Column, distinct: readonly unknown[]): boolean {
  if (distinct.length < column.length) {
    return false;
  }
  if (kindOf(column) === 'text') {
    return !distinct.some((text) => String(text).includes(' '));
  }
  const sorted = numbersIn(column)?.toSorted();
  if (!sorted?.every(Number.isInteger)) {
    return false;
  }
  const isSerial = sorted.length >= MIN_SERIAL && sorted.every((x, i) => x === sorted[0] + i);
  return isSerial || ID_NAME.test(name);
}

function reasonToLeaveOut(name: string, column: Column, isDeclared: boolean): string | undefined {
  const cleaning = learnCleaning(column, new ColumnCleaner());
  const unusable = cleaning.action === 'drop' ? cleaning.reason : undefined;
  if (isDeclared) {
    return kindOf(column) === 'text' ? 'declared Textual' : unusable;
  }
  const distinct = [...tally(column).keys()];
  // One value among blanks is a flag, not a constant.
  if (distinct.length === 1 && ![...column].some(isMissing)) {
    return 'constant';
  }
  if (kindOf(column) !== 'other' && isIdentifier(name, column, distinct)) {
    return 'an identifier: every row has its own value';
  }
  return unusable && kindOf(column) === 'text' && distinct.length > 0
    ? `free ${unusable}`
    : unusable;
}

/** Leaves out what cannot help, and makes classes of the remaining text. Numbers stay numbers. */
export function chooseFeatures(
  data: Table,
  dropped: readonly string[],
  declared: ReadonlyMap<string, unknown>,
): Features {
  const leftOut = data.names.flatMap((feature, j) => {
    const reason = dropped.includes(feature)
      ? 'named in --drop'
      : reasonToLeaveOut(feature, data.columnAt(j), declared.has(feature));
    return reason ? [{ feature, reason }] : [];
  });
  const kept = data.drop(leftOut.map(({ feature }) => feature));
  return { X: coerce(kept, autotype(kept, { rules: ['stringToMulticlass'] })), leftOut };
}
