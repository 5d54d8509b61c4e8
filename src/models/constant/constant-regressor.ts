import { defineModel } from '../../core/define-model.js';
import { MLTS } from '../../core/packages.js';
import { NormalVector } from '../../distributions/normal.js';
import { mean, sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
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

/** A baseline that predicts, for every row, the normal distribution fitted to the training target. */
export const ConstantRegressor = defineModel({
  ...BASELINE,
  name: 'ConstantRegressor',
  package: MLTS,
  kind: 'probabilistic',
  doc:
    'A baseline that predicts one normal distribution, whatever the features. It is fitted to ' +
    'the training target by maximum likelihood, so the variance divides by n.',
  params: {},
  target: vectorOf(Infinite),
  fit(_model, { y, weights }) {
    const variance = sumOfSquares(y, weights) / (weights ? sum(weights) : y.length);
    return { fitted: { mean: mean(y, weights), std: Math.sqrt(variance) } };
  },
  predict: (fitted, X) => new NormalVector(new Float64Array(X.nRows).fill(fitted.mean), fitted.std),
});
/** An instance of {@link ConstantRegressor}. */
export type ConstantRegressor = InstanceType<typeof ConstantRegressor>;
