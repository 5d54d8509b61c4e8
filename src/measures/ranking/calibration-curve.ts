import type { Prediction } from '../../core/model.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { DataSource } from '../../data/data.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { countBelow } from '../../numerics/solvers/isotonic.js';
import { quantileOfSorted } from '../../numerics/statistics/statistics.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { type CurveOptions, printableCurve, readCurve } from './curves.js';
import { WEIGHT_OPTIONS } from '../definition/declaration.js';
import { LEVEL_ORDER } from '../definition/match-levels.js';

/** One point for each bin that holds rows. Calibrated probabilities lie on the diagonal. */
export interface CalibrationCurve {
  /** The mean predicted probability of the positive class. */
  readonly predicted: Float64Array;
  /** The share of rows that are positive. */
  readonly observed: Float64Array;
  /** The number of rows, or their weight. */
  readonly counts: Float64Array;
}

interface Binning {
  /** Default 10. */
  readonly nBins?: number;
  /** Bins of equal width (the default), or of about equal numbers of rows. */
  readonly strategy?: 'uniform' | 'quantile';
}

function innerEdges(p: Float64Array, { nBins, strategy }: Required<Binning>): Float64Array {
  const shares = Float64Array.from({ length: nBins - 1 }, (_, i) => (i + 1) / nBins);
  if (strategy === 'uniform') {
    return shares;
  }
  const sorted = p.slice().sort();
  return shares.map((share) => quantileOfSorted(sorted, share));
}

function binned(
  binning: Required<Binning>,
  yhat: UnivariateFiniteVector,
  y: Categorical,
  weights?: Float64Array,
): CalibrationCurve {
  const p = yhat.pdf(yhat.levels[1]);
  const edges = innerEdges(p, binning);
  const [predicted, observed, counts] = [0, 1, 2].map(() => new Float64Array(binning.nBins));
  for (let row = 0; row < p.length; row++) {
    const bin = countBelow(edges, p[row]);
    const weight = weights?.[row] ?? 1;
    predicted[bin] += weight * p[row];
    observed[bin] += weight * y.codes[row];
    counts[bin] += weight;
  }
  const isUsed = (_: number, bin: number): boolean => counts[bin] > 0;
  const means = (totals: Float64Array): Float64Array =>
    totals.map((total, bin) => total / counts[bin]).filter(isUsed);
  return { predicted: means(predicted), observed: means(observed), counts: counts.filter(isUsed) };
}

/** How often the positive one of two classes occurs, against its predicted probability. */
export function calibrationCurve(
  yhat: Prediction,
  y: DataSource,
  options: CurveOptions & Binning = {},
): CalibrationCurve {
  const name = 'calibrationCurve';
  checkOptionNames(name, options, [
    'nBins',
    'strategy',
    ...Object.keys(LEVEL_ORDER),
    ...WEIGHT_OPTIONS,
  ]);
  const { nBins = 10, strategy = 'uniform', ...rest } = options;
  if (!Number.isInteger(nBins) || nBins < 1) {
    throw invalidOption(name, 'nBins', 'a whole number ≥ 1', nBins);
  }
  if (strategy !== 'uniform' && strategy !== 'quantile') {
    throw invalidOption(name, 'strategy', "'uniform' or 'quantile'", strategy);
  }
  const curve = readCurve(
    name,
    (...pairs) => binned({ nBins, strategy }, ...pairs),
    [yhat, y],
    rest,
  );
  return printableCurve('Calibration curve', curve);
}
