import { coerce, LogisticClassifier, machine, Multiclass, table } from 'mlts';
import { expect, test } from 'vitest';
import { leastSquares } from '../../src/numerics/linear-algebra/least-squares.js';
import { rowsOf } from '../../src/numerics/arrays/matrix.js';
import { withDesign, withDesignProducts } from '../../src/numerics/designs/with-design.js';
import { expectClose } from '../helpers/expect.js';
import { randomMatrix } from './random-data.js';

function productsOf(design, weights) {
  const images = new Float64Array(2 * design.rows);
  const back = new Float64Array(6);
  design.multiply(Float64Array.of(1, -2, 3, 0.5, 0, 1), images);
  design.multiplyTransposed(images, back);
  return [design.means, images, back, design.gram(weights).data, design.squaredNorms(weights)];
}

test.each([4001, 6000])('streaming %i rows gives the products of a copy', async (rows) => {
  const [a, b, c] = rowsOf(randomMatrix(3, rows));
  const columns = [a, b.map((value) => value + 1000), a.map(() => 0.1)];
  for (const weights of [undefined, c.map(Math.abs)]) {
    const options = { weights, center: true };
    const streamed = await withDesignProducts(columns, options, (design) => {
      expect([...design.blocks()]).toHaveLength(3);
      expect(design.squaredNorms()[2]).toBe(0);
      return productsOf(design, weights);
    });
    expectClose(streamed, await withDesign(columns, options, (copy) => productsOf(copy, weights)));
  }
});

test('least squares recovers a plane from tall data, collinear or not', async () => {
  const [a, b] = rowsOf(randomMatrix(2, 4500));
  const y = a.map((value, i) => 2 * value - b[i] + 5);
  const plain = await leastSquares([a, b], [y], { fitIntercept: true });
  expectClose([plain.coefficients, plain.intercepts], [2, -1, 5]);
  const collinear = await leastSquares([a, b, a], [y], { fitIntercept: true });
  expectClose([collinear.coefficients, collinear.intercepts], [1, -1, 1, 5]);
});

test.each([2, 3])('a streamed logistic fit of %i classes equals a short, heavy one', async (k) => {
  const [a, b, noise] = rowsOf(randomMatrix(3, 1500));
  const labels = Array.from(a, (value, i) => `c${Math.floor(Math.abs(value + noise[i] + 2)) % k}`);
  const fitOn = async (copies) => {
    const repeat = (values) => Array.from({ length: copies }, () => [...values]).flat();
    const X = table({ a: repeat(a), b: repeat(b) });
    const weights = repeat(b.map((value) => (3 * Math.abs(value)) / copies));
    const model = new LogisticClassifier({ tolerance: 1e-10 });
    const mach = await machine(model, X, coerce(repeat(labels), Multiclass), { weights }).fit();
    return mach.predict(table({ a: [0, 1, 0], b: [0, 0, 1] })).pdf('c0');
  };
  expectClose(await fitOn(3), await fitOn(1), 1e-7);
});
