// The table that a stack's metalearner sees.
import type { Prediction } from '../../core/model.js';
import { type Column, isColumn, numbersIn } from '../../data/columns/column.js';
import { Table } from '../../data/tables/table.js';
import { NumericDistributionVector } from '../../distributions/distribution-vector.js';
import { withoutIntervals } from '../../distributions/intervals.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fold } from '../../resampling/folds.js';
import { MltsError } from '../../support/errors.js';
import { concatenate } from '../../support/values.js';
import type { Named } from '../../wrapping/members.js';

type Feature = [name: string, values: Float64Array];

/** Why the base model called `name` is refused, in words that can follow "Stack:". */
export function noNumbersFrom(name: string): string {
  return (
    `'${name}' predicts bare labels, but the metalearner needs numbers. ` +
    `Use a probabilistic classifier, or take it out.`
  );
}

/** A model's name has no dot, so these names cannot clash. */
function featuresOf(name: string, yhat: Prediction): Feature[] {
  if (yhat instanceof UnivariateFiniteVector) {
    return yhat.levels.map((level) => [`${name}.${level}`, yhat.pdf(level)]);
  }
  if (yhat instanceof Table) {
    return yhat.names.flatMap((target) => featuresOf(`${name}.${target}`, yhat.column(target)));
  }
  const numbers =
    yhat instanceof NumericDistributionVector ? yhat.mean() : isColumn(yhat) && numbersIn(yhat);
  if (!numbers) {
    throw new MltsError('INVALID_OPTION', `Stack: ${noNumbersFrom(name)}`);
  }
  return [[name, numbers]];
}

/** Each model's predictions as columns, one batch of rows after another. */
export function metaFeatures(batches: Named<readonly Prediction[]>): Table {
  const features = Object.entries(batches).flatMap(([model, predictions]) => {
    const parts = predictions.map((yhat) => featuresOf(model, withoutIntervals(yhat)));
    return parts[0].map(([name], j): [string, Column] => [
      name,
      concatenate(
        Float64Array,
        parts.map((part) => part[j][1]),
      ),
    ]);
  });
  return new Table(
    features.map(([name]) => name),
    features.map(([, values]) => values),
  );
}

/** The test rows in fold order. Each must be tested once, by models that did not train on it. */
export function heldOutRows(folds: readonly Fold[], nRows: number): Int32Array {
  const foldOf = new Int32Array(nRows).fill(-1);
  const refuse = (fault: string): never => {
    const message = `Stack: the resampling ${fault}. Use one such as new CV() or new Holdout().`;
    throw new MltsError('INVALID_SPLIT', message);
  };
  for (const [k, [train, test]] of folds.entries()) {
    for (const row of test) {
      if (foldOf[row] >= 0) {
        refuse(`tests row ${row} twice, but the metalearner takes one prediction a row`);
      }
      foldOf[row] = k;
    }
    const leaked = train.find((row) => foldOf[row] === k);
    if (leaked !== undefined) {
      refuse(`both trains and tests on row ${leaked} in fold ${k}, which would reward overfitting`);
    }
  }
  return concatenate(
    Int32Array,
    folds.map(([, test]) => test),
  );
}
