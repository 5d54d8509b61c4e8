import { allRows } from '../../data/rows/rows.js';
import type { Objective, ResidualLoss, Targets } from './objective.js';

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

function writeResiduals(residuals: Float64Array, y: Float64Array, margins: Float64Array): void {
  for (let row = 0; row < y.length; row++) {
    residuals[row] = y[row] - margins[row];
  }
}

/** Writes the pairs at the residuals, and gives the weighted sum of the losses. */
function writePairs(loss: ResidualLoss, pairs: Float64Array, weights?: Float64Array): number {
  const { residuals } = loss;
  let total = 0;
  for (let row = 0; row < residuals.length; row++) {
    pairs[2 * row] = -loss.slopeAt(residuals[row]);
    pairs[2 * row + 1] = 1;
    total += loss.valueAt(residuals[row]) * (weights ? weights[row] : 1);
  }
  return total;
}

/** Pinball loss times `scale`. Splits follow the signs of residuals, and a leaf is their quantile. */
export function quantileObjective({ y, weights }: Targets, level: number, scale = 1): Objective {
  const residuals = new Float64Array(y.length);
  const slopeAt = (residual: number): number =>
    scale * (level * +(residual > 0) - (1 - level) * +(residual < 0));
  const valueAt = (residual: number): number => slopeAt(residual) * residual;
  const robust = { residuals, slopeAt, valueAt };
  return {
    baseline: Float64Array.of(quantileOf(y, allRows(y.length), weights, level)),
    robust,
    evaluate({ margins: [margins], pairs: [pairs] }) {
      writeResiduals(residuals, y, margins);
      return writePairs(robust, pairs, weights);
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
  const valueAt = (residual: number): number => clip(residual) * (residual - clip(residual) / 2);
  const robust = { residuals, slopeAt: clip, valueAt };
  return {
    baseline: Float64Array.of(quantileOf(y, everyRow, weights, 0.5)),
    robust,
    evaluate({ margins: [margins], pairs: [pairs], scratch: [sizes] }) {
      writeResiduals(residuals, y, margins);
      for (let row = 0; row < y.length; row++) {
        sizes[row] = Math.abs(residuals[row]);
      }
      // Where most rows are fitted exactly, a limit of 0 would hide all the others.
      delta = quantileOf(sizes, everyRow, weights, level) || Infinity;
      return writePairs(robust, pairs, weights);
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
