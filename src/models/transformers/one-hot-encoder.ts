import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { ENCODER, fitEncodings, oneHotNames, policyParams } from '../shared/encoding.js';
import { SELECTION_PARAMS } from '../shared/column-selection.js';

/** Replaces each categorical column with a 0/1 column for each level. */
export const OneHotEncoder = defineModel({
  ...ENCODER,
  name: 'OneHotEncoder',
  doc: 'Replaces each categorical column with a 0/1 column for each level, named `column__level`.',
  params: {
    ...SELECTION_PARAMS,
    dropLast: param.boolean({ default: false, doc: 'Whether the last level gets no column.' }),
    orderedFactor: param.boolean({
      default: true,
      doc: 'Whether to encode OrderedFactor columns too.',
    }),
    ...policyParams('all zeros'),
  },
  fit: (model, { X }, context) =>
    fitEncodings('OneHotEncoder', model, X, context, (encoded) => ({
      names: oneHotNames(encoded, model.dropLast),
    })),
});
/** An instance of {@link OneHotEncoder}. */
export type OneHotEncoder = InstanceType<typeof OneHotEncoder>;
