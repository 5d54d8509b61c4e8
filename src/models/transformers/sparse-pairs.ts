// The F and χ² tests see rows only through their sums and sums of squares. So the unstored cells of a
// sparse column can stand as a few weighted rows, and a test costs only as much as is stored.
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import type { SparseColumn } from '../../data/columns/sparse-column.js';
import { gatherNumbers } from '../../data/rows/rows.js';
import { dot, weighted } from '../../numerics/arrays/vector.js';
import { mean, sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { concatenate } from '../../support/values.js';

/** A column of numbers or classes. */
export type Variable = Float64Array | Categorical;

/** A column beside the target, and how many rows each pair stands for. */
export interface Pairs {
  readonly x: Variable;
  readonly y: Variable;
  readonly weights: Float64Array | undefined;
}

/** Given the stored rows and their weights: their targets, then those that stand for all other rows. */
type Summary = (rows: Int32Array, stored: Float64Array) => { y: Variable; rest: Float64Array };

/** One row for each class. */
function classSummary(y: Categorical, counts: Float64Array): Summary {
  const [sizes, totals] = [levelCounts(y), levelCounts(y, counts)];
  return (rows, stored) => {
    const own = y.take(rows);
    const [ownSizes, ownTotals] = [levelCounts(own), levelCounts(own, stored)];
    const codes = Int32Array.from(sizes.keys()).filter((code) => sizes[code] > ownSizes[code]);
    return {
      y: new Categorical(concatenate(Int32Array, [own.codes, codes]), y),
      rest: Float64Array.from(codes, (code) => Math.max(0, totals[code] - ownTotals[code])),
    };
  };
}

/** Two rows, with the mean and variance of the others. */
function numberSummary(y: Float64Array, counts: Float64Array): Summary {
  const centre = mean(y, counts);
  const deviations = y.map((value) => value - centre);
  const [total, squares] = [sum(counts), sumOfSquares(y, counts)];
  return (rows, stored) => {
    const own = gatherNumbers(deviations, rows);
    const weight = total - sum(stored);
    const average = -dot(own, stored) / weight;
    const variance = (squares - dot(weighted(own, stored), own)) / weight - average ** 2;
    const spread = Math.sqrt(Math.max(0, variance));
    return {
      y: concatenate(Float64Array, [own, Float64Array.of(average - spread, average + spread)]),
      rest: Float64Array.of(weight / 2, weight / 2),
    };
  };
}

/** Gives the pairs of `y` with a sparse column that is finite, and has some cell that is not stored. */
export function sparsePairs(
  y: Variable,
  weights: Float64Array | undefined,
): (column: SparseColumn) => Pairs {
  const counts = asCounts(weights) ?? new Float64Array(y.length).fill(1);
  const summarise = y instanceof Categorical ? classSummary(y, counts) : numberSummary(y, counts);
  return ({ rows, values, fill }) => {
    const stored = gatherNumbers(counts, rows);
    const { y: targets, rest } = summarise(rows, stored);
    const x = new Float64Array(targets.length).fill(fill);
    x.set(values);
    return { x, y: targets, weights: concatenate(Float64Array, [stored, rest]) };
  };
}
