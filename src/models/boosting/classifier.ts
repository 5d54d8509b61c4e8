import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import type { Categorical } from '../../data/categorical.js';
import { type Classes, classesOf } from '../../data/levels.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { argMax } from '../../numerics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { classObjective } from './class-objectives.js';
import { BOOSTER, marginEnsemble, TAKES_ANY_COLUMNS } from './declaration.js';
import { BOOSTING_PARAMS, type BoostingOptions } from './options.js';
import { type BoostingData, trainingRows } from './training-rows.js';
import { boost, type BoostingFit, type FittedBooster, marginsOf, resume } from './training.js';

interface FittedClassifier extends FittedBooster {
  readonly classes: Classes;
  /** The codes of the classes that training had. The others have no output, and probability 0. */
  readonly seen: Int32Array;
}

async function fitClasses(
  model: BoostingOptions,
  data: BoostingData,
  context: FitContext,
): Promise<BoostingFit<FittedClassifier>> {
  const training = trainingRows(data);
  const classes = classesOf(data.y as Categorical);
  const seen = Int32Array.from(classes.levels.keys()).filter((code) => training.y.includes(code));
  if (classes.levels.length > 2 && Object.keys(model.monotone ?? {}).length > 0) {
    const message =
      `GradientBoostingClassifier: monotone needs a target of two classes, but this one has ` +
      `${classes.levels.length}. Leave monotone out, or merge classes.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  const isComplete = seen.length === classes.levels.length;
  const y = isComplete ? training.y : training.y.map((code) => seen.indexOf(code));
  const objective = classObjective({ ...training, y }, seen.length, model.lambda);
  const { fitted, cache } = await boost(model, training, objective, context);
  return { fitted: { ...fitted, classes, seen }, cache };
}

function ofTwoClasses(margins: Float64Array, seen: Int32Array, nLevels: number): Float64Array {
  const probabilities = new Float64Array(margins.length * nLevels);
  for (let row = 0; row < margins.length; row++) {
    const odds = Math.exp(-Math.abs(margins[row]));
    const likelier = +(margins[row] > 0);
    probabilities[row * nLevels + seen[likelier]] = 1 / (1 + odds);
    probabilities[row * nLevels + seen[1 - likelier]] = odds / (1 + odds);
  }
  return probabilities;
}

function ofAnyClasses(margins: Float64Array, seen: Int32Array, nLevels: number): Float64Array {
  const width = seen.length;
  const probabilities = new Float64Array((margins.length / width) * nLevels);
  for (let from = 0, to = 0; from < margins.length; from += width, to += nLevels) {
    const largest = margins[from + argMax(margins, from, width)];
    let total = 0;
    for (let k = 0; k < width; k++) {
      margins[from + k] = Math.exp(margins[from + k] - largest);
      total += margins[from + k];
    }
    for (let k = 0; k < width; k++) {
      probabilities[to + seen[k]] = margins[from + k] / total;
    }
  }
  return probabilities;
}

/** Gradient-boosted trees that predict the probabilities of two or more classes. */
export const GradientBoostingClassifier = defineModel({
  ...BOOSTER,
  name: 'GradientBoostingClassifier',
  kind: 'probabilistic',
  doc: `Gradient-boosted trees that predict the probabilities of two or more classes. ${TAKES_ANY_COLUMNS}`,
  params: BOOSTING_PARAMS,
  target: vectorOf(Finite),
  fit: fitClasses,
  update: (model, _data, previous, context) => resume(model, previous, context),
  treeEnsemble(fitted: FittedClassifier) {
    const seen = Array.from(fitted.seen, (code) => fitted.classes.levels[code]);
    // Two classes share one margin, which is that of the second.
    return { ...marginEnsemble(fitted), classes: seen.slice(-fitted.baseline.length) };
  },
  predict(fitted: FittedClassifier, X, { memo }) {
    const { seen, classes } = fitted;
    const link = seen.length === 2 ? ofTwoClasses : ofAnyClasses;
    const probabilities = link(marginsOf(fitted, X, memo), seen, classes.levels.length);
    return new UnivariateFiniteVector(probabilities, classes);
  },
});
/** An instance of {@link GradientBoostingClassifier}. */
export type GradientBoostingClassifier = InstanceType<typeof GradientBoostingClassifier>;
