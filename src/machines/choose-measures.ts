import type { Traits } from '../core/declaration.js';
import { isSupervised } from '../core/traits.js';
import { sameValue } from '../core/walk.js';
import { Categorical } from '../data/columns/categorical.js';
import { numbersIn } from '../data/columns/column.js';
import type { Data } from '../data/data.js';
import { Table } from '../data/tables/table.js';
import { aMeasure } from '../measures/definition/define-measure.js';
import { balancedAccuracy, misclassificationRate } from '../measures/classification/labels.js';
import type { Measure } from '../measures/definition/measure.js';
import { logLoss } from '../measures/classification/probabilistic.js';
import { auc } from '../measures/ranking/ranking.js';
import { l2, pinballLoss } from '../measures/regression/regression.js';
import { MltsError } from '../support/errors.js';
import { formatList, formatNumber, formatValue } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import type { PredictOperation } from './point-predictions.js';

/** The warning for predictions that measures skip. */
export const MISSING_PREDICTIONS =
  'Some predictions are missing (null or NaN). Measures leave them out.';

/** The two ways to name measures. Give one of them, or neither for the default. */
export interface MeasureOptions<Value = unknown> {
  readonly measure?: Measure<Value> | null;
  readonly measures?: readonly Measure<Value>[] | null;
}

function defaultMeasure(owner: string, traits: Traits, y: Data): Measure<unknown> {
  const isProbabilistic = traits.predictionType === 'probabilistic';
  if (traits.isOutlierDetector) {
    return isProbabilistic ? auc : balancedAccuracy;
  }
  if (isSupervised(traits.kind) && !(y instanceof Table)) {
    if (isProbabilistic) {
      return logLoss;
    }
    if (y instanceof Categorical) {
      return misclassificationRate;
    }
    if (numbersIn(y)) {
      const quantile = traits.predictedQuantile;
      return quantile === null ? l2 : pinballLoss.with({ quantile });
    }
  }
  const message = `${owner} has no default measure for this model and target. Pass measures.`;
  throw new MltsError('INVALID_OPTION', message);
}

/** The measures that the call `owner` was given, or else the default for the model and target. */
export function chooseMeasures(
  owner: string,
  { measure, measures }: MeasureOptions,
  traits: Traits,
  y: Data,
): readonly Measure<unknown>[] {
  if (measure && measures) {
    throw new MltsError('INVALID_OPTION', `${owner}: give measure or measures, not both.`);
  }
  const given = [measure ?? measures ?? defaultMeasure(owner, traits, y)].flat();
  if (given.length === 0 || !given.every(aMeasure.accepts)) {
    const wanted = 'one or more measures, such as [accuracy]; make your own with defineMeasure';
    throw invalidOption(owner, measure ? 'measure' : 'measures', wanted, measure ?? measures);
  }
  return given;
}

/** How a measure gets its predictions from a model with these traits. */
export function operationFor(
  measure: Measure<unknown>,
  { predictionType, operations }: Traits,
  y: Data,
  chosen?: PredictOperation,
): PredictOperation {
  if (measure.predictionKind === 'distribution' && predictionType === 'deterministic') {
    const other = operations.includes('decisionScores')
      ? 'wrap it in a CalibratedModel'
      : 'a probabilistic model';
    const message =
      `${measure} scores probabilities, but the model is deterministic. Use a measure of points ` +
      `such as ${y instanceof Categorical ? 'accuracy' : 'rms'}, or ${other}.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  if (measure.predictionKind !== 'point' || predictionType !== 'probabilistic') {
    return 'predict';
  }
  return chosen ?? (y instanceof Categorical ? 'predictMode' : 'predictMean');
}

/** Where `measure` stands among the measures of a result, which errors call `owner`. */
export function positionOfMeasure(
  owner: string,
  measures: readonly Measure<unknown>[],
  measure: Measure<unknown>,
): number {
  const index = measures.findIndex((known) => sameValue(known, measure));
  if (index < 0) {
    const message =
      `${owner} has no ${formatValue(measure)}, only ${formatList(measures)}. ` +
      `Add it to the measures option, and pass the same measure to get.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return index;
}

/** A measurement, for a cell of a grid. */
export function formatScore(value: unknown): string {
  return typeof value === 'number' ? formatNumber(value) : formatValue(value);
}
