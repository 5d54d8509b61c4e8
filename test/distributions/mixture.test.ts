import { brierLoss, logLoss, MixtureVector, NormalVector, PoissonVector } from 'mlts';
import { expect, test } from 'vitest';
import { expectClose, expectError, fixture } from '../helpers/expect.js';

const { normals, poissons } = fixture('wrappers');
const normal = (mean, std) => new NormalVector([mean], std);
const poisson = (mean) => new PoissonVector([mean]);

test('a mixture of normals agrees with SciPy', () => {
  const mix = new MixtureVector([normal(0, 1), normal(1, 0.7), normal(5, 0.5)], [5, 3, 2]);
  expectClose(mix.mean(), [1.3]);
  expectClose(mix.median(), [normals.median]);
  expectClose(mix.mode(), [normals.mode], 1e-6);
  expectClose(
    [0.5, 2, 3].map((alpha) => mix.powerIntegral(alpha)[0]),
    normals.powers,
    1e-7,
  );
  expectClose(logLoss(mix, [2]), -Math.log(normals.pdf));
  expectClose(brierLoss(mix, [2]), normals.powers[1] - 2 * normals.pdf, 1e-7);
  expect([mix.quantile(0)[0], mix.quantile(1)[0]]).toEqual([-Infinity, Infinity]);
});

test('a mixture of Poissons agrees with SciPy', () => {
  const mix = new MixtureVector([2.5, 4, 30].map(poisson), [5, 3, 2]);
  const found = [mix.median(), mix.quantile(0.9), mix.mode(), mix.powerIntegral(2), mix.std()];
  expectClose(
    found.map(([value]) => value),
    Object.values(poissons),
  );
});

test('mixtures nest, and take point masses and NaN', () => {
  const inner = new MixtureVector([normal(1, 0), normal(2, 0)], [3, 1]);
  const mix = new MixtureVector([inner, normal(9, 0)], [4, 1]);
  expectClose(mix.at(0).weights, [0.6, 0.2, 0.2]);
  expect([mix.mode()[0], mix.median()[0], mix.quantile(0.7)[0]]).toEqual([1, 1, 2]);
  const lost = new MixtureVector([normal(NaN, 1), normal(0, 1)]);
  expect([lost.mode()[0], lost.median()[0], lost.powerIntegral(3)[0]]).toEqual([NaN, NaN, NaN]);
});

test('unlike components and bad weights are refused', () => {
  expectError(() => new MixtureVector([normal(0, 1), poisson(1)]), 'INVALID_OPTION', /all Poisson/);
  expectError(() => new MixtureVector([normal(0, 1)], [0]), 'INVALID_OPTION', /weights/);
});
