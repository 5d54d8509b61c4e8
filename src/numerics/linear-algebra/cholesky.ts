import { diagonalOf, type Matrix, matrix } from '../arrays/matrix.js';
import type { Pause } from '../solvers/solver.js';
import type { Batch } from '../wasm/batches.js';
import { type Cost, runSteps, runStepsSync, type Schedule, type Steps } from '../wasm/steps.js';
import { subview, transposed, type View } from '../wasm/views.js';
import type { Workspace } from '../wasm/workspace.js';
import { copySteps, productCall, productSteps, startsOf } from './large-products.js';

/** What is added to the diagonal, and the least share of a diagonal entry that its pivot may be. */
export interface CholeskyOptions {
  readonly shift?: number;
  readonly minPivot?: number;
}

const MIN_PIVOT = 1e-14;
/** Columns that are finished at a time. All that earlier columns add to them is one matrix product. */
const BLOCK = 32;
const ROWS_PER_CALL = 128;

/** X = X L⁻ᵀ, for a small triangle L. */
function substitution(x: View, triangle: View): Batch {
  const calls = startsOf(x.rows, ROWS_PER_CALL).map((first) => {
    const { rows, columns, address } = subview(x, first, 0, ROWS_PER_CALL);
    return [rows, columns, triangle.address, triangle.down, address];
  });
  return { kernel: 'substituteRows', calls };
}

/** The factor of the lower triangle of A, in the workspace. */
function* factorSteps(
  workspace: Workspace,
  a: Matrix,
  { shift = 0, minPivot = MIN_PIVOT }: CholeskyOptions,
): Steps<Matrix | undefined> {
  const n = a.rows;
  const lower = yield* copySteps(workspace, a);
  const floors = workspace.vector(n);
  for (let i = 0; i < n; i++) {
    lower.data[i * n + i] += shift;
    floors[i] = minPivot * Math.abs(lower.data[i * n + i]);
  }
  const whole = workspace.view(lower);
  for (const first of startsOf(n, BLOCK)) {
    const panel = subview(whole, first, first, n, BLOCK);
    const finished = subview(whole, first, 0, n, first);
    yield* productSteps(finished, transposed(subview(finished, 0, 0, BLOCK)), panel, { alpha: -1 });
    const ownFloors = workspace.address(floors) + 8 * first;
    if (!workspace.kernels.factorTriangle(panel.columns, panel.address, n, ownFloors)) {
      return undefined;
    }
    yield substitution(subview(panel, panel.columns, 0), panel);
  }
  for (let i = 0; i < n; i++) {
    lower.data.fill(0, i * n + i + 1, (i + 1) * n);
  }
  return lower;
}

/** The inverse of a lower triangle of the workspace. It solves Y Lᵀ = I, whose rows start with zeros that are skipped. */
function* inverseSteps(workspace: Workspace, lower: Matrix): Steps<Matrix> {
  const n = lower.rows;
  const inverse = workspace.matrix(n, n);
  for (let i = 0; i < n; i++) {
    inverse.data[i * n + i] = 1;
  }
  const y = workspace.view(inverse);
  const factor = workspace.view(lower);
  for (const first of startsOf(n, BLOCK)) {
    const panel = subview(y, 0, first, first + BLOCK, BLOCK);
    const calls = startsOf(first, ROWS_PER_CALL).map((row) =>
      productCall(
        subview(y, row, row, Math.min(ROWS_PER_CALL, first - row), first - row),
        transposed(subview(factor, first, row, BLOCK, first - row)),
        subview(panel, row, 0),
        { alpha: -1 },
      ),
    );
    yield { kernel: 'addMatrixProduct', calls };
    yield substitution(panel, subview(factor, first, first));
  }
  workspace.kernels.mirrorUpper(n, y.address);
  const result = matrix(n, n);
  for (let i = 0; i < n; i++) {
    result.data.set(inverse.data.subarray(i * n, i * n + i + 1), i * n);
  }
  return result;
}

function* choleskySteps(
  workspace: Workspace,
  a: Matrix,
  options: CholeskyOptions,
): Steps<Matrix | undefined> {
  const lower = yield* factorSteps(workspace, a, options);
  return lower && matrix(a.rows, a.rows, lower.data.slice());
}

function costOf(n: number, nTriangles: number): Cost {
  return { size: nTriangles * n * n + n, operations: (nTriangles * n ** 3) / 3 };
}

/**
 * The lower triangular L with L Lᵀ = A + shift·I, for a symmetric A. It is undefined unless every
 * pivot exceeds `minPivot` times its diagonal entry, a test that no scaling of the variables affects.
 */
export function cholesky(a: Matrix, options: CholeskyOptions = {}): Matrix | undefined {
  return runStepsSync(costOf(a.rows, 1).size, (workspace) => choleskySteps(workspace, a, options));
}

/** {@link cholesky} of a matrix that may be large. */
export function largeCholesky(
  a: Matrix,
  options: CholeskyOptions & Schedule,
): Promise<Matrix | undefined> {
  return runSteps(costOf(a.rows, 1), options, (workspace) => choleskySteps(workspace, a, options));
}

/** The x with L x = b. */
export function solveLower({ rows: n, data }: Matrix, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = 0; i < n; i++) {
    let rest = x[i];
    for (let j = 0; j < i; j++) {
      rest -= data[i * n + j] * x[j];
    }
    x[i] = rest / data[i * n + i];
  }
  return x;
}

/** The x with Lᵀ x = b. */
export function solveLowerTransposed({ rows: n, data }: Matrix, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = n - 1; i >= 0; i--) {
    const solved = x[i] / data[i * n + i];
    x[i] = solved;
    for (let j = 0; j < i; j++) {
      x[j] -= data[i * n + j] * solved;
    }
  }
  return x;
}

/** The x with A x = b, from the Cholesky factor of A. */
export function choleskySolve(lower: Matrix, b: Float64Array): Float64Array {
  return solveLowerTransposed(lower, solveLower(lower, b));
}

/** L⁻¹, which whitens: ‖L⁻¹ x‖² is xᵀ A⁻¹ x. */
export function invertLower(lower: Matrix): Matrix {
  return runStepsSync(costOf(lower.rows, 2).size, (workspace) =>
    inverseSteps(workspace, workspace.copyMatrix(lower)),
  );
}

/** {@link invertLower} of a triangle that may be large. */
export function invertLargeLower(lower: Matrix, schedule: Schedule): Promise<Matrix> {
  return runSteps(costOf(lower.rows, 2), schedule, function* (workspace) {
    return yield* inverseSteps(workspace, yield* copySteps(workspace, lower));
  });
}

/** {@link invertLower} of {@link cholesky}, with pauses. It reads only the lower triangle of A. */
export function inverseFactor(a: Matrix, pause: Pause): Promise<Matrix | undefined> {
  return runSteps(costOf(a.rows, 2), { pause }, function* (workspace) {
    const lower = yield* factorSteps(workspace, a, {});
    return lower && (yield* inverseSteps(workspace, lower));
  });
}

/** log det A, from the Cholesky factor of A. */
export function choleskyLogDeterminant(lower: Matrix): number {
  return diagonalOf(lower).reduce((total, pivot) => total + 2 * Math.log(pivot), 0);
}
