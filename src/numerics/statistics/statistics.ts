/** The sum of `values`. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    total += values[i];
  }
  return total;
}

function meanDeviation(
  values: ArrayLike<number>,
  centre: number,
  weights: ArrayLike<number> | undefined,
): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    total += (weights ? weights[i] : 1) * (values[i] - centre);
  }
  return total / (weights ? sum(weights) : values.length);
}

/** The mean, weighted over Σw. A second pass removes the rounding error of the first. */
export function mean(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  const rough = meanDeviation(values, 0, weights);
  return Number.isFinite(rough) ? rough + meanDeviation(values, rough, weights) : rough;
}

/** Σ w·(x − mean)². */
export function sumOfSquares(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  const centre = mean(values, weights);
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    total += (weights ? weights[i] : 1) * (values[i] - centre) ** 2;
  }
  return total;
}

/** The standard deviation, dividing by n − 1, or by Σw − 1. */
export function standardDeviation(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  const count = weights ? sum(weights) : values.length;
  return Math.sqrt(sumOfSquares(values, weights) / (count - 1));
}

/** The quantile `p` of ascending values, interpolated linearly. */
export function quantileOfSorted(sorted: ArrayLike<number>, p: number): number {
  const position = p * (sorted.length - 1);
  const below = Math.floor(position);
  const share = position - below;
  if (share === 0) {
    return sorted[below] ?? NaN;
  }
  return sorted[below] + share * (sorted[below + 1] - sorted[below]);
}

/** The median. */
export function median(values: ArrayLike<number>): number {
  return quantileOfSorted(Float64Array.from(values).sort(), 0.5);
}

/** The values that are not NaN. */
export function withoutMissing(values: Float64Array): Float64Array {
  return values.filter((value) => !Number.isNaN(value));
}

/** The offset of the first largest of `count` values that begin at `start`. */
export function argMax(values: ArrayLike<number>, start = 0, count = values.length): number {
  let best = 0;
  for (let i = 1; i < count; i++) {
    if (values[start + i] > values[start + best]) {
      best = i;
    }
  }
  return best;
}

/** Rounds halves to the even integer, where `Math.round` sends them up. */
export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
