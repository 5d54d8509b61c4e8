import { describe, expect, test } from 'vitest';
import { logLossOf } from '../../src/models/linear/log-loss.js';
import { fitSmooth } from '../../src/models/shared/smooth-solver.js';
import { ridgeByConjugateGradient } from '../../src/numerics/solvers/conjugate-gradient.js';
import { toDataScale } from '../../src/numerics/designs/design.js';
import { ElasticNetProblem } from '../../src/numerics/solvers/elastic-net.js';
import { irls } from '../../src/numerics/solvers/irls.js';
import { lbfgs } from '../../src/numerics/solvers/lbfgs.js';
import { mean, sum } from '../../src/numerics/statistics/statistics.js';
import { dot } from '../../src/numerics/arrays/vector.js';
import { withDesign } from '../../src/numerics/designs/with-design.js';
import { expectClose, expectRejection, fixture } from '../helpers/expect.js';
import { csrOf, randomMatrix } from './random-data.js';

const truth = fixture('numerics');
const columns = truth.columns.map((column) => Float64Array.from(column));
const weights = Float64Array.from(truth.weights);
const yMean = mean(truth.y, weights);
const centred = Float64Array.from(truth.y, (value) => value - yMean);
const zeros = (n) => new Float64Array(n);

function flat(design, coefficients, intercept) {
  const fit = toDataScale(design, coefficients, intercept);
  return [...fit.coefficients, fit.intercept];
}

function logistic(design, l2) {
  return (x, gradient) => {
    const beta = x.subarray(0, 6);
    const eta = zeros(40);
    design.multiply(beta, eta);
    const slopes = eta.map((z, i) => (1 / (1 + Math.exp(-z - x[6])) - truth.labels[i]) / 40);
    design.multiplyTransposed(slopes, gradient.subarray(0, 6));
    gradient.set([...beta.map((b, j) => gradient[j] + l2 * b), sum(slopes)]);
    const losses = eta.map((z, i) => Math.log1p(Math.exp(z + x[6])) - truth.labels[i] * (z + x[6]));
    return mean(losses) + (l2 * dot(beta, beta)) / 2;
  };
}

function poisson(eta, slopes, curvatures) {
  curvatures.set(eta.map(Math.exp));
  slopes.set(curvatures.map((rate, i) => rate - truth.counts[i]));
  return sum(curvatures) - dot(eta, truth.counts);
}

describe.each([
  ['dense', (x) => x],
  ['sparse', csrOf],
])('on a %s design', (_, store) => {
  const source = store(columns);

  test('products are those of the standardised columns, and constant ones vanish', () => {
    const constant = zeros(40).fill(0.1);
    const data = [
      ...columns,
      columns[5].map((x) => x + 1e6),
      constant,
      constant.map((x, i) => (weights[i] ? x : 0)),
    ];
    return withDesign(store(data), { weights, center: true, standardize: true }, (design) => {
      const X = data.map((x, j) =>
        x.map((value) => (j < 7 ? (value - design.means[j]) / design.scales[j] : 0)),
      );
      expectClose(
        design.means,
        data.map((x) => mean(x, weights)),
      );
      expectClose(design.squaredNorms(weights).slice(0, 7), zeros(7).fill(sum(weights)));
      expect([...design.squaredNorms(weights).slice(7)]).toEqual([0, 0]);
      const other = randomMatrix(1, 40).data.map(Math.abs);
      expectClose(
        design.gram(other).data,
        X.map((a) => X.map((b) => dot(a, b, other))),
        1e-8,
      );
      const identity = zeros(81).map((_, at) => Number(at % 10 === 0));
      const images = zeros(9 * 40);
      design.multiply(identity, images);
      expectClose(images, X);
      design.multiplyTransposed(images, identity);
      expectClose(identity, design.gram().data);
    });
  });

  test.each([true, false])('the elastic net agrees with scikit-learn (Gram: %s)', (useGram) =>
    withDesign(source, { weights, center: true }, async (design) => {
      const problem = new ElasticNetProblem(design, centred, {
        weights,
        gram: useGram ? design.gram(weights) : undefined,
      });
      const ridge = { l1: 0, l2: 3 / sum(weights), fit: truth.ridge };
      for (const { l1, l2, fit } of [...truth.nets, ridge, { l1: 0, l2: 0, fit: truth.ols }]) {
        const cold = await problem.solve({ l1, l2, tolerance: 1e-14 });
        expect(cold.converged).toBe(true);
        expectClose(flat(design, cold.coefficients, yMean), fit, 1e-6);
        expect((await problem.solve({ l1, l2, start: cold.coefficients })).iterations).toBe(1);
      }
      expectClose((await problem.solve({ l1: problem.maxL1 })).coefficients, zeros(6), 1e-14);
      expect((await problem.solve({ l1: 0.01, maxIterations: 1 })).converged).toBe(false);
    }),
  );

  test('conjugate gradients agree with scikit-learn', () =>
    withDesign(source, { weights, center: true }, async (design) => {
      const fit = await ridgeByConjugateGradient(design, centred, { weights, l2: 3 });
      expect(fit.converged).toBe(true);
      expectClose(flat(design, fit.coefficients, yMean), truth.ridge, 1e-8);
    }));

  test('L-BFGS agrees with scikit-learn', () =>
    withDesign(source, { center: true }, async (design) => {
      const smooth = await lbfgs(logistic(design, 0.05), zeros(7), { tolerance: 1e-10 });
      expectClose(flat(design, smooth.x.slice(0, 6), smooth.x[6]), truth.logisticL2, 1e-6);
      expect(smooth.converged).toBe(true);
    }));

  test.each([
    [{ l1: 0, l2: 2 }, truth.logisticL2],
    [{ l1: 2, l2: 0 }, truth.logisticL1],
  ])("Newton's method agrees with scikit-learn: %o", (penalties, wanted) =>
    withDesign(source, { center: true }, async (design) => {
      const loss = logLossOf(Int32Array.from(truth.labels), 2, undefined);
      const settings = { ...penalties, fitIntercept: true, tolerance: 1e-10, maxIterations: 20 };
      const found = await fitSmooth(design, undefined, loss, settings, { pause() {} });
      const all = [...found.coefficients, ...found.intercepts];
      expectClose(all, wanted, 1e-6);
      expect(all.map((x) => x === 0)).toEqual(wanted.map((x) => x === 0));
      expect(found.converged).toBe(true);
    }),
  );

  test('IRLS agrees with scikit-learn, also with a repeated and a constant column', async () => {
    const data = [...columns, columns[0], zeros(40).fill(3)];
    await withDesign(store(data), { center: true }, async (design) => {
      const fit = await irls(design, poisson, { fitIntercept: true });
      const [first, ...rest] = flat(design, fit.coefficients, fit.intercept);
      const [copy, constant] = rest.splice(5, 2);
      expectClose([first + copy, ...rest, constant], [...truth.poisson, 0], 1e-7);
      expect(fit.converged).toBe(true);
      expect((await irls(design, poisson, { maxIterations: 1 })).converged).toBe(false);
    });
  });
});

test('L-BFGS follows the Rosenbrock valley, and says when it stops short', async () => {
  const rosenbrock = ([x, y], gradient) => {
    gradient.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
    return 100 * (y - x * x) ** 2 + (1 - x) ** 2;
  };
  const start = Float64Array.of(-1.2, 1);
  const found = await lbfgs(rosenbrock, start, { tolerance: 1e-9 });
  expectClose(found.x, [1, 1], 1e-8);
  expect(found.iterations).toBeLessThan(50);
  expect((await lbfgs(rosenbrock, start, { maxIterations: 3 })).converged).toBe(false);
  const pause = () => Promise.reject(new Error('stop'));
  await expect(lbfgs(rosenbrock, start, { pause })).rejects.toThrow('stop');
  await expectRejection(
    lbfgs(() => NaN, start),
    'NUMERICAL_FAILURE',
  );
});

test('L-BFGS backs out of where the function is not defined', async () => {
  const barrier = ([x], gradient) => {
    gradient[0] = 100 - 1 / x;
    return 100 * x - Math.log(x);
  };
  expectClose((await lbfgs(barrier, Float64Array.of(0.5))).x, [0.01]);
});
