// The exact leave-one-out errors of ridge regression, for many penalties from one decomposition.
import { type Matrix, matrix, rowBlock, rowOf, rowsOf } from '../arrays/matrix.js';
import { weighted } from '../arrays/vector.js';
import { blocksOf, totalWeight } from '../designs/design.js';
import { mean } from '../statistics/statistics.js';
import type { Schedule } from '../wasm/steps.js';
import { withWorkspace } from '../wasm/workspace.js';
import { invertLargeLower, largeCholesky } from './cholesky.js';
import { symmetricEigen } from './decompositions.js';
import { scaleEach } from './design-gram.js';
import { largeGram, largeProduct, startsOf } from './large-products.js';
import type { GramForm, NormalEquations } from './normal-equations.js';
import { multiply } from './products.js';

/** (G + λ I)⁻¹ for several λ: it is Σ f dᵀ d, over the rows d of `directions` and the entries f of λ's row of `factors`. */
interface Inverses {
  readonly lambdas: readonly number[];
  readonly directions: Matrix;
  readonly factors: Matrix;
}

/** Beyond so many rows and columns, the decomposition takes longer than refitting folds does. */
export const MAX_LEAVE_ONE_OUT_SIZE = 2500;
/** A leverage nearer to 1 than this leaves no digits in the held-out error. */
const MIN_FREEDOM = 1e-10;
/** The inverses lose as many digits as the largest penalty of a decomposition has more than its least. */
const MAX_SPAN = 1e8;
const DIRECTIONS_AT_ONCE = 16;

/**
 * The eigenvalues of G itself would drown those of columns in small units. Its Cholesky factor does not, so
 * this takes L Lᵀ = G + least·I and decomposes L⁻¹ L⁻ᵀ, as G + λ I = L (I + (λ − least) L⁻¹ L⁻ᵀ) Lᵀ.
 */
async function inversesOf(
  gram: Matrix,
  lambdas: readonly number[],
  schedule: Schedule,
): Promise<Inverses | undefined> {
  const least = Math.min(...lambdas);
  const lower = await largeCholesky(gram, { ...schedule, shift: least, minPivot: MIN_FREEDOM });
  if (!lower) {
    return undefined;
  }
  const inverse = await invertLargeLower(lower, schedule);
  const { values, vectors } = await symmetricEigen(
    await largeGram(rowsOf(inverse), schedule),
    schedule,
  );
  const factors = matrix(lambdas.length, values.length);
  lambdas.forEach((lambda, k) => {
    rowOf(factors, k).set(values.map((value) => 1 / (1 + (lambda - least) * Math.max(0, value))));
  });
  return { lambdas, factors, directions: await largeProduct(vectors, inverse, schedule) };
}

/** (G + λ I)⁻¹ b for each λ, as rows. */
function solutionsOf({ directions, factors }: Inverses, b: Float64Array): Matrix {
  const shares = multiply(matrix(1, b.length, b), directions, { transposeB: true }).data;
  const mixtures = scaleEach(factors.data.slice(), shares);
  return multiply({ ...factors, data: mixtures }, directions);
}

/** For each λ, xᵀ (G + λ I)⁻¹ x for each row x of a design. */
function spreadsOf(
  design: NormalEquations['design'],
  { directions, factors }: Inverses,
  { pause }: Schedule,
): Promise<Matrix> {
  const { rows } = design;
  const size = (DIRECTIONS_AT_ONCE + factors.rows) * rows + factors.rows * DIRECTIONS_AT_ONCE;
  return withWorkspace(size, async (workspace) => {
    const spreads = workspace.matrix(factors.rows, rows);
    for (const first of startsOf(directions.rows, DIRECTIONS_AT_ONCE)) {
      const release = workspace.mark();
      const some = rowBlock(directions, first, DIRECTIONS_AT_ONCE);
      const images = matrix(some.rows, rows, workspace.scratch(some.rows * rows));
      design.multiply(some.data, images.data);
      const own = workspace.matrix(factors.rows, some.rows);
      rowsOf(factors).forEach((row, k) =>
        rowOf(own, k).set(row.subarray(first, first + some.rows)),
      );
      scaleEach(images.data, images.data);
      workspace.multiply(own, images, spreads, { accumulate: true });
      release();
      await pause?.();
    }
    return matrix(factors.rows, rows, spreads.data.slice());
  });
}

/** Σ w (residual / (1 − leverage))². `base` is the spread that the intercept adds to every row. */
function heldOutSquares(
  { target, weights }: { target: Float64Array; weights?: Float64Array },
  fitted: Float64Array,
  spreads: Float64Array,
  base: number,
): number {
  let total = 0;
  for (let i = 0; i < target.length; i++) {
    const weight = weights ? weights[i] : 1;
    const freedom = 1 - weight * (spreads[i] + base);
    const error = (target[i] - fitted[i]) / freedom;
    total += freedom > MIN_FREEDOM ? weight * error * error : Infinity;
  }
  return total;
}

async function primalLosses(
  { design, options }: NormalEquations,
  inverses: Inverses,
  target: Float64Array,
): Promise<number[]> {
  const { weights, center } = options;
  const total = totalWeight(design.rows, weights);
  const moments = new Float64Array(design.columns);
  design.multiplyTransposed(weighted(target, weights), moments);
  const coefficients = solutionsOf(inverses, moments);
  const losses = inverses.lambdas.map(() => 0);
  for (const { block, first, end } of blocksOf(design)) {
    const rows = { target: target.subarray(first, end), weights: weights?.subarray(first, end) };
    const spreads = await spreadsOf(block, inverses, options);
    const fitted = matrix(losses.length, block.rows);
    block.multiply(coefficients.data, fitted.data);
    rowsOf(fitted).forEach((values, k) => {
      losses[k] += heldOutSquares(rows, values, rowOf(spreads, k), center ? 1 / total : 0) / total;
    });
  }
  return losses;
}

/** A row's held-out error is its dual unknown over its diagonal entry of the inverse, which cancels no digits. */
function dualLosses(
  { design, options: { weights, center } }: NormalEquations,
  { lift }: GramForm,
  inverses: Inverses,
  target: Float64Array,
): number[] {
  const { lambdas, directions, factors } = inverses;
  const total = totalWeight(design.rows, weights);
  const unknowns = solutionsOf(inverses, weighted(target, weights?.map(Math.sqrt)));
  const squares = { ...directions, data: weighted(directions.data, directions.data) };
  return rowsOf(multiply(factors, squares)).map((diagonal, k) => {
    const ofIntercept = center ? 1 / (total * (lift + lambdas[k])) : 0;
    const errors = diagonal.map((entry, i) => {
      const rest = entry - ofIntercept * (weights ? weights[i] : 1);
      return rest > MIN_FREEDOM * entry ? (rowOf(unknowns, k)[i] / rest) ** 2 : Infinity;
    });
    return (mean(errors) * design.rows) / total;
  });
}

/**
 * The mean squared leave-one-out error for each of `lambdas`, which must descend. It is undefined if the
 * design is too large, or if rounding would decide an error.
 */
export function leaveOneOutLosses(
  equations: NormalEquations,
  target: Float64Array,
  lambdas: readonly number[],
): Promise<number[] | undefined> {
  return equations.firstOf(MAX_LEAVE_ONE_OUT_SIZE, async (form) => {
    const losses: number[] = [];
    while (losses.length < lambdas.length) {
      const rest = lambdas.slice(losses.length);
      const near = rest.filter((lambda) => lambda * MAX_SPAN >= rest[0]);
      const inverses = await inversesOf(form.gram, near, equations.options);
      if (!inverses) {
        return undefined;
      }
      const found = form.isDual
        ? dualLosses(equations, form, inverses, target)
        : await primalLosses(equations, inverses, target);
      losses.push(...found);
    }
    return losses.every(Number.isFinite) ? losses : undefined;
  });
}
