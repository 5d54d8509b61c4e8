import { sparseAxpy, sparseDot } from './sparse';

/**
 * One pass of coordinate descent on ridge regression's dual, over the rows in `order`, each less a vector μ.
 * The coefficients are v − s·μ, where `sums` holds s and the product of the coefficients with μ. A row's
 * record holds its target, its weight, its product with μ, its squared length less μ, and its dual unknown.
 * It gives the weighted sum of the squared violations that it met.
 */
export function sparseDualPass(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  order: usize,
  records: usize,
  l2: f64,
  centreSquare: f64,
  sums: usize,
  v: usize,
): f64 {
  let total = load<f64>(sums);
  let ofCentre = load<f64>(sums, 8);
  let error: f64 = 0;
  for (let k: usize = 0; k < rows; k++) {
    const i = load<usize>(order + (k << 2));
    const record = records + 40 * i;
    const first = load<usize>(starts + (i << 2));
    const end = load<usize>(starts + (i << 2), 4);
    const weight = load<f64>(record, 8);
    const overlap = load<f64>(record, 16);
    const fitted = sparseDot(first, end, indices, values, v) - total * overlap - ofCentre;
    const violation = weight * (load<f64>(record) - fitted) - l2 * load<f64>(record, 32);
    const step = violation / (l2 + weight * load<f64>(record, 24));
    sparseAxpy(first, end, indices, values, step, v);
    store<f64>(record, load<f64>(record, 32) + step, 32);
    total += step;
    ofCentre += step * (overlap - centreSquare);
    error += weight > 0 ? (violation * violation) / weight : 0;
  }
  store<f64>(sums, total);
  store<f64>(sums, ofCentre, 8);
  return error;
}
