import { numericColumns } from '../../data/tables/matrix.js';
import { sparseOf } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import type { CsrMatrix } from '../../numerics/arrays/csr.js';
import { scalesOf, totalWeight } from '../../numerics/designs/design.js';
import { type DesignSource, withDesignProducts } from '../../numerics/designs/with-design.js';

/** A network sees column j as (value − means[j]) / scales[j]. */
export interface Scaling {
  readonly means: Float64Array;
  readonly scales: Float64Array;
}

/** Writes these rows, scaled, one after another. */
export type BatchLoader = (rows: Int32Array, into: Float64Array) => void;

/** The numbers of a table, sparse if it is. */
export function sourceOf(X: Table): DesignSource {
  return sparseOf(X) ?? numericColumns(X);
}

/** The scaling that standardises `source`, or with `standardize` false leaves it as it is. */
export function scalingOf(
  source: DesignSource,
  weights: Float64Array | undefined,
  standardize: boolean,
): Promise<Scaling> {
  return withDesignProducts(source, { weights, center: standardize }, (design) => ({
    means: design.means.slice(),
    scales: standardize
      ? scalesOf(design.squaredNorms(weights), totalWeight(design.rows, weights))
      : design.scales.slice(),
  }));
}

function denseLoader(columns: readonly Float64Array[], { means, scales }: Scaling): BatchLoader {
  return (rows, into) => {
    for (let j = 0; j < columns.length; j++) {
      const column = columns[j];
      for (let i = 0; i < rows.length; i++) {
        into[i * columns.length + j] = (column[rows[i]] - means[j]) / scales[j];
      }
    }
  };
}

function sparseLoader(a: CsrMatrix, { means, scales }: Scaling): BatchLoader {
  const zeros = means.map((mean, j) => -mean / scales[j]);
  return (rows, into) => {
    for (let i = 0; i < rows.length; i++) {
      into.set(zeros, i * a.columns);
      for (let at = a.starts[rows[i]]; at < a.starts[rows[i] + 1]; at++) {
        const j = a.indices[at];
        into[i * a.columns + j] = (a.values[at] - means[j]) / scales[j];
      }
    }
  };
}

/** The loader of a table's batches. Of a sparse table, only the batch in hand is dense. */
export function batchLoader(X: Table, scaling: Scaling): BatchLoader {
  const source = sourceOf(X);
  return 'starts' in source ? sparseLoader(source, scaling) : denseLoader(source, scaling);
}
