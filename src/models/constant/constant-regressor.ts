import { defineModel } from '../../core/define-model.js';
import { MLTS } from '../../core/packages.js';
import { mean } from '../../numerics/statistics.js';
import { Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { BASELINE } from './baseline.js';

/** A baseline that predicts the training mean for every row. */
export const DeterministicConstantRegressor = defineModel({
  ...BASELINE,
  name: 'DeterministicConstantRegressor',
  package: MLTS,
  kind: 'deterministic',
  doc: 'A baseline that predicts the training mean, whatever the features.',
  params: {},
  target: vectorOf(Infinite),
  fit: (_model, { y, weights }) => ({ fitted: { mean: mean(y, weights) } }),
  predict: (fitted, X) => new Float64Array(X.nRows).fill(fitted.mean),
});
/** An instance of {@link DeterministicConstantRegressor}. */
export type DeterministicConstantRegressor = InstanceType<typeof DeterministicConstantRegressor>;
