import { expect, test } from 'vitest';
import { type Matrix, matrix, rowsOf, transpose } from '../../src/numerics/arrays/matrix.js';
import { dot, shifted } from '../../src/numerics/arrays/vector.js';
import { upperFactor } from '../../src/numerics/linear-algebra/blocked-qr.js';
import {
  cholesky,
  inverseFactor,
  invertLower,
  largeCholesky,
} from '../../src/numerics/linear-algebra/cholesky.js';
import { symmetricEigen } from '../../src/numerics/linear-algebra/decompositions.js';
import { largeGram, largeProduct } from '../../src/numerics/linear-algebra/large-products.js';
import { leastSquares } from '../../src/numerics/linear-algebra/least-squares.js';
import { gram, multiply } from '../../src/numerics/linear-algebra/products.js';
import { topEigenpairs, topEigenpairsOf } from '../../src/numerics/linear-algebra/top-eigen.js';
import { ridgeByDualDescent } from '../../src/numerics/solvers/dual-ridge.js';
import { mean } from '../../src/numerics/statistics/statistics.js';
import { type BatchQueue, serveBatches } from '../../src/numerics/wasm/batches.js';
import { expectClose } from '../helpers/expect.js';
import { csrOf, randomMatrix } from './random-data.js';

function matrixBy(n: number, entry: (i: number, j: number) => number): Matrix {
  const data = new Float64Array(n * n).map((_, at) => entry(Math.floor(at / n), at % n));
  return matrix(n, n, data);
}

function largestGap(a: Float64Array, b: Float64Array): number {
  expect(a.length).toBe(b.length);
  return a.reduce((largest, value, at) => Math.max(largest, Math.abs(value - b[at])), 0);
}

const identity = (n: number) => matrixBy(n, (i, j) => Number(i === j));

test('a product that is cut into calls has the bits of a single call', async () => {
  const a = randomMatrix(263, 700);
  const b = randomMatrix(700, 259);
  const whole = multiply(a, b).data;
  expect(largestGap((await largeProduct(a, b, {})).data, whole)).toBe(0);
  const flipped = await largeProduct(a, transpose(b), { transposeB: true });
  expect(largestGap(flipped.data, whole)).toBe(0);
  const squares = multiply(a, a, { transposeB: true }).data;
  expect(largestGap((await largeGram(rowsOf(a), {})).data, squares)).toBe(0);
  const outer = await largeGram(rowsOf(transpose(a)), { isOuter: true });
  expect(largestGap(outer.data, squares)).toBe(0);
  const corner = rowsOf(a)[262].reduce(
    (total, value, p) => total + value * b.data[p * 259 + 258],
    0,
  );
  expectClose(whole.at(-1), corner, 1e-12);
});

test.each([1, 31, 33, 64, 163])('min(i, j) of size %i has a factor of ones', async (n) => {
  const a = matrixBy(n, (i, j) => Math.min(i, j) + 1);
  const ones = matrixBy(n, (i, j) => Number(j <= i)).data;
  const differences = matrixBy(n, (i, j) => Number(j === i) - Number(j === i - 1)).data;
  expect(largestGap(cholesky(a).data, ones)).toBe(0);
  expect(largestGap((await largeCholesky(a, {})).data, ones)).toBe(0);
  expect(largestGap((await inverseFactor(a, () => undefined)).data, differences)).toBe(0);
  a.data[n * n - 1] -= 1;
  expect(cholesky(a)).toBeUndefined();
});

test('the inverse of a blocked factor whitens its matrix', () => {
  const a = gram(randomMatrix(400, 197));
  const inverse = invertLower(cholesky(a));
  const white = multiply(multiply(inverse, a), inverse, { transposeB: true });
  expect(largestGap(white.data, identity(197).data)).toBeLessThan(1e-13);
});

test.each([1, 1e-200, 1e200])('min(i, j) times %d has its known eigenvalues', async (unit) => {
  const n = 131;
  const a = matrixBy(n, (i, j) => unit * (Math.min(i, j) + 1));
  const known = Array.from(
    { length: n },
    (_, k) => 0.25 / Math.sin(((k + 0.5) * Math.PI) / (2 * n + 1)) ** 2,
  );
  for (const { values } of [await symmetricEigen(a), await topEigenpairsOf(a, 5)]) {
    expectClose(
      values.map((value) => value / unit),
      known.slice(0, values.length),
      1e-11,
    );
  }
});

test.each([
  ['zero', matrix(40, 40)],
  ['diagonal', matrixBy(41, (i, j) => (i === j ? i % 3 : 0))],
  ['of rank 1', matrixBy(70, () => 1)],
  ['indefinite', matrixBy(99, (i, j) => Math.sin(i * j))],
  [
    'with close pairs',
    matrixBy(67, (i, j) => (i === j ? Math.abs(i - 33) / 33 : Number(Math.abs(i - j) === 1) / 33)),
  ],
  ['graded', matrixBy(90, (i, j) => Math.cos(i * j) * 0.5 ** (i + j))],
  ['graded upwards', matrixBy(90, (i, j) => Math.cos(i * j) * 0.5 ** (178 - i - j))],
])('the eigenpairs of a matrix that is %s hold', async (_, a) => {
  const n = a.rows;
  const { values, vectors } = await symmetricEigen(a);
  const stretched = vectors.data.map((value, at) => value * values[Math.floor(at / n)]);
  expect(largestGap(multiply(vectors, a).data, stretched)).toBeLessThan(1e-13);
  expect(largestGap(gram(vectors).data, identity(n).data)).toBeLessThan(1e-13);
  const first = await symmetricEigen(a, {}, 11);
  expect(largestGap(first.vectors.data, vectors.data.subarray(0, 11 * n))).toBe(0);
});

test.each([4, 5, 19])('Lanczos finds all %i copies of an eigenvalue', async (copies) => {
  const n = 400;
  const diagonal = Array.from({ length: n }, (_, i) => (i < copies ? 2 : 0.9 ** i));
  const operator = (vectors: Matrix, out: Matrix) =>
    out.data.set(vectors.data.map((value, at) => value * diagonal[at % n]));
  const { values, vectors } = await topEigenpairs(operator, n, 22);
  expectClose(values, diagonal.slice(0, 22));
  const products = multiply(vectors, vectors, { transposeB: true });
  expect(largestGap(products.data, identity(22).data)).toBeLessThan(1e-13);
});

test.each([5, 16, 37])('the blocked QR of %i columns keeps their products', async (n) => {
  const columns = rowsOf(randomMatrix(n, 2100)).map((x) => x.map((value) => value / 45));
  columns[1].fill(0);
  columns[4].set(columns[2]);
  const upper = await upperFactor(columns, {});
  expect(upper.data.every((value, at) => at % n >= Math.floor(at / n) || value === 0)).toBe(true);
  expect(largestGap(gram(upper).data, (await largeGram(columns, {})).data)).toBeLessThan(1e-14);
});

test('least squares on tall collinear data halves the coefficient of a repeated column', async () => {
  const columns = rowsOf(randomMatrix(20, 1100)).map((x, j) => x.map((v) => v * 10 ** (j - 10)));
  const y = columns[0].map((_, i) => 1e170 * (columns[3][i] * 1e7 + columns[10][i]));
  const fit = await leastSquares([...columns, columns[10]], [y, y.map(() => 0)]);
  const [found, zeros] = fit.coefficients;
  expect(fit.rank).toBe(20);
  expectClose([found[3] / 1e177, found[10] / 1e170, found[20] / 1e170], [1, 0.5, 0.5], 1e-12);
  expectClose(zeros, Array(21).fill(0), 0);
});

test('calls that a helper claims give the same bits', async () => {
  let queue: BatchQueue | undefined;
  let nServed = 0;
  // Whenever the calling thread pauses, a helper with an instance and a buffer of its own takes one call.
  const pause = () => {
    let turns = 0;
    if (queue?.control[0] > 0) {
      serveBatches(queue, 1, () => turns++ > 0);
      nServed++;
    }
    return undefined;
  };
  const start = (given: BatchQueue) => {
    queue = given;
    return () => (queue = undefined);
  };
  const schedule = { pause, threads: { countFor: () => 2, start } };
  const vectors = rowsOf(randomMatrix(170, 600));
  const results = [];
  for (const own of [{}, schedule]) {
    const a = await largeGram(vectors, own);
    results.push([a, await largeCholesky(a, own), (await symmetricEigen(a, own)).vectors]);
  }
  expect(nServed).toBeGreaterThan(20);
  expect(results[0].map(({ data }, k) => largestGap(data, results[1][k].data))).toEqual([0, 0, 0]);
});

test.each([true, false])(
  'dual descent agrees with a direct solve (centred: %s)',
  async (center) => {
    const stored = rowsOf(randomMatrix(90, 60)).map((x) => x.map((v) => (v > 1.3 ? v / 5 : 0)));
    const shifts = Float64Array.from(stored, (_, j) => Math.sin(j) / 20);
    const columns = stored.map((x, j) => x.map((value) => value + shifts[j]));
    const weights = columns[0].map((_, i) => (i % 4) / 2);
    const y = weights.map((_, i) => Math.cos(i * i));
    const direct = await leastSquares(columns, [y], { weights, fitIntercept: center, l2: 1 });
    const centre = center ? mean(y, weights) : 0;
    const solve = (l2: number) =>
      ridgeByDualDescent({ ...csrOf(stored), shifts }, shifted(y, -centre), {
        weights,
        center,
        l2,
        tolerance: 1e-12,
      });
    const { coefficients, means } = await solve(1);
    expectClose(coefficients, direct.coefficients, 1e-11);
    expectClose(centre - dot(coefficients, means), direct.intercepts, 1e-11);
    expect(await solve(0.01)).toBeUndefined();
  },
);
