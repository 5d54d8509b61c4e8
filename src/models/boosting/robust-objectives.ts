import { allRows } from '../../data/rows/rows.js';
import type { Objective, Targets } from './objective.js';

/** The least of the `values` of `rows` at which their weight reaches the share `level`. */
function quantileOf(
  values: Float64Array,
  rows: Int32Array,
  weights: Float64Array | undefined,
  level: number,
): number {
  let pool: Int32Array = rows.slice();
  let wanted = 0;
  for (let i = 0; i < pool.length; i++) {
    wanted += weights ? weights[pool[i]] : 1;
  }
  wanted *= level;
  for (let turn = 1; ; turn++) {
    // Steps of the golden ratio find fair pivots in sorted and periodic data alike.
    const pivot = values[pool[Math.floor(((turn * 0.6180339887) % 1) * pool.length)]];
    let below = 0;
    let upTo = 0;
    for (let i = 0; i < pool.length; i++) {
      const weight = weights ? weights[pool[i]] : 1;
      below += weight * +(values[pool[i]] < pivot);
      upTo += weight * +(values[pool[i]] <= pivot);
    }
    const side = below >= wanted ? -1 : +(upTo < wanted);
    let n = 0;
    for (let i = 0; i < pool.length; i++) {
      pool[n] = pool[i];
      n += +(side * (values[pool[i]] - pivot) > 0);
    }
    if (n === 0) {
      return pivot;
    }
    wanted -= side > 0 ? upTo : 0;
    pool = pool.subarray(0, n);
  }
}

/** Pinball loss times `scale`. Splits follow the signs of residuals, and a leaf is their quantile. */
export function quantileObjective({ y, weights }: Targets, level: number, scale = 1): Objective {
  const residuals = new Float64Array(y.length);
  return {
    baseline: Float64Array.of(quantileOf(y, allRows(y.length), weights, level)),
    evaluate({ margins: [margins], pairs: [pairs] }) {
      let loss = 0;
      for (let row = 0; row < y.length; row++) {
        const residual = y[row] - margins[row];
        const slope = scale * (level * +(residual > 0) - (1 - level) * +(residual < 0));
        residuals[row] = residual;
        pairs[2 * row] = -slope;
        pairs[2 * row + 1] = 1;
        loss += slope * residual * (weights ? weights[row] : 1);
      }
      return loss;
    },
    leafValue: (rows) => quantileOf(residuals, rows, weights, level),
  };
}

/**
 * Huber loss, which turns linear at the quantile `level` of each round's absolute residuals. A leaf
 * takes one step from the median of its residuals towards the minimum, as Friedman (2001) does.
 */
export function huberObjective({ y, weights }: Targets, level: number): Objective {
  const everyRow = allRows(y.length);
  const residuals = new Float64Array(y.length);
  let delta = 0;
  const clip = (value: number): number => Math.min(Math.max(value, -delta), delta);
  return {
    baseline: Float64Array.of(quantileOf(y, everyRow, weights, 0.5)),
    evaluate({ margins: [margins], pairs: [pairs], scratch: [sizes] }) {
      for (let row = 0; row < y.length; row++) {
        residuals[row] = y[row] - margins[row];
        sizes[row] = Math.abs(residuals[row]);
      }
      // Where most rows are fitted exactly, a limit of 0 would hide all the others.
      delta = quantileOf(sizes, everyRow, weights, level) || Infinity;
      let loss = 0;
      for (let row = 0; row < y.length; row++) {
        const slope = clip(residuals[row]);
        pairs[2 * row] = -slope;
        pairs[2 * row + 1] = 1;
        loss += slope * (residuals[row] - slope / 2) * (weights ? weights[row] : 1);
      }
      return loss;
    },
    leafValue(rows) {
      const median = quantileOf(residuals, rows, weights, 0.5);
      let pull = 0;
      let total = 0;
      for (let i = 0; i < rows.length; i++) {
        const weight = weights ? weights[rows[i]] : 1;
        pull += weight * clip(residuals[rows[i]] - median);
        total += weight;
      }
      return median + pull / total;
    },
  };
}
