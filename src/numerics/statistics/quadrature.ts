/** Where to evaluate a function on [0, 1], and the weights that make its values an integral. */
export interface Quadrature {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** From the usual first guess, Newton's method has converged long before this many steps. */
const NEWTON_STEPS = 8;

function legendre(degree: number, x: number): { value: number; slope: number } {
  let previous = 1;
  let value = x;
  for (let k = 2; k <= degree; k++) {
    [previous, value] = [value, ((2 * k - 1) * x * value - (k - 1) * previous) / k];
  }
  return { value, slope: (degree * (x * value - previous)) / (x * x - 1) };
}

/** The Gauss-Legendre rule of `n` points, which is exact for polynomials of degree below 2n. */
export function gaussLegendre(n: number): Quadrature {
  const roots = Float64Array.from({ length: n }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (n + 0.5));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const { value, slope } = legendre(n, x);
      x -= value / slope;
    }
    return x;
  });
  return {
    points: roots.map((x) => (1 - x) / 2),
    weights: roots.map((x) => 1 / ((1 - x * x) * legendre(n, x).slope ** 2)),
  };
}
