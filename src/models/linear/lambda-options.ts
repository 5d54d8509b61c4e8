// What the models that choose their penalty by cross-validation have in common.
import { param, type Param, type Rule } from '../../core/param.js';
import { listOf } from '../../core/rules.js';
import { aResampling, type Resampling } from '../../resampling/strategy.js';

/** The folds of a search, unless `resampling` is given. */
export const N_FOLDS = 5;
/** Ranking penalties needs fewer digits than the final fit has. */
export const FOLD_TOLERANCE = 1e-7;
/** What the `doc` of every such model says of its report. */
export const REPORT =
  'The report has the chosen `lambda`, and the held-out `losses` of all `lambdas`.';

const aPenalty: Rule<number> = {
  type: 'a number > 0',
  accepts: (value): value is number => Number.isFinite(value) && (value as number) > 0,
};

/** The options `lambdas` and `resampling`. `grid` and `folds` describe their defaults. */
export function searchOptions(
  grid: string,
  folds: string,
): {
  lambdas: Param<readonly number[] | null, false>;
  resampling: Param<Resampling | null, false>;
} {
  return {
    lambdas: param.of(listOf(aPenalty, 1), {
      default: null,
      doc: `The penalties to try. By default ${grid}.`,
    }),
    resampling: param.of(aResampling, {
      default: null,
      trainingOnly: true,
      doc: `How rows are held out. By default ${folds}.`,
    }),
  };
}

/** The penalties, largest first. */
export function descending(lambdas: readonly number[]): number[] {
  return lambdas.toSorted((a, b) => b - a);
}
