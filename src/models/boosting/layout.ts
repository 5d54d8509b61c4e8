import { type BinnedColumn, type Binning, isWide } from './bins.js';

/*
 * Features with few bins share a byte, as the digits of one code, so that one addition to a joint
 * histogram serves them all. Such a bundle's codes are kept twice. To part a node, they lie in a column.
 * To sum one, they lie row by row in slabs of several bundles, so that a row costs one read from memory.
 * A slab is summed four bundles at a time, whose histograms stay in the fastest cache.
 * A wide feature, whose bins no byte can count, has a column of 32-bit codes instead.
 */

/** The size of a bin, which is a gradient and a hessian. */
export const BIN_BYTES = 16;
/** The bundles that are summed together. */
export const LANES = 4;
/** The most bundles in a slab. */
export const SLAB = 32;
/** A joint histogram is spread to its features at every node, so it has to be small. */
const MAX_JOINT_BINS = 32;
/** An unused lane varies its code, or each addition would wait for the one before. */
const PADDING_BINS = 8;

/** Where a feature lies among the codes and in a histogram. */
export interface Placement extends Binning {
  /** Its position in the table. */
  readonly feature: number;
  /** Its bundle, or for a wide feature its number among those. */
  readonly bundle: number;
  /** The feature's bin is `floor(code / unit) % size`. */
  readonly unit: number;
  readonly size: number;
  /** Its first bin in a histogram. */
  readonly start: number;
}

/** The arrangement of the features that have a code for every row. */
export interface BinLayout {
  readonly features: readonly Placement[];
  /** For each bundle, padding included: its number of codes, and its first bin in a histogram. */
  readonly sizes: readonly number[];
  readonly starts: readonly number[];
  /** For each wide feature: its first bin in a histogram. */
  readonly wideStarts: readonly number[];
  /** Pairs of a joint bin and a feature's bin that it adds to. */
  readonly moves: readonly number[];
  readonly nBins: number;
}

/** The bin of a feature in a code of its bundle. */
export function binIn(code: number, { unit, size }: Placement): number {
  return ((code / unit) | 0) % size;
}

/** Bundles the features, which have these ascending `positions`, and gives each its place. */
export function layOut(
  binnings: readonly Binning[],
  positions: readonly number[] = [...binnings.keys()],
): BinLayout {
  const sizes = [1];
  let open = 0;
  let nWide = 0;
  const digits = binnings.map((binning) => {
    const size = binning.nBins + Number(binning.hasMissing);
    if (isWide(binning)) {
      return { bundle: nWide++, unit: 1, size };
    }
    const fits = sizes[open] === 1 || sizes[open] * size <= MAX_JOINT_BINS;
    const bundle = fits ? open : sizes.push(1) - 1;
    const unit = sizes[bundle];
    sizes[bundle] *= size;
    open = sizes[bundle] < sizes[open] ? bundle : open;
    return { bundle, unit, size };
  });
  while (sizes.length % LANES !== 0) {
    sizes.push(PADDING_BINS);
  }
  let nBins = 0;
  const reserve = (size: number): number => (nBins += size) - size;
  const starts = sizes.map(reserve);
  const moves: number[] = [];
  const features = digits.map(({ bundle, unit, size }, j) => {
    const { nBins, hasMissing, cuts, levels } = binnings[j];
    const isAlone = isWide(binnings[j]) || size === sizes[bundle];
    const start = isAlone && !isWide(binnings[j]) ? starts[bundle] : reserve(size);
    const feature = positions[j];
    const placement = { nBins, hasMissing, cuts, levels, feature, bundle, unit, size, start };
    for (let code = 0; !isAlone && code < sizes[bundle]; code++) {
      moves.push(starts[bundle] + code, start + binIn(code, placement));
    }
    return placement;
  });
  const wideStarts = features.filter(isWide).map(({ start }) => start);
  return { features, sizes, starts, wideStarts, moves, nBins };
}

/** How far apart a bundle's codes lie in its slab. */
export function strideOf(bundle: number, nBundles: number): number {
  return Math.min(SLAB, nBundles - (bundle - (bundle % SLAB)));
}

/** Where the code of a bundle's first row lies in the slabs. */
export function firstCode(bundle: number, nRows: number): number {
  const lane = bundle % SLAB;
  return (bundle - lane) * nRows + lane;
}

/** Adds a feature's digit to the codes of its bundle, among the `columns` of all bundles. */
export function writeCodes(columns: Uint8Array, place: Placement, { codes }: BinnedColumn): void {
  const first = place.bundle * codes.length;
  const { unit } = place;
  for (let row = 0; row < codes.length; row++) {
    columns[first + row] += unit * codes[row];
  }
}

/** Fills the columns of the bundles that hold no feature. */
export function writePadding(columns: Uint8Array, layout: BinLayout, nRows: number): void {
  const bundled = layout.features.filter((place) => !isWide(place));
  const nUsed = bundled.reduce((most, { bundle }) => Math.max(most, bundle + 1), 1);
  for (let at = nUsed * nRows; at < columns.length; at++) {
    columns[at] = at % PADDING_BINS;
  }
}
