// Every oversampler copies some rows of a class, and may then change the copies.
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn, takeRows } from '../../data/columns/column.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import { CountVector } from '../../data/columns/simple-vectors.js';
import { Table } from '../../data/tables/table.js';
import { sumOfSquares } from '../../numerics/statistics/statistics.js';
import { joinRows } from '../../resampling/strategy.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { Random, type Seed } from '../../support/random.js';
import type { ClassRows } from '../../data/rows/class-rows.js';
import { growthQuotas, type Ratios, ratiosParam } from './ratios.js';
import { type Resampled, resampledAt } from './resampler.js';

/** The options of every oversampler. */
export const OVERSAMPLING_PARAMS = {
  ratios: ratiosParam(
    'The size that each smaller class grows to, as a multiple of the largest class. ' +
      'An object gives it by class, and leaves the classes that it omits as they are.',
    { lower: 0.5, upper: 1 },
  ),
  rng: param.seed(),
};

/** A class that must gain `count` rows. */
export interface Growth extends ClassRows {
  /** The name of the oversampler, for messages. */
  readonly owner: string;
  readonly count: number;
  readonly random: Random;
}

/** How the new rows of a class are made. Without `numbers` they are plain copies. */
export interface Synthesis {
  /** For each new row, the position in the class of the row that it starts from. */
  readonly seeds: Int32Array;
  /** The new values of a numeric column, given its values in the class. */
  readonly numbers?: (values: Float64Array) => Float64Array;
  /** The new codes of a categorical column, given its codes in the class. */
  readonly codes?: (codes: Int32Array) => Int32Array;
}

/** `count` uniform draws, with replacement, from the integers below `bound`. */
export function drawPositions(random: Random, bound: number, count: number): Int32Array {
  return new Int32Array(count).map(() => random.integer(bound));
}

/** The standard deviation, dividing by n. */
export function populationSpread(values: Float64Array): number {
  return Math.sqrt(sumOfSquares(values) / values.length);
}

/** Counts stay whole numbers, and do not turn negative where none was. */
function asCounts(values: Float64Array, { values: original }: CountVector): Float64Array {
  const lowest = original.some((count) => count < 0) ? -Infinity : 0;
  // Adding 0 turns −0 into 0.
  return values.map((value) => Math.max(lowest, Math.round(value)) + 0);
}

/** Overwrites the copies that begin at row `start` of `output`. False if a value overflowed. */
function rewrite(
  output: Column,
  start: number,
  input: Column,
  rows: Int32Array,
  { numbers, codes }: Synthesis,
): boolean {
  if (input instanceof Categorical) {
    (output as Categorical).codes.set(codes?.(gatherIntegers(input.codes, rows)) ?? [], start);
    return true;
  }
  const values = numbers!(numbersIn(takeRows(input, rows))!);
  numbersIn(output)!.set(input instanceof CountVector ? asCounts(values, input) : values, start);
  return values.every(Number.isFinite);
}

function overflow(owner: string, name: string): MltsError {
  const message =
    `${owner}: the values of column ${formatValue(name)} are so large that new ones overflow. ` +
    `Divide the column by a constant.`;
  return new MltsError('NUMERICAL_FAILURE', message);
}

/** The data followed by new rows, class by class. Each class has a random stream of its own. */
export function oversample(
  owner: string,
  { ratios, rng }: { readonly ratios: Ratios; readonly rng: Seed },
  [X, y]: Resampled,
  synthesise: (growth: Growth) => Synthesis,
): Resampled {
  const plans = growthQuotas(owner, ratios, y).map(({ size, ...one }) => {
    const random = new Random(rng, owner, one.code);
    const synthesis = synthesise({ ...one, owner, count: size - one.rows.length, random });
    return { rows: one.rows, synthesis };
  });
  const copied = plans.map(({ rows, synthesis }) => gatherIntegers(rows, synthesis.seeds));
  const isCopiedOnly = plans.every(({ synthesis }) => !synthesis.numbers);
  // The columns of a sparse table are made on demand, so writing to them would change nothing.
  const source = isCopiedOnly ? X : new Table(X.names, X.columns());
  const result = resampledAt(source, y, joinRows([allRows(X.nRows), ...copied]));
  let start = X.nRows;
  for (const { rows, synthesis } of plans) {
    for (const [j, name] of synthesis.numbers ? X.names.entries() : []) {
      if (!rewrite(result[0].columnAt(j), start, source.columnAt(j), rows, synthesis)) {
        throw overflow(owner, name);
      }
    }
    start += synthesis.seeds.length;
  }
  return result;
}
