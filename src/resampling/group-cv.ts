import { MLTS } from '../core/packages.js';
import { param, type Rule, type Values } from '../core/param.js';
import { defineStruct } from '../core/struct.js';
import {
  type Column,
  isVectorSource,
  takeRows,
  toColumn,
  type VectorSource,
} from '../data/columns/column.js';
import { type Data, nRowsOf } from '../data/data.js';
import { RowView } from '../data/tables/row-view.js';
import type { Rows } from '../data/rows/rows.js';
import { Table } from '../data/tables/table.js';
import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { isDate, isMissing } from '../support/values.js';
import {
  checkEnough,
  foldCount,
  pairsOfFolds,
  shuffler,
  SHUFFLING,
  type SplitContext,
  type TrainTestPair,
} from './strategy.js';
import { foldsOfAssignment, positionsByKey, requireClasses } from './stratified-cv.js';

const aGrouping: Rule<string | VectorSource> = {
  type: "a vector of each row's group, or the name of the column of X that holds them",
  accepts: (value): value is string | VectorSource =>
    typeof value === 'string' || isVectorSource(value),
  isPerRow: isVectorSource,
};

const PARAMS = {
  groups: param.of(aGrouping, { doc: 'Which rows belong together.', trainingOnly: true }),
  nFolds: foldCount(6, 2),
  ...SHUFFLING,
};

function groupColumn(owner: string, groups: string | VectorSource, X: Data | undefined): Column {
  if (typeof groups === 'string') {
    if (!(X instanceof Table)) {
      throw invalidOption(owner, 'groups', 'a vector, as X is not a table', groups);
    }
    return X.column(groups);
  }
  // In nested resampling X is a fold of the table that the groups were given for.
  if (X instanceof RowView && X.base.nRows === groups.length) {
    return takeRows(toColumn(groups), X.rows);
  }
  if (X && nRowsOf(X) !== groups.length) {
    const message =
      `${owner}: groups has ${plural(groups.length, 'value')}, but the data has ` +
      `${plural(nRowsOf(X), 'row')}. Give one group a row, or the name of a column of X.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  return toColumn(groups);
}

function groupKey(owner: string, groups: Column, row: number): unknown {
  const group = groups.at(row);
  if (isMissing(group)) {
    const message = `${owner}: the group of row ${row} is missing. Give every row a group.`;
    throw new MltsError('MISSING_VALUES', message);
  }
  return isDate(group) ? group.getTime() : group;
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

function groupedPairs(
  owner: string,
  options: Values<typeof PARAMS>,
  rows: Rows,
  { X, repeat }: SplitContext,
  strata: { readonly count: number; of(row: number): number },
): TrainTestPair<Int32Array>[] {
  const column = groupColumn(owner, options.groups, X);
  const groups = positionsByKey(rows.length, (i) => groupKey(owner, column, rows[i]));
  checkEnough(owner, options.nFolds, { found: groups.length, noun: 'group' });
  const tally = (
    positions: readonly number[],
    into = new Float64Array(strata.count + 1),
  ): Tally => {
    positions.forEach((i) => into[strata.of(rows[i])]++);
    into[strata.count] += positions.length;
    return into;
  };
  const totals = tally(groups.flat());
  const folds = Array.from({ length: options.nFolds }, () => new Float64Array(strata.count + 1));
  const foldAt = new Int32Array(rows.length);
  // Large groups first leaves the small ones to even out the folds.
  const order = shuffler(options, repeat)?.shuffle(groups);
  for (const group of order ?? groups.sort((a, b) => b.length - a.length)) {
    const fold = lightestFold(folds, tally(group), totals);
    tally(group, folds[fold]);
    group.forEach((i) => (foldAt[i] = fold));
  }
  return pairsOfFolds(foldsOfAssignment(rows, foldAt, options.nFolds));
}

/** Cross-validation that never splits a group, such as the visits of one patient. */
export const GroupCV = defineStruct({
  name: 'GroupCV',
  package: MLTS,
  params: PARAMS,
  methods: {
    trainTestPairs(rows: Rows, context: SplitContext = {}): TrainTestPair<Int32Array>[] {
      return groupedPairs('GroupCV', this, rows, context, { count: 1, of: () => 0 });
    },
  },
});
/** An instance of {@link GroupCV}. */
export type GroupCV = InstanceType<typeof GroupCV>;

/** As {@link GroupCV}, with class shares kept as even as the groups allow. */
export const StratifiedGroupCV = defineStruct({
  name: 'StratifiedGroupCV',
  package: MLTS,
  params: PARAMS,
  methods: {
    trainTestPairs(rows: Rows, context: SplitContext = {}): TrainTestPair<Int32Array>[] {
      const { codes, levels } = requireClasses('StratifiedGroupCV', context.y);
      // Missing, coded −1, is a class of its own.
      const strata = { count: levels.length + 1, of: (row: number) => codes[row] + 1 };
      return groupedPairs('StratifiedGroupCV', this, rows, context, strata);
    },
  },
});
/** An instance of {@link StratifiedGroupCV}. */
export type StratifiedGroupCV = InstanceType<typeof StratifiedGroupCV>;
