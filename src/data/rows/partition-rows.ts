import { roundHalfEven, sum } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { formatList, plural } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { DEFAULT_SEED, isSeed, Random, type Seed } from '../../support/random.js';
import { categorical } from '../columns/categorical.js';
import { isVectorSource, type VectorSource } from '../columns/column.js';
import { allRows } from './rows.js';

/** How rows are dealt to the parts of a split. */
export interface PartitionOptions {
  /** Whether to shuffle before cutting. By default, only if `rng` is given. */
  readonly shuffle?: boolean;
  readonly rng?: Seed;
  /** One class for each row that is split. Every part gets the same shares of the classes. */
  readonly stratify?: VectorSource;
}

/** 0.7 + 0.2 + 0.1 falls short of 1 by rounding alone. */
const ROUNDING_SLACK = 1e-12;

function checkedFractions(fractions: number | readonly number[]): number[] {
  const list = [fractions].flat();
  if (list.length === 0 || !list.every((f) => typeof f === 'number' && f > 0 && f < 1)) {
    const wanted = 'a number above 0 and below 1, or a list of such numbers';
    throw invalidOption('partition', 'fractions', wanted, fractions);
  }
  if (sum(list) > 1 - ROUNDING_SLACK) {
    const message =
      `The fractions ${formatList(list)} add up to 1 or more. The last part takes the rows ` +
      `that are left, so leave its fraction out.`;
    throw new MltsError('INVALID_SPLIT', message);
  }
  return list;
}

function dealingOrder(
  n: number,
  { rng, shuffle = rng !== undefined }: PartitionOptions,
): Int32Array {
  if (typeof shuffle !== 'boolean') {
    throw invalidOption('partition', 'shuffle', 'true or false', shuffle);
  }
  if (rng !== undefined && !isSeed(rng)) {
    throw invalidOption('partition', 'rng', 'a number or a string', rng);
  }
  return shuffle ? new Random(rng ?? DEFAULT_SEED, 'partition').permutation(n) : allRows(n);
}

/** The stratum of each position, and the size of each stratum. Missing is stratum 0. */
function strataOf(n: number, stratify: VectorSource | undefined): [Int32Array, number[]] {
  if (stratify === undefined) {
    return [new Int32Array(n), [n]];
  }
  if (!isVectorSource(stratify)) {
    throw invalidOption('partition', 'stratify', 'a vector of one class a row', stratify);
  }
  if (stratify.length !== n) {
    const message =
      `partition: stratify has ${plural(stratify.length, 'value')}, but the data has ` +
      `${plural(n, 'row')}. Give one class a row.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  const { codes, levels } = categorical(stratify);
  const strata = codes.map((code) => code + 1);
  const sizes = new Array<number>(levels.length + 1).fill(0);
  strata.forEach((stratum) => sizes[stratum]++);
  return [strata, sizes];
}

function emptyPart(part: number, n: number, fractions: number[], stratified: boolean): MltsError {
  const message =
    `Splitting ${plural(n, 'row')} by ${formatList(fractions)} leaves part ${part + 1} of ` +
    `${fractions.length + 1} empty. Use more rows or other fractions` +
    `${stratified ? ', or stratify by fewer classes' : ''}.`;
  return new MltsError('INVALID_SPLIT', message);
}

/**
 * Cuts `rows` into one part for each fraction, and a last part of the rest. No part is empty.
 * `stratify[i]` is the class of `rows[i]`.
 */
export function partitionRows(
  rows: Int32Array,
  fractions: number | readonly number[],
  options: PartitionOptions = {},
): Int32Array[] {
  const shares = checkedFractions(fractions);
  const [strata, sizes] = strataOf(rows.length, options.stratify);
  const room = sizes.map((size) => [...shares.map((f) => roundHalfEven(f * size)), Infinity]);
  const parts = Array.from({ length: shares.length + 1 }, (): number[] => []);
  const filling = new Int32Array(sizes.length);
  for (const position of dealingOrder(rows.length, options)) {
    const stratum = strata[position];
    while (room[stratum][filling[stratum]] === 0) {
      filling[stratum]++;
    }
    room[stratum][filling[stratum]]--;
    parts[filling[stratum]].push(rows[position]);
  }
  const empty = parts.findIndex((part) => part.length === 0);
  if (empty >= 0) {
    throw emptyPart(empty, rows.length, shares, options.stratify !== undefined);
  }
  return parts.map((part) => Int32Array.from(part));
}
