import type { Binning } from './bins.js';
import { type StoredCells } from './cuts.js';
import { placeOf } from '../../numerics/arrays/search.js';

/** The low bits of an entry's key that hold its bin. The others hold its feature. */
export const BIN_BITS = 8;

/**
 * The sparse features in bins. They may be millions, so all share a few arrays. Those are indexed
 * by position in the table, and hold nothing for a dense feature.
 */
export interface SparseBins {
  /** The width of the table. */
  readonly nFeatures: number;
  /** Feature after feature, the largest value of each bin. */
  readonly cuts: Float64Array;
  readonly cutStarts: Int32Array;
  /** For each feature: the bin of the rows that have no entry. */
  readonly fillBins: Uint8Array;
  /** Feature after feature, a row and a key for each cell outside that bin. */
  readonly entries: Int32Array;
  readonly entryStarts: Int32Array;
}

/** The number of bins of a sparse feature, without that of missing values. */
export function binCount({ cutStarts }: SparseBins, feature: number): number {
  return cutStarts[feature + 1] - cutStarts[feature];
}

/** The cuts of a sparse feature. */
export function binningOf(
  { cuts, cutStarts }: SparseBins,
  feature: number,
): Pick<Binning, 'cuts' | 'levels'> {
  return { cuts: cuts.subarray(cutStarts[feature], cutStarts[feature + 1]) };
}

/** Room for the bins of `nCells` stored cells. Until it is written to, it has no sparse features. */
export function emptySparseBins(nFeatures: number, nCells: number): SparseBins {
  return {
    nFeatures,
    cuts: new Float64Array(nCells + nFeatures),
    cutStarts: new Int32Array(nFeatures + 1),
    fillBins: new Uint8Array(nFeatures),
    entries: new Int32Array(2 * nCells),
    entryStarts: new Int32Array(nFeatures + 1),
  };
}

/** The number of entries of all features. */
export function entryCount({ entryStarts, nFeatures }: SparseBins): number {
  return entryStarts[nFeatures];
}

/** Passes over a dense feature. Features must be written or skipped in order. */
export function skipFeature({ cutStarts, entryStarts }: SparseBins, feature: number): void {
  cutStarts[feature + 1] = cutStarts[feature];
  entryStarts[feature + 1] = entryStarts[feature];
}

/** Writes the cuts and the entries of a feature. */
export function writeFeature(
  bins: SparseBins,
  feature: number,
  { rows, values, fill }: StoredCells,
  ownCuts: readonly number[],
): void {
  const { cuts, cutStarts, entries, entryStarts } = bins;
  const first = cutStarts[feature];
  const nBins = ownCuts.length;
  cuts.set(ownCuts, first);
  const fillBin = placeOf(cuts, nBins, fill, first) - first;
  let n = entryStarts[feature];
  for (let at = 0; at < rows.length; at++) {
    const value = values[at];
    const bin = value === value ? placeOf(cuts, nBins, value, first) - first : nBins;
    entries[2 * n] = rows[at];
    entries[2 * n + 1] = (feature << BIN_BITS) | bin;
    n += +(bin !== fillBin);
  }
  bins.fillBins[feature] = fillBin;
  cutStarts[feature + 1] = first + nBins;
  entryStarts[feature + 1] = n;
}
