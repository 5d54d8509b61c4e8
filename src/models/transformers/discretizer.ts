import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { firstWhere } from '../../numerics/arrays/search.js';
import {
  quantilesOf,
  runningTotals,
  type Sample,
  sortSample,
} from '../../numerics/statistics/weighted.js';
import { Missing, OrderedFactor } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { observedSample } from '../shared/columns.js';
import { NUMBER_TRANSFORMER, numbersOfVector } from './univariate.js';

/** What sums of weights may be off by, in rows. */
const ROUNDING = 1e-6;

/**
 * A value on a cut belongs to the class below, so a long run of ties could swell that class and empty
 * the next. This moves such a cut down to before the run, where that is nearer to equal classes.
 */
function moveCutsOffTies(cuts: Float64Array, { values, weights }: Sample): void {
  const totals = weights && runningTotals(weights);
  const rowsBefore = (i: number): number => (totals ? totals[i] : i);
  const classSize = rowsBefore(values.length) / (cuts.length + 1);
  cuts.forEach((cut, k) => {
    const first = firstWhere(values.length, (i) => values[i] >= cut);
    const end = firstWhere(values.length, (i) => values[i] > cut);
    const shortfall = (k + 1) * classSize - rowsBefore(first);
    const excess = rowsBefore(end) - (k + 1) * classSize;
    const isTied = shortfall + excess > 1 + ROUNDING;
    const leavesRows = values[first - 1] > (cuts[k - 1] ?? -Infinity);
    if (isTied && leavesRows && excess > Math.max(shortfall, classSize / 2)) {
      const halfway = values[first - 1] / 2 + cut / 2;
      cuts[k] = halfway < cut ? halfway : values[first - 1];
    }
  });
}

/** Among ties, the middle quantile of a class can lie in another. It is then the class's nearest value. */
function withinClass(middle: number, lower: number, upper: number, values: Float64Array): number {
  const first = firstWhere(values.length, (i) => values[i] > lower);
  const end = firstWhere(values.length, (i) => values[i] > upper);
  if (first === end || (middle > lower && middle <= upper)) {
    return middle;
  }
  return middle > upper ? values[end - 1] : values[first];
}

/** Cuts a numeric vector into ordered classes of equal size. */
export const UnivariateDiscretizer = defineModel({
  ...NUMBER_TRANSFORMER,
  name: 'UnivariateDiscretizer',
  doc:
    'Cuts a numeric vector at its training quantiles into the ordered classes 1 to `nClasses`. ' +
    'A value on a cut goes to the class below, unless it is so common that the class above would be ' +
    'left nearly empty. The inverse of a class is the quantile at its middle.',
  params: {
    nClasses: param.integer({
      default: 512,
      min: 1,
      max: 2 ** 20,
      tune: { lower: 2, upper: 512, scale: 'log' },
      doc: 'The number of classes.',
    }),
  },
  output: vectorOf(OrderedFactor, Missing),
  tags: ['preprocessing', 'binning'],
  fit({ nClasses }, { X, weights }) {
    const place = 'UnivariateDiscretizer: the vector';
    const sample = sortSample(observedSample(numbersOfVector(X), weights, place));
    const quantileAt = quantilesOf(sample);
    const levels = Array.from({ length: nClasses }, (_, code) => code + 1);
    const quantile = (position: number): number => quantileAt(position / nClasses);
    const cuts = Float64Array.from(levels.slice(0, -1), quantile);
    moveCutsOffTies(cuts, sample);
    const middles = Float64Array.from(levels, (level, k) =>
      withinClass(
        quantile(level - 0.5),
        cuts[k - 1] ?? -Infinity,
        cuts[k] ?? Infinity,
        sample.values,
      ),
    );
    return { fitted: { levels, cuts, middles } };
  },
  transform({ levels, cuts }, X) {
    const codes = Int32Array.from(numbersOfVector(X), (value) =>
      Number.isNaN(value) ? MISSING_CODE : firstWhere(cuts.length, (i) => cuts[i] >= value),
    );
    return new Categorical(codes, { levels, ordered: true });
  },
  inverseTransform: ({ middles }, { codes }) =>
    Float64Array.from(codes, (code) => (code === MISSING_CODE ? NaN : middles[code])),
});
/** An instance of {@link UnivariateDiscretizer}. */
export type UnivariateDiscretizer = InstanceType<typeof UnivariateDiscretizer>;
