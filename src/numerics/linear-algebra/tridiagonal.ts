// The eigenpairs of a symmetric matrix, by blocked Householder reduction and the implicit QL method.
// The rotations are only noted, and later undone on eight unit vectors at a time. Those stay in the
// cache and can go to any thread, and an eigenvector that is not wanted costs nothing.
import { MltsError } from '../../support/errors.js';
import { type Matrix, matrix } from '../arrays/matrix.js';
import { maxAbs } from '../arrays/vector.js';
import type { Cost, Steps } from '../wasm/steps.js';
import { subview, transposed } from '../wasm/views.js';
import type { Workspace } from '../wasm/workspace.js';
import { copySteps, productSteps, startsOf } from './large-products.js';

/** Rows that are reduced before the rest of the matrix is brought up to date. */
const BLOCK = 32;
/** The vectors that the kernels interleave. */
const STRIP = 8;
/** An eigenvalue takes under two QL steps on average. */
const MAX_STEPS_PER_VALUE = 8;

/** The QL steps that made a tridiagonal matrix diagonal. */
interface Rotations {
  /** For each step, its first row, its number of rotations and the number of all earlier ones. */
  readonly steps: Int32Array;
  /** A cosine and a sine for each rotation. */
  readonly angles: Float64Array;
  /** For each row, how many steps it took until its eigenvalue was found. Later ones leave it alone. */
  readonly stepsUntil: number[];
}

function maxRotations(n: number): number {
  return 2 * n * n + 64 * n;
}

/** What {@link tridiagonalEigen} needs for `count` eigenvectors of an n × n matrix. */
export function eigenCost(n: number, count: number): Cost {
  const size = n * (n + count + STRIP + BLOCK + 2 * MAX_STEPS_PER_VALUE + 2) + 2 * maxRotations(n);
  return { size: size + 2, operations: n * n * (n + 8 * count) };
}

/** Leaves the diagonal of A tridiagonalised in place, with the reflections above it, and writes what lies beside it. */
function* reduce(workspace: Workspace, a: Matrix, beside: Float64Array): Steps {
  const n = a.rows;
  const whole = workspace.view(a);
  const pending = workspace.view(workspace.matrix(BLOCK, n));
  for (const first of startsOf(n, BLOCK)) {
    const end = Math.min(n, first + BLOCK);
    for (let k = first; k < end; k++) {
      beside[k] = workspace.kernels.reduceRow(n, k, first, whole.address, pending.address);
      yield;
    }
    const v = subview(whole, first, end, BLOCK);
    const w = subview(pending, 0, end);
    const rest = subview(whole, end, end);
    yield* productSteps(transposed(v), w, rest, { alpha: -1, isUpper: true });
    yield* productSteps(transposed(w), v, rest, { alpha: -1, isUpper: true });
  }
}

/** Turns `diagonal` into the eigenvalues. */
function* diagonalise(
  workspace: Workspace,
  diagonal: Float64Array,
  beside: Float64Array,
): Steps<Rotations> {
  const n = diagonal.length;
  const steps = workspace.integers(3 * MAX_STEPS_PER_VALUE * n);
  const angles = workspace.scratch(2 * maxRotations(n));
  const [d, e, notes] = [diagonal, beside, angles].map((array) => workspace.address(array));
  const stepsUntil: number[] = [];
  let nSteps = 0;
  let nRotations = 0;
  while (stepsUntil.length < n) {
    const first = stepsUntil.length;
    const count = workspace.kernels.endOfBlock(first, d, e) - first;
    if (count === 0) {
      stepsUntil.push(nSteps);
      yield;
      continue;
    }
    if (3 * nSteps === steps.length || nRotations + count > maxRotations(n)) {
      const message = 'The eigenvalues of a matrix did not converge. Standardise the data.';
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
    workspace.kernels.rotateBlock(count, d + 8 * first, e + 8 * first, notes + 16 * nRotations);
    steps.set([first, count, nRotations], 3 * nSteps);
    nSteps++;
    nRotations += count;
  }
  return { steps, angles, stepsUntil };
}

function copyLane(strip: Float64Array, lane: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) {
    out[i] = strip[i * STRIP + lane];
  }
}

/** The eigenvectors whose eigenvalues ended in these places of the diagonal. */
function* vectorsAt(
  workspace: Workspace,
  places: readonly number[],
  reflections: Matrix,
  { steps, angles, stepsUntil }: Rotations,
): Steps<Matrix> {
  const n = reflections.rows;
  const at = (array: ArrayBufferView): number => workspace.address(array);
  const groups = startsOf(places.length, STRIP).map((first) => places.slice(first, first + STRIP));
  const strips = groups.map(() => workspace.vector(STRIP * n));
  groups.forEach((group, k) => group.forEach((i, lane) => strips[k].set([1], i * STRIP + lane)));
  const nSteps = groups.map((group) => stepsUntil[Math.max(...group)]);
  yield {
    kernel: 'undoSteps',
    calls: strips.map((strip, k) => [nSteps[k], at(steps), at(angles), at(strip)]),
  };
  yield {
    kernel: 'undoReflections',
    calls: strips.map((strip) => [n, at(reflections.data), at(strip)]),
  };
  const vectors = matrix(places.length, n);
  for (let k = 0; k < places.length; k++) {
    copyLane(strips[Math.floor(k / STRIP)], k % STRIP, vectors.data.subarray(k * n, (k + 1) * n));
    yield;
  }
  return vectors;
}

/** Every eigenvalue of a finite symmetric matrix, largest first, and the eigenvectors of the first `count` as rows. */
export function* tridiagonalEigen(
  workspace: Workspace,
  a: Matrix,
  count: number,
): Steps<{ values: Float64Array; vectors: Matrix }> {
  const n = a.rows;
  const release = workspace.mark();
  const scaled = yield* copySteps(workspace, a);
  // A power of two, so that scaling rounds nothing.
  const unit = 2 ** Math.max(-1000, Math.floor(Math.log2(maxAbs(a.data))));
  workspace.scale(1 / unit, scaled.data);
  const beside = workspace.vector(n);
  yield* reduce(workspace, scaled, beside);
  const diagonal = workspace.copy(Array.from(beside, (_, i) => scaled.data[i * n + i]));
  const rotations = yield* diagonalise(workspace, diagonal, beside);
  const order = Array.from(diagonal.keys()).sort((i, j) => diagonal[j] - diagonal[i]);
  const values = Float64Array.from(order, (i) => diagonal[i] * unit);
  const vectors = yield* vectorsAt(workspace, order.slice(0, count), scaled, rotations);
  release();
  return { values, vectors };
}
