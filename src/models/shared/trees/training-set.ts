import type { FitContext } from '../../../core/context.js';
import type { FitData } from '../../../core/declaration.js';
import { Categorical } from '../../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../../data/columns/levels.js';
import type { Table } from '../../../data/tables/table.js';
import { featureColumn, type Features, featuresOf, sparseRows } from './features.js';
import type { RankedTable } from './ranks.js';
import { type SparseColumns, sparseColumns, valuesOfRanks } from './sparse-columns.js';
import type { Cells } from './walk.js';

/** What the fit of a tree or forest receives. Only a search for the best splits needs ranks. */
export type TreeData = FitData<Table, Categorical | Float64Array, RankedTable | undefined>;

/** A column of a training set that has a cell for every row. */
export interface DenseColumn {
  readonly feature: number;
  readonly cells: Int32Array | Float64Array;
  /** If the cells are ranks: the value of each rank. */
  readonly rankValues?: Float64Array;
}

/** The training rows, as plain data that threads can share. */
export interface TrainingSet {
  readonly dense: readonly DenseColumn[];
  /** The other columns, if the table is sparse. */
  readonly sparse: SparseColumns | undefined;
  /** Cells are ranks where the best splits are sought, and the values as they are for random splits. */
  readonly isRanked: boolean;
  /** Numbers, or class codes. */
  readonly targets: Float64Array;
  readonly weights: Float64Array;
  /** For each column: its number of levels if it is `Multiclass`, else 0. */
  readonly nLevels: Int32Array;
  /** 0 for regression. */
  readonly nClasses: number;
}

/** The classes of the target, or null for regression. */
export function targetClasses({ y }: TreeData): Classes | null {
  return y instanceof Categorical ? classesOf(y) : null;
}

/** The training rows as prediction reads them. */
export async function rawCells(
  data: TreeData,
  { types }: Features,
  context: FitContext,
): Promise<Cells> {
  const sparse = sparseRows(data.X, types);
  if (sparse) {
    return sparse;
  }
  const columns: Float64Array[] = [];
  for (const [j, type] of types.entries()) {
    columns.push(featureColumn(data.X.readAt(j), type));
    await context.pause();
  }
  return columns;
}

async function trainingColumns(
  data: TreeData,
  features: Features,
  context: FitContext,
): Promise<Pick<TrainingSet, 'dense' | 'sparse' | 'isRanked'>> {
  const ranked = await data.prepared?.ranksOf(data.rows, context);
  if (ranked) {
    const dense = Array.from(ranked.dense, ([feature, { ranks, values }]) => ({
      feature,
      cells: ranks,
      rankValues: values,
    }));
    return { dense, sparse: ranked.sparse, isRanked: true };
  }
  const raw = await rawCells(data, features, context);
  const entries = 'csr' in raw ? raw.dense.entries() : raw.entries();
  return {
    dense: Array.from(entries, ([feature, cells]) => ({ feature, cells })),
    sparse: 'csr' in raw ? await sparseColumns(raw, context) : undefined,
    isRanked: false,
  };
}

/** The features and training set of a fit. They are the same whatever larger table the rows are part of. */
export async function readTraining(
  data: TreeData,
  context: FitContext,
): Promise<{ features: Features; set: TrainingSet }> {
  const features = featuresOf(data.X);
  const { y, weights } = data;
  const { dense, sparse, isRanked } = await trainingColumns(data, features, context);
  const set = {
    dense,
    sparse,
    isRanked,
    nLevels: Int32Array.from(features.types, (type) =>
      type.kind === 'finite' && !type.ordered ? type.levels.length : 0,
    ),
    targets: new Float64Array(y instanceof Categorical ? y.codes : y),
    nClasses: targetClasses(data)?.levels.length ?? 0,
    weights: weights?.slice() ?? new Float64Array(y.length).fill(1),
  };
  return { features: withGaps(features, set), set };
}

/** `values` ascend, and end with NaN. */
function leastGap(values: Float64Array): number {
  let least = Infinity;
  for (let rank = 1; rank < values.length - 1; rank++) {
    least = Math.min(least, values[rank] - values[rank - 1]);
  }
  return least;
}

/** The features with their `gaps`, if the set has ranks. */
function withGaps(features: Features, { dense, sparse, isRanked }: TrainingSet): Features {
  if (!isRanked) {
    return features;
  }
  const gaps = new Float64Array(features.names.length);
  for (let j = 0; sparse && j < gaps.length; j++) {
    gaps[j] = leastGap(valuesOfRanks(sparse, j) as Float64Array);
  }
  for (const { feature, rankValues } of dense) {
    gaps[feature] = leastGap(rankValues as Float64Array);
  }
  return { ...features, gaps };
}
