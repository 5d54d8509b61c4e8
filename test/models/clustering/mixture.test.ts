import { GaussianMixtureClusterer, machine } from 'mlts';
import { expect, it } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose } from '../../helpers/expect.js';
import { fit, rowsOf } from './helpers.js';

const random = new Random(1);

/** One step of plain expectation-maximisation on a line. It also gives the likelihood before it. */
function plainStep(xs, components) {
  const joints = xs.map((x) =>
    components.map(
      ({ share, mean, variance }) =>
        (share * Math.exp(-((x - mean) ** 2) / (2 * variance))) / Math.sqrt(2 * Math.PI * variance),
    ),
  );
  const densities = joints.map(([a, b]) => a + b);
  const next = components.map((_, c) => {
    const total = (term) =>
      xs.reduce((sum, x, i) => sum + (term(x) * joints[i][c]) / densities[i], 0);
    const mass = total(() => 1);
    const mean = total((x) => x) / mass;
    return { share: mass / xs.length, mean, variance: total((x) => (x - mean) ** 2) / mass };
  });
  return { next, logLikelihood: densities.reduce((sum, density) => sum + Math.log(density), 0) };
}

it('reaches the optimum of plain steps in far fewer, where clusters overlap', async () => {
  const x = Array.from({ length: 400 }, (_, i) => random.normal() + (i % 4 ? 0 : 2));
  const options = { k: 2, regularization: 0, tolerance: 1e-12, maxIterations: 5000 };
  const mach = await fit(new GaussianMixtureClusterer(options), { x });
  let components = [-0.5, 1.5].map((mean) => ({ share: 0.5, mean, variance: 1 }));
  let steps = 0;
  for (let gain = Infinity, last = -Infinity; gain > 1e-12 * x.length; steps++) {
    const { next, logLikelihood } = plainStep(x, components);
    [components, gain, last] = [next, logLikelihood - last, logLikelihood];
  }
  const means = rowsOf(mach.fittedParams().centers).flat();
  expectClose(
    means.sort((a, b) => a - b),
    components.map(({ mean }) => mean),
    1e-3,
  );
  expectClose(mach.report().logLikelihood, plainStep(x, components).logLikelihood, 1e-8);
  expect(mach.report().iterations).toBeLessThan(steps / 2);
});

it('gives the same bits on threads, over several blocks of rows and of components', async () => {
  const column = () => new Float64Array(4500).map((_, i) => random.normal() + 20 * (i % 9));
  const X = Object.fromEntries([...'abcdefghi'].map((name) => [name, column()]));
  const model = new GaussianMixtureClusterer({ k: 9 });
  const serial = await machine(model, X).fit({ acceleration: 'serial' });
  const threaded = await machine(model, X).fit({ acceleration: 'threads' });
  expect(threaded.fittedParams().covariances).toEqual(serial.fittedParams().covariances);
  expectClose(serial.fittedParams().shares, Array(9).fill(1 / 9));
  const variances = serial.fittedParams().covariances.map((rows) => rows[8][8]);
  expectClose(variances, Array(9).fill(1), 0.25);
});
