import type { RunOptions } from '../core/context.js';
import type { Model } from '../core/model.js';
import { traitsOf } from '../core/traits.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import type { MeasureOptions } from '../machines/choose-measures.js';
import type { Machine } from '../machines/machine.js';
import { type RunningScores, Scoreboard } from '../machines/running-scores.js';
import { outlierTruth, relabelled } from '../resampling/outlier-truth.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames } from '../support/options.js';
import { checkChunks, checkTargetName, type Chunks } from './map-chunks.js';
import { predictingFit, predictionsOf } from './predictions.js';

/** Options of {@link measureChunks}. */
export interface MeasureChunksOptions<Value = number> extends RunOptions, MeasureOptions<Value> {
  /** The column that holds the truth. */
  readonly target: string;
}

/** Predicts chunk by chunk, and gives the measures of all rows together. */
export async function measureChunks<M extends Model, Value = number>(
  mach: Machine<M>,
  chunks: Chunks,
  options: MeasureChunksOptions<Value>,
): Promise<RunningScores<Value>> {
  const owner = 'measureChunks';
  const fit = predictingFit(owner, mach);
  checkChunks(owner, chunks);
  checkOptionNames(owner, options, ['target', 'measure', 'measures', ...RUN_OPTIONS]);
  const { target } = options;
  checkTargetName(owner, target);
  const traits = traitsOf(fit.model);
  const scores = await run(owner, options, async (context) => {
    const board = new Scoreboard(context);
    for await (const { yhat, kept } of predictionsOf(fit, chunks, [target], context)) {
      const outliers = traits.isOutlierDetector && outlierTruth(kept.column(target));
      const y = outliers || kept.column(target);
      board.choose(owner, options, traits, y);
      board.score(outliers ? relabelled(yhat, outliers) : yhat, y);
      board.count(y);
    }
    return board.read<Value>();
  });
  if (scores.nRows === 0) {
    throw new MltsError('EMPTY_DATA', `${owner}: the data has no rows. Check where it came from.`);
  }
  return scores;
}
