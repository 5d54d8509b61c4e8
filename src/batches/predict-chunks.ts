import type { FitContext, RunOptions } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import { type Column, toColumn } from '../data/columns/column.js';
import { Table } from '../data/tables/table.js';
import { NumericDistributionVector } from '../distributions/distribution-vector.js';
import { IntervalVector } from '../distributions/intervals.js';
import { LabelSetVector } from '../distributions/label-sets.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { ChunkedTable } from '../io/chunked-table.js';
import { type FormatCsvOptions, writeCsv } from '../io/write-csv.js';
import type { Fit } from '../machines/fit.js';
import type { Machine } from '../machines/machine.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { checkChunks, type Chunks } from './map-chunks.js';
import { predictingFit, predictionsOf } from './predictions.js';

/** Options of {@link predictChunks}. */
export interface PredictChunksOptions extends RunOptions {
  /** Columns of the data, such as a key, to write before the predictions. */
  readonly keep?: string | readonly string[];
  /** How to write the file, as for `writeCsv`. */
  readonly format?: FormatCsvOptions;
}

type Entry = readonly [name: string, column: Column];

function classEntries(yhat: UnivariateFiniteVector): Entry[] {
  const probabilities = yhat.levels.map((level): Entry => [
    `probability.${level}`,
    yhat.pdf(level),
  ]);
  const sets =
    yhat instanceof LabelSetVector
      ? yhat.levels.map((level): Entry => [`inSet.${level}`, toColumn(yhat.includes(level))])
      : [];
  return [['prediction', yhat.mode()], ...probabilities, ...sets];
}

function entriesOf(yhat: Prediction): Entry[] {
  if (yhat instanceof Table) {
    return yhat.names.map((name) => [`prediction.${name}`, yhat.column(name)]);
  }
  if (yhat instanceof UnivariateFiniteVector) {
    return classEntries(yhat);
  }
  if (yhat instanceof NumericDistributionVector) {
    return Object.entries({ prediction: yhat.mean(), std: yhat.std() });
  }
  if (yhat instanceof IntervalVector) {
    return Object.entries({ prediction: yhat.points, lower: yhat.lower, upper: yhat.upper });
  }
  return [['prediction', toColumn(yhat)]];
}

async function* outputTables(
  fit: Fit,
  chunks: Chunks,
  keep: readonly string[],
  context: FitContext,
): AsyncGenerator<Table> {
  for await (const { yhat, kept } of predictionsOf(fit, chunks, keep, context)) {
    const entries = entriesOf(yhat);
    const names = [...kept.names, ...entries.map(([name]) => name)];
    yield new Table(names, [...kept.columns(), ...entries.map(([, column]) => column)]);
  }
}

/**
 * Predicts chunk by chunk, and writes a CSV file with one line for each row, in order. A failure
 * leaves any old file as it was.
 */
export async function predictChunks<M extends Model>(
  mach: Machine<M>,
  chunks: Chunks,
  path: string | { readonly href: string },
  options: PredictChunksOptions = {},
): Promise<void> {
  const owner = 'predictChunks';
  const fit = predictingFit(owner, mach);
  checkChunks(owner, chunks);
  checkOptionNames(owner, options, ['keep', 'format', ...RUN_OPTIONS]);
  const keep = [options.keep ?? []].flat();
  if (!keep.every((name) => typeof name === 'string')) {
    throw invalidOption(owner, 'keep', 'a name or a list of names', options.keep);
  }
  if (chunks instanceof ChunkedTable && chunks.nRows === 0) {
    throw new MltsError('EMPTY_DATA', `${owner}: the file has no rows to predict.`);
  }
  const format = { ...options.format, signal: options.signal };
  await run(owner, options, (context) =>
    writeCsv(outputTables(fit, chunks, keep, context), path, format),
  );
}
