import type { FitContext } from '../../core/context.js';
import type { FitData, Traits } from '../../core/declaration.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import { SparseColumn } from '../../data/columns/sparse-column.js';
import type { Data } from '../../data/data.js';
import { Table } from '../../data/tables/table.js';
import type { Sample } from '../../numerics/statistics/weighted.js';
import { Continuous, Infinite, Missing, Unknown } from '../../scitypes/hierarchy.js';
import { tableOf, union, vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { selectColumns, type Selection, SELECTION_PARAMS } from '../shared/column-selection.js';
import {
  COLUMN_TRANSFORMER,
  type ColumnFit,
  fitStoredColumns,
  levelNumbers,
  mapCells,
  placeOf,
  replaceColumns,
  sampler,
} from '../shared/columns.js';
import { isRoundingNoise } from '../../numerics/statistics/spread.js';

/** The map x → (x − centre) / scale. */
export interface Affine {
  readonly centre: number;
  readonly scale: number;
}

/** What a scaler learns. A vector counts as one column called `x`. */
export interface Scaling {
  readonly columns: readonly (ColumnFit & Affine & { readonly nLevels?: number })[];
}

/** The options of every scaler. */
export const SCALER_PARAMS = {
  ...SELECTION_PARAMS,
  orderedFactor: param.boolean({
    default: false,
    doc: 'Whether to scale the level numbers of OrderedFactor columns too. It rules out the inverse.',
  }),
  count: param.boolean({
    default: false,
    doc: 'Whether to scale Count columns too. It rules out the inverse.',
  }),
};

interface ScalerOptions extends Selection {
  readonly orderedFactor: boolean;
  readonly count: boolean;
}

/** `spread` as a divisor: 1 if it is no more than the rounding error of values near `centre`. */
export function spreadOrOne(spread: number, centre: number): number {
  return isRoundingNoise(spread, centre) ? 1 : spread;
}

function numbersOf(column: Column): Float64Array {
  return numbersIn(column) ?? levelNumbers(column as Categorical);
}

function scaledPositions(owner: string, model: ScalerOptions, X: Data): number[] {
  if (X instanceof Table) {
    return selectColumns(owner, model, X, {
      suits: (type) =>
        type.kind === 'continuous' ||
        (type.kind === 'count' && model.count) ||
        (type.kind === 'finite' && type.ordered && model.orderedFactor),
      wanted:
        'Continuous columns, Count with count: true and OrderedFactor with orderedFactor: true',
    });
  }
  if (model.features !== null) {
    const message = `${owner}: features is set, but X is a vector. Pass a table, or leave it out.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return [0];
}

/** Fits a scaler. `learn` gets its own copy of a column's finite values. */
export async function fitScaling(
  owner: string,
  model: ScalerOptions,
  { X, weights }: Pick<FitData, 'X' | 'weights'>,
  context: FitContext,
  learn: (observed: Sample) => Affine,
): Promise<{ fitted: Scaling }> {
  const positions = scaledPositions(owner, model, X);
  const table = X instanceof Table ? X : new Table(['x'], [X]);
  const sampleOf = sampler(weights);
  const columns = await fitStoredColumns(owner, table, positions, context, (column, place) => {
    const affine = learn(
      sampleOf(column instanceof SparseColumn ? column : numbersOf(column), place),
    );
    if (!Number.isFinite(affine.centre) || !Number.isFinite(affine.scale)) {
      const message = `${place} has values so large that their spread overflows. Divide them first.`;
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
    return column instanceof Categorical ? { ...affine, nLevels: column.levels.length } : affine;
  });
  return { fitted: { columns } };
}

type ScaledColumn = Scaling['columns'][number];

function scaled(column: Column, { feature, centre, scale, nLevels }: ScaledColumn): Float64Array {
  if (column instanceof Categorical && column.levels.length !== nLevels) {
    const message =
      `${placeOf('Scaling', feature)} holds ${formatValue(column.levels.at(-1))}, a level that ` +
      `training did not have, so it has no number. Declare it with categorical(values, { levels }).`;
    throw new MltsError('UNSEEN_LEVEL', message);
  }
  const values = numbersOf(column);
  const result = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    result[row] = (values[row] - centre) / scale;
  }
  // A constant column has a scale of 1. Once centred, its rounding errors would pass for a spread.
  // One value may be off by several times the spread of all.
  return scale === 1
    ? result.map((value) => (isRoundingNoise(Math.abs(value) / 4, centre) ? 0 : value))
    : result;
}

function unscaled(column: Column, { centre, scale }: ScaledColumn): Float64Array {
  return numbersOf(column).map((value) => value * scale + centre);
}

function mapColumns({ columns }: Scaling, X: Data, map: typeof scaled): Table | Float64Array {
  return X instanceof Table
    ? replaceColumns(X, columns, (column, fit) => [mapCells(column, (cells) => map(cells, fit))])
    : map(X, columns[0]);
}

/** Scales `X`, and moves what falls outside the bounds to the nearer one. */
export function scaleWithin(
  fitted: Scaling,
  X: Data,
  lower: number,
  upper: number,
): Table | Float64Array {
  return mapColumns(fitted, X, (column, fit) =>
    scaled(column, fit).map((value) => Math.min(Math.max(value, lower), upper)),
  );
}

/** What every scaler declares. */
export const SCALER = {
  ...COLUMN_TRANSFORMER,
  input: union(tableOf(Unknown), vectorOf(Infinite, Missing)),
  output: union(tableOf(Unknown), vectorOf(Continuous, Missing)),
  supportsWeights: true,
  tags: ['preprocessing', 'scaling'],
  traits: (model: ScalerOptions): Partial<Traits> =>
    model.count || model.orderedFactor ? { operations: ['transform'] } : {},
  transform: (fitted: Scaling, X: Data): Table | Float64Array => mapColumns(fitted, X, scaled),
  inverseTransform: (fitted: Scaling, output: Data): Data => mapColumns(fitted, output, unscaled),
};
