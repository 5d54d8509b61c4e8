// Where the values of an ordered feature are cut into bins. A sparse column gets the cuts of its dense copy.
import { placeOf } from '../../numerics/arrays/search.js';
import { gatherNumbers } from '../../data/rows/rows.js';
import { ascendingOrder } from '../../numerics/arrays/order.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { Random } from '../../support/random.js';

/** Quantiles come from at most this many rows, which leaves over sixty to a bin. */
const QUANTILE_ROWS = 16384;

/** A column whose cells are `fill`, except in the ascending `rows`, which hold the `values`. */
export interface StoredCells {
  readonly nRows: number;
  readonly rows: Int32Array;
  readonly values: Float64Array;
  readonly fill: number;
}

/** The distinct values and any `fill` in ascending order, unless there are more than `limit`. */
function fewValues(values: Float64Array, limit: number, fill?: number): Float64Array | undefined {
  const found = new Float64Array(Math.min(limit, values.length + 1) + 1).fill(Infinity);
  let n = 0;
  if (fill !== undefined) {
    found[n++] = fill;
  }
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

let offsets: Float64Array | undefined;

/** For each stratum: where in it the drawn row lies, from 0 to 1. They are constants. */
function stratumOffsets(): Float64Array {
  if (!offsets) {
    const random = new Random('bins');
    offsets = new Float64Array(QUANTILE_ROWS).map(() => random.uniform());
  }
  return offsets;
}

function missingPlaces(values: Float64Array): number[] {
  const places: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] !== values[i]) {
      places.push(i);
    }
  }
  return places;
}

/** The rows that are not `missing`, ascending; of very many, one from each of equal strata. */
function quantileRows(nRows: number, missing: readonly number[]): Int32Array {
  const nPresent = nRows - missing.length;
  const rows = new Int32Array(Math.min(nPresent, QUANTILE_ROWS));
  const within = nPresent > rows.length ? stratumOffsets() : undefined;
  let nSkipped = 0;
  for (let i = 0; i < rows.length; i++) {
    const drawn = within ? Math.floor(((i + within[i]) * nPresent) / QUANTILE_ROWS) : i;
    const rank = Math.min(drawn, nPresent - 1);
    while (nSkipped < missing.length && missing[nSkipped] <= rank + nSkipped) {
      nSkipped++;
    }
    rows[i] = rank + nSkipped;
  }
  return rows;
}

function cellsAt({ rows, values, fill }: StoredCells, wanted: Int32Array): Float64Array {
  const cells = new Float64Array(wanted.length).fill(fill);
  for (let i = 0, at = 0; i < wanted.length && at < rows.length;) {
    if (rows[at] < wanted[i]) {
      at++;
    } else if (rows[at] === wanted[i++]) {
      cells[i - 1] = values[at];
    }
  }
  return cells;
}

/** The sample in ascending order, with the cells that equal `fill` cut down to one. */
function sortedOnce(sample: Float64Array, fill: number): Float64Array {
  const kept = new Float64Array(sample.length);
  let n = 0;
  for (let i = 0; i < sample.length; i++) {
    kept[n] = sample[i];
    n += +(sample[i] !== fill);
  }
  if (n < sample.length) {
    kept[n++] = fill;
  }
  return gatherNumbers(kept, ascendingOrder(kept.subarray(0, n)));
}

/** The distinct values of a sample, ascending, with the weight of each. Most may equal `fill`. */
function tally(
  sample: Float64Array,
  weights: Float64Array | undefined,
  fill = NaN,
): [Float64Array, Float64Array] {
  const sorted = sortedOnce(sample, fill);
  const masses = new Float64Array(sorted.length);
  let n = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (n === 0 || sorted[i] !== sorted[n - 1]) {
      sorted[n++] = sorted[i];
    }
    masses[n - 1] += weights ? 0 : 1;
  }
  const ofFill = placeOf(sorted, n, fill);
  masses[ofFill] += weights ? 0 : sample.length - sorted.length;
  for (let i = 0; weights && i < sample.length; i++) {
    masses[sample[i] === fill ? ofFill : placeOf(sorted, n, sample[i])] += weights[i];
  }
  return [sorted.subarray(0, n), masses.subarray(0, n)];
}

function between(low: number, high: number): number {
  const middle = low / 2 + high / 2;
  return middle >= low && middle < high ? middle : low;
}

/** A bin for each value. */
function exactCuts(distinct: Float64Array): number[] {
  const cuts: number[] = [];
  for (let i = 1; i < distinct.length; i++) {
    cuts.push(between(distinct[i - 1], distinct[i]));
  }
  cuts.push(Infinity);
  return cuts;
}

/** Bins of about equal weight. A value that outweighs a bin takes one, and leaves the others free. */
function quantileCuts(distinct: Float64Array, masses: Float64Array, maxBins: number): number[] {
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
  cuts.push(Infinity);
  return cuts;
}

/** The largest value of each bin of a column. The last is Infinity. */
export function denseCuts(values: Float64Array, maxBins: number, weights?: Float64Array): number[] {
  const few = fewValues(values, maxBins);
  if (few) {
    return exactCuts(few);
  }
  const rows = quantileRows(values.length, missingPlaces(values));
  const sample = gatherNumbers(values, rows);
  return quantileCuts(...tally(sample, weights && gatherNumbers(weights, rows)), maxBins);
}

/** As {@link denseCuts}, for a column with unstored cells, whose fill is a number. */
export function sparseCuts(cells: StoredCells, maxBins: number, weights?: Float64Array): number[] {
  const { nRows, values, fill } = cells;
  const few = fewValues(values, maxBins, fill);
  if (few) {
    return exactCuts(few);
  }
  const missing = missingPlaces(values).map((at) => cells.rows[at]);
  const rows = quantileRows(nRows, missing);
  const sample = cellsAt(cells, rows);
  return quantileCuts(...tally(sample, weights && gatherNumbers(weights, rows), fill), maxBins);
}
