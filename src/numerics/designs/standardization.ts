import type { CsrMatrix, ShiftedCsr } from '../arrays/csr.js';
import { scalesOf, totalWeight } from './design.js';
import { type DesignSource, withDesignProducts } from './with-design.js';

/** Column j becomes (value − means[j]) / scales[j]. */
export interface Standardization {
  readonly means: Float64Array;
  readonly scales: Float64Array;
}

/** The means, or zeros unless `center`, and the root mean squares about them. A constant column has the scale 1. */
export function standardizationOf(
  source: DesignSource,
  weights: Float64Array | undefined,
  center: boolean,
): Promise<Standardization> {
  return withDesignProducts(source, { weights, center }, (design) => ({
    means: design.means.slice(),
    scales: scalesOf(design.squaredNorms(weights), totalWeight(design.rows, weights)),
  }));
}

/** How many entries each column has. */
export function storedCounts({
  columns,
  indices,
}: Pick<CsrMatrix, 'columns' | 'indices'>): Int32Array {
  const counts = new Int32Array(columns);
  for (let at = 0; at < indices.length; at++) {
    counts[indices[at]]++;
  }
  return counts;
}

function subtractByColumn(
  { indices, values }: CsrMatrix,
  amounts: Float64Array,
  out: Float64Array,
): Float64Array {
  for (let at = 0; at < indices.length; at++) {
    out[at] = values[at] - amounts[indices[at]];
  }
  return out;
}

function divideByColumn(
  indices: Int32Array,
  values: Float64Array,
  scales: Float64Array,
  out: Float64Array,
): void {
  for (let at = 0; at < indices.length; at++) {
    out[at] = values[at] / scales[indices[at]];
  }
}

/**
 * Standardises a sparse matrix and keeps it sparse: a cell becomes its entry in `values`, or 0, less its
 * column's offset. It gives the offsets. A full column gets none, as it might lose its digits to one.
 */
export function standardizeSparse(
  source: ShiftedCsr,
  { means, scales }: Standardization,
  values: Float64Array,
): Float64Array {
  const { rows, indices, shifts } = source;
  const centres = means.map((mean, j) => mean - (shifts ? shifts[j] : 0));
  const counts = centres.some((centre) => centre !== 0) ? storedCounts(source) : undefined;
  const explicit = centres.map((centre, j) => (counts?.[j] === rows ? centre : 0));
  const cells = counts ? subtractByColumn(source, explicit, values) : source.values;
  divideByColumn(indices, cells, scales, values);
  return centres.map((centre, j) => (centre - explicit[j]) / scales[j]);
}
