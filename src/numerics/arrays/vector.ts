// Plain loops for ordinary arrays, where a copy into a workspace would cost more than it saves.

/** Σ x·y, or Σ w·x·y. */
export function dot(x: Float64Array, y: Float64Array, weights?: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) {
    total += weights ? weights[i] * x[i] * y[i] : x[i] * y[i];
  }
  return total;
}

/** y += alpha·x. */
export function axpy(alpha: number, x: Float64Array, y: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    y[i] += alpha * x[i];
  }
}

/** x *= alpha. */
export function scale(alpha: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    x[i] *= alpha;
  }
}

/** The largest magnitude in `x`. */
export function maxAbs(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    largest = Math.max(largest, Math.abs(x[i]));
  }
  return largest;
}

/** A copy of `x`, each entry plus `amount`. */
export function shifted(x: Float64Array, amount: number): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    result[i] = x[i] + amount;
  }
  return result;
}

/** A copy of `x`, each entry times its weight, if there are weights. */
export function weighted(x: Float64Array, weights?: Float64Array): Float64Array {
  const result = x.slice();
  for (let i = 0; weights && i < x.length; i++) {
    result[i] *= weights[i];
  }
  return result;
}

/** Moves the entries at the ascending places `kept` to the front of `x`, and gives a view of them. */
export function compact(x: Float64Array, kept: Int32Array): Float64Array {
  for (let i = 0; i < kept.length; i++) {
    x[i] = x[kept[i]];
  }
  return x.subarray(0, kept.length);
}
