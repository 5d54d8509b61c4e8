// The parts of a blocked Cholesky factorisation that are not matrix products. Strides count numbers.
import { dot } from './vector';

/** x = L⁻¹ x, for a lower triangle of this width. */
function substitute(width: usize, triangle: usize, stride: usize, x: usize): void {
  for (let j: usize = 0; j < width; j++) {
    const row = triangle + ((j * stride) << 3);
    const rest = load<f64>(x + (j << 3)) - dot(j, x, row);
    store<f64>(x + (j << 3), rest / load<f64>(row + (j << 3)));
  }
}

/** Factorises a small lower triangle in place. It gives 0 unless each pivot exceeds its number in `floors`. */
export function factorTriangle(width: usize, triangle: usize, stride: usize, floors: usize): i32 {
  for (let i: usize = 0; i < width; i++) {
    const row = triangle + ((i * stride) << 3);
    substitute(i, triangle, stride, row);
    const pivot = load<f64>(row + (i << 3)) - dot(i, row, row);
    if (!(pivot > load<f64>(floors + (i << 3)))) {
      return 0;
    }
    store<f64>(row + (i << 3), sqrt(pivot));
  }
  return 1;
}

/** x = L⁻¹ x, for `count` rows x that lie as far apart as those of the triangle L. */
export function substituteRows(
  count: usize,
  width: usize,
  triangle: usize,
  stride: usize,
  rows: usize,
): void {
  for (let i: usize = 0; i < count; i++) {
    substitute(width, triangle, stride, rows + ((i * stride) << 3));
  }
}
