import { gatherNumbers, type Rows } from '../data/rows/rows.js';
import { Vector } from '../data/columns/vector.js';
import { portableClass } from '../support/codec.js';
import { formatGrid, formatNumber, plural } from '../support/format.js';
import { NumericDistributionVector } from './distribution-vector.js';

const PRINTED = 10;

/** What a regressor predicts: numbers, or distributions of them. */
export type NumericPrediction = Float64Array | NumericDistributionVector;

/** The interval of one row, ends included, and the point prediction inside it. */
export interface Interval {
  readonly lower: number;
  readonly point: number;
  readonly upper: number;
}

/** A regressor's prediction with an interval a row. Ordinary measures score the `prediction`. */
export class IntervalVector<
  P extends NumericPrediction = NumericPrediction,
> extends Vector<Interval> {
  readonly length: number;
  /** What the regressor itself predicted. */
  readonly prediction: P;
  /** Each row's predicted number, or the mean of its distribution. */
  readonly points: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The share of true values that the intervals are meant to hold. */
  readonly coverage: number;

  /** Wraps its parts, uncopied and unchecked. */
  constructor(parts: Pick<IntervalVector<P>, 'prediction' | 'lower' | 'upper' | 'coverage'>) {
    super();
    this.prediction = parts.prediction;
    this.points = pointsOf(parts.prediction);
    this.lower = parts.lower;
    this.upper = parts.upper;
    this.coverage = parts.coverage;
    this.length = parts.lower.length;
  }

  protected elementAt(i: number): Interval {
    return { lower: this.lower[i], point: this.points[i], upper: this.upper[i] };
  }

  protected title(): string {
    return `${formatNumber(100 * this.coverage)}% intervals of ${plural(this.length, 'row')}`;
  }

  take(rows: Rows): IntervalVector<P> {
    const own: NumericPrediction = this.prediction;
    return new IntervalVector({
      prediction: (own instanceof Vector ? own.take(rows) : gatherNumbers(own, rows)) as P,
      lower: gatherNumbers(this.lower, rows),
      upper: gatherNumbers(this.upper, rows),
      coverage: this.coverage,
    });
  }

  override toString(): string {
    const rows = Array.from({ length: Math.min(this.length, PRINTED) }, (_, row) =>
      [this.lower, this.points, this.upper].map((column) => formatNumber(column[row])),
    );
    const ellipsis = this.length > PRINTED ? [['…', '…', '…']] : [];
    return `${this.title()}\n${formatGrid(['lower', 'point', 'upper'], [...rows, ...ellipsis])}`;
  }

  static {
    portableClass(this, 'IntervalVector', {
      pack: ({ prediction, lower, upper, coverage }: IntervalVector) => ({
        prediction,
        lower,
        upper,
        coverage,
      }),
      unpack: (parts) => new IntervalVector(parts),
    });
  }
}

/** The predicted numbers, or the means of the predicted distributions. */
export function pointsOf(yhat: NumericPrediction): Float64Array {
  return yhat instanceof NumericDistributionVector ? yhat.mean() : yhat;
}

/** The prediction that intervals were put around; anything else as it is. */
export function withoutIntervals<T>(yhat: T): T | NumericPrediction {
  return yhat instanceof IntervalVector ? (yhat as IntervalVector).prediction : yhat;
}
