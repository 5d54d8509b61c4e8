import type { FitContext } from '../../core/context.js';
import type { Traits } from '../../core/declaration.js';
import type { Model } from '../../core/model.js';
import { forwardedTraits } from '../../core/traits.js';
import { nRowsOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import type { TrainingData } from '../../machines/training-data.js';
import { type Fold, makeFolds } from '../../resampling/folds.js';
import type { Resampling } from '../../resampling/strategy.js';

/** The traits of a wrapper that measures its model on held-out rows, which `ingest` would outdate. */
export function heldOutTraits({ model }: { readonly model: Model }): Traits {
  const traits = forwardedTraits(model, 'model');
  return { ...traits, operations: traits.operations.filter((name) => name !== 'ingest') };
}

/** Folds that hold out no row of weight 0. A strategy never sees one, lest it stratify by its class. */
export function countedFolds(
  owner: string,
  resampling: Resampling,
  data: TrainingData,
  context: FitContext,
): Fold[] {
  const counts = (row: number): boolean => data.weights?.[row] !== 0;
  const rows = Array.isArray(resampling) ? undefined : allRows(nRowsOf(data.X)).filter(counts);
  const folds = makeFolds(owner, { resampling, rows }, data, context);
  return folds.map(([trained, held]) => [trained, held.filter(counts)]);
}
