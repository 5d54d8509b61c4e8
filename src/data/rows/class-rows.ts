import { type Categorical, levelCounts } from '../columns/categorical.js';
import { type Label, MISSING_CODE } from '../columns/levels.js';

/** The rows of one class, ascending. */
export interface ClassRows {
  readonly code: number;
  readonly label: Label;
  readonly rows: Int32Array;
}

/** The classes that have rows, in the order of the levels. */
export function rowsByClass(y: Categorical): ClassRows[] {
  const lists = Array.from(levelCounts(y), (count) => new Int32Array(count));
  const filled = new Int32Array(lists.length);
  y.codes.forEach((code, row) => {
    if (code !== MISSING_CODE) {
      lists[code][filled[code]++] = row;
    }
  });
  return lists
    .map((rows, code) => ({ code, label: y.levels[code], rows }))
    .filter(({ rows }) => rows.length > 0);
}

/** The number of rows of the largest class. */
export function largestSize(classes: readonly ClassRows[]): number {
  return classes.reduce((most, { rows }) => Math.max(most, rows.length), 0);
}

/** The number of rows of the smallest class. */
export function smallestSize(classes: readonly ClassRows[]): number {
  return classes.reduce((least, { rows }) => Math.min(least, rows.length), Infinity);
}
