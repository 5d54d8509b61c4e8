// How the outputs of several models become one.
import type { Memo } from '../core/declaration.js';
import type { FeatureImportance, Prediction } from '../core/model.js';
import type { Rule } from '../core/param.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Column, isColumn, numbersIn } from '../data/columns/column.js';
import { conformColumn } from '../data/typing/conform.js';
import type { Data } from '../data/data.js';
import type { CountVector } from '../data/columns/simple-vectors.js';
import { Table } from '../data/tables/table.js';
import { NumericDistributionVector } from '../distributions/distribution-vector.js';
import { withoutIntervals } from '../distributions/intervals.js';
import { areShares, MixtureVector } from '../distributions/mixture-vector.js';
import { overClasses, UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import type { Fit } from '../machines/fit.js';
import { importancesOf, predictWith } from '../machines/operations.js';
import { sum } from '../numerics/statistics/statistics.js';
import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { cached } from '../support/values.js';

/** What members that predict `P` predict together. */
export type Combined<P> = P extends NumericDistributionVector
  ? MixtureVector
  : P extends CountVector
    ? Float64Array
    : P;

/** For an option that weighs members. */
export const memberWeights: Rule<readonly number[]> = {
  type: 'a list of numbers ≥ 0, not all 0',
  accepts: (value): value is number[] =>
    Array.isArray(value) && (value.length === 0 || areShares(value)),
};

/** Takes predictions one at a time, so that a large ensemble never holds them all. */
interface Combiner {
  add(yhat: Prediction, weight: number): void;
  result(totalWeight: number): Prediction;
}

function cannotCombine(yhat: Prediction): MltsError {
  const message =
    `A member predicts ${formatValue(yhat)}, which cannot be combined. Members must all predict ` +
    `numbers, all classes, or all distributions of one kind.`;
  return new MltsError('UNSUPPORTED_OPERATION', message);
}

function averaging(
  size: number,
  numbersOf: (yhat: Prediction) => Float64Array | undefined | false,
  wrap: (means: Float64Array) => Prediction,
): Combiner {
  const sums = new Float64Array(size);
  return {
    add(yhat, weight) {
      const numbers = numbersOf(yhat);
      if (!numbers) {
        throw cannotCombine(yhat);
      }
      for (let i = 0; i < size; i++) {
        sums[i] += weight * numbers[i];
      }
    },
    result: (totalWeight) => wrap(sums.map((total) => total / totalWeight)),
  };
}

function voting(first: Categorical): Combiner {
  const width = first.levels.length;
  const votes = new Float64Array(first.length * width);
  return {
    add(yhat, weight) {
      if (!(yhat instanceof Categorical)) {
        throw cannotCombine(yhat);
      }
      const { codes } = conformColumn(yhat, first, "A member's prediction") as Categorical;
      for (let row = 0; row < codes.length; row++) {
        if (codes[row] >= 0) {
          votes[row * width + codes[row]] += weight;
        }
      }
    },
    result: () => new UnivariateFiniteVector(votes, first).mode(),
  };
}

function mixing(): Combiner {
  const components: NumericDistributionVector[] = [];
  const weights: number[] = [];
  return {
    add(yhat, weight) {
      components.push(yhat as NumericDistributionVector);
      weights.push(weight);
    },
    result: () => new MixtureVector(components, weights),
  };
}

function byColumn(first: Table): Combiner {
  const { names } = first;
  const combiners = first.columns().map(combinerFor);
  return {
    add: (yhat, weight) =>
      combiners.forEach((combiner, j) => combiner.add((yhat as Table).column(names[j]), weight)),
    result: (total) =>
      new Table(
        names,
        combiners.map((one) => one.result(total) as Column),
      ),
  };
}

function combinerFor(first: Prediction): Combiner {
  if (first instanceof Table) {
    return byColumn(first);
  }
  if (first instanceof Categorical) {
    return voting(first);
  }
  if (first instanceof NumericDistributionVector) {
    return mixing();
  }
  if (first instanceof UnivariateFiniteVector) {
    return averaging(
      first.probabilities.length,
      (yhat) => yhat instanceof UnivariateFiniteVector && overClasses(yhat, first).probabilities,
      (means) => new UnivariateFiniteVector(means, first),
    );
  }
  return averaging(
    first.length,
    (yhat) => isColumn(yhat) && numbersIn(yhat),
    (means) => means,
  );
}

function predictMember(member: Fit, X: Data, memo: Memo | undefined): Prediction {
  const predict = (): Prediction => withoutIntervals(predictWith(member, X, { passUnseen: true }));
  if (!memo) {
    return predict();
  }
  memo.value ??= new WeakMap();
  return cached(memo.value as WeakMap<Fit, Prediction>, member, predict);
}

function orEqual(weights: readonly number[], members: readonly Fit[]): readonly number[] {
  return weights.length > 0 ? weights : members.map(() => 1);
}

/** The members' mean, vote, mean probabilities or mixture. No `weights` means equal ones. */
export function predictTogether(
  members: readonly Fit[],
  weights: readonly number[],
  X: Data,
  memo?: Memo,
): Prediction {
  const shares = orEqual(weights, members);
  let combiner: Combiner | undefined;
  for (const [k, member] of members.entries()) {
    if (shares[k] > 0) {
      const yhat = predictMember(member, X, memo);
      combiner ??= combinerFor(yhat);
      combiner.add(yhat, shares[k]);
    }
  }
  return combiner!.result(sum(shares));
}

/** The members' mean importance of each feature. No `weights` means equal ones. */
export function meanImportances(
  members: readonly Fit[],
  weights: readonly number[] = [],
): FeatureImportance[] {
  const shares = orEqual(weights, members);
  const total = sum(shares);
  const means = new Map<string, number>();
  for (const [k, member] of members.entries()) {
    for (const { feature, importance } of importancesOf(member)) {
      means.set(feature, (means.get(feature) ?? 0) + (importance * shares[k]) / total);
    }
  }
  return Array.from(means, ([feature, importance]) => ({ feature, importance }));
}
