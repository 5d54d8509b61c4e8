import type { FitContext } from '../../../core/context.js';
import type { FitData } from '../../../core/declaration.js';
import { Categorical } from '../../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../../data/columns/levels.js';
import type { Table } from '../../../data/tables/table.js';
import { featureColumn, type Features } from './features.js';
import type { RankedTable } from './ranks.js';

/** What the fit of a tree or forest receives. Only a search for the best splits needs ranks. */
export type TreeData = FitData<Table, Categorical | Float64Array, RankedTable | undefined>;

/** The training rows, as plain data that threads can share. */
export interface TrainingSet {
  /** Ranks where the best splits are sought, and the values as they are for random splits. */
  readonly columns: readonly (Int32Array | Float64Array)[];
  /** Numbers, or class codes. */
  readonly targets: Float64Array;
  readonly weights: Float64Array;
  /** If the columns hold ranks: the value of each rank, column by column. */
  readonly rankValues: readonly Float64Array[] | undefined;
  /** For each column: its number of levels if it is `Multiclass`, else 0. */
  readonly nLevels: Int32Array;
  /** 0 for regression. */
  readonly nClasses: number;
}

/** The classes of the target, or null for regression. */
export function targetClasses({ y }: TreeData): Classes | null {
  return y instanceof Categorical ? classesOf(y) : null;
}

/** The columns of the training set as prediction reads them. */
export async function rawColumns(
  data: TreeData,
  { types }: Features,
  context: FitContext,
): Promise<Float64Array[]> {
  const columns: Float64Array[] = [];
  for (const [j, type] of types.entries()) {
    columns.push(featureColumn(data.X.readAt(j), type));
    await context.pause();
  }
  return columns;
}

/** The training set of a fit. It is the same whatever larger table the rows are part of. */
export async function trainingSet(
  data: TreeData,
  features: Features,
  context: FitContext,
): Promise<TrainingSet> {
  const { y, weights, prepared } = data;
  const ranked = await prepared?.ranksOf(data.rows, context);
  return {
    columns: ranked?.map(({ ranks }) => ranks) ?? (await rawColumns(data, features, context)),
    rankValues: ranked?.map(({ values }) => values),
    nLevels: Int32Array.from(features.types, (type) =>
      type.kind === 'finite' && !type.ordered ? type.levels.length : 0,
    ),
    targets: new Float64Array(y instanceof Categorical ? y.codes : y),
    nClasses: targetClasses(data)?.levels.length ?? 0,
    weights: weights?.slice() ?? new Float64Array(y.length).fill(1),
  };
}
