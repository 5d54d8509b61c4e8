// Splits that keep each group on one side.
import type { Categorical } from '../data/columns/categorical.js';
import { positionsByKey } from '../data/rows/row-facts.js';
import { allRows, type Rows } from '../data/rows/rows.js';
import { roundHalfEven } from '../numerics/statistics/statistics.js';
import { MltsError } from '../support/errors.js';
import type { Random } from '../support/random.js';
import {
  checkEnough,
  foldsOfAssignment,
  joinRows,
  orderRows,
  pairsOfFolds,
  type TrainTestPair,
} from './strategy.js';

/** The rows of each group among `rows`, with the groups in order of first appearance. */
export function rowsByGroup(rows: Rows, groupOf: (row: number) => unknown): number[][] {
  const positions = positionsByKey(rows.length, (i) => groupOf(rows[i]));
  return positions.map((group) => group.map((i) => rows[i]));
}

/** The rows of these groups, one group after another. */
export function rowsOfGroups(groups: readonly Rows[], chosen: Int32Array): Int32Array {
  return joinRows(Array.from(chosen, (group) => groups[group]));
}

/** One split, in which the first `fractionTrain` of the groups train. Each side gets at least one. */
export function groupedHoldout(
  owner: string,
  groups: readonly Rows[],
  fractionTrain: number,
  random: Random | undefined,
): TrainTestPair<Int32Array> {
  if (groups.length < 2) {
    const message =
      `${owner} needs at least 2 groups, to hold one out, but the data has ${groups.length}. ` +
      `Check the groups, or use more data.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  const order = orderRows(allRows(groups.length), random);
  const wanted = roundHalfEven(fractionTrain * groups.length);
  const count = Math.min(groups.length - 1, Math.max(1, wanted));
  return [
    rowsOfGroups(groups, order.subarray(0, count)),
    rowsOfGroups(groups, order.subarray(count)),
  ];
}

/** The classes that folds should have even shares of. */
export interface Strata {
  readonly count: number;
  of(row: number): number;
}

/** The strata of a target. Missing, coded −1, is a class of its own. */
export function strataOf({ codes, levels }: Categorical): Strata {
  return { count: levels.length + 1, of: (row) => codes[row] + 1 };
}

/** The rows of each class in a group or fold. Its last entry counts all of them. */
type Tally = Float64Array;

/**
 * The fold that holds least of the group's classes, as shares of each class, and of those the
 * smallest. An empty fold always wins, so none stays empty.
 */
function lightestFold(folds: readonly Tally[], group: Tally, totals: Tally): number {
  const all = totals.length - 1;
  const overlaps = folds.map((fold) => {
    let overlap = 0;
    for (let c = 0; c < all; c++) {
      overlap += group[c] > 0 ? (fold[c] * group[c]) / totals[c] ** 2 : 0;
    }
    return overlap;
  });
  const isLighter = (k: number, best: number): boolean =>
    (overlaps[k] - overlaps[best] || folds[k][all] - folds[best][all]) < 0;
  return folds.reduce((best, _, k) => (isLighter(k, best) ? k : best), 0);
}

/** How groups are dealt to folds. */
export interface Dealing {
  readonly nFolds: number;
  readonly random: Random | undefined;
  readonly strata?: Strata;
}

/** Folds of about equal size, and with `strata` of about equal class shares. */
export function groupedFolds(
  owner: string,
  rows: Rows,
  groupOf: (row: number) => unknown,
  { nFolds, random, strata }: Dealing,
): TrainTestPair<Int32Array>[] {
  const groups = positionsByKey(rows.length, (i) => groupOf(rows[i]));
  checkEnough(owner, nFolds, { found: groups.length, noun: 'group' });
  const width = strata?.count ?? 1;
  const tally = (positions: readonly number[], into = new Float64Array(width + 1)): Tally => {
    positions.forEach((i) => into[strata?.of(rows[i]) ?? 0]++);
    into[width] += positions.length;
    return into;
  };
  const totals = tally(groups.flat());
  const folds = Array.from({ length: nFolds }, () => new Float64Array(width + 1));
  const foldAt = new Int32Array(rows.length);
  const order = random?.shuffle(groups) ?? groups;
  // Large groups first leaves the small ones to even out the folds. Even class shares need that
  // also after a shuffle, which then decides among groups of one size.
  if (strata || !random) {
    order.sort((a, b) => b.length - a.length);
  }
  for (const group of order) {
    const fold = lightestFold(folds, tally(group), totals);
    tally(group, folds[fold]);
    group.forEach((i) => (foldAt[i] = fold));
  }
  return pairsOfFolds(foldsOfAssignment(rows, foldAt, nFolds));
}
