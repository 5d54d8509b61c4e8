import {
  GradientBoostingClassifier,
  GradientBoostingRegressor,
  LogisticClassifier,
  machine,
  Random,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectClose } from '../helpers/expect.js';

const random = new Random(5);
const draw = (n, value = () => random.normal()) => new Float64Array(n).map(value);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

test('a step is found in any of more columns than one slab of codes holds', async () => {
  const columns = Array.from({ length: 70 }, () => draw(201, () => random.integer(40)));
  const X = Object.fromEntries(columns.map((column, j) => [`x${j}`, column]));
  const stump = new GradientBoostingRegressor({ nRounds: 1, learningRate: 1, lambda: 0 });
  for (const column of columns) {
    const y = column.map((value) => +(value > 17));
    expectClose((await machine(stump, X, y).fit()).predict(X), y);
  }
});

// The kernels take rows in twos, and in blocks of 2,000.
const CASES = [4000, 4001].flatMap((n) => [
  [n, undefined],
  [n, draw(n, () => 0.1 + random.uniform())],
]);

function twoClasses(n) {
  const x = draw(n);
  return { X: { x }, y: Array.from(x, (value) => value + random.normal() > 0) };
}

test.each(CASES)("a booster's loss on %i rows is that of its predictions", async (n, weights) => {
  const { X, y } = twoClasses(n);
  const model = new GradientBoostingClassifier({ nRounds: 3 });
  const mach = await machine(model, X, y, { weights }).fit();
  const p = mach.predict(X).pdf(true);
  const losses = y.map((label, i) => -(weights?.[i] ?? 1) * Math.log(label ? p[i] : 1 - p[i]));
  expect(mach.trainingLosses()[2]).toBeCloseTo(total(losses) / (weights ? total(weights) : n), 12);
});

test.each(CASES)('a logistic fit on %i rows leaves no slope', async (n, weights) => {
  const { X, y } = twoClasses(n);
  const mach = await machine(new LogisticClassifier({ lambda: 0 }), X, y, { weights }).fit();
  const p = mach.predict(X).pdf(true);
  const errors = y.map((label, i) => (weights?.[i] ?? 1) * (p[i] - +label));
  expect(total(errors) / n).toBeCloseTo(0, 8);
  expect(total(errors.map((error, i) => error * X.x[i])) / n).toBeCloseTo(0, 8);
});
