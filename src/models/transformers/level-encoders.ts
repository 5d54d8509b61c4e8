import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { levelCounts } from '../../data/columns/categorical.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import {
  ENCODER,
  fitEncodings,
  MIN_LEVELS_PARAM,
  ordinalValues,
  policyParams,
} from '../shared/encoding.js';
import { LEVEL_SELECTION_PARAMS } from '../shared/column-selection.js';

/** Replaces each level with its position. */
export const OrdinalEncoder = defineModel({
  ...ENCODER,
  name: 'OrdinalEncoder',
  doc: 'Replaces each level of a Multiclass column with its position among the levels, from 1.',
  params: { ...LEVEL_SELECTION_PARAMS, ...policyParams('0') },
  fit: (model, { X }, context) =>
    fitEncodings('OrdinalEncoder', model, X, context, ({ column, feature }) => ({
      names: [feature],
      values: ordinalValues(column),
    })),
});
/** An instance of {@link OrdinalEncoder}. */
export type OrdinalEncoder = InstanceType<typeof OrdinalEncoder>;

/** Replaces each level with how often training had it. */
export const FrequencyEncoder = defineModel({
  ...ENCODER,
  name: 'FrequencyEncoder',
  doc: 'Replaces each level of a Multiclass column with the number of training rows that have it.',
  params: {
    ...LEVEL_SELECTION_PARAMS,
    minLevels: MIN_LEVELS_PARAM,
    normalize: param.boolean({
      default: false,
      doc: 'Whether to divide by the number of training rows.',
    }),
    ...policyParams('0'),
  },
  supportsWeights: true,
  fit(model, { X, weights: given }, context) {
    const weights = asCounts(given);
    const unit = model.normalize ? totalWeight(X.nRows, weights) : 1;
    return fitEncodings('FrequencyEncoder', model, X, context, ({ column, feature }) => {
      const values = Float64Array.from(
        [...levelCounts(column, weights), 0],
        (count) => count / unit,
      );
      return { names: [feature], values };
    });
  },
});
/** An instance of {@link FrequencyEncoder}. */
export type FrequencyEncoder = InstanceType<typeof FrequencyEncoder>;
