// Coordinate descent for an elastic net, on a residual or on a Gram matrix.
import { diagonalOf, type Matrix, rowOf, rowsOf } from '../arrays/matrix.js';
import { axpy, dot } from '../arrays/vector.js';
import type { Residual } from '../designs/design.js';
import { choleskySolve, largeCholesky } from '../linear-algebra/cholesky.js';
import { dampedCholesky, submatrix } from './curvature.js';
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
const COLUMNS_PER_SWEEP = 24;
/** A jump starts no further factorisation after so many operations. */
const JUMP_OPERATIONS = 5e8;
const MAX_SMALL_SIZE = 500;
const DAMPING = 1e-10;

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

/** Minus the gradient of each non-zero coefficient, which is linear while no sign changes. */
function pullsOf({ l1, l2, coefficients, residual }: Descent, free: number[]): Float64Array {
  return Float64Array.from(
    free,
    (j) => residual.correlation(j) - l2 * coefficients[j] - l1 * Math.sign(coefficients[j]),
  );
}

/** The first value that reaches zero along `step`, and how far that is. */
function firstZero(values: Float64Array, step: Float64Array): { at: number; length: number } {
  let at = -1;
  let length = Infinity;
  for (let k = 0; k < values.length; k++) {
    if (values[k] * step[k] < 0 && -values[k] / step[k] < length) {
      at = k;
      length = -values[k] / step[k];
    }
  }
  return { at, length };
}

/** Moves `values` along `step` while the objective falls. One that reaches zero stays there, and the others go on. */
function projectedSearch(
  values: Float64Array,
  step: Float64Array,
  pulls: Float64Array,
  hessian: Matrix,
): void {
  const image = Float64Array.from(rowsOf(hessian), (row) => dot(row, step));
  for (let best = 1; best > 0 && best < Infinity; best = dot(pulls, step) / dot(image, step)) {
    const { at, length } = firstZero(values, step);
    axpy(Math.min(best, length), step, values);
    if (best < length) {
      return;
    }
    axpy(-length, image, pulls);
    axpy(-step[at], rowOf(hessian, at), image);
    values[at] = 0;
    step[at] = 0;
  }
}

/**
 * Sweeps crawl along correlated columns. While no sign changes the objective is quadratic, so this
 * goes straight for its minimum, and again without the coefficients that reached zero on the way.
 */
async function jump(descent: Descent, gram: Matrix, pause?: Pause): Promise<void> {
  const { l1, l2, coefficients } = descent;
  let free = Array.from(coefficients.keys()).filter((j) => coefficients[j] !== 0);
  for (let spent = 0; free.length > 0 && spent < JUMP_OPERATIONS; spent += free.length ** 3 / 3) {
    await pause?.();
    const hessian = submatrix(gram, free);
    for (let at = 0; at < hessian.data.length; at += free.length + 1) {
      hessian.data[at] += l2;
    }
    const lower = await factorOf(hessian, pause);
    if (!lower) {
      return;
    }
    const pulls = pullsOf(descent, free);
    const step = choleskySolve(lower, pulls);
    const values = Float64Array.from(free, (j) => coefficients[j]);
    if (l1 > 0) {
      projectedSearch(values, step, pulls, hessian);
    } else {
      axpy(1, step, values);
    }
    free.forEach((j, k) => moveTo(descent, j, values[k]));
    free = values.includes(0) ? free.filter((j) => coefficients[j] !== 0) : [];
  }
}

/** A small matrix is factorised at once. A singular one is damped, and then gives long steps towards a zero. */
async function factorOf(hessian: Matrix, pause?: Pause): Promise<Matrix | undefined> {
  if (hessian.rows <= MAX_SMALL_SIZE) {
    return dampedCholesky(hessian);
  }
  const damped = { ...hessian, data: hessian.data.slice() };
  for (let at = 0; at < damped.data.length; at += damped.rows + 1) {
    damped.data[at] *= 1 + DAMPING;
  }
  return largeCholesky(damped, { pause });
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
