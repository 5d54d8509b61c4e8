import type { FitContext } from '../../core/context.js';
import type { FitData } from '../../core/declaration.js';
import { Categorical } from '../../data/columns/categorical.js';
import type { Table } from '../../data/tables/table.js';
import { featureColumn, type Features, featuresOf } from '../shared/trees/features.js';
import { binColumn, type BinnedColumn } from './bins.js';
import type { Targets } from './objective.js';

/** What the fit of a booster receives. */
export type BoostingData = FitData<Table, Categorical | Float64Array, Table>;

/** The `prepare` of boosters. They bin a fold straight from the whole table, with no copy of it. */
export function wholeTable(X: Table): Table {
  return X;
}

/** The training rows. */
export interface TrainingRows extends Targets {
  readonly features: Features;
  readonly table: Table;
  /** Their places in `table`. */
  readonly rows: Int32Array;
  /** The same rows as the fit received them. */
  readonly X: Table;
}

/** What a booster trains on. */
export function trainingRows({ X, y, weights, prepared, rows }: BoostingData): TrainingRows {
  const targets = y instanceof Categorical ? new Float64Array(y.codes) : y;
  return { features: featuresOf(X), table: prepared, X, rows, y: targets, weights };
}

/** The columns of the table as trees read them. */
export function tableColumn({ table, features }: TrainingRows, j: number): Float64Array {
  return featureColumn(table.readAt(j), features.types[j]);
}

function gatherInto(values: Float64Array, column: Float64Array, rows: Int32Array): Float64Array {
  for (let i = 0; i < rows.length; i++) {
    values[i] = column[rows[i]];
  }
  return values;
}

async function binAfresh(
  training: TrainingRows,
  maxBins: number,
  context: FitContext,
): Promise<BinnedColumn[]> {
  const { rows, table, X } = training;
  const isWhole = X === table;
  const room = new Float64Array(isWhole ? 0 : rows.length);
  const columns: BinnedColumn[] = [];
  for (const [j, type] of training.features.types.entries()) {
    const column = tableColumn(training, j);
    const values = isWhole ? column : gatherInto(room, column, rows);
    columns.push(binColumn(values, type, maxBins, training.weights));
    await context.pause();
  }
  return columns;
}

/** Every feature in bins that come from the training rows alone. A search bins each fold once. */
export function binColumns(
  training: TrainingRows,
  maxBins: number,
  context: FitContext,
): Promise<readonly BinnedColumn[]> {
  const bin = (): Promise<BinnedColumn[]> => binAfresh(training, maxBins, context);
  const key = [maxBins, training.weights];
  return context.isInSearch ? context.cache.get(training.X, 'bins', key, bin) : bin();
}
