import { mean } from '../../numerics/statistics/statistics.js';

/** Pearson's correlation. It is NaN if either side is constant. */
export function correlation(x: Float64Array, y: Float64Array, weights?: Float64Array): number {
  const xMean = mean(x, weights);
  const yMean = mean(y, weights);
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let i = 0; i < x.length; i++) {
    const weight = weights ? weights[i] : 1;
    const dx = x[i] - xMean;
    const dy = y[i] - yMean;
    xx += weight * dx * dx;
    xy += weight * dx * dy;
    yy += weight * dy * dy;
  }
  return xy / Math.sqrt(xx) / Math.sqrt(yy);
}
