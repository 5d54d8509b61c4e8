import type { FitContext } from '../../core/context.js';
import type { Memo } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { type Classes, classesOf, type Label } from '../../data/columns/levels.js';
import { overClasses, UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { withPredictionArena } from '../../numerics/wasm/prediction.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { classObjective } from './class-objectives.js';
import { BOOSTER, marginEnsemble, TAKES_ANY_COLUMNS } from './declaration.js';
import { BOOSTING_PARAMS, type BoostingOptions } from './options.js';
import { type BoostingData, trainingRows } from './training-rows.js';
import {
  boost,
  type BoostingFit,
  type FittedBooster,
  marginsOf,
  outputArray,
  resume,
  sumsOf,
} from './training.js';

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

/** The sigmoid works on this many rows at a time. */
const BLOCK_ROWS = 4096;

/** Row after row, the probabilities of the two classes that training had. */
function ofTwoClasses(sums: Float64Array, baseline: number, memo?: Memo): Float64Array {
  const probabilities = outputArray(2 * sums.length, memo);
  const size = Math.min(sums.length, BLOCK_ROWS);
  withPredictionArena(4 * size, (arena) => {
    const room = arena.scratch(4 * size);
    const block = room.byteOffset;
    const odds = block + 8 * size;
    const pairs = odds + 8 * size;
    for (let start = 0; start < sums.length; start += size) {
      const n = Math.min(size, sums.length - start);
      room.set(n === sums.length ? sums : sums.subarray(start, start + n));
      arena.kernels.sigmoidPairs(n, block, baseline, odds, pairs);
      probabilities.set(room.subarray(2 * size, 2 * (size + n)), 2 * start);
    }
  });
  return probabilities;
}

/** Turns margins, `width` to a row, into probabilities where they are. */
function ofAnyClasses(margins: Float64Array, width: number): Float64Array {
  for (let first = 0; first < margins.length; first += width) {
    const largest = margins[first + argMax(margins, first, width)];
    let total = 0;
    for (let cell = first; cell < first + width; cell++) {
      margins[cell] = Math.exp(margins[cell] - largest);
      total += margins[cell];
    }
    for (let cell = first; cell < first + width; cell++) {
      margins[cell] /= total;
    }
  }
  return margins;
}

function seenLevels({ seen, classes }: FittedClassifier): readonly Label[] {
  const { levels } = classes;
  return seen.length === levels.length ? levels : Array.from(seen, (code) => levels[code]);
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
    // Two classes share one margin, which is that of the second.
    return {
      ...marginEnsemble(fitted),
      classes: seenLevels(fitted).slice(-fitted.baseline.length),
    };
  },
  predict(fitted: FittedClassifier, X, { memo }) {
    const { seen, classes, baseline } = fitted;
    const probabilities =
      seen.length === 2
        ? ofTwoClasses(sumsOf(fitted, X, memo), baseline[0], memo)
        : ofAnyClasses(marginsOf(fitted, X, memo), seen.length);
    const ofSeen = { levels: seenLevels(fitted), ordered: classes.ordered };
    return overClasses(new UnivariateFiniteVector(probabilities, ofSeen), classes);
  },
});
/** An instance of {@link GradientBoostingClassifier}. */
export type GradientBoostingClassifier = InstanceType<typeof GradientBoostingClassifier>;
