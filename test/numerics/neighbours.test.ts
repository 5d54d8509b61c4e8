import { describe, expect, it } from 'vitest';
import { forEachKernelRow, kernelMatrix } from '../../src/numerics/neighbours/kernel-functions.js';
import { csrFromRows } from '../../src/numerics/arrays/csr.js';
import { type Matrix, matrix, rowOf, rowsOf } from '../../src/numerics/arrays/matrix.js';
import {
  METRICS,
  nearestNeighbours,
  nearestNeighboursAsync,
  neighboursWithin,
} from '../../src/numerics/neighbours/neighbours.js';
import { densePoints } from '../../src/numerics/neighbours/points.js';
import { Random } from '../../src/support/random.js';
import { expectClose } from '../helpers/expect.js';

const random = new Random(1);
const draw = (rows: number, columns: number, value: (at: number) => number) =>
  matrix(
    rows,
    columns,
    Float64Array.from({ length: rows * columns }, (_, at) => value(at)),
  );

function ranked(points: Matrix, query: Float64Array, metric: string) {
  const distance = (point: Float64Array) =>
    metric === 'manhattan'
      ? point.reduce((total, x, j) => total + Math.abs(x - query[j]), 0)
      : point.reduce((total, x, j) => total + (x - query[j]) * (x - query[j]), 0);
  return rowsOf(points)
    .map((point, index) => ({ index, key: distance(point) }))
    .sort((a, b) => a.key - b.key || a.index - b.index)
    .map(({ index, key }) => ({ index, distance: metric === 'manhattan' ? key : Math.sqrt(key) }));
}

const DATA: Record<string, (at: number) => number> = {
  normal: () => random.normal(),
  tied: () => random.integer(2),
  constant: () => 3,
  'finer than float32': () => 1e3 * random.integer(2) + 1e-6 * random.normal(),
  'badly scaled': (at) => random.normal() * [1e-9, 1, 1e9][at % 3],
  'heavy-tailed': () => Math.exp(6 * random.normal()) * Math.sign(random.normal()),
  'as fine as the grid': () => random.integer(2) + 2e-4 * random.normal(),
  'near underflow': () => 1e-162 * random.normal(),
  'near overflow': () => 1e154 * random.normal(),
  'with a wild value': (at) => (at === 7 ? 1e60 : random.normal()),
};

/** Rows in which about one cell in five differs from its column's fill. */
function drawSparse(rows: number, value: (at: number) => number, fills?: Float64Array) {
  const cells = () => [...Array(9).keys()].filter(() => random.integer(5) === 0);
  const maps = Array.from({ length: rows }, () => new Map(cells().map((j) => [j, value(j)])));
  return { ...csrFromRows(maps, 9), fills };
}

async function listsWithin(points, queries, radius, options) {
  const lists: string[] = [];
  await neighboursWithin(
    points,
    queries,
    radius,
    (i, list) => (lists[i] = list.sort().join()),
    options,
  );
  return lists.join(';');
}

describe.each(METRICS)('%s neighbours among sparse rows', (metric) => {
  // A cosine of such values overflows, so the models refuse them.
  const names = Object.keys(DATA).filter((name) => metric !== 'cosine' || name !== 'near overflow');

  it.each(names)('have the bits of the dense ones on %s data', async (name) => {
    const fills = draw(1, 9, DATA[name]).data;
    for (const [own, other] of metric === 'cosine'
      ? [[], [undefined, fills]]
      : [[], [fills, fills], [fills]]) {
      const points = drawSparse(60, DATA[name], own);
      const queries = drawSparse(20, DATA[name], other);
      const dense = [points, queries].map(densePoints);
      const wanted = nearestNeighbours(dense[0], dense[1], 4, { metric, method: 'plain' });
      const radius = wanted.distances[3];
      const within = await listsWithin(dense[0], dense[1], radius, { metric, method: 'plain' });
      for (const [rows, method] of [
        [queries, 'index'],
        [dense[1], 'index'],
        [queries, 'screen'],
      ] as const) {
        const found = nearestNeighbours(points, rows, 4, { metric, method });
        expect(found.indices.join()).toBe(wanted.indices.join());
        expect(found.distances.join()).toBe(wanted.distances.join());
        expect(await listsWithin(points, rows, radius, { metric, method })).toBe(within);
      }
    }
  });
});

it.each(METRICS)('%s neighbours of wide rows are those of a plain loop', (metric) => {
  for (const value of [DATA.normal, DATA.tied, DATA['heavy-tailed']]) {
    const [points, queries] = [531, 6].map((rows) => draw(rows, 259, value));
    queries.data.set(rowOf(points, 0));
    const options = { metric, excludeSelf: true };
    expect(nearestNeighbours(points, queries, 4, { ...options, method: 'screen' })).toEqual(
      nearestNeighbours(points, queries, 4, { ...options, method: 'plain' }),
    );
  }
});

it('takes cosines of sparse rows with fills, also of one whose cells are all 0', () => {
  const fills = draw(1, 9, DATA.normal).data;
  const points = drawSparse(30, DATA.normal, fills);
  const queries = draw(12, 9, (at) => (at < 9 ? 0 : random.normal()));
  const [found, wanted] = [points, densePoints(points)].map(
    (rows) => nearestNeighbours(rows, queries, 30, { metric: 'cosine', method: 'index' }).distances,
  );
  expectClose(found, wanted, 1e-13);
  expect([...found.subarray(0, 30)]).toEqual(Array(30).fill(1));
});

describe.each(['euclidean', 'manhattan'] as const)('%s neighbours', (metric) => {
  it.each(Object.keys(DATA))('are those of a plain sort on %s data', async (name) => {
    const points = draw(101, 3, DATA[name]);
    const queries = draw(70, 3, (at) => (at === 4 ? 1e80 : DATA[name](at)));
    const truth = rowsOf(queries).map((query) => ranked(points, query, metric));
    const nearest = truth.flatMap((list) => list.slice(0, 6));
    const radius = truth[0][9].distance;
    const within = truth.map((list) =>
      list.flatMap((p) => (p.distance <= radius ? p.index : [])).sort((a, b) => a - b),
    );
    for (const method of ['plain', 'tree', 'screen'] as const) {
      const found = nearestNeighbours(points, queries, 6, { metric, method });
      expect(found.indices.join()).toBe(nearest.map((p) => p.index).join());
      expect(found.distances.join()).toBe(nearest.map((p) => p.distance).join());
      expect(await listsWithin(points, queries, radius, { metric, method })).toBe(within.join(';'));
    }
  });

  it('agree between a deep tree and a plain loop, for the points themselves', () => {
    const points = draw(700, 2, () => random.integer(40));
    const [found, wanted] = (['tree', 'plain'] as const).map((method) =>
      nearestNeighbours(points, points, 7, { metric, method, excludeSelf: true }),
    );
    expect(found.indices.join()).toBe(wanted.indices.join());
  });

  it('agree between methods across chunks of points', () => {
    const [points, queries] = [3000, 9].map((rows) => draw(rows, 30, DATA.normal));
    expect(nearestNeighbours(points, queries, 4, { metric, method: 'screen' })).toEqual(
      nearestNeighbours(points, queries, 4, { metric, method: 'plain' }),
    );
  });
});

it('leaves out the own row but not its duplicates, caps k, and pauses', async () => {
  const points = matrix(3, 1, Float64Array.of(0, 0, 2));
  let pauses = 0;
  const pause = () => void pauses++;
  const found = await nearestNeighboursAsync(points, points, 5, { excludeSelf: true, pause });
  expect([found.k, ...found.indices]).toEqual([2, 1, 2, 0, 2, 0, 1]);
  expect(pauses).toBe(1);
  expect(nearestNeighbours(points, matrix(0, 1), 2).indices).toHaveLength(0);
});

it.each([
  ['linear', 11],
  ['polynomial', 6.5 ** 3],
  ['rbf', Math.exp(-4)],
  ['sigmoid', Math.tanh(6.5)],
] as const)('the %s kernel follows its formula', (kind, value) => {
  const kernel = { kind, gamma: 0.5, degree: 3, coef0: 1 };
  const a = draw(70, 2, (at) => at + 1);
  const whole = kernelMatrix(kernel, a, a);
  expectClose(whole.data[1], value, 1e-13);
  forEachKernelRow(kernel, a, a, (row, values) => expect(values).toEqual(rowOf(whole, row)));
});
