import type { FitData } from '../../core/declaration.js';
import { Categorical } from '../../data/columns/categorical.js';
import type { Table } from '../../data/tables/table.js';
import { type Features, featuresOf } from '../shared/trees/features.js';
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
