import { GaussianProcessRegressor, machine } from 'mlts';
import { expect, it } from 'vitest';
import { expectClose, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const data = fixture('kernel-models');
const [X, y] = [data.X.slice(0, 70), data.y.slice(0, 70)];
const fixed = { lengthScale: 2, signalVariance: 1.5, noiseVariance: 0.2, optimize: false };

it.each([
  ['fixedProcess', 1e-6, fixed],
  ['fittedProcess', 1e-4, { tolerance: 1e-7 }],
])("agrees with scikit-learn's %s to %s", async (name, tolerance, options) => {
  const mach = await machine(new GaussianProcessRegressor(options), X, y).fit();
  const { means, stds } = mach.predict(data.new);
  expectClose([means, stds], [data[name].means, data[name].stds], tolerance);
  expectClose(mach.report().logMarginalLikelihood, data[name].likelihood, 1e-6);
});

it.each([
  ['a quick wave', 1, (x) => Math.sin(20 * x)],
  ['a line', 1e9, (x) => 3 * x],
  ['a parabola', 1e-9, (x) => x * x],
])('interpolates %s without noise, at the scale %s', async (_, unit, f) => {
  const grid = Array.from({ length: 40 }, (_, i) => i / 20);
  const inputs = { x: grid.map((x) => x * unit) };
  const mach = await machine(new GaussianProcessRegressor(), inputs, grid.map(f)).fit();
  expectClose(mach.predict({ x: [1.01 * unit] }).means, [f(1.01)], 1e-3);
});

it('warns when the search stops early', async () => {
  await machine(new GaussianProcessRegressor({ maxIterations: 1 }), X, y).fit();
  expect(takeWarnings().join()).toMatch(/did not converge/);
});

it('refuses too many rows', async () => {
  const x = new Float64Array(4001);
  const mach = machine(new GaussianProcessRegressor(), { x }, x);
  await expectRejection(mach.fit(), 'LIMIT_EXCEEDED', /at most 4000 rows.*4001/);
});
