import { machine, RANSACRegressor, TheilSenRegressor } from 'mlts';
import { expect, it } from 'vitest';
import { expectClose } from '../../helpers/expect.js';

const rows = (n, make) => Array.from({ length: n }, (_, i) => make(i));

it('Theil-Sen counts only the pairs that have a slope', async () => {
  const d = rows(40, (i) => +(i % 4 === 0));
  const y = d.map((value, i) => (i === 1 ? 500 : 3 + 10 * value));
  const mach = await machine(new TheilSenRegressor(), { d }, y).fit();
  expectClose(mach.predict({ d: [0, 1] }), [3, 13], 1e-6);
  expect(mach.report().subsets).toBe(10 * 30);
});

it.each([
  new TheilSenRegressor({ maxSubsets: 60 }),
  new RANSACRegressor({ residualThreshold: 0.1 }),
])('finds the effects of rare levels, with all indicators and an outlier (%#)', async (model) => {
  const level = rows(300, (i) => (i < 9 ? 1 + (i % 3) : 0));
  const X = level.map((own, i) => [Math.sin(i), ...rows(4, (k) => +(k === own))]);
  const law = X.map(([x], i) => 2 * x + 10 * level[i]);
  const mach = await machine(model, X, law.with(100, 900)).fit();
  expectClose(mach.predict(X), law, 1e-6);
});
