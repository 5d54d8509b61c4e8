import { Unknown } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';

/** The traits of models that never look at the features, and so take any. */
export const BASELINE = {
  input: tableOf(Unknown),
  supportsWeights: true,
  supportsInfinity: true,
  unseenLevels: 'handled',
  tags: ['baseline'],
} as const;
