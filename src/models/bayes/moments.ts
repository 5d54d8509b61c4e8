import type { FitContext } from '../../core/context.js';
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { shiftedSparseOf } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import type { CsrMatrix, ShiftedCsr } from '../../numerics/arrays/csr.js';
import { isRoundingNoise } from '../../numerics/statistics/spread.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { entriesOf } from './entries.js';

/** Labelled rows. */
export interface LabelledData {
  readonly X: Table;
  readonly y: Categorical;
  readonly weights: Float64Array | undefined;
}

/** Class after class, one entry a column. */
export interface Moments {
  readonly weights: Float64Array;
  readonly means: Float64Array;
  /** Σ w·(x − mean)². */
  readonly squares: Float64Array;
}

/** Rows between pauses. */
export const ROWS_PER_SLICE = 2048;

function noMoments(size: number): Moments {
  const zeros = (): Float64Array => new Float64Array(size);
  return { weights: zeros(), means: zeros(), squares: zeros() };
}

/** Adds a group of values to one entry. Equal values keep a spread of exactly 0. */
function merge(into: Moments, at: number, weight: number, mean: number, squares: number): void {
  if (weight > 0) {
    const before = into.weights[at];
    const share = weight / (before + weight);
    const gap = mean - into.means[at];
    into.weights[at] = before + weight;
    into.means[at] += share * gap;
    into.squares[at] += squares + before * share * gap * gap;
  }
}

/** Adds `from` to `into`, which may be shorter: it then gets the sum over the classes. */
export function addMoments(into: Moments, from: Moments): Moments {
  for (let at = 0; at < from.means.length; at++) {
    merge(into, at % into.means.length, from.weights[at], from.means[at], from.squares[at]);
  }
  return into;
}

function isNoise({ weights, means, squares }: Moments, at: number): boolean {
  return isRoundingNoise(Math.sqrt(squares[at] / weights[at]), means[at]);
}

/** Makes constant, in place, what varies only by rounding: within a class, or over all of them. */
export function withoutRounding(moments: Moments, width: number): Moments {
  const overall = addMoments(noMoments(width), moments);
  for (let at = 0; at < moments.means.length; at++) {
    const isConstant = moments.weights[at] > 0 && isNoise(overall, at % width);
    if (isConstant) {
      moments.means[at] = overall.means[at % width];
    }
    if (isConstant || isNoise(moments, at)) {
      moments.squares[at] = 0;
    }
  }
  return moments;
}

/** The moments of each column over all classes. */
export function overallMoments(owner: string, moments: Moments, names: readonly string[]): Moments {
  const overall = addMoments(noMoments(names.length), moments);
  const j = overall.squares.findIndex((squares) => !Number.isFinite(squares));
  if (j >= 0) {
    const message = `${owner}: the variance of column ${formatValue(names[j])} overflows. Scale the column down.`;
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  return overall;
}

function addRow(into: Moments, offset: number, a: CsrMatrix, row: number, weight: number): void {
  for (let at = a.starts[row]; at < a.starts[row + 1]; at++) {
    merge(into, offset + a.indices[at], weight, a.values[at], 0);
  }
}

/** The entries of a table, and what is to be added to each column. A scaled sparse table stays sparse. */
export function shiftedEntriesOf(X: Table): ShiftedCsr {
  return shiftedSparseOf(X) ?? entriesOf(X);
}

/** The moments of each column in each class. */
export async function classMoments(
  { X, y, weights }: LabelledData,
  context: FitContext,
): Promise<Moments> {
  const entries = shiftedEntriesOf(X);
  const { shifts } = entries;
  const width = entries.columns;
  const counts = levelCounts(y, weights);
  const moments = noMoments(counts.length * width);
  for (let row = 0; row < entries.rows; row++) {
    addRow(moments, y.codes[row] * width, entries, row, weights ? weights[row] : 1);
    if (row % ROWS_PER_SLICE === 0) {
      await context.pause();
    }
  }
  for (let at = 0; at < moments.means.length; at++) {
    const weightOfZeros = counts[Math.floor(at / width)] - moments.weights[at];
    merge(moments, at, weightOfZeros, 0, 0);
    moments.means[at] += shifts && moments.weights[at] > 0 ? shifts[at % width] : 0;
  }
  return withoutRounding(moments, width);
}
