import { defineTask, type FitContext } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import type { Table } from '../data/tables/table.js';
import type { Fit } from '../machines/fit.js';
import { Machine } from '../machines/machine.js';
import { predictWith, requireOperation } from '../machines/operations.js';
import { invalidOption } from '../support/options.js';
import { type ChunkJob, type Chunks, mapChunks, withChunk } from './map-chunks.js';

interface Predicting {
  readonly fit: Fit;
  readonly keep: readonly string[];
}

/** The predictions for a chunk, and the columns of it that were asked for. */
export interface PredictedChunk {
  readonly yhat: Prediction;
  readonly kept: Table;
}

/** Predicts one chunk. */
export const predictOnChunk = defineTask(
  'predictOnChunk',
  ({ fit, keep }: Predicting, job: ChunkJob, context) =>
    withChunk(job, context, (data): PredictedChunk => {
      const kept = data.select(keep);
      return { yhat: predictWith(fit, data), kept };
    }),
);

/** The fit that predicts for the call `owner`. */
export function predictingFit<M extends Model>(owner: string, mach: Machine<M>): Fit {
  if (!(mach instanceof Machine)) {
    throw invalidOption(owner, 'the first argument', 'a trained machine', mach);
  }
  const fit = mach.requireFit(owner);
  requireOperation(fit.model, 'predict');
  return fit;
}

/** The predictions for chunk after chunk. Only a few are held at a time. */
export function predictionsOf(
  fit: Fit,
  chunks: Chunks,
  keep: readonly string[],
  context: FitContext,
): AsyncIterable<PredictedChunk> {
  return mapChunks(predictOnChunk, { fit, keep }, chunks, context, { isBulky: true });
}
