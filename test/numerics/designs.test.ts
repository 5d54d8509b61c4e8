import { expect, test } from 'vitest';
import { withDesign, withDesignProducts } from '../../src/numerics/designs/with-design.js';
import { applyLinear } from '../../src/models/shared/linear-fit.js';
import { Random } from '../../src/support/random.js';
import { expectClose } from '../helpers/expect.js';
import { csrOf, randomMatrix } from './random-data.js';

const N = 37;
const random = new Random(0);
const column = (cell) => new Float64Array(N).map((_, i) => cell(i));
const stored = [
  ...[0.1, 0.3, 0.5, 0.7, 0.9].map((share) =>
    column(() => (random.uniform() < share ? random.normal() : 0)),
  ),
  column(() => 0),
  column(() => 1e6 + random.normal()),
];
const shifts = Float64Array.of(0, -0.5, 3, 0, 100, 2, -1e6);
const dense = stored.map((values, j) => values.map((value) => value + shifts[j]));
const sparse = { ...csrOf(stored), shifts };
const weights = column(() => 0.5 + random.uniform());

function productsOf(design, count) {
  const longs = new Float64Array(count * N);
  const shorts = new Float64Array(count * design.columns);
  design.multiply(randomMatrix(count, design.columns).data, longs);
  design.multiplyTransposed(randomMatrix(count, N).data, shorts);
  const residual = design.residual(dense[0], weights);
  residual.subtract(2, 0.7);
  const correlations = dense.map((_, j) => residual.correlation(j));
  const squares = [design.gram(weights).data, design.squaredNorms(weights)];
  return [design.means, design.scales, longs, shorts, correlations, ...squares].flatMap((part) => [
    ...part,
  ]);
}

test.each([
  {},
  { center: true },
  { standardize: true },
  { center: true, standardize: true, weights },
])('a shifted sparse design is its dense copy, for any number of vectors (%#)', async (options) => {
  for (const count of [1, 2, 3, 6, 7, 10, 12, 13, 27]) {
    const [found, wanted] = await Promise.all(
      [sparse, dense].map((source) =>
        withDesign(source, options, (design) => productsOf(design, count)),
      ),
    );
    expectClose(found, wanted, 1e-8);
  }
});

test('a linear function takes shifts', () => {
  const coefficients = randomMatrix(1, dense.length).data;
  expectClose(applyLinear(sparse, coefficients, 2), applyLinear(dense, coefficients, 2), 1e-8);
});

test.each([
  ['dense', 60, (columns) => columns],
  ['streamed', 4100, (columns) => columns],
  ['sparse', 60, csrOf],
])('a %s design centres a column that is constant but for rounding to zeros', (_, rows, store) => {
  const cells = (other) => new Float64Array(rows).map((_, i) => (i % 2 ? other : 0.3));
  const source = store([cells(0.1 + 0.2), cells(0.3 + 1e-14)]);
  return withDesignProducts(source, { center: true }, (design) => {
    const image = new Float64Array(rows);
    design.multiply(Float64Array.of(1, 0), image);
    expect(image.every((value) => value === 0)).toBe(true);
    const [noise, signal] = design.squaredNorms();
    expect([noise, design.gram().data[0]]).toEqual([0, 0]);
    expectClose([Math.sqrt(signal / rows) / 5e-15], [1], 0.01);
  });
});
