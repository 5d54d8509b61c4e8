import type { Model } from '../../core/model.js';
import { iterationsOf, withPaths } from '../../core/paths.js';
import { nameOf, traitsOf } from '../../core/traits.js';
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Data, viewRows } from '../../data/data.js';
import type { Fold } from '../../resampling/folds.js';
import { MltsError } from '../../support/errors.js';
import { DEFAULT_SEED, Random } from '../../support/random.js';

/** The part of the full training that a candidate gets. */
export interface Budget {
  /** The model's iteration parameter, or the training rows of each fold. */
  readonly resource: 'iterations' | 'rows';
  /** Above 0, and at most 1. */
  readonly share: number;
}

/** The model with the iterations that its budget allows. */
export function withinBudget(model: Model, budget: Budget | undefined): Model {
  if (budget?.resource !== 'iterations') {
    return model;
  }
  const count = iterationsOf(model);
  if (count === undefined) {
    const message = `${nameOf(model)} has no number of iterations to share out. Use resource: 'rows'.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  const path = traitsOf(model).iterationParameter as string;
  return withPaths(model, { [path]: Math.max(1, Math.round(count * budget.share)) });
}

/** Shuffles the positions of the rows so that every prefix is stratified. */
function drawingOrder(y: Data | undefined, rows: Int32Array, random: Random): Int32Array {
  const order = random.permutation(rows.length);
  if (!(y instanceof Categorical)) {
    return order;
  }
  const classes = viewRows(y, rows);
  const counts = levelCounts(classes);
  const taken = new Float64Array(y.levels.length);
  const turns = new Float64Array(rows.length);
  for (const place of order) {
    const code = classes.codes[place];
    turns[place] = code in taken ? taken[code]++ / counts[code] : 1;
  }
  return order.sort((a, b) => turns[a] - turns[b]);
}

/**
 * The folds with fewer training rows: a count if `size` is above 1, else a share. The rows are drawn at
 * random and keep their order, and those of a smaller size are among those of a larger.
 */
export function shrunkFolds(
  folds: readonly Fold[],
  y: Data | undefined,
  size: number,
): readonly Fold[] {
  if (size === 1) {
    return folds;
  }
  return folds.map(([train, test], k) => {
    const count = size > 1 ? size : Math.max(1, Math.round(size * train.length));
    const places = drawingOrder(y, train, new Random(DEFAULT_SEED, 'shrink', k)).slice(0, count);
    return [places.sort().map((place) => train[place]), test];
  });
}
