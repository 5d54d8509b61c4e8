import { Random, type Seed } from '../../support/random.js';
import { type Matrix, matrix, rowBlock, transpose } from '../arrays/matrix.js';
import { maxAbs } from '../arrays/vector.js';
import type { Convergence, SolverOptions } from '../solvers/solver.js';
import { type Cost, runSteps, type Schedule, type Steps } from '../wasm/steps.js';
import type { Workspace } from '../wasm/workspace.js';
import { type Eigenpairs, symmetricEigen } from './decompositions.js';
import { lanczos, lanczosPlan, lanczosSize, type OperatorSteps } from './lanczos.js';
import { copySteps, productSteps, startsOf } from './large-products.js';

/** Writes A v into each row of `out`, for each row v of `vectors`. A must be symmetric. */
export type SymmetricOperator = (vectors: Matrix, out: Matrix) => void;

/** Options of {@link topEigenpairs}. `tolerance` bounds ‖A v − λ v‖, relative to the norm of A. */
export interface TopEigenOptions extends SolverOptions, Schedule {
  readonly rng?: Seed;
}

/** A symmetric matrix as Lanczos uses it. The cost is its room, and its work for one vector. */
interface Operand extends Cost {
  readonly n: number;
  load(workspace: Workspace): Steps<OperatorSteps>;
  whole(): Promise<Matrix>;
}

/** Smaller blocks need fewer products in all, but the product of four vectors costs little more than that of one. */
const SMALL_BLOCK = 4;
/** The vectors that an operator gets between two pauses. */
const VECTORS_AT_ONCE = 8;
/** Roughly how many vectors Lanczos multiplies for each eigenpair. */
const VECTORS_PER_PAIR = 8;

/** Whether one value fills a block, and is not the last. It may then have more copies, which were missed. */
function mayLackCopies(values: Float64Array, block: number, tolerance: number): boolean {
  const gap = 10 * tolerance * maxAbs(values);
  const last = values[values.length - 1];
  return values.some((value, k) => value - values[k + block - 1] <= gap && value - last > gap);
}

async function leadingPairs(
  operand: Operand,
  count: number,
  options: TopEigenOptions,
): Promise<Eigenpairs & Convergence> {
  const { rng = 0, tolerance = 1e-9, maxIterations = 300 } = options;
  const { n } = operand;
  for (let block = SMALL_BLOCK; ; block = Math.min(count, 4 * block)) {
    const plan = lanczosPlan(n, count, block);
    if (plan.capacity + block > n) {
      return allAtOnce(await operand.whole(), count, options);
    }
    const cost = {
      size: operand.size + lanczosSize(plan),
      operations: VECTORS_PER_PAIR * plan.kept * (operand.operations + 6 * plan.capacity * n),
    };
    const found = await runSteps(cost, options, function* (workspace) {
      const settings = { random: new Random(rng, 'eigenpairs'), tolerance, maxIterations };
      return yield* lanczos(workspace, yield* operand.load(workspace), plan, settings);
    });
    if (!mayLackCopies(found.values, block, tolerance)) {
      return found;
    }
  }
}

async function allAtOnce(
  a: Matrix,
  count: number,
  schedule: Schedule,
): Promise<Eigenpairs & Convergence> {
  return { ...(await symmetricEigen(a, schedule, count)), converged: true, iterations: 1 };
}

/** The matrix of an operator on `n` dimensions. */
export async function matrixOf(
  operator: SymmetricOperator,
  n: number,
  { pause }: Schedule,
): Promise<Matrix> {
  const a = matrix(n, n);
  for (const first of startsOf(n, VECTORS_AT_ONCE)) {
    const out = rowBlock(a, first, VECTORS_AT_ONCE);
    const units = matrix(out.rows, n);
    for (let k = 0; k < units.rows; k++) {
      units.data[k * n + first + k] = 1;
    }
    operator(units, out);
    await pause?.();
  }
  return a;
}

/**
 * The `count` largest eigenpairs (by value, not magnitude) of an operator on `n` dimensions, or all `n`.
 * Where an eigenvalue is repeated, it starts again with larger blocks of vectors until it has every copy.
 */
export function topEigenpairs(
  operator: SymmetricOperator,
  n: number,
  count: number,
  options: TopEigenOptions = {},
): Promise<Eigenpairs & Convergence> {
  function* apply(vectors: Matrix, out: Matrix): Steps {
    for (const first of startsOf(vectors.rows, VECTORS_AT_ONCE)) {
      operator(rowBlock(vectors, first, VECTORS_AT_ONCE), rowBlock(out, first, VECTORS_AT_ONCE));
      yield;
    }
  }
  function* load(): Steps<OperatorSteps> {
    yield;
    return apply;
  }
  const whole = (): Promise<Matrix> => matrixOf(operator, n, options);
  return leadingPairs({ n, size: 0, operations: 0, load, whole }, Math.min(n, count), options);
}

/** As {@link topEigenpairs}, for a dense symmetric matrix. */
export function topEigenpairsOf(
  a: Matrix,
  count: number,
  options: TopEigenOptions = {},
): Promise<Eigenpairs & Convergence> {
  const n = a.rows;
  if (n <= Math.max(100, 12 * count)) {
    return allAtOnce(a, Math.min(n, count), options);
  }
  function* load(workspace: Workspace): Steps<OperatorSteps> {
    const resident = workspace.view(yield* copySteps(workspace, a));
    return function* (vectors, out) {
      // With the images as columns, A is read row after row, which is the quickest.
      const release = workspace.mark();
      const images = workspace.matrix(n, vectors.rows);
      yield* productSteps(resident, workspace.view(vectors, true), workspace.view(images));
      out.data.set(transpose(images).data);
      release();
    };
  }
  const size = n * (n + Math.max(count, SMALL_BLOCK));
  const whole = (): Promise<Matrix> => Promise.resolve(a);
  return leadingPairs({ n, size, operations: 2 * n * n, load, whole }, count, options);
}
