// The loss of one row. Each function gives it, and replaces each of the `outputs` by the derivative there.

/** A square up to `limit`, and a line beyond. */
export function huberLoss(outputs: usize, target: f64, limit: f64): f64 {
  const residual = load<f64>(outputs) - target;
  const slope = abs(residual) > limit ? copysign(limit, residual) : residual;
  store<f64>(outputs, slope);
  return slope * (residual - slope / 2);
}

/** 0 up to `epsilon`, and a line beyond. */
export function insensitiveLoss(outputs: usize, target: f64, epsilon: f64): f64 {
  const residual = load<f64>(outputs) - target;
  store<f64>(outputs, abs(residual) > epsilon ? Math.sign(residual) : 0);
  return max<f64>(0, abs(residual) - epsilon);
}

/** The log loss of the log odds of class 1. */
export function logisticLoss(outputs: usize, target: f64): f64 {
  const sign = 1 - 2 * target;
  const against = sign * load<f64>(outputs);
  const odds = Math.exp(-abs(against));
  store<f64>(outputs, (sign * select<f64>(1, odds, against >= 0)) / (1 + odds));
  return max<f64>(against, 0) + Math.log1p(odds);
}

/** The log loss of a softmax. */
export function softmaxLoss(outputs: usize, count: usize, target: f64): f64 {
  const end = outputs + (count << 3);
  let largest = -Infinity;
  for (let at = outputs; at < end; at += 8) {
    largest = max(largest, load<f64>(at));
  }
  let total: f64 = 0;
  for (let at = outputs; at < end; at += 8) {
    store<f64>(at, Math.exp(load<f64>(at) - largest));
    total += load<f64>(at);
  }
  for (let at = outputs; at < end; at += 8) {
    store<f64>(at, load<f64>(at) / total);
  }
  const own = outputs + ((<usize>target) << 3);
  const probability = load<f64>(own);
  store<f64>(own, probability - 1);
  return -Math.log(max(probability, f64.MIN_VALUE));
}
