import { inverseFactor } from '../../numerics/linear-algebra/cholesky.js';
import {
  diagonalOf,
  type Matrix,
  matrix,
  rowBlock,
  rowOf,
  rowsOf,
} from '../../numerics/arrays/matrix.js';
import { squaredDistances } from '../../numerics/linear-algebra/products.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot } from '../../numerics/arrays/vector.js';
import { withWorkspace } from '../../numerics/wasm/workspace.js';

/** The covariance of two targets is signal · exp(−distance² / 2 length²), plus noise if they are one. */
export interface Covariance {
  readonly lengthScale: number;
  readonly signalVariance: number;
  readonly noiseVariance: number;
}

/** A process, given its training targets y, whose covariance matrix is K = L Lᵀ. */
export interface Posterior {
  /** L⁻¹. */
  readonly whitener: Matrix;
  /** K⁻¹ y. */
  readonly coefficients: Float64Array;
  readonly logLikelihood: number;
}

/** This share of the signal variance is added to the noise, so that K can always be factored. */
const JITTER = 1e-8;
const BLOCK_ROWS = 32;

/** The marginal likelihood of some targets, as a function of the covariance. */
export class Likelihood {
  readonly #points: Matrix;
  readonly #y: Float64Array;
  readonly #pause: Pause;

  constructor(points: Matrix, y: Float64Array, pause: Pause) {
    this.#points = points;
    this.#y = y;
    this.#pause = pause;
  }

  /** Undefined if the covariance matrix cannot be factored. */
  async posterior(covariance: Covariance): Promise<Posterior | undefined> {
    const n = this.#y.length;
    const k = matrix(n, n);
    await this.#forEachRow(covariance, (i, signals) => {
      k.data.set(signals, i * n);
      k.data[i * n + i] += covariance.noiseVariance + JITTER * covariance.signalVariance;
    });
    const whitener = await inverseFactor(k, this.#pause);
    if (!whitener) {
      return undefined;
    }
    const white = Float64Array.from(rowsOf(whitener), (row) => dot(row, this.#y));
    const coefficients = new Float64Array(n);
    white.forEach((value, i) => axpy(value, rowOf(whitener, i), coefficients));
    const logScale = sum(diagonalOf(whitener).map(Math.log));
    const logLikelihood = logScale - (dot(white, white) + n * Math.log(2 * Math.PI)) / 2;
    return { whitener, coefficients, logLikelihood };
  }

  /** The slopes of the log likelihood along the logs of the length, the signal and the noise. */
  slopes(covariance: Covariance, { whitener, coefficients }: Posterior): Promise<number[]> {
    const n = this.#y.length;
    return withWorkspace(n * (n + BLOCK_ROWS), async (workspace) => {
      const inverse = workspace.matrix(n, n);
      const buffer = workspace.matrix(BLOCK_ROWS, n);
      for (let start = 0; start < n; start += BLOCK_ROWS) {
        const { rows, data } = rowBlock(whitener, start, BLOCK_ROWS);
        buffer.data.set(data);
        workspace.gram(rowBlock(buffer, 0, rows), inverse, { accumulate: true });
        await this.#pause();
      }
      // Each slope is half the sum of (ααᵀ − K⁻¹) times the change in K, entry by entry.
      const slopes = [0, 0, 0];
      await this.#forEachRow(covariance, (i, signals, squares) => {
        for (let j = 0; j <= i; j++) {
          const term = coefficients[i] * coefficients[j] - inverse.data[i * n + j];
          slopes[0] += signals[j] > 0 ? term * signals[j] * squares[j] : 0;
          slopes[1] += term * signals[j] * (j < i ? 1 : (1 + JITTER) / 2);
          slopes[2] += j < i ? 0 : (term * covariance.noiseVariance) / 2;
        }
      });
      return slopes;
    });
  }

  /** Visits the lower triangle: the signal's covariances, and squared distances in length scales. */
  async #forEachRow(
    { lengthScale, signalVariance }: Covariance,
    visit: (row: number, signals: Float64Array, squares: Float64Array) => void,
  ): Promise<void> {
    const points = this.#points;
    for (let start = 0; start < points.rows; start += BLOCK_ROWS) {
      const earlier = rowBlock(points, 0, start + BLOCK_ROWS);
      const block = squaredDistances(rowBlock(points, start, BLOCK_ROWS), earlier);
      rowsOf(block).forEach((row, i) => {
        const squares = row.subarray(0, start + i + 1);
        const signals = new Float64Array(squares.length);
        for (let j = 0; j < squares.length; j++) {
          squares[j] /= lengthScale * lengthScale;
          signals[j] = signalVariance * Math.exp(-squares[j] / 2);
        }
        visit(start + i, signals, squares);
      });
      await this.#pause();
    }
  }
}
