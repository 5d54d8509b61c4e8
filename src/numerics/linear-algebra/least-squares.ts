import { MltsError } from '../../support/errors.js';
import { upperFactor } from './blocked-qr.js';
import { scaleEach } from './design-gram.js';
import { solveLower, solveLowerTransposed } from './cholesky.js';
import { DenseDesign } from '../designs/dense-design.js';
import { type DesignProducts, toDataScale } from '../designs/design.js';
import { rowsOf, transpose } from '../arrays/matrix.js';
import { NormalEquations, type NormalOptions, type Solutions } from './normal-equations.js';
import { type PivotedQr, pivotedQr } from './qr.js';
import type { Pause } from '../solvers/solver.js';
import { mean } from '../statistics/statistics.js';
import { maxAbs, shifted, weighted } from '../arrays/vector.js';
import { withDesignProducts } from '../designs/with-design.js';
import type { Schedule } from '../wasm/steps.js';
import { withWorkspace, type Workspace } from '../wasm/workspace.js';

/** Options of {@link leastSquares}. */
export interface LeastSquaresOptions extends Schedule {
  readonly weights?: Float64Array;
  readonly fitIntercept?: boolean;
  /** Adds l2·‖β‖² to the sum of squares. */
  readonly l2?: number;
}

/** A fit for each target. */
export interface LeastSquaresFit {
  readonly coefficients: Float64Array[];
  readonly intercepts: number[];
  /** The number of independent columns, the intercept aside. */
  readonly rank: number;
}

/** Weighted columns of length 1, the lengths that they had, and weighted targets. */
interface UnitProblem {
  readonly columns: readonly Float64Array[];
  readonly norms: Float64Array;
  readonly targets: readonly Float64Array[];
}

/** The share of a column that must lie outside the span of the others for it to count. */
const RANK_TOLERANCE = 1e-11;
/** Fewer spare rows than this stay in the cache, and gain nothing from blocks. */
const MIN_BLOCKED_ROWS = 200;

/** Ridge or plain least squares on a design, or undefined where squaring it would lose too much. */
export function byNormalEquations(
  design: DesignProducts,
  targets: Float64Array[],
  options: NormalOptions & { readonly l2?: number },
): Promise<Solutions | undefined> {
  return new NormalEquations(design, options).solve(targets, options.l2 ?? 0);
}

/**
 * Every solution meets `rank` equations: an independent column's coefficient, plus its share of the
 * dependent ones, is fixed. This gives their left sides, over the columns in the order `sorted`.
 */
function writeConstraints(
  constraints: Float64Array[],
  { order, rank, lower }: PivotedQr,
  columns: readonly Float64Array[],
  norms: Float64Array,
  sorted: number[],
): void {
  const places = new Map(order.map((j, k) => [j, k]));
  sorted.forEach((j, at) => {
    const place = places.get(j) as number;
    if (place < rank) {
      constraints[place][at] = norms[j];
      return;
    }
    solveLowerTransposed(lower, columns[j].subarray(0, rank)).forEach((share, k) => {
      // Rounding noise in a large column would otherwise stand in for a small column.
      constraints[k][at] = Math.abs(share) > RANK_TOLERANCE ? share * norms[j] : 0;
    });
  });
}

/** The shortest solutions, in the data's own units, that fit as the `basic` ones do. */
function shortest(
  qr: PivotedQr,
  columns: readonly Float64Array[],
  norms: Float64Array,
  basic: Float64Array[],
  pause?: Pause,
): Promise<Float64Array[]> {
  const p = columns.length;
  return withWorkspace((qr.rank + 1) * p, async (workspace) => {
    // Reflections keep small entries accurate only if the large ones come first.
    const sorted = qr.order.toSorted((a, b) => norms[b] - norms[a]);
    const constraints = rowsOf(workspace.matrix(qr.rank, p));
    writeConstraints(constraints, qr, columns, norms, sorted);
    const dual = await pivotedQr(workspace, constraints, 0, pause);
    const x = workspace.vector(p);
    return basic.map((values) => {
      const sides = Float64Array.from(dual.order.slice(0, dual.rank), (k) => values[k]);
      x.fill(0).set(solveLower(dual.lower, sides));
      dual.apply(x);
      return scatter(x, sorted);
    });
  });
}

function scatter(values: Float64Array, places: readonly number[]): Float64Array {
  const result = new Float64Array(places.length);
  places.forEach((j, k) => result.fill(values[k], j, j + 1));
  return result;
}

/** Overwrites `columns`, which are the data's own divided by `norms`. */
async function byPivotedQr(
  workspace: Workspace,
  { columns, targets, norms }: UnitProblem,
  pause?: Pause,
): Promise<Solutions> {
  const qr = await pivotedQr(workspace, columns, RANK_TOLERANCE, pause);
  const side = workspace.vector(columns[0].length);
  const basic = targets.map((target) => {
    side.set(target);
    qr.applyTransposed(side);
    return solveLowerTransposed(qr.lower, side.subarray(0, qr.rank));
  });
  const solutions =
    qr.rank < columns.length
      ? await shortest(qr, columns, norms, basic, pause)
      : basic.map((values) => scatter(values, qr.order).map((value, j) => value / norms[j]));
  return { solutions, rank: qr.rank };
}

/** Pivoting cannot be blocked, so tall data is first reflected into a square triangle with the same solutions. */
async function byBlockedQr(
  { columns, targets, norms }: UnitProblem,
  schedule: Schedule,
): Promise<Solutions> {
  const sizes = targets.map((target) => maxAbs(target) || 1);
  const scaled = targets.map((target, k) => target.map((value) => value / sizes[k]));
  const upper = await upperFactor([...columns, ...scaled], schedule);
  return withWorkspace(upper.data.length + upper.rows, (workspace) => {
    const short = rowsOf(workspace.copyMatrix(transpose(upper)));
    const sides = short.slice(columns.length);
    sides.forEach((side, k) => workspace.scale(sizes[k], side));
    const problem = { columns: short.slice(0, columns.length), targets: sides, norms };
    return byPivotedQr(workspace, problem, schedule.pause);
  });
}

/** Overwrites `columns`. They are scaled to length 1 first, so that units do not decide the rank. */
function byQr(
  workspace: Workspace,
  columns: readonly Float64Array[],
  targets: Float64Array[],
  options: LeastSquaresOptions,
): Promise<Solutions> {
  const { weights } = options;
  const roots = weights?.map(Math.sqrt);
  const norms = Float64Array.from(columns, (column) => {
    scaleEach(column, roots);
    const norm = Math.sqrt(workspace.dot(column, column));
    workspace.scale(1 / (norm || 1), column);
    return norm;
  });
  if (!Number.isFinite(maxAbs(norms))) {
    const message = 'The squares of a column overflow. Divide it by a constant, to below 1e150.';
    throw new MltsError('NUMERICAL_FAILURE', message);
  }
  const problem = { columns, targets: targets.map((target) => weighted(target, roots)), norms };
  const isTall = columns[0].length >= MIN_BLOCKED_ROWS + 1.5 * (columns.length + targets.length);
  return isTall ? byBlockedQr(problem, options) : byPivotedQr(workspace, problem, options.pause);
}

/** Ridge as plain least squares, with one more row for each column. */
function byPaddedQr(
  columns: readonly Float64Array[],
  targets: Float64Array[],
  options: LeastSquaresOptions,
): Promise<Solutions> {
  const { weights, l2 = 0 } = options;
  const rows = columns[0].length;
  const height = rows + columns.length;
  return withWorkspace(height * (columns.length + targets.length + 1), (workspace) => {
    const pad = (values: Float64Array): Float64Array => {
      const padded = workspace.vector(height);
      padded.set(values);
      return padded;
    };
    const padded = columns.map((column, j) => pad(column).fill(1, rows + j, rows + j + 1));
    const allWeights = new Float64Array(height).fill(1).fill(l2, rows);
    allWeights.set(weights ?? []);
    return byQr(workspace, padded, targets.map(pad), { ...options, weights: allWeights });
  });
}

/** The targets less their means, and what turns solutions for those into a fit. */
function centredTargets(
  targets: readonly Float64Array[],
  { weights, fitIntercept }: LeastSquaresOptions,
): [Float64Array[], (design: DesignProducts, found: Solutions) => LeastSquaresFit] {
  const means = targets.map((target) => (fitIntercept ? mean(target, weights) : 0));
  const fitOf = (design: DesignProducts, { solutions, rank }: Solutions): LeastSquaresFit => {
    const intercepts = solutions.map((beta, k) => toDataScale(design, beta, means[k]).intercept);
    return { coefficients: solutions, intercepts, rank };
  };
  return [targets.map((target, k) => shifted(target, -means[k])), fitOf];
}

/** As {@link leastSquares}, for data that the normal equations have failed on. */
export function leastSquaresByQr(
  columns: readonly Float64Array[],
  targets: readonly Float64Array[],
  options: LeastSquaresOptions,
): Promise<LeastSquaresFit> {
  const { weights, fitIntercept, l2 } = options;
  const [centred, fitOf] = centredTargets(targets, options);
  const rows = columns[0].length;
  return withWorkspace(DenseDesign.size(rows, columns.length) + rows, async (workspace) => {
    const design = new DenseDesign(workspace, columns, { weights, center: fitIntercept });
    const found = l2
      ? byPaddedQr(design.vectors, centred, options)
      : byQr(workspace, design.vectors, centred, options);
    return fitOf(design, await found);
  });
}

/**
 * Minimises Σ w (y − X β − intercept)² for each target, and of equally good β gives the shortest.
 * Well-conditioned data goes through refined normal equations, dual ones if it is wide, and the rest through pivoted QR.
 */
export async function leastSquares(
  columns: readonly Float64Array[],
  targets: readonly Float64Array[],
  options: LeastSquaresOptions = {},
): Promise<LeastSquaresFit> {
  const [centred, fitOf] = centredTargets(targets, options);
  const centring = { ...options, center: options.fitIntercept };
  const direct = await withDesignProducts(columns, centring, async (design) => {
    const found = await byNormalEquations(design, centred, centring);
    return found && fitOf(design, found);
  });
  return direct ?? leastSquaresByQr(columns, targets, options);
}
