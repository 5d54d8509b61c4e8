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

/** For each column, the latest earlier one that shares a row's nonzero cells with it, or −1. */
function latestPartners(source: DesignSource, rows: number, columns: number): Int32Array {
  const partners = new Int32Array(columns).fill(-1);
  const lastOfRow = new Int32Array(rows).fill(-1);
  const note = (row: number, j: number): void => {
    partners[j] = Math.max(partners[j], lastOfRow[row]);
    lastOfRow[row] = j;
  };
  if ('starts' in source) {
    for (let row = 0; row < rows; row++) {
      for (let at = source.starts[row]; at < source.starts[row + 1]; at++) {
        note(row, source.indices[at]);
      }
    }
  } else {
    source.forEach((column, j) => column.forEach((value, row) => value !== 0 && note(row, j)));
  }
  return partners;
}

/**
 * Whether the columns fall into runs in which a row has one entry, as those of an encoded feature do.
 * The words of a text come in no such order, so they need far more runs than a row has entries.
 */
function isOneHot(source: DesignSource, { counts }: Occupancy, rows: number): boolean {
  const partners = latestPartners(source, rows, counts.length);
  let nRuns = 1;
  let first = 0;
  for (let j = 0; j < partners.length; j++) {
    if (partners[j] >= first) {
      nRuns++;
      first = j;
    }
  }
  return 2 * sum(counts) >= nRuns * rows;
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
  const occupancy = found && !isOneHot(source, found, rows) ? found : undefined;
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
