import { MLTS } from '../core/packages.js';
import { defineStruct } from '../core/struct.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Data, scitypeOfData } from '../data/data.js';
import { positionsByKey } from '../data/rows/row-facts.js';
import type { Rows } from '../data/rows/rows.js';
import { MltsError } from '../support/errors.js';
import { groupedFolds, strataOf } from './grouped-splits.js';
import {
  checkEnough,
  foldCount,
  foldsOfAssignment,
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

/** Cross-validation whose folds all have about the class shares of the whole. */
export const StratifiedCV = defineStruct({
  name: 'StratifiedCV',
  package: MLTS,
  params: { nFolds: foldCount(6, 2), ...SHUFFLING },
  methods: {
    trainTestPairs(
      rows: Rows,
      { y, groups, repeat }: SplitContext = {},
    ): TrainTestPair<Int32Array>[] {
      const classes = requireClasses('StratifiedCV', y);
      const random = shuffler(this, repeat);
      if (groups) {
        const dealing = { nFolds: this.nFolds, random, strata: strataOf(classes) };
        return groupedFolds('StratifiedCV', rows, (row) => groups[row], dealing);
      }
      checkEnough('StratifiedCV', this.nFolds, { found: rows.length });
      const ordered = orderRows(rows, random);
      const foldAt = new Int32Array(rows.length);
      // Dealing goes on from class to class, so that the folds' sizes differ by one at most.
      const byClass = positionsByKey(rows.length, (i) => classes.codes[ordered[i]]).flat();
      byClass.forEach((position, turn) => {
        foldAt[position] = turn % this.nFolds;
      });
      return pairsOfFolds(foldsOfAssignment(ordered, foldAt, this.nFolds));
    },
  },
});
/** An instance of {@link StratifiedCV}. */
export type StratifiedCV = InstanceType<typeof StratifiedCV>;
