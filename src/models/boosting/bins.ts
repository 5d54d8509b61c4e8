import type { ColumnType } from '../../data/columns/profile.js';
import { denseCuts } from './cuts.js';
import { placeOf } from '../../numerics/arrays/search.js';

const CELLS_PER_BIN = 16;
/** The bins that a byte can count, that of missing values included. */
export const BYTE_BINS = 256;

/** How the values of a feature fall into bins. */
export interface Binning {
  /** The number of bins, without that of missing values, which comes after them. */
  readonly nBins: number;
  readonly hasMissing: boolean;
  /** For ordered values: the largest of each bin. The last is Infinity. */
  readonly cuts?: Float64Array;
  /** For unordered levels: the level code of each bin. */
  readonly levels?: Int32Array;
}

/** A feature as the bin of each training row. */
export interface BinnedColumn {
  readonly binning: Binning;
  /** Bytes, unless the feature has too many levels. */
  readonly codes: Uint8Array | Int32Array;
}

/** Whether a feature has more bins than a byte can count. */
export function isWide({ nBins }: Binning): boolean {
  return nBins >= BYTE_BINS;
}

/** Which of `nCells` equal stretches holds a value that lies `position` stretches from their start. */
function cellOf(position: number, nCells: number): number {
  return position > 0 ? (position < nCells ? position | 0 : nCells - 1) : 0;
}

/** A table over equal stretches of the range leaves the search only a few cuts to choose from. */
function writeBins(values: Float64Array, cuts: Float64Array, codes: Uint8Array): void {
  const nBins = cuts.length;
  const lowest = cuts[0];
  const nCells = CELLS_PER_BIN * nBins;
  const scale = nBins > 2 ? (nCells - 1) / (cuts[nBins - 2] - lowest) : 0;
  const firstBins = new Uint8Array(nCells + 1).fill(nBins - 1);
  for (let bin = 0, cell = 0; bin < nBins - 1; bin++) {
    for (const last = cellOf((cuts[bin] - lowest) * scale, nCells); cell <= last; cell++) {
      firstBins[cell] = bin;
    }
  }
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const cell = cellOf((value - lowest) * scale, nCells);
    const first = firstBins[cell];
    const nChoices = firstBins[cell + 1] - first + 1;
    // Most cells hold one cut or none, and a comparison is quicker than a loop of unknown length.
    const bin =
      nChoices > 2 ? placeOf(cuts, nChoices, value, first) : first + +(cuts[first] < value);
    codes[row] = value === value ? bin : nBins;
  }
}

function binOrdered(values: Float64Array, maxBins: number, weights?: Float64Array): BinnedColumn {
  const cuts = Float64Array.from(denseCuts(values, maxBins, weights));
  const nBins = cuts.length;
  const codes = new Uint8Array(values.length);
  writeBins(values, cuts, codes);
  return { binning: { nBins, hasMissing: codes.includes(nBins), cuts }, codes };
}

/** Levels have no order by which to merge them, so each that occurs gets a bin. */
function binLevels(values: Float64Array, nLevels: number): BinnedColumn {
  const occurs = new Uint8Array(nLevels);
  for (let row = 0; row < values.length; row++) {
    if (values[row] >= 0) {
      occurs[values[row]] = 1;
    }
  }
  const levels = Int32Array.from(occurs.keys()).filter((level) => occurs[level]);
  const nBins = levels.length;
  const binOfLevel = new Int32Array(nLevels);
  levels.forEach((level, bin) => (binOfLevel[level] = bin));
  const codes = new (nBins < BYTE_BINS ? Uint8Array : Int32Array)(values.length);
  for (let row = 0; row < values.length; row++) {
    codes[row] = values[row] >= 0 ? binOfLevel[values[row]] : nBins;
  }
  return { binning: { nBins, hasMissing: codes.includes(nBins), levels }, codes };
}

/** Bins the training rows of a feature: numbers or level codes, with NaN for missing values. */
export function binColumn(
  values: Float64Array,
  type: ColumnType,
  maxBins: number,
  weights?: Float64Array,
): BinnedColumn {
  return type.kind === 'finite' && !type.ordered
    ? binLevels(values, type.levels.length)
    : binOrdered(values, maxBins, weights);
}
