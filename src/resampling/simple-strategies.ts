import { MLTS } from '../core/packages.js';
import { defineStruct } from '../core/struct.js';
import { partitionRows } from '../data/rows/partition-rows.js';
import { allRows, type Rows } from '../data/rows/rows.js';
import { warn } from '../support/logger.js';
import { groupedHoldout, rowsByGroup, rowsOfGroups } from './grouped-splits.js';
import {
  checkEnough,
  foldCount,
  orderRows,
  pairsOfFolds,
  shuffler,
  SHUFFLING,
  type SplitContext,
  trainingShare,
  type TrainTestPair,
} from './strategy.js';

/** One split: the first `fractionTrain` of the rows train, and the rest test. */
export const Holdout = defineStruct({
  name: 'Holdout',
  package: MLTS,
  params: { fractionTrain: trainingShare('The share that trains.'), ...SHUFFLING },
  methods: {
    trainTestPairs(rows: Rows, { groups, repeat }: SplitContext = {}): TrainTestPair<Int32Array>[] {
      if (groups) {
        const byGroup = rowsByGroup(rows, (row) => groups[row]);
        return [groupedHoldout('Holdout', byGroup, this.fractionTrain, shuffler(this, repeat))];
      }
      const ordered = orderRows(rows, shuffler(this, repeat));
      const [train, test] = partitionRows(ordered, this.fractionTrain);
      return [[train, test]];
    },
  },
});
/** An instance of {@link Holdout}. */
export type Holdout = InstanceType<typeof Holdout>;

/** Trains and tests on the same rows. It shows how well a model fits, not how well it predicts. */
export const InSample = defineStruct({
  name: 'InSample',
  package: MLTS,
  params: {},
  methods: {
    trainTestPairs(rows: Rows): TrainTestPair<Int32Array>[] {
      return [[Int32Array.from(rows), Int32Array.from(rows)]];
    },
  },
});
/** An instance of {@link InSample}. */
export type InSample = InstanceType<typeof InSample>;

/** Consecutive blocks whose sizes differ by one at most, the larger first. */
function blocksOf(items: Int32Array, count: number): Int32Array[] {
  const size = Math.floor(items.length / count);
  const start = (k: number): number => k * size + Math.min(k, items.length % count);
  return Array.from({ length: count }, (_, k) => items.subarray(start(k), start(k + 1)));
}

/** Cross-validation: each of `nFolds` consecutive blocks is tested once. */
export const CV = defineStruct({
  name: 'CV',
  package: MLTS,
  params: { nFolds: foldCount(6, 2), ...SHUFFLING },
  methods: {
    trainTestPairs(rows: Rows, { groups, repeat }: SplitContext = {}): TrainTestPair<Int32Array>[] {
      const byGroup = groups && rowsByGroup(rows, (row) => groups[row]);
      const units = byGroup ? allRows(byGroup.length) : rows;
      checkEnough('CV', this.nFolds, { found: units.length, noun: byGroup ? 'group' : 'row' });
      const blocks = blocksOf(orderRows(units, shuffler(this, repeat)), this.nFolds);
      return pairsOfFolds(byGroup ? blocks.map((block) => rowsOfGroups(byGroup, block)) : blocks);
    },
  },
});
/** An instance of {@link CV}. */
export type CV = InstanceType<typeof CV>;

/** For rows in time order: each fold trains on all that came before its test block. */
export const TimeSeriesCV = defineStruct({
  name: 'TimeSeriesCV',
  package: MLTS,
  params: { nFolds: foldCount(4, 1) },
  methods: {
    trainTestPairs(rows: Rows): TrainTestPair<Int32Array>[] {
      const nBlocks = this.nFolds + 1;
      checkEnough('TimeSeriesCV', this.nFolds, { found: rows.length, needed: nBlocks });
      const ordered = Int32Array.from(rows);
      if (ordered.some((row, i) => i > 0 && row < ordered[i - 1])) {
        warn('TimeSeriesCV takes the order of the rows for time, but they are not ascending.');
      }
      const size = Math.floor(rows.length / nBlocks);
      return Array.from({ length: this.nFolds }, (_, k) => {
        const end = (rows.length % nBlocks) + (k + 1) * size;
        return [ordered.slice(0, end), ordered.slice(end, end + size)];
      });
    },
  },
});
/** An instance of {@link TimeSeriesCV}. */
export type TimeSeriesCV = InstanceType<typeof TimeSeriesCV>;
