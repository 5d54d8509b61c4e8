import { Random, type Seed } from '../../support/random.js';
import { type Eigenpairs, fixSigns, symmetricEigen } from './decompositions.js';
import { type Matrix, matrix, rowBlock, rowOf, rowsOf } from '../arrays/matrix.js';
import type { Convergence, Pause, SolverOptions } from '../solvers/solver.js';
import { maxAbs } from '../arrays/vector.js';
import { withWorkspace, type Workspace } from '../wasm/workspace.js';

/** Writes A v into each row of `out`, for each row v of `vectors`. A must be symmetric. */
export type SymmetricOperator = (vectors: Matrix, out: Matrix) => void;

/** Options of {@link topEigenpairs}. `tolerance` bounds ‖A v − λ v‖, relative to the norm of A. */
export interface TopEigenOptions extends SolverOptions {
  readonly rng?: Seed;
}

const SPARE_VECTORS = 2;
const MIN_BASIS = 48;

/** An orthonormal basis, one vector a row, with its image under the operator. */
class Subspace {
  readonly basis: Matrix;
  readonly images: Matrix;
  /** Where the next directions are put, and room for rotating the basis. */
  readonly spare: Matrix;
  count = 0;
  readonly #workspace: Workspace;
  readonly #random: Random;
  readonly #square: Float64Array;
  readonly #projection: Float64Array;

  static size(capacity: number, n: number): number {
    return 3 * capacity * n + capacity ** 2 + n;
  }

  constructor(workspace: Workspace, capacity: number, n: number, random: Random) {
    this.#workspace = workspace;
    this.#random = random;
    this.basis = workspace.matrix(capacity, n);
    this.images = workspace.matrix(capacity, n);
    this.spare = workspace.matrix(capacity, n);
    this.#square = workspace.vector(capacity ** 2);
    this.#projection = workspace.vector(n);
  }

  /** Fills the basis with `directions` and their images under powers of the operator. */
  async fill(directions: Matrix, operator: SymmetricOperator, pause?: Pause): Promise<void> {
    let next = directions;
    while (this.count < this.basis.rows) {
      const first = this.count;
      const added = rowsOf(rowBlock(next, 0, this.basis.rows - first));
      added.forEach((direction) => this.#append(direction));
      next = rowBlock(this.images, first, added.length);
      operator(rowBlock(this.basis, first, added.length), next);
      await pause?.();
    }
  }

  /** Replaces the full basis by its `kept` best Ritz vectors, and gives every Ritz value. */
  async contract(kept: number): Promise<Float64Array> {
    const projected = matrix(this.count, this.count, this.#square);
    this.#workspace.multiply(this.basis, this.images, projected, { transposeB: true });
    const { values, vectors } = await symmetricEigen(projected);
    projected.data.set(vectors.data);
    const rotated = rowBlock(this.spare, 0, kept);
    for (const part of [this.basis, this.images]) {
      this.#workspace.multiply(rowBlock(projected, 0, kept), part, rotated);
      part.data.set(rotated.data);
    }
    this.count = kept;
    return values;
  }

  /** Puts A v − λ v into `spare` for the first Ritz pairs, and gives the lengths. */
  residuals(values: Float64Array): Float64Array {
    return values.map((value, k) => {
      const residual = rowOf(this.spare, k);
      residual.set(rowOf(this.images, k));
      this.#workspace.axpy(-value, rowOf(this.basis, k), residual);
      return Math.sqrt(this.#workspace.dot(residual, residual));
    });
  }

  /** A direction that adds nothing new gives way to a random one. */
  #append(direction: Float64Array): void {
    const vector = rowOf(this.basis, this.count);
    vector.set(direction);
    this.#normalize(vector);
    while (!(this.#orthogonalize(vector) > 1e-14 && this.#orthogonalize(vector) > 0.5)) {
      vector.set(vector.map(() => this.#random.normal()));
    }
    this.count++;
  }

  #orthogonalize(vector: Float64Array): number {
    const known = rowBlock(this.basis, 0, this.count);
    const shares = this.#square.subarray(0, this.count);
    this.#workspace.multiplyVector(known, vector, shares);
    this.#workspace.multiplyTransposed(known, shares, this.#projection);
    this.#workspace.axpy(-1, this.#projection, vector);
    return this.#normalize(vector);
  }

  #normalize(vector: Float64Array): number {
    const length = Math.sqrt(this.#workspace.dot(vector, vector));
    this.#workspace.scale(1 / length, vector);
    return length;
  }
}

/**
 * The `count` largest eigenpairs (by value, not magnitude) of an operator on `n` dimensions, or all `n`.
 * It is restarted Lanczos on a block of vectors, which finds every copy of a repeated eigenvalue.
 */
export function topEigenpairs(
  operator: SymmetricOperator,
  n: number,
  count: number,
  options: TopEigenOptions = {},
): Promise<Eigenpairs & Convergence> {
  const { rng = 0, tolerance = 1e-9, maxIterations = 300, pause } = options;
  const wanted = Math.min(n, count);
  const block = Math.min(n, wanted + SPARE_VECTORS);
  const capacity = Math.min(n, block * Math.max(5, Math.ceil(MIN_BASIS / block)));
  return withWorkspace(Subspace.size(capacity, n), async (workspace) => {
    const subspace = new Subspace(workspace, capacity, n, new Random(rng, 'eigenpairs'));
    for (let iterations = 1; ; iterations++) {
      await subspace.fill(rowBlock(subspace.spare, 0, block), operator, pause);
      const values = await subspace.contract(Math.min(capacity, 2 * block));
      const errors = subspace.residuals(values.subarray(0, block)).subarray(0, wanted);
      const converged = capacity === n || maxAbs(errors) <= tolerance * maxAbs(values);
      if (converged || iterations >= maxIterations) {
        const vectors = matrix(wanted, n, subspace.basis.data.slice(0, wanted * n));
        fixSigns(vectors);
        return { values: values.slice(0, wanted), vectors, converged, iterations };
      }
    }
  });
}

/** As {@link topEigenpairs}, for a dense symmetric matrix. */
export async function topEigenpairsOf(
  a: Matrix,
  count: number,
  options: TopEigenOptions = {},
): Promise<Eigenpairs & Convergence> {
  const n = a.rows;
  if (n <= Math.max(100, 8 * count)) {
    const { values, vectors } = await symmetricEigen(a);
    return {
      values: values.slice(0, count),
      vectors: rowBlock(vectors, 0, count),
      converged: true,
      iterations: 1,
    };
  }
  return withWorkspace(n * n + 2 * (count + SPARE_VECTORS) * n, (workspace) => {
    const resident = workspace.copyMatrix(a);
    const input = workspace.matrix(count + SPARE_VECTORS, n);
    const output = workspace.matrix(count + SPARE_VECTORS, n);
    const operator: SymmetricOperator = (vectors, out) => {
      const result = rowBlock(output, 0, vectors.rows);
      input.data.set(vectors.data);
      workspace.multiply(rowBlock(input, 0, vectors.rows), resident, result, { transposeB: true });
      out.data.set(result.data);
    };
    return topEigenpairs(operator, n, count, options);
  });
}
