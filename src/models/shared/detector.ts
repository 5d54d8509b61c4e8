// What all outlier detectors share. Each supplies only a score, which is higher for outliers.
import type { FitResult, OperationContext } from '../../core/declaration.js';
import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { Table } from '../../data/tables/table.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { quantileOfSorted } from '../../numerics/statistics/statistics.js';
import { OUTLIER_CLASSES } from '../../resampling/outlier-truth.js';
import { Continuous, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';

/** The traits of a detector. */
export const DETECTOR = {
  package: MLTS,
  kind: 'unsupervised',
  predictionType: 'probabilistic',
  isOutlierDetector: true,
  input: tableOf(Infinite),
  output: tableOf(Continuous),
} as const;

/** The tags of a detector, with its own. */
export function detectorTags(...own: string[]): string[] {
  return ['outlier detection', 'anomaly detection', ...own];
}

/** The end of a detector's `doc`. */
export const DETECTOR_DOC =
  '`transform` gives the column `score`, and `predict` gives probabilities of ' +
  "'normal' and 'outlier' that rank rows as the score does. The report has the training `scores`.";

/** The `contamination` option. */
export const CONTAMINATION_PARAM = param.number({
  doc: 'The share of the training rows that are taken to be outliers. It moves no score.',
  default: 0.1,
  min: 0,
  max: 0.5,
});

/** How scores become probabilities. */
export interface Cutoff {
  /** The score at which the probability is 0.5. */
  readonly threshold: number;
  /** How far above the threshold it is 0.75. */
  readonly spread: number;
}

function scoreTable(scores: Float64Array): Table {
  return new Table(['score'], [scores]);
}

/** The result of a detector's `fit`, from what it learned and the scores of its training rows. */
export function detectorFit<Learned, Details = unknown>(
  learned: Learned,
  scores: Float64Array,
  { contamination }: { readonly contamination: number },
  details?: Details,
): FitResult<Learned & Cutoff, Details & { scores: Float64Array }, undefined> {
  const sorted = scores.slice().sort();
  const between = (p: number): number =>
    quantileOfSorted(sorted, 1 - p) - quantileOfSorted(sorted, p);
  const threshold = quantileOfSorted(sorted, 1 - contamination);
  return {
    fitted: { ...learned, threshold, spread: between(0.25) || between(0) || 1 },
    report: { ...(details as Details), scores },
    trainingOutput: scoreTable(scores.slice()),
  };
}

/** The tails fall as 1/z. Exponential ones would soon round to 1, and tie the worst outliers. */
function probabilitiesOf(scores: Float64Array, cutoff: Cutoff): UnivariateFiniteVector {
  const probabilities = new Float64Array(2 * scores.length);
  scores.forEach((score, row) => {
    const z = (score - cutoff.threshold) / cutoff.spread;
    const tail = 0.5 / (1 + Math.abs(z));
    probabilities[2 * row] = z > 0 ? tail : 1 - tail;
    probabilities[2 * row + 1] = z > 0 ? 1 - tail : tail;
  });
  return new UnivariateFiniteVector(probabilities, OUTLIER_CLASSES);
}

type Operation<Learned, Options, Result> = (
  fitted: Learned & Cutoff,
  X: Table,
  context: OperationContext<Options>,
) => Result;

/** The operations of the detector with this score. */
export function detectorOperations<Learned, Options>(
  score: (learned: Learned, X: Table, model: Options) => Float64Array,
): {
  transform: Operation<Learned, Options, Table>;
  predict: Operation<Learned, Options, UnivariateFiniteVector>;
} {
  return {
    transform: (fitted, X, { model }) => scoreTable(score(fitted, X, model)),
    predict: (fitted, X, { model }) => probabilitiesOf(score(fitted, X, model), fitted),
  };
}
