// Coordinate descent for an elastic net, on a residual or on a Gram matrix.
import { diagonalOf, type Matrix } from '../arrays/matrix.js';
import type { Residual } from '../designs/design.js';
import { solverWithin } from './curvature.js';
import type { Pause } from './solver.js';

/** Coefficients on their way to a solution. */
export interface Descent {
  readonly l1: number;
  readonly l2: number;
  /** The weighted mean square of each column. */
  readonly norms: Float64Array;
  readonly coefficients: Float64Array;
  /** It always belongs to the coefficients. */
  readonly residual: Residual;
}

/** On a Gram matrix, rounds of sweeps and a jump, before the true residual is looked at again. */
const MAX_ROUNDS = 5;
const MIN_SWEEPS = 2;
/** A jump costs about one sweep for so many columns. */
const COLUMNS_PER_SWEEP = 8;

/** A residual that is known only by its correlations with the columns, which it changes in place. */
export function gramResidual({ rows: n, data }: Matrix, correlations: Float64Array): Residual {
  return {
    correlation: (j) => correlations[j],
    subtract(j, step) {
      for (let k = 0; k < n; k++) {
        correlations[k] -= step * data[j * n + k];
      }
    },
  };
}

/** Sets one coefficient. */
export function moveTo({ coefficients, residual }: Descent, j: number, value: number): void {
  if (value !== coefficients[j]) {
    residual.subtract(j, value - coefficients[j]);
    coefficients[j] = value;
  }
}

/** Gives each of these coefficients in turn its best value, and tells the largest violation that it met. */
export function sweep(descent: Descent, columns: readonly number[]): number {
  const { l1, l2, norms, coefficients, residual } = descent;
  let worst = 0;
  for (const j of columns) {
    const pull = residual.correlation(j) + norms[j] * coefficients[j];
    const next = Math.abs(pull) > l1 ? (pull - Math.sign(pull) * l1) / (norms[j] + l2) : 0;
    worst = Math.max(worst, Math.abs(next - coefficients[j]) * Math.sqrt(norms[j] + l2));
    moveTo(descent, j, next);
  }
  return worst;
}

/** An entry of the shortest subgradient, as if the column were standardised. Unlike a duality gap, it ignores units. */
export function violationAt({ l1, l2, norms, coefficients, residual }: Descent, j: number): number {
  const value = coefficients[j];
  const pull = residual.correlation(j) - l2 * value;
  const excess = value === 0 ? Math.abs(pull) - l1 : Math.abs(pull - l1 * Math.sign(value));
  return Math.max(0, excess) / Math.sqrt(norms[j] + l2);
}

/**
 * Sweeps crawl along correlated columns. While no sign changes the objective is quadratic, so this
 * goes straight for its minimum, leaving behind each coefficient that reaches zero on the way.
 */
async function jump(descent: Descent, gram: Matrix, pause?: Pause): Promise<void> {
  const { l1, l2, coefficients, residual } = descent;
  const pull = new Float64Array(coefficients.length);
  let free = Array.from(coefficients.keys()).filter((j) => coefficients[j] !== 0);
  for (let length = 0; length < 1 && free.length > 0;) {
    await pause?.();
    for (const j of free) {
      pull[j] = residual.correlation(j) - l2 * coefficients[j] - l1 * Math.sign(coefficients[j]);
    }
    const step = solverWithin(gram, free, l2)?.(pull);
    if (!step) {
      return;
    }
    const reach = free.map((j) =>
      l1 > 0 && coefficients[j] * step[j] < 0 ? -coefficients[j] / step[j] : Infinity,
    );
    length = Math.min(1, ...reach);
    free.forEach((j, k) =>
      moveTo(descent, j, reach[k] <= length ? 0 : coefficients[j] + length * step[j]),
    );
    free = free.filter((j) => coefficients[j] !== 0);
  }
}

/** The best values for `columns` while all others stay, given their Gram matrix, until no violation exceeds `threshold`. */
export async function solveOnGram(
  whole: Descent,
  columns: readonly number[],
  gram: Matrix,
  { threshold, pause }: { readonly threshold: number; readonly pause?: Pause },
): Promise<Float64Array> {
  const correlations = Float64Array.from(columns, (j) => whole.residual.correlation(j));
  const descent: Descent = {
    ...whole,
    norms: diagonalOf(gram),
    coefficients: Float64Array.from(columns, (j) => whole.coefficients[j]),
    residual: gramResidual(gram, correlations),
  };
  const all = Array.from(columns.keys());
  const nSweeps = Math.max(MIN_SWEEPS, Math.floor(all.length / COLUMNS_PER_SWEEP));
  for (let count = 1; count <= MAX_ROUNDS * nSweeps; count++) {
    if (!(sweep(descent, all) > threshold)) {
      break;
    }
    if (count % nSweeps === 0) {
      await jump(descent, gram, pause);
    }
    await pause?.();
  }
  return descent.coefficients;
}
