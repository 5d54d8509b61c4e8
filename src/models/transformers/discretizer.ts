import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { firstWhere } from '../../numerics/arrays/search.js';
import { quantilesOf } from '../../numerics/statistics/weighted.js';
import { Missing, OrderedFactor } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { observedSample } from '../shared/columns.js';
import { NUMBER_TRANSFORMER, numbersOfVector } from './univariate.js';

/** Cuts a numeric vector into ordered classes of equal size. */
export const UnivariateDiscretizer = defineModel({
  ...NUMBER_TRANSFORMER,
  name: 'UnivariateDiscretizer',
  doc:
    'Cuts a numeric vector at its training quantiles into the ordered classes 1 to `nClasses`. ' +
    'The inverse of a class is the quantile at its middle.',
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
    const quantileAt = quantilesOf(observedSample(numbersOfVector(X), weights, place));
    const levels = Array.from({ length: nClasses }, (_, code) => code + 1);
    const quantile = (position: number): number => quantileAt(position / nClasses);
    const cuts = Float64Array.from(levels.slice(0, -1), quantile);
    const middles = Float64Array.from(levels, (level) => quantile(level - 0.5));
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
