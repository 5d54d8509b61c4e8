import { MLTS } from '../core/packages.js';
import { param, type Rule } from '../core/param.js';
import { findOption } from '../core/struct-info.js';
import { defineStruct } from '../core/struct.js';
import {
  type Column,
  isVectorSource,
  takeRows,
  toColumn,
  type VectorSource,
} from '../data/columns/column.js';
import {
  groupColumn,
  groupKey,
  groupNumbers,
  type Groups,
  type RowOrigin,
} from '../data/rows/row-facts.js';
import type { Rows } from '../data/rows/rows.js';
import { originOf, originOfView, type TrainingData } from '../data/training-data.js';
import { groupedFolds, groupedHoldout, rowsByGroup, strataOf } from './grouped-splits.js';
import {
  foldCount,
  shuffler,
  SHUFFLING,
  type SplitContext,
  trainingShare,
  type TrainTestPair,
} from './strategy.js';
import { requireClasses } from './stratified-cv.js';

const aGrouping: Rule<string | VectorSource> = {
  type: "a vector of each row's group, or the name of the column of X that holds them",
  accepts: (value): value is string | VectorSource =>
    typeof value === 'string' || isVectorSource(value),
  isPerRow: isVectorSource,
};

const GROUPS = param.of(aGrouping, {
  doc: 'Which rows belong together.',
  role: 'groups',
  trainingOnly: true,
});

const PARAMS = { groups: GROUPS, nFolds: foldCount(6, 2), ...SHUFFLING };

/** In a fold, or behind a step, the rows and columns are no longer those that `groups` speaks of. */
function originalGroups(groups: Groups, origin: RowOrigin | undefined): Column | undefined {
  if (typeof groups === 'string') {
    return origin?.groupColumns?.find(([name]) => name === groups)?.[1];
  }
  return origin?.nRows === groups.length ? takeRows(toColumn(groups), origin.rows) : undefined;
}

function columnOfGroups(owner: string, groups: Groups, { X, origin }: SplitContext): Column {
  return originalGroups(groups, origin ?? originOfView(X)) ?? groupColumn(owner, groups, X);
}

function groupFinder(
  owner: string,
  groups: Groups,
  context: SplitContext,
): (row: number) => unknown {
  const column = columnOfGroups(owner, groups, context);
  return (row) => groupKey(owner, column, row);
}

/** The data with a note of the groups of `resampling`, if it has any, so that inner splits can be checked. */
export function withOuterGroups(data: TrainingData, resampling: unknown): TrainingData {
  const option = findOption(resampling, ({ role }) => role === 'groups');
  if (option === undefined || data.groups) {
    return data;
  }
  const column = columnOfGroups('evaluate', (resampling as Record<string, Groups>)[option], data);
  return { ...data, origin: { ...originOf(data), outerGroups: groupNumbers(column) } };
}

/** Cross-validation that never splits a group, such as the visits of one patient. */
export const GroupCV = defineStruct({
  name: 'GroupCV',
  package: MLTS,
  params: PARAMS,
  methods: {
    trainTestPairs(rows: Rows, context: SplitContext = {}): TrainTestPair<Int32Array>[] {
      const dealing = { nFolds: this.nFolds, random: shuffler(this, context.repeat) };
      return groupedFolds('GroupCV', rows, groupFinder('GroupCV', this.groups, context), dealing);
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
      const owner = 'StratifiedGroupCV';
      const strata = strataOf(requireClasses(owner, context.y));
      const dealing = { nFolds: this.nFolds, random: shuffler(this, context.repeat), strata };
      return groupedFolds(owner, rows, groupFinder(owner, this.groups, context), dealing);
    },
  },
});
/** An instance of {@link StratifiedGroupCV}. */
export type StratifiedGroupCV = InstanceType<typeof StratifiedGroupCV>;

/** One split that never parts a group: the first `fractionTrain` of the groups train. */
export const GroupHoldout = defineStruct({
  name: 'GroupHoldout',
  package: MLTS,
  params: {
    groups: GROUPS,
    fractionTrain: trainingShare('The share of the groups that trains.'),
    ...SHUFFLING,
  },
  methods: {
    trainTestPairs(rows: Rows, context: SplitContext = {}): TrainTestPair<Int32Array>[] {
      const groups = rowsByGroup(rows, groupFinder('GroupHoldout', this.groups, context));
      const random = shuffler(this, context.repeat);
      return [groupedHoldout('GroupHoldout', groups, this.fractionTrain, random)];
    },
  },
});
/** An instance of {@link GroupHoldout}. */
export type GroupHoldout = InstanceType<typeof GroupHoldout>;
