import { Matrix, solve } from 'ml-matrix';
import {
  describe,
  loadCars,
  loadIris,
  loadPenguins,
  makeBlobs,
  makeCircles,
  makeMoons,
  makeRegression,
  schema,
  scitype,
  toMatrix,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectClose, expectError, fixture } from '../helpers/expect.js';

function summariseClass({ X, y }, label) {
  return describe(X.selectRows([...y].flatMap((found, row) => (found === label ? [row] : []))));
}

function leastSquares({ X, y }) {
  const design = new Matrix(toMatrix(X).map((row) => [...row, 1]));
  return solve(design, Matrix.columnVector([...y])).to1DArray();
}

test('iris has the class means of the copy in scikit-learn', () => {
  const iris = loadIris();
  expect(iris.y.levels).toEqual(['setosa', 'versicolor', 'virginica']);
  const means = iris.y.levels.map((label) => summariseClass(iris, label).map((s) => s.mean));
  expectClose(means, fixture('iris-means'));
  iris.X.column('sepalLength')[0] = 0;
  expect(loadIris().X.column('sepalLength')[0]).toBe(5.1);
});

test('penguins and cars keep their missing values', () => {
  const penguins = loadPenguins();
  expect([penguins.X.nRows, String(scitype(penguins.y))]).toEqual([344, 'Vector(Multiclass(3))']);
  expect(describe(penguins.X).map((s) => s.nMissing)).toEqual([0, 2, 2, 2, 2, 11]);
  expect(penguins.X.column('sex').levels).toEqual(['female', 'male']);
  const cars = loadCars();
  expect([cars.X.nRows, String(scitype(cars.y))]).toEqual([398, 'Vector(Continuous)']);
  expect(describe(cars.X)[2].nMissing).toBe(6);
  expect(schema(cars.X).scitypes.join()).toBe(
    'Count,Continuous,Continuous | Missing,Continuous,Continuous,Count,Multiclass(3)',
  );
});

test.each([makeBlobs, makeCircles, makeMoons, makeRegression])('%o follows its seed', (make) => {
  expect(make()).toEqual(make());
  expect(make({ rng: 1 }).X).not.toEqual(make({ rng: 2 }).X);
  expect(make({ n: 7 }).y).toHaveLength(7);
  expectError(() => make({ n: 0 }), 'INVALID_OPTION', /n must be/);
  expectError(() => make({ nSamples: 5 }), 'INVALID_OPTION', /nSamples/);
});

test('blobs have the given centres and spreads', () => {
  const blobs = makeBlobs({
    n: 2000,
    centers: [
      [0, 5, 0],
      [-4, 0, 1],
    ],
    clusterStd: [0.1, 1],
  });
  const moments = (label) => summariseClass(blobs, label).flatMap((s) => [s.mean, s.std]);
  expectClose(moments(0), [0, 0.1, 5, 0.1, 0, 0.1], 0.01);
  expectClose(moments(1), [-4, 1, 0, 1, 1, 1], 0.1);
  const boxed = makeBlobs({ n: 8, centerBox: [3, 4], clusterStd: 0, shuffle: false });
  expect([...boxed.y]).toEqual([0, 0, 1, 1, 2, 2, 2, 2]);
  expect(
    toMatrix(boxed.X)
      .flat()
      .every((x) => x >= 3 && x < 4),
  ).toBe(true);
  expectError(() => makeBlobs({ p: 3, centers: [[0, 0]] }), 'INVALID_OPTION', /3 coordinates/);
  expectError(() => makeBlobs({ clusterStd: [1] }), 'INVALID_OPTION', /3 blobs/);
});

test('circles and moons lie on their arcs', () => {
  const circles = makeCircles({ n: 21, factor: 0.3 });
  expectClose(
    toMatrix(circles.X).map((point) => Math.hypot(...point)),
    [...circles.y].map((k) => [0.3, 1][k]),
  );
  const { X, y } = makeMoons({ n: 21, noise: 0, xshift: 2, yshift: -1 });
  toMatrix(X).forEach(([a, b], row) => {
    const k = y.at(row);
    expectClose(Math.hypot(a - 2 * k, b + k), 1);
    expect(b + k > 0).toBe(k === 0);
  });
});

test('the response is linear, with the share of zeros and outliers asked for', () => {
  const zeros = (options) =>
    leastSquares(makeRegression({ p: 10, noise: 0, ...options })).filter((x) => Math.abs(x) < 1e-9);
  expect(
    [zeros({}), zeros({ sparse: 0.3 }), zeros({ intercept: false })].map((z) => z.length),
  ).toEqual([0, 3, 1]);
  const clean = makeRegression({ n: 1000, noise: 0 }).y;
  const errors = (options) =>
    makeRegression({ n: 1000, ...options }).y.map((y, row) => y - clean[row]);
  expect(errors({ noise: 0, outliers: 0.1 }).filter((error) => error !== 0)).toHaveLength(100);
  expectClose(describe({ error: errors({ noise: 2 }) })[0].std, 2, 0.1);
});

test('several targets are a table, and a binary one follows the response', () => {
  expect(makeRegression({ nTargets: 2 }).y.names).toEqual(['target1', 'target2']);
  const response = makeRegression({ n: 400, p: 20 }).y;
  const agreeing = [...makeRegression({ n: 400, p: 20, binary: true }).y].filter(
    (y, row) => y === response[row] > 0,
  );
  expect(agreeing.length).toBeGreaterThan(320);
});
