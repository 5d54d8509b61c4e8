import { MLTS } from '../../core/packages.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { IntervalVector } from '../../distributions/intervals.js';
import type { LabelSetVector } from '../../distributions/label-sets.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { defineMeasure } from '../definition/define-measure.js';

const OF_SETS = { package: MLTS, predictionKind: 'set', keywords: ['conformal'] } as const;

function inIntervals({ lower, upper }: IntervalVector, y: Float64Array): Float64Array {
  return y.map((value, row) => Number(lower[row] <= value && value <= upper[row]));
}

function inSets(yhat: LabelSetVector, { codes, levels }: Categorical): Float64Array {
  return Float64Array.from(codes, (code, row) => Number(yhat.setAt(row).includes(levels[code])));
}

/** The share of rows whose interval or label set holds the truth. */
export const coverageRate = defineMeasure({
  ...OF_SETS,
  name: 'coverageRate',
  doc: 'The share of rows whose interval or label set holds the truth.',
  orientation: 'score',
  target: vectorOf(Finite, Infinite),
  perObservation: (yhat, y) =>
    yhat instanceof IntervalVector
      ? inIntervals(yhat, y as Float64Array)
      : inSets(yhat, y as Categorical),
});

/** The mean width of prediction intervals. */
export const intervalWidth = defineMeasure({
  ...OF_SETS,
  name: 'intervalWidth',
  doc: 'The mean width of prediction intervals.',
  orientation: 'loss',
  target: vectorOf(Infinite),
  perObservation: ({ lower, upper }) => upper.map((end, row) => end - lower[row]),
});

/** The mean number of classes in label sets. */
export const setSize = defineMeasure({
  ...OF_SETS,
  name: 'setSize',
  doc: 'The mean number of classes in label sets.',
  orientation: 'loss',
  target: vectorOf(Finite),
  perObservation: (yhat) => yhat.sizes(),
});
