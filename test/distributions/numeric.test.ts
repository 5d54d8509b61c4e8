import { ConstantRegressor, machine, NormalVector, PoissonVector } from 'mlts';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { expectClose, expectError, fixture } from '../helpers/expect.js';
import { roundTrip } from '../helpers/round-trip.js';

const reference = fixture('special');
const builders = {
  normal: (std) => new NormalVector([2], std),
  poisson: (mean) => new PoissonVector([mean]),
};

describe.each(Object.keys(builders))('%s distributions', (family) => {
  it.each(['pdf', 'cdf', 'quantile', 'powerIntegral'])('agree with scipy on %s', (method) => {
    for (const [[parameter, x], answer] of reference[family][method]) {
      const vector = builders[family](parameter);
      expectClose(vector[method](x), [Number(answer)], 1e-10);
      if (method !== 'powerIntegral') {
        expect(vector.at(0)[method](x)).toBe(vector[method](x)[0]);
      }
    }
  });

  it('cross to threads', async () => {
    expect(await roundTrip(builders[family](3))).toStrictEqual(builders[family](3));
  });

  it('refuse bad arguments', () => {
    expectError(() => builders[family](1).powerIntegral(0), 'INVALID_OPTION', /alpha/);
    expectError(() => builders[family](-1), 'INVALID_DATA', /≥ 0, but in row 0 it is -1/);
    expectError(() => builders[family]('1'), 'INVALID_OPTION', /vector of numbers/);
    expectError(() => builders[family](1).quantile(95), 'INVALID_OPTION', /from 0 to 1/);
    expectError(() => builders[family](1).pdf([1, 2]), 'LENGTH_MISMATCH', /2 values for 1 row/);
  });

  it('pass NaN through', () => {
    const vector = builders[family](NaN);
    const values = [vector.pdf(1), vector.cdf(1), vector.median(), vector.powerIntegral(2)];
    expectClose(values, [NaN, NaN, NaN, NaN]);
  });
});

describe('NormalVector', () => {
  it('with no spread has all its mass at the mean', () => {
    const vector = new NormalVector([1, 1, 1], 0);
    expect([...vector.pdf([0, 1, 2])]).toEqual([0, Infinity, 0]);
    expect([...vector.cdf([0, 1, 2])]).toEqual([0, 1, 1]);
    expect([0, 0.3, 1].map((p) => vector.quantile(p)[0])).toEqual([1, 1, 1]);
  });

  it('shares no memory with its caller', () => {
    const means = Float64Array.of(1, 2);
    const vector = new NormalVector(means, [3, 4]);
    means.fill(0);
    vector.mean().fill(0);
    expect(inspect(vector.selectRows([1]))).toBe('NormalVector of 1 row [Normal(mean: 2, std: 4)]');
  });
});

describe('PoissonVector', () => {
  it('has the moments and mode of its means', () => {
    const vector = new PoissonVector([0, 2.25]);
    expectClose([vector.mean(), vector.std(), vector.mode()], [0, 2.25, 0, 1.5, 0, 2]);
    expect([vector.pdf(0)[0], vector.cdf(0)[0], vector.quantile(1)[0]]).toEqual([1, 1, 0]);
    expect(String(vector.at(-1))).toBe('Poisson(mean: 2.25)');
  });

  it('copes with the huge means of a diverged model', () => {
    const vector = new PoissonVector([1e18, Infinity]);
    expectClose(vector.median(), [1e18, Infinity]);
    expectClose(vector.cdf([1e18, 5]), [0.5, 0], 1e-8);
    expectClose(vector.powerIntegral(2)[0] * 1e9, 0.5 / Math.sqrt(Math.PI));
  });
});

describe('ConstantRegressor', () => {
  it('fits by maximum likelihood, with weights as repeats', async () => {
    const X = { x: [0, 0, 0] };
    const mach = await machine(new ConstantRegressor(), X, [1, 5, 99], {
      weights: [3, 1, 0],
    }).fit();
    const yhat = mach.predict([{ x: 1 }]);
    expectClose([yhat.mean(), yhat.std(), mach.predictMedian([{ x: 1 }])], [2, Math.sqrt(3), 2]);
  });
});
