import type { FitContext } from '../../core/context.js';
import { csrTranspose } from '../../numerics/arrays/csr.js';
import { featureColumn, sparseRows } from '../shared/trees/features.js';
import type { SparseRows } from '../shared/trees/sparse-rows.js';
import { binColumn, type BinnedColumn } from './bins.js';
import { sparseCuts, type StoredCells } from './cuts.js';
import { emptySparseBins, skipFeature, type SparseBins, writeFeature } from './sparse-bins.js';
import type { TrainingRows } from './training-rows.js';

/** From this share of stored cells, a code for every row is quicker and smaller than entries. */
const DENSE_SHARE = 1 / 8;

/** Every feature in bins, as a code for each row or as entries. */
export interface BinnedTable {
  /** By ascending position in the table. */
  readonly dense: ReadonlyMap<number, BinnedColumn>;
  readonly sparse: SparseBins;
}

function gatherInto(values: Float64Array, column: Float64Array, rows: Int32Array): Float64Array {
  for (let i = 0; i < rows.length; i++) {
    values[i] = column[rows[i]];
  }
  return values;
}

function scatterInto(column: Float64Array, { rows, values, fill }: StoredCells): Float64Array {
  column.fill(fill);
  for (let at = 0; at < rows.length; at++) {
    column[rows[at]] = values[at];
  }
  return column;
}

async function binDense(
  { rows, table, X, features, weights }: TrainingRows,
  maxBins: number,
  context: FitContext,
): Promise<BinnedTable> {
  const isWhole = X === table;
  const room = new Float64Array(isWhole ? 0 : rows.length);
  const dense = new Map<number, BinnedColumn>();
  for (const [j, type] of features.types.entries()) {
    const column = featureColumn(table.readAt(j), type);
    const values = isWhole ? column : gatherInto(room, column, rows);
    dense.set(j, binColumn(values, type, maxBins, weights));
    await context.pause();
  }
  return { dense, sparse: emptySparseBins(dense.size, 0) };
}

async function binSparse(
  { X, features, weights }: TrainingRows,
  source: SparseRows,
  maxBins: number,
  context: FitContext,
): Promise<BinnedTable> {
  const { nRows } = X;
  const { starts, indices, values } = csrTranspose(source.csr);
  const room = new Float64Array(nRows);
  const dense = new Map<number, BinnedColumn>();
  const sparse = emptySparseBins(features.types.length, values.length);
  for (const [j, type] of features.types.entries()) {
    const rows = indices.subarray(starts[j], starts[j + 1]);
    const fill = source.fills?.[j] ?? 0;
    const cells = { nRows, rows, values: values.subarray(starts[j], starts[j + 1]), fill };
    const column = source.dense.get(j);
    if (column || rows.length >= DENSE_SHARE * nRows || Number.isNaN(fill)) {
      dense.set(j, binColumn(column ?? scatterInto(room, cells), type, maxBins, weights));
      skipFeature(sparse, j);
    } else {
      writeFeature(sparse, j, cells, sparseCuts(cells, maxBins, weights));
    }
    await context.pause();
  }
  return { dense, sparse };
}

/** Every feature in bins that come from the training rows alone. A search bins each fold once. */
export function binTable(
  training: TrainingRows,
  maxBins: number,
  context: FitContext,
): Promise<BinnedTable> {
  const bin = (): Promise<BinnedTable> => {
    const source = sparseRows(training.X, training.features.types);
    return source
      ? binSparse(training, source, maxBins, context)
      : binDense(training, maxBins, context);
  };
  const key = [maxBins, training.weights];
  return context.isInSearch ? context.cache.get(training.X, 'bins', key, bin) : bin();
}
