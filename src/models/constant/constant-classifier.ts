import { defineModel } from '../../core/define-model.js';
import { MLTS } from '../../core/packages.js';
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { classesOf } from '../../data/columns/levels.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { argMax, sum } from '../../numerics/statistics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { BASELINE } from './baseline.js';

/** A baseline that predicts the training shares of the classes for every row. */
export const ConstantClassifier = defineModel({
  ...BASELINE,
  name: 'ConstantClassifier',
  package: MLTS,
  kind: 'probabilistic',
  doc: 'A baseline that predicts the training shares of the classes, whatever the features.',
  params: {},
  target: vectorOf(Finite),
  fit(_model, { y, weights }) {
    const counts = levelCounts(y, weights);
    const total = sum(counts);
    return { fitted: { ...classesOf(y), probabilities: counts.map((count) => count / total) } };
  },
  predict(fitted, X) {
    const width = fitted.levels.length;
    const probabilities = new Float64Array(X.nRows * width);
    for (let row = 0; row < X.nRows; row++) {
      probabilities.set(fitted.probabilities, row * width);
    }
    return new UnivariateFiniteVector(probabilities, fitted);
  },
});
/** An instance of {@link ConstantClassifier}. */
export type ConstantClassifier = InstanceType<typeof ConstantClassifier>;

/** A baseline that predicts the commonest training class for every row. */
export const DeterministicConstantClassifier = defineModel({
  ...BASELINE,
  name: 'DeterministicConstantClassifier',
  package: MLTS,
  kind: 'deterministic',
  doc: 'A baseline that predicts the commonest training class, whatever the features.',
  params: {},
  target: vectorOf(Finite),
  fit: (_model, { y, weights }) => ({
    fitted: { ...classesOf(y), code: argMax(levelCounts(y, weights)) },
  }),
  predict: (fitted, X) => new Categorical(new Int32Array(X.nRows).fill(fitted.code), fitted),
});
/** An instance of {@link DeterministicConstantClassifier}. */
export type DeterministicConstantClassifier = InstanceType<typeof DeterministicConstantClassifier>;
