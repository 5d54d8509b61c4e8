import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { normalQuantile } from '../../numerics/statistics/special.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { quantilesOf, type Sample } from '../../numerics/statistics/weighted.js';
import { MltsError } from '../../support/errors.js';
import { observedSample } from '../shared/columns.js';
import { correlation } from './correlation.js';
import { NUMBER_TRANSFORMER, numbersOfVector } from './univariate.js';

const NAME = 'UnivariateBoxCoxTransformer';

/** Weights are spelled out as at most this many values, or as many as there are rows. */
const MAX_REPEATED = 100_000;

/** (x^λ − 1) / λ, from ln x, in a form that stays exact as λ nears 0. */
function powerOfLog(log: number, lambda: number): number {
  return lambda === 0 ? log : Math.expm1(lambda * log) / lambda;
}

/** Step `i` of `n` over [−0.4, 3]. Whole numbers are divided once, so that 0 is hit exactly. */
function gridLambda(i: number, n: number): number {
  return (15 * i - 2 * (n - 1 - i)) / (5 * (n - 1));
}

/** The λ under which ascending `logs` look most normal, or 1 if they are too few to tell. */
async function bestLambda(logs: Float64Array, n: number, context: FitContext): Promise<number> {
  // The correlation is blind to the unit of x; in that of the geometric mean, powers keep their digits.
  const centre = mean(logs);
  const quantiles = logs.subarray(1).map((_, i) => normalQuantile((i + 1) / logs.length));
  let best = { lambda: 1, normality: 0 };
  for (let step = 0; step < n && logs.length > 3; step++) {
    const lambda = gridLambda(step, n);
    const powers = logs.map((log) => powerOfLog(log - centre, lambda));
    const midpoints = quantiles.map((_, i) => (powers[i] + powers[i + 1]) / 2);
    const normality = correlation(midpoints, quantiles);
    if (normality > best.normality) {
      best = { lambda, normality };
    }
    await context.pause();
  }
  return best.lambda;
}

/** The ascending logarithms that a sample stands for: its quantiles, one for each unit of weight. */
function ascendingLogs({ values, weights }: Sample, offset: number): Float64Array {
  const logOf = (value: number): number => Math.log(value + offset);
  if (!weights) {
    return values.sort().map(logOf);
  }
  const quantile = quantilesOf({ values: values.map(logOf), weights });
  const length = Math.min(Math.round(sum(weights)), Math.max(values.length, MAX_REPEATED));
  return Float64Array.from({ length }, (_, i) => quantile(i / Math.max(1, length - 1)));
}

function outOfRange(row: number, value: number, problem: string): MltsError {
  return new MltsError('INVALID_DATA', `${NAME}: row ${row} holds ${value}, ${problem}`);
}

function offsetFor(values: Float64Array, observed: Sample, shift: boolean): number {
  const negative = values.findIndex((value) => value < 0);
  if (negative >= 0) {
    const problem = 'but it takes no negative values. Add a constant first, or use RobustScaler.';
    throw outOfRange(negative, values[negative], problem);
  }
  const zero = values.indexOf(0);
  if (zero < 0) {
    return 0;
  }
  const offset = shift ? 0.2 * mean(observed.values, observed.weights) : 0;
  if (offset === 0) {
    const fix = shift ? 'Every value is 0: drop the column.' : 'To allow zeros, set shift: true.';
    throw outOfRange(zero, 0, `but it takes positive values. ${fix}`);
  }
  return offset;
}

/** A power transformation that brings a positive vector near to a normal distribution. */
export const UnivariateBoxCoxTransformer = defineModel({
  ...NUMBER_TRANSFORMER,
  name: NAME,
  doc:
    'Brings a positive vector near to a normal distribution with ((x + offset)^λ − 1) / λ. It ' +
    'chooses the λ whose normal quantile plot is straightest.',
  params: {
    n: param.integer({ default: 171, min: 2, doc: 'How many λ to try, evenly over [−0.4, 3].' }),
    shift: param.boolean({
      default: false,
      doc: 'Whether to allow zeros in training. If there are any, the offset is 0.2 times the mean.',
    }),
  },
  tags: ['preprocessing', 'scaling', 'power transform'],
  async fit(model, { X, weights }, context) {
    const values = numbersOfVector(X);
    const observed = observedSample(values, weights, `${NAME}: the vector`);
    const offset = offsetFor(values, observed, model.shift);
    const logs = ascendingLogs(observed, offset);
    return { fitted: { lambda: await bestLambda(logs, model.n, context), offset } };
  },
  transform: ({ lambda, offset }, X): Float64Array =>
    numbersOfVector(X).map((value, row) => {
      if (value + offset <= 0) {
        throw outOfRange(row, value, `but this fit takes only values above ${-offset}.`);
      }
      const power = powerOfLog(Math.log(value + offset), lambda);
      if (Math.abs(power) === Infinity) {
        throw outOfRange(row, value, `whose power ${lambda} overflows. Use a larger unit.`);
      }
      return power;
    }),
  inverseTransform: ({ lambda, offset }, output) =>
    output.map((value, row) => {
      if (lambda * value < -1) {
        const side = lambda > 0 ? 'above' : 'below';
        throw outOfRange(row, value, `but only values ${side} ${-1 / lambda} have an inverse.`);
      }
      return Math.exp(lambda === 0 ? value : Math.log1p(lambda * value) / lambda) - offset;
    }),
});
/** An instance of {@link UnivariateBoxCoxTransformer}. */
export type UnivariateBoxCoxTransformer = InstanceType<typeof UnivariateBoxCoxTransformer>;
