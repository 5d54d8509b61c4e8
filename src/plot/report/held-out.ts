// What a model predicted for rows that it had not seen, pooled over the folds of an evaluation.
import type { Prediction } from '../../core/model.js';
import { traitsOf } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import { isColumn, numbersIn } from '../../data/columns/column.js';
import { codeOf, type Label, MISSING_CODE } from '../../data/columns/levels.js';
import { viewRows } from '../../data/data.js';
import { overClasses, UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { applyOperation } from '../../machines/point-predictions.js';
import { type ConfusionMatrix, countPairs } from '../../measures/classification/confusion-table.js';
import type { Evaluation } from '../../resampling/evaluation.js';
import { outlierTruth, relabelled } from '../../resampling/outlier-truth.js';
import { concatenate, isMissing } from '../../support/values.js';

/** The held-out predictions of a classifier. */
export interface HeldOutClasses {
  readonly kind: 'classes';
  readonly truth: Categorical;
  readonly matrix: ConfusionMatrix;
  readonly probabilities: UnivariateFiniteVector | undefined;
}

/** The held-out predictions of a regressor. */
export interface HeldOutNumbers {
  readonly kind: 'numbers';
  readonly truth: Float64Array;
  readonly predicted: Float64Array;
}

export type HeldOut = HeldOutClasses | HeldOutNumbers;

type Predictions = readonly Prediction[];

function codesIn(levels: readonly Label[], labels: Categorical): Int32Array {
  const codes = labels.levels.map((level) => codeOf(levels, level) ?? MISSING_CODE);
  return labels.codes.map((code) => codes[code] ?? MISSING_CODE);
}

function poolClasses(predictions: Predictions, truth: Categorical): HeldOutClasses | undefined {
  const modes = predictions.map((yhat) => applyOperation('predictMode', yhat));
  if (!modes.every((mode) => mode instanceof Categorical)) {
    return undefined;
  }
  const codes = concatenate(
    Int32Array,
    modes.map((mode) => codesIn(truth.levels, mode)),
  );
  const complete = Int32Array.from(codes.keys()).filter(
    (i) => codes[i] !== MISSING_CODE && truth.codes[i] !== MISSING_CODE,
  );
  const known = truth.take(complete);
  const probabilities = predictions.every((yhat) => yhat instanceof UnivariateFiniteVector)
    ? new UnivariateFiniteVector(
        concatenate(
          Float64Array,
          predictions.map((yhat) => overClasses(yhat, truth).probabilities),
        ),
        truth,
      ).take(complete)
    : undefined;
  const matrix = countPairs(new Categorical(codes, truth).take(complete), known, undefined);
  return { kind: 'classes', truth: known, matrix, probabilities };
}

function poolNumbers(predictions: Predictions, truth: Float64Array): HeldOutNumbers | undefined {
  const parts = predictions
    .map((yhat) => applyOperation('predictMean', yhat))
    .map((means) => (isColumn(means) ? numbersIn(means) : undefined));
  if (!parts.every((part) => part !== undefined)) {
    return undefined;
  }
  const predicted = concatenate(Float64Array, parts);
  const isComplete = (_: number, i: number): boolean => !isMissing(predicted[i] - truth[i]);
  return {
    kind: 'numbers',
    truth: truth.filter(isComplete),
    predicted: predicted.filter(isComplete),
  };
}

/** Undefined if the evaluation came from a file, or its predictions are not one class or number a row. */
export function heldOutOf(evaluation: Evaluation): HeldOut | undefined {
  const { outOfFold, folds, model } = evaluation.state;
  if (!outOfFold?.data.y) {
    return undefined;
  }
  const rows = concatenate(
    Int32Array,
    folds.map(([, test]) => test),
  );
  const y = viewRows(outOfFold.data.y, rows);
  if (traitsOf(model).isOutlierDetector) {
    const truth = outlierTruth(y);
    return poolClasses(
      outOfFold.predictions.map((yhat) => relabelled(yhat, truth)),
      truth,
    );
  }
  if (y instanceof Categorical) {
    return poolClasses(outOfFold.predictions, y);
  }
  const numbers = isColumn(y) ? numbersIn(y) : undefined;
  return numbers && poolNumbers(outOfFold.predictions, numbers);
}
