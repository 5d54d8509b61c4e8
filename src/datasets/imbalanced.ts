import { Categorical } from '../data/columns/categorical.js';
import { allRows } from '../data/rows/rows.js';
import { defaultNames } from '../data/sources/sources.js';
import { Table } from '../data/tables/table.js';
import { argMax, sum } from '../numerics/statistics/statistics.js';
import { invalidOption } from '../support/options.js';
import { Random } from '../support/random.js';
import type { Dataset } from './dataset.js';
import { type GeneratorOptions, isSize, isSpread, readSettings, setting } from './settings.js';

/** Options of {@link makeImbalanced}. */
export interface ImbalancedOptions extends GeneratorOptions {
  /** The number of `Continuous` columns, 2 by default. */
  readonly p?: number;
  /** The number of levels of each `Multiclass` column. By default there are no such columns. */
  readonly nLevels?: readonly number[];
  /** The share of the rows that each class gets, [0.9, 0.1] by default. */
  readonly shares?: readonly number[];
  /** How far each centre is from that of class 0, in standard deviations. 2 by default. */
  readonly separation?: number;
  /** Whether to shuffle the rows, which otherwise come class by class. True by default. */
  readonly shuffle?: boolean;
}

const SUM_TOLERANCE = 1e-9;
/** How often a row takes the level that its class favours, rather than a uniform one. */
const FAVOUR = 0.5;

function areShares(shares: readonly number[]): boolean {
  const arePositive = Array.isArray(shares) && shares.every((x) => isSpread(x) && x > 0);
  return arePositive && shares.length > 1 && Math.abs(sum(shares) - 1) <= SUM_TOLERANCE;
}

/** Class by class. The rows that rounding down leaves over go to the largest remainders. */
function classCodes(n: number, shares: readonly number[]): Int32Array {
  const counts = shares.map((share) => Math.floor(n * share));
  while (sum(counts) < n) {
    counts[argMax(shares.map((share, code) => n * share - counts[code]))]++;
  }
  if (counts.includes(0)) {
    throw invalidOption('makeImbalanced', 'n', 'large enough to give every class a row', n);
  }
  return Int32Array.from(counts.flatMap((count, code) => new Array<number>(count).fill(code)));
}

function randomPoint(random: Random, p: number, radius: number): number[] {
  const direction = Array.from({ length: p }, () => random.normal());
  const length = Math.sqrt(sum(direction.map((x) => x * x)));
  return direction.map((x) => (radius * x) / length);
}

function numbered(codes: Int32Array, nLevels: number): Categorical<number> {
  return new Categorical(codes, { levels: [...allRows(nLevels)], ordered: false });
}

/**
 * Overlapping classes 0, 1, … of unequal size, 100 rows by default. Numeric columns are normal round
 * a centre for each class; in the categorical columns that follow, each class favours one level.
 */
export function makeImbalanced(options: ImbalancedOptions = {}): Dataset<Categorical<number>> {
  const { n, p, nLevels, shares, separation, shuffle, rng } = readSettings(
    'makeImbalanced',
    options,
    {
      n: setting.size(100),
      p: [2, 'a whole number ≥ 0', (x) => x === 0 || isSize(x)],
      nLevels: [[], 'a list of whole numbers ≥ 1', (x) => Array.isArray(x) && x.every(isSize)],
      shares: [[0.9, 0.1], 'two or more numbers above 0 that add up to 1', areShares],
      separation: setting.spread(2),
      shuffle: setting.flag(true),
      rng: setting.seed(),
    },
  );
  if (p + nLevels.length === 0) {
    throw invalidOption('makeImbalanced', 'p', 'at least 1 when nLevels is empty', p);
  }
  const random = new Random(rng, 'imbalanced');
  const codes = shuffle ? random.shuffle(classCodes(n, shares)) : classCodes(n, shares);
  const centres = shares.map((_, code) => randomPoint(random, p, code === 0 ? 0 : separation));
  const numeric = Array.from({ length: p }, (_, j) =>
    Float64Array.from(codes, (code) => centres[code][j] + random.normal()),
  );
  const finite = nLevels.map((count) => {
    const favoured = random.permutation(count);
    const draw = (code: number): number =>
      random.uniform() < FAVOUR ? favoured[code % count] : random.integer(count);
    return numbered(codes.map(draw), count);
  });
  const X = new Table(defaultNames(p + nLevels.length), [...numeric, ...finite]);
  return { X, y: numbered(codes, shares.length) };
}
