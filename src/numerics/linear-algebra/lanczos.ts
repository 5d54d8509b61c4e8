// Block Lanczos with full reorthogonalisation and thick restarts (Wu and Simon, 2000).
import type { Random } from '../../support/random.js';
import { type Matrix, matrix, rowBlock, rowOf, rowsOf } from '../arrays/matrix.js';
import { dot, maxAbs } from '../arrays/vector.js';
import type { Convergence } from '../solvers/solver.js';
import type { Steps } from '../wasm/steps.js';
import { subview } from '../wasm/views.js';
import type { Workspace } from '../wasm/workspace.js';
import { type Eigenpairs, eigenSteps, fixSigns } from './decompositions.js';
import { productSteps, startsOf } from './large-products.js';
import { eigenCost } from './tridiagonal.js';

/** Writes A v into each row of `out`, for each row v of `vectors`. Both lie in the workspace. */
export type OperatorSteps = (vectors: Matrix, out: Matrix) => Steps;

/** The shape of a search for `count` eigenpairs in `n` dimensions. */
export interface LanczosPlan {
  readonly n: number;
  readonly count: number;
  /** The vectors that the operator gets at a time. No more copies of one eigenvalue are found. */
  readonly block: number;
  /** The vectors of the basis before a restart, and after it. */
  readonly capacity: number;
  readonly kept: number;
}

const MIN_NEW_VECTORS = 40;
const MIN_NEW_BLOCKS = 4;
/** The columns of the basis that a restart rotates at a time. */
const ROTATED_COLUMNS = 2048;

/** A plan with blocks of this size. It is of use only if `capacity` + `block` is at most `n`. */
export function lanczosPlan(n: number, count: number, block: number): LanczosPlan {
  const kept = count + Math.max(8, Math.ceil(count / 3));
  const nBlocks = Math.max(MIN_NEW_BLOCKS, Math.ceil(Math.max(MIN_NEW_VECTORS, count) / block));
  const keptBlocks = Math.ceil(kept / block);
  return { n, count, block, capacity: (keptBlocks + nBlocks) * block, kept: keptBlocks * block };
}

/** The room that {@link lanczos} needs in its workspace. */
export function lanczosSize({ n, block, capacity, kept }: LanczosPlan): number {
  const restart = kept * (capacity + Math.min(n, ROTATED_COLUMNS));
  return (capacity + 2 * block) * (n + block) + restart + eigenCost(capacity, kept).size;
}

/** An orthonormal basis of a Krylov space, one vector a row, and the operator's matrix in it. */
class KrylovBasis {
  readonly #workspace: Workspace;
  readonly #plan: LanczosPlan;
  readonly #random: Random;
  /** After the `count` vectors whose images are known comes the block that is next. */
  readonly #vectors: Matrix;
  readonly #projected: Matrix;
  /** The part of the latest images that lies outside the basis. */
  readonly #remainders: Matrix;
  readonly #shares: Matrix;
  #count = 0;
  /** The next images have no part along the vectors before this one, but for rounding. */
  #firstCoupled = 0;

  constructor(workspace: Workspace, plan: LanczosPlan, random: Random) {
    const { n, block, capacity } = plan;
    this.#workspace = workspace;
    this.#plan = plan;
    this.#random = random;
    this.#vectors = matrix(capacity + block, n, workspace.scratch((capacity + block) * n));
    this.#projected = matrix(capacity, capacity);
    this.#remainders = workspace.matrix(block, n);
    this.#shares = workspace.matrix(capacity, block);
    this.#next().data.set(this.#remainders.data.map(() => random.normal()));
    this.#orthonormaliseNext();
  }

  /** Grows the basis to its capacity. */
  *fill(operator: OperatorSteps): Steps {
    const { block, capacity } = this.#plan;
    while (this.#count < capacity) {
      yield* operator(this.#next(), this.#remainders);
      this.#count += block;
      this.#record(yield* this.#project(this.#remainders, this.#firstCoupled));
      this.#firstCoupled = this.#count - block;
      this.#next().data.set(this.#remainders.data);
      this.#orthonormaliseNext();
      do {
        yield* this.#project(this.#next(), 0);
      } while (this.#orthonormaliseNext() < 0.5);
    }
  }

  /** The eigenpairs of the operator within the full basis, in its coordinates. */
  ritzPairs(): Steps<Eigenpairs> {
    return eigenSteps(this.#workspace, this.#projected, this.#plan.kept);
  }

  /** ‖A v − λ v‖ for each of these Ritz vectors. Only the images of the last block leave the basis. */
  residuals(coordinates: Matrix): Float64Array {
    const { block, capacity } = this.#plan;
    const coupling = rowBlock(this.#shares, 0, block);
    this.#workspace.multiply(this.#next(), this.#remainders, coupling, { transposeB: true });
    const rows = rowsOf(coupling);
    return Float64Array.from(rowsOf(coordinates), (vector) =>
      Math.hypot(...rows.map((row) => dot(row, vector.subarray(capacity - block)))),
    );
  }

  /** Replaces the full basis by these Ritz vectors, and gives them. */
  *restart(values: Float64Array, coordinates: Matrix): Steps<Matrix> {
    const { capacity } = this.#plan;
    yield* this.#rotate(coordinates);
    const next = this.#next();
    this.#count = coordinates.rows;
    this.#firstCoupled = 0;
    this.#next().data.set(next.data);
    this.#projected.data.fill(0);
    for (let k = 0; k < this.#count; k++) {
      this.#projected.data[k * capacity + k] = values[k];
    }
    return rowBlock(this.#vectors, 0, this.#count);
  }

  *#rotate(coordinates: Matrix): Steps {
    const workspace = this.#workspace;
    const release = workspace.mark();
    const left = workspace.view(workspace.copyMatrix(coordinates));
    for (const first of startsOf(this.#plan.n, ROTATED_COLUMNS)) {
      const releasePart = workspace.mark();
      const part = subview(workspace.view(this.#vectors), 0, first, left.columns, ROTATED_COLUMNS);
      const rotated = workspace.matrix(left.rows, part.columns);
      yield* productSteps(left, part, workspace.view(rotated));
      rowsOf(rotated).forEach((row, k) => rowOf(this.#vectors, k).set(row, first));
      releasePart();
    }
    release();
  }

  #next(): Matrix {
    return rowBlock(this.#vectors, this.#count, this.#plan.block);
  }

  /** Takes from each row of `block` its parts along the basis from vector `first`, and gives their sizes. */
  *#project(block: Matrix, first: number): Steps<Matrix> {
    const workspace = this.#workspace;
    const known = workspace.view(rowBlock(this.#vectors, first, this.#count - first));
    const shares = rowBlock(this.#shares, 0, known.rows);
    shares.data.fill(0);
    yield* productSteps(known, workspace.view(block, true), workspace.view(shares));
    yield* productSteps(workspace.view(shares, true), known, workspace.view(block), { alpha: -1 });
    return shares;
  }

  #record({ rows, columns, data }: Matrix): void {
    const { capacity } = this.#plan;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        const row = this.#count - rows + i;
        const column = this.#count - columns + j;
        this.#projected.data[row * capacity + column] = data[i * columns + j];
        this.#projected.data[column * capacity + row] = data[i * columns + j];
      }
    }
  }

  /** Makes the next block orthonormal in itself, and gives the least length that a vector was left with. */
  #orthonormaliseNext(): number {
    const workspace = this.#workspace;
    const vectors = rowsOf(this.#next());
    const lengths = vectors.map((vector, k) => {
      for (const earlier of vectors.slice(0, k)) {
        workspace.axpy(-workspace.dot(earlier, vector), earlier, vector);
      }
      return this.#normalise(vector);
    });
    return Math.min(...lengths);
  }

  /** Gives the length that the vector had. One of no length gives way to a random one. */
  #normalise(vector: Float64Array): number {
    const length = Math.sqrt(this.#workspace.dot(vector, vector));
    if (length > 1e-140 && length < Infinity) {
      this.#workspace.scale(1 / length, vector);
      return length;
    }
    // The squares may have left the range of numbers, although the entries have not.
    const largest = maxAbs(vector);
    const isUsable = largest > 0 && largest < Infinity;
    vector.set(vector.map((value) => (isUsable ? value / largest : this.#random.normal())));
    this.#normalise(vector);
    return 0;
  }
}

/** The largest eigenpairs. `tolerance` bounds ‖A v − λ v‖, relative to the norm of A, and an iteration is a restart. */
export function* lanczos(
  workspace: Workspace,
  operator: OperatorSteps,
  plan: LanczosPlan,
  {
    random,
    tolerance,
    maxIterations,
  }: { random: Random; tolerance: number; maxIterations: number },
): Steps<Eigenpairs & Convergence> {
  const basis = new KrylovBasis(workspace, plan, random);
  for (let iterations = 1; ; iterations++) {
    yield* basis.fill(operator);
    const { values, vectors: coordinates } = yield* basis.ritzPairs();
    const wanted = rowBlock(coordinates, 0, plan.count);
    const converged = maxAbs(basis.residuals(wanted)) <= tolerance * maxAbs(values);
    if (converged || iterations >= maxIterations) {
      const { data } = yield* basis.restart(values, wanted);
      const vectors = matrix(plan.count, plan.n, data.slice());
      fixSigns(vectors);
      return { values: values.slice(0, plan.count), vectors, converged, iterations };
    }
    yield* basis.restart(values, coordinates);
  }
}
