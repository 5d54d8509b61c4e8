import { MLTS } from '../core/packages.js';
import { defineStruct } from '../core/struct.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Data, scitypeOfData } from '../data/data.js';
import type { Rows } from '../data/rows/rows.js';
import { MltsError } from '../support/errors.js';
import { cached } from '../support/values.js';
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

/** The target that the strategy `owner` stratifies by. */
export function requireClasses(owner: string, y: Data | undefined): Categorical {
  if (!(y instanceof Categorical)) {
    const message =
      `${owner} needs a target of classes, but the target is ${y ? scitypeOfData(y) : 'absent'}. ` +
      `Use coerce(y, Multiclass) if it holds classes, or else ${owner.replace('Stratified', '')}.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  return y;
}

/** The positions that have each key, with the keys in order of first appearance. */
export function positionsByKey(length: number, keyAt: (position: number) => unknown): number[][] {
  const positions = new Map<unknown, number[]>();
  for (let i = 0; i < length; i++) {
    cached(positions, keyAt(i), () => []).push(i);
  }
  return [...positions.values()];
}

/** The folds, each with its rows in their incoming order. */
export function foldsOfAssignment(rows: Rows, foldAt: Int32Array, nFolds: number): number[][] {
  const folds = Array.from({ length: nFolds }, (): number[] => []);
  foldAt.forEach((fold, i) => folds[fold].push(rows[i]));
  return folds;
}

/** Cross-validation whose folds all have about the class shares of the whole. */
export const StratifiedCV = defineStruct({
  name: 'StratifiedCV',
  package: MLTS,
  params: { nFolds: foldCount(6, 2), ...SHUFFLING },
  methods: {
    trainTestPairs(rows: Rows, { y, repeat }: SplitContext = {}): TrainTestPair<Int32Array>[] {
      const { codes } = requireClasses('StratifiedCV', y);
      checkEnough('StratifiedCV', this.nFolds, { found: rows.length });
      const ordered = orderRows(rows, shuffler(this, repeat));
      const foldAt = new Int32Array(rows.length);
      // Dealing goes on from class to class, so that the folds' sizes differ by one at most.
      const byClass = positionsByKey(rows.length, (i) => codes[ordered[i]]).flat();
      byClass.forEach((position, turn) => {
        foldAt[position] = turn % this.nFolds;
      });
      return pairsOfFolds(foldsOfAssignment(ordered, foldAt, this.nFolds));
    },
  },
});
/** An instance of {@link StratifiedCV}. */
export type StratifiedCV = InstanceType<typeof StratifiedCV>;
