import type { ShiftedCsr } from '../../numerics/arrays/csr.js';
import { maxAbs } from '../../numerics/arrays/vector.js';
import {
  type Standardization,
  standardizationOf,
  storedCounts,
} from '../../numerics/designs/standardization.js';
import type { DesignSource } from '../../numerics/designs/with-design.js';
import { sum } from '../../numerics/statistics/statistics.js';

/** Data is like text if at most this share of its cells is not 0. */
const MAX_DENSITY = 0.1;
/** In such data, only a column that fills this share of the rows, as a year does, is standardised. */
const FULL_SHARE = 0.99;

/** For each column: how many cells are not 0, and the largest magnitude. */
interface Occupancy {
  readonly counts: Int32Array;
  readonly largest: Float64Array;
}

function sparseOccupancy({ rows, columns, indices, values, shifts }: ShiftedCsr): Occupancy {
  const counts = new Int32Array(columns);
  const largest = new Float64Array(columns);
  const cells = shifts ? values.map((value, at) => value + shifts[indices[at]]) : values;
  for (let at = 0; at < indices.length; at++) {
    const j = indices[at];
    const size = Math.abs(cells[at]);
    counts[j] += size > 0 ? 1 : 0;
    if (size > largest[j]) {
      largest[j] = size;
    }
  }
  if (shifts) {
    storedCounts({ columns, indices }).forEach((stored, j) => {
      if (shifts[j] !== 0 && stored < rows) {
        counts[j] += rows - stored;
        largest[j] = Math.max(largest[j], Math.abs(shifts[j]));
      }
    });
  }
  return { counts, largest };
}

function countNonzero(column: Float64Array): number {
  let count = 0;
  for (let i = 0; i < column.length; i++) {
    count += +(column[i] !== 0);
  }
  return count;
}

/** Undefined unless at most `limit` cells are not 0. */
function occupancyWithin(source: DesignSource, limit: number): Occupancy | undefined {
  if ('starts' in source) {
    const found = sparseOccupancy(source);
    return sum(found.counts) <= limit ? found : undefined;
  }
  const counts = new Int32Array(source.length);
  for (let j = 0, total = 0; j < source.length; j++) {
    counts[j] = countNonzero(source[j]);
    total += counts[j];
    if (total > limit) {
      return undefined;
    }
  }
  return { counts, largest: Float64Array.from(source, maxAbs) };
}

/** Whether the columns that are mostly 0 look like indicators, judged by most of their entries. */
function isOneHot({ counts, largest }: Occupancy, rows: number): boolean {
  const votes = counts.map((count, j) =>
    2 * count < rows ? count * (largest[j] === 1 ? 1 : -1) : 0,
  );
  return sum(votes) > 0;
}

/**
 * The units in which descent sees the columns. They depend on the values alone, not on how those are
 * stored. In data like text, unit variance would make rare entries huge, and the fit would follow their
 * noise. So there a column with zeros is only divided by its largest entry. A one-hot row has few
 * entries, and its levels need unit variance to be learnt in time.
 */
export async function descentUnits(
  source: DesignSource,
  weights: Float64Array | undefined,
  center: boolean,
): Promise<Standardization> {
  const [rows, columns] =
    'starts' in source ? [source.rows, source.columns] : [source[0].length, source.length];
  const found = occupancyWithin(source, MAX_DENSITY * rows * columns);
  const occupancy = found && !isOneHot(found, rows) ? found : undefined;
  const hasZeros = (j: number): boolean =>
    occupancy !== undefined && occupancy.counts[j] < FULL_SHARE * rows;
  const { means, scales } = occupancy?.counts.every((_, j) => hasZeros(j))
    ? { means: new Float64Array(columns), scales: new Float64Array(columns) }
    : await standardizationOf(source, weights, center);
  return {
    means: means.map((mean, j) => (hasZeros(j) ? 0 : mean)),
    scales: scales.map((scale, j) => (hasZeros(j) ? occupancy?.largest[j] || 1 : scale)),
  };
}
