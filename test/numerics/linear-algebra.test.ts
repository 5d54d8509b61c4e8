import { expect, test } from 'vitest';
import {
  cholesky,
  choleskyLogDeterminant,
  choleskySolve,
  invertLower,
} from '../../src/numerics/linear-algebra/cholesky.js';
import { svd, symmetricEigen } from '../../src/numerics/linear-algebra/decompositions.js';
import { leastSquares } from '../../src/numerics/linear-algebra/least-squares.js';
import { matrix, rowsOf, transpose } from '../../src/numerics/arrays/matrix.js';
import { gram, multiply } from '../../src/numerics/linear-algebra/products.js';
import { topEigenpairs, topEigenpairsOf } from '../../src/numerics/linear-algebra/top-eigen.js';
import { truncatedSvd } from '../../src/numerics/linear-algebra/truncated-svd.js';
import { dot } from '../../src/numerics/arrays/vector.js';
import { withDesign } from '../../src/numerics/designs/with-design.js';
import { expectClose, expectRejection, fixture } from '../helpers/expect.js';
import { csrOf, randomMatrix } from './random-data.js';

const truth = fixture('numerics');
const vector = (values) => Float64Array.from(values);
const columns = truth.columns.map(vector);
const wide = truth.wide.map(vector);
const y = vector(truth.y);
const options = { weights: vector(truth.weights), fitIntercept: true };
const fromColumns = (list) =>
  transpose(matrix(list.length, list[0].length, vector(list.flatMap((x) => [...x]))));

test('Cholesky agrees with scipy, and refuses a singular matrix', () => {
  const lower = cholesky(gram(fromColumns(columns)));
  expectClose(gram(invertLower(lower)).data, truth.inverse, 1e-12);
  expectClose(choleskyLogDeterminant(lower), truth.logDeterminant);
  expectClose(
    choleskySolve(lower, y.slice(0, 6)),
    truth.inverse.map((row) => dot(row, y)),
  );
  const singular = matrix(2, 2, vector([1, 1, 1, 1]));
  expect(cholesky(singular)).toBeUndefined();
  expectClose(choleskyLogDeterminant(cholesky(singular, { shift: 1 })), Math.log(3));
});

test('least squares agrees with scikit-learn at any scale, for several targets', async () => {
  const scales = [1e-9, 1e9, 1, 1e-5, 1e5, 1];
  const scaled = columns.map((x, j) => x.map((value) => value * scales[j]));
  const fit = await leastSquares(scaled, [y, y.map((value) => -value)], options);
  expectClose([...fit.coefficients[0].map((b, j) => b * scales[j]), fit.intercepts[0]], truth.ols);
  expectClose(fit.intercepts[1], -truth.ols[6]);
  const repeated = await leastSquares([...scaled, scaled[0], scaled[1]], [y], options);
  const [a, b, ...rest] = truth.ols.slice(0, 6);
  const unscaled = repeated.coefficients[0].map((value, j) => value * scales[j % 6]);
  expectClose(unscaled, [a / 2, b / 2, ...rest, a / 2, b / 2]);
});

test('least squares gives the shortest solution of collinear, constant and wide data', async () => {
  const constant = y.map(() => 0.1);
  const combined = columns[0].map((x, i) => x - 2 * columns[1][i]);
  const fit = await leastSquares([...columns, combined, constant], [y], options);
  expectClose([fit.rank, fit.coefficients], [6, truth.collinear]);
  expectClose((await leastSquares(wide, [y.slice(0, 7)])).coefficients, truth.wideSolution);
  const empty = await leastSquares([constant], [y.map(() => 2)], options);
  expectClose([empty.rank, empty.coefficients, empty.intercepts], [0, 0, 2]);
});

test('least squares interpolates wide data of very different scales', async () => {
  const scaled = wide.map((x, j) => x.map((value) => value * 10 ** (9 * ((j % 3) - 1))));
  const { coefficients } = await leastSquares(scaled, [y.slice(0, 7)]);
  expectClose(
    rowsOf(fromColumns(scaled)).map((row) => dot(row, coefficients[0])),
    y.slice(0, 7),
  );
});

test('least squares recovers a polynomial that defeats the normal equations', async () => {
  const x = y.map((_, i) => i / 39);
  const powers = Array.from({ length: 11 }, (_, k) => x.map((value) => value ** k));
  const target = x.map((_, i) => powers.reduce((total, power) => total + power[i], 0));
  expectClose(
    (await leastSquares(powers, [target])).coefficients,
    powers.map(() => 1),
    1e-7,
  );
});

test.each([1, 2, 7, 32, 33])('the eigenpairs of a singular matrix of size %i hold', async (n) => {
  const a = gram(randomMatrix(Math.ceil(n / 2), n));
  const { values, vectors } = await symmetricEigen(a);
  const stretched = vectors.data.map((value, at) => value * values[Math.floor(at / n)]);
  const identity = a.data.map((_, at) => +(at % (n + 1) === 0));
  expectClose(multiply(vectors, a).data, stretched, 1e-12);
  expectClose(gram(vectors).data, identity, 1e-13);
  expect(values).toEqual(values.toSorted().reverse());
});

test('the SVD agrees with scipy and rebuilds its matrix', async () => {
  for (const a of [fromColumns(wide), transpose(fromColumns(wide))]) {
    const { values, left, right } = await svd(a);
    expectClose(values, truth.wideSingularValues);
    const scaled = matrix(
      7,
      a.columns,
      right.data.map((v, at) => v * values[Math.floor(at / a.columns)]),
    );
    expectClose(multiply(left, scaled, { transposeA: true }).data, a.data);
  }
  await expectRejection(svd(matrix(1, 1, vector([NaN]))), 'NUMERICAL_FAILURE');
});

test('the truncated SVD agrees with scipy, dense or sparse', async () => {
  for (const store of [(x) => x, csrOf]) {
    const tall = await withDesign(store(columns), { center: true }, (design) =>
      truncatedSvd(design, 9),
    );
    expectClose(tall.values, truth.singularValues);
    const flat = await withDesign(store(wide), {}, (design) => truncatedSvd(design, 3));
    expectClose(flat.values, truth.wideSingularValues.slice(0, 3));
    expectClose(flat.vectors.data, (await svd(fromColumns(wide))).right.data.slice(0, 45));
  }
});

test.each([3, 200])('Lanczos agrees with the whole decomposition (rank up to %i)', async (rank) => {
  const a = gram(randomMatrix(rank, 120));
  const whole = await symmetricEigen(a);
  const top = await topEigenpairsOf(a, 4);
  expect(top.converged).toBe(true);
  expectClose(top.values, whole.values.slice(0, 4));
  expectClose(top.vectors.data.slice(0, 360), whole.vectors.data.slice(0, 360), 1e-6);
});

test('Lanczos finds every copy of a repeated eigenvalue', async () => {
  const diagonal = Array.from({ length: 300 }, (_, i) => (i < 3 ? 1 : 1 - i / 100));
  const operator = (vectors, out) =>
    out.data.set(vectors.data.map((v, at) => v * diagonal[at % 300]));
  expectClose((await topEigenpairs(operator, 300, 4)).values, [1, 1, 1, 0.97]);
  expect((await topEigenpairs(operator, 300, 4, { maxIterations: 1 })).converged).toBe(false);
});
