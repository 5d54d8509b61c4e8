import * as mlts from 'mlts';
import { expect, test } from 'vitest';

const x = Array.from({ length: 60 }, (_, i) => i / 60);
const X = { x, rate: x.map((_, i) => (i % 2 ? 0.1 + 0.2 : 0.3)) };

test.each(['Standardizer', 'MinMaxScaler', 'RobustScaler'])(
  '%s makes zeros of a column that varies only by rounding',
  async (name) => {
    const mach = await mlts.machine(new mlts[name](), X).fit();
    expect(new Set(mach.transform(X).column('rate'))).toEqual(new Set([0]));
    expect(mach.transform({ x: [0], rate: [0.31] }).column('rate')[0]).toBeCloseTo(0.01, 12);
  },
);

test('a model behind a scaler learns nothing from rounding', async () => {
  const y = x.map((value, i) => value + 0.1 * Math.sin(i * i));
  const model = mlts.pipeline(new mlts.Standardizer(), new mlts.LinearRegressor());
  const mach = await mlts.machine(model, X, y).fit();
  expect(mach.predict({ x: [0.5], rate: [0.31] })[0]).toBeCloseTo(0.5, 1);
});
