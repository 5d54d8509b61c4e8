import type { ColumnType } from '../../data/columns/profile.js';
import { gatherNumbers } from '../../data/rows/rows.js';
import { ascendingOrder } from '../../numerics/arrays/order.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { Random } from '../../support/random.js';

/** Quantiles come from at most this many rows, which leaves over sixty to a bin. */
const QUANTILE_ROWS = 16384;
const CELLS_PER_BIN = 16;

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
  readonly codes: Uint8Array;
}

/** The first of `n` places from `first` whose value is not below `value`, or else the last. */
export function placeOf(sorted: Float64Array, n: number, value: number, first = 0): number {
  let place = first;
  for (let size = n; size > 1; size -= size >> 1) {
    const half = size >> 1;
    place += half & (0 - +(sorted[place + half - 1] < value));
  }
  return place;
}

/** The distinct values in ascending order, unless there are more than `limit`. */
function fewValues(values: Float64Array, limit: number): Float64Array | undefined {
  const found = new Float64Array(limit + 1).fill(Infinity);
  let n = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const place = placeOf(found, n + 1, value);
    if (found[place] !== value && value === value) {
      if (n === limit) {
        return undefined;
      }
      found.copyWithin(place + 1, place, n++);
      found[place] = value;
    }
  }
  return found.subarray(0, n);
}

/** The rows that are not missing; of very many, one at random from each of equal stretches. */
function quantileRows(values: Float64Array): Int32Array {
  let nPresent = 0;
  for (let row = 0; row < values.length; row++) {
    nPresent += +(values[row] === values[row]);
  }
  const rows = new Int32Array(Math.min(nPresent, QUANTILE_ROWS));
  const random = new Random('bins');
  let row = -1;
  let nPassed = 0;
  for (let i = 0; i < rows.length; i++) {
    const rank = nPresent > rows.length ? ((i + random.uniform()) * nPresent) / rows.length : i;
    while (nPassed <= rank && nPassed < nPresent) {
      row++;
      nPassed += +(values[row] === values[row]);
    }
    rows[i] = row;
  }
  return rows;
}

/** The distinct values of a sample, ascending, with the weight of each. */
function tally(values: Float64Array, weights?: Float64Array): [Float64Array, Float64Array] {
  const rows = quantileRows(values);
  const sample = gatherNumbers(values, rows);
  const sorted = gatherNumbers(sample, ascendingOrder(sample));
  const masses = new Float64Array(rows.length);
  let n = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (n === 0 || sorted[i] !== sorted[n - 1]) {
      sorted[n++] = sorted[i];
    }
    masses[n - 1] += weights ? 0 : 1;
  }
  for (let i = 0; weights && i < rows.length; i++) {
    masses[placeOf(sorted, n, values[rows[i]])] += weights[rows[i]];
  }
  return [sorted.subarray(0, n), masses.subarray(0, n)];
}

function between(low: number, high: number): number {
  const middle = low / 2 + high / 2;
  return middle >= low && middle < high ? middle : low;
}

/** Bins of about equal weight. A value that outweighs a bin takes one, and leaves the others free. */
function quantileCuts(values: Float64Array, maxBins: number, weights?: Float64Array): number[] {
  const [distinct, masses] = tally(values, weights);
  let rest = sum(masses);
  const heavy = rest / maxBins;
  let binsLeft = maxBins;
  for (let i = 0; i < masses.length; i++) {
    if (masses[i] > heavy) {
      rest -= masses[i];
      binsLeft--;
    }
  }
  const cuts: number[] = [];
  let filled = 0;
  for (let i = 0; i + 1 < distinct.length && cuts.length + 1 < maxBins; i++) {
    const isLight = masses[i] <= heavy;
    filled += isLight ? masses[i] : 0;
    if (!isLight || masses[i + 1] > heavy || filled * binsLeft >= rest) {
      cuts.push(between(distinct[i], distinct[i + 1]));
      binsLeft -= +isLight;
      rest -= filled;
      filled = 0;
    }
  }
  return cuts;
}

/** A table over equal stretches of the range leaves the search only a few cuts to choose from. */
function writeBins(values: Float64Array, cuts: Float64Array, codes: Uint8Array): void {
  const nBins = cuts.length;
  const lowest = cuts[0];
  const nCells = CELLS_PER_BIN * nBins;
  const scale = nBins > 2 ? (nCells - 1) / (cuts[nBins - 2] - lowest) : 0;
  const cellOf = (value: number): number => {
    const cell = (value - lowest) * scale;
    return cell > 0 ? (cell < nCells ? cell | 0 : nCells - 1) : 0;
  };
  const firstBins = new Uint8Array(nCells + 1).fill(nBins - 1);
  for (let bin = 0, cell = 0; bin < nBins - 1; bin++) {
    for (const last = cellOf(cuts[bin]); cell <= last; cell++) {
      firstBins[cell] = bin;
    }
  }
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const cell = nBins > 2 ? cellOf(value) : 0;
    const first = firstBins[cell];
    codes[row] =
      value === value ? placeOf(cuts, firstBins[cell + 1] - first + 1, value, first) : nBins;
  }
}

function binOrdered(values: Float64Array, maxBins: number, weights?: Float64Array): BinnedColumn {
  const few = fewValues(values, maxBins);
  const inner = few
    ? Array.from(few.subarray(1), (value, i) => between(few[i], value))
    : quantileCuts(values, maxBins, weights);
  const cuts = Float64Array.of(...inner, Infinity);
  const nBins = cuts.length;
  const codes = new Uint8Array(values.length);
  writeBins(values, cuts, codes);
  return { binning: { nBins, hasMissing: codes.includes(nBins), cuts }, codes };
}

/** The heaviest levels get a bin each. Any others count as missing. */
function binLevels(
  values: Float64Array,
  nLevels: number,
  maxBins: number,
  weights?: Float64Array,
): BinnedColumn {
  const masses = new Float64Array(nLevels);
  for (let row = 0; row < values.length; row++) {
    if (values[row] >= 0) {
      masses[values[row]] += weights ? weights[row] : 1;
    }
  }
  const present = [...masses.keys()].filter((level) => masses[level] > 0);
  present.sort((a, b) => masses[b] - masses[a]);
  const levels = Int32Array.from(present.slice(0, maxBins)).sort();
  const nBins = levels.length;
  const binOfLevel = new Uint8Array(nLevels).fill(nBins);
  levels.forEach((level, bin) => (binOfLevel[level] = bin));
  const codes = new Uint8Array(values.length);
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
    ? binLevels(values, type.levels.length, maxBins, weights)
    : binOrdered(values, maxBins, weights);
}
