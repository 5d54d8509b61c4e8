import { MLTS } from '../core/packages.js';
import { param } from '../core/param.js';
import { defineStruct } from '../core/struct.js';
import { partitionRows } from '../data/rows/partition-rows.js';
import type { Rows } from '../data/rows/rows.js';
import { warn } from '../support/logger.js';
import {
  checkEnough,
  foldCount,
  orderRows,
  pairsOfFolds,
  shuffler,
  SHUFFLING,
  type SplitContext,
  type TrainTestPair,
} from './strategy.js';

/** One split: the first `fractionTrain` of the rows train, and the rest test. */
export const Holdout = defineStruct({
  name: 'Holdout',
  package: MLTS,
  params: {
    fractionTrain: param.number({
      default: 0.7,
      above: 0,
      below: 1,
      doc: 'The share that trains.',
    }),
    ...SHUFFLING,
  },
  methods: {
    trainTestPairs(rows: Rows, { repeat }: SplitContext = {}): TrainTestPair<Int32Array>[] {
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

/** Cross-validation: each of `nFolds` consecutive blocks is tested once. */
export const CV = defineStruct({
  name: 'CV',
  package: MLTS,
  params: { nFolds: foldCount(6, 2), ...SHUFFLING },
  methods: {
    trainTestPairs(rows: Rows, { repeat }: SplitContext = {}): TrainTestPair<Int32Array>[] {
      checkEnough('CV', this.nFolds, { found: rows.length });
      const ordered = orderRows(rows, shuffler(this, repeat));
      const size = Math.floor(rows.length / this.nFolds);
      const start = (k: number): number => k * size + Math.min(k, rows.length % this.nFolds);
      const block = (_: unknown, k: number): Int32Array => ordered.subarray(start(k), start(k + 1));
      return pairsOfFolds(Array.from({ length: this.nFolds }, block));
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
