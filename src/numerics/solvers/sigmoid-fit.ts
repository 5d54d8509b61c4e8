import { lbfgs } from './lbfgs.js';
import type { Pause } from './solver.js';
import { sigmoid, softplus } from '../statistics/special.js';
import { mean, sum, sumOfSquares } from '../statistics/statistics.js';

/** The function sigmoid(slope · value + offset). */
export interface Sigmoid {
  readonly slope: number;
  readonly offset: number;
}

/** The sigmoid of `values` with the least cross-entropy against `targets`, which lie in (0, 1). */
export async function fitSigmoid(
  values: Float64Array,
  targets: Float64Array,
  weights: Float64Array,
  pause?: Pause,
): Promise<Sigmoid> {
  const total = sum(weights);
  const centre = mean(values, weights);
  const deviation = Math.sqrt(sumOfSquares(values, weights) / total);
  // Values that differ only by rounding say nothing, and must not be stretched.
  const spread = deviation > 1e-12 * Math.abs(centre) ? deviation : 1;
  const loss = ([slope, offset]: Float64Array, gradient: Float64Array): number => {
    let result = 0;
    gradient.fill(0);
    for (let i = 0; i < values.length; i++) {
      const standard = (values[i] - centre) / spread;
      const z = slope * standard + offset;
      const share = weights[i] / total;
      const residual = share * (sigmoid(z) - targets[i]);
      result += share * (softplus(z) - targets[i] * z);
      gradient[0] += residual * standard;
      gradient[1] += residual;
    }
    return result;
  };
  const { x } = await lbfgs(loss, new Float64Array(2), { tolerance: 1e-9, pause });
  return { slope: x[0] / spread, offset: x[1] - (x[0] * centre) / spread };
}
