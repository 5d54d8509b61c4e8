const SQRT_2PI = Math.sqrt(2 * Math.PI);
const TINY = 1e-300;
/** From here on, the asymptotic series below are exact to double precision. */
const ASYMPTOTIC = 12;
const STIRLING_SERIES = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const DIGAMMA_SERIES = [1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132, -691 / 32760, 1 / 12];

function polynomial(coefficients: readonly number[], x: number): number {
  let value = 0;
  for (let i = coefficients.length - 1; i >= 0; i--) {
    value = value * x + coefficients[i];
  }
  return value;
}

/** b₀ + a₁/(b₁ + a₂/(b₂ + …)), by Lentz's method. */
function continuedFraction(a: (n: number) => number, b: (n: number) => number): number {
  let value = b(0) || TINY;
  let upper = value;
  let lower = 0;
  let change = Infinity;
  for (let n = 1; Math.abs(change - 1) > Number.EPSILON; n++) {
    lower = 1 / (b(n) + a(n) * lower || TINY);
    upper = b(n) + a(n) / upper || TINY;
    change = upper * lower;
    value *= change;
  }
  return value;
}

/** What Stirling's formula leaves out of ln Γ(x), for large x. */
function stirlingRemainder(x: number): number {
  return polynomial(STIRLING_SERIES, 1 / (x * x)) / x;
}

/** ln Γ(x), for x ≥ 0. */
export function logGamma(x: number): number {
  if (x === 1 || x === 2) {
    return 0;
  }
  if (!(x >= 0 && x < Infinity)) {
    return x === Infinity ? x : NaN;
  }
  let shifted = x;
  let product = 1;
  for (; shifted < ASYMPTOTIC; shifted++) {
    product *= shifted;
  }
  const stirling = (shifted - 0.5) * Math.log(shifted) - shifted + stirlingRemainder(shifted);
  return stirling + Math.log(SQRT_2PI) - Math.log(product);
}

/** The derivative of ln Γ(x), for x > 0. */
export function digamma(x: number): number {
  if (!(x > 0)) {
    return NaN;
  }
  let shifted = x;
  let steps = 0;
  for (; shifted < ASYMPTOTIC; shifted++) {
    steps += 1 / shifted;
  }
  const inverseSquare = 1 / (shifted * shifted);
  const series = inverseSquare * polynomial(DIGAMMA_SERIES, inverseSquare);
  return Math.log(shifted) - 0.5 / shifted - series - steps;
}

/** rate^k · e^−rate / Γ(k + 1), for any k ≥ 0, without the cancellation of large logarithms. */
export function poissonTerm(k: number, rate: number): number {
  if (rate === 0) {
    return k === 0 ? 1 : 0;
  }
  if (k < ASYMPTOTIC) {
    return Math.exp(k * Math.log(rate) - rate - logGamma(k + 1));
  }
  const excess = (rate - k) / k;
  const logRatio = excess > -0.5 ? Math.log1p(excess) : Math.log(rate / k);
  return Math.exp(k * (logRatio - excess) - stirlingRemainder(k)) / (SQRT_2PI * Math.sqrt(k));
}

function lowerGammaSeries(a: number, x: number): number {
  let term = 1;
  let total = 1;
  for (let n = 1; term > total * Number.EPSILON; n++) {
    term *= x / (a + n);
    total += term;
  }
  return total * poissonTerm(a, x);
}

function upperGammaFraction(a: number, x: number): number {
  if (x === Infinity) {
    return 0;
  }
  const fraction = continuedFraction(
    (n) => n * (a - n),
    (n) => x - a + 2 * n + 1,
  );
  return (a * poissonTerm(a, x)) / fraction;
}

function isGammaDomain(a: number, x: number): boolean {
  return a > 0 && a < Infinity && x >= 0;
}

/** The regularised lower incomplete gamma function P(a, x). */
export function gammaP(a: number, x: number): number {
  if (!isGammaDomain(a, x)) {
    return NaN;
  }
  return x - a < 1 ? lowerGammaSeries(a, x) : 1 - upperGammaFraction(a, x);
}

/** 1 − P(a, x), accurate far into the tail. */
export function gammaQ(a: number, x: number): number {
  if (!isGammaDomain(a, x)) {
    return NaN;
  }
  return x - a < 1 ? 1 - lowerGammaSeries(a, x) : upperGammaFraction(a, x);
}

function betaFraction(a: number, b: number, x: number): number {
  const numerator = (n: number): number => {
    const m = Math.floor(n / 2);
    const factor = n % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    return (factor * x) / ((a + n - 1) * (a + n));
  };
  // x^a (1 − x)^b / (a · B(a, b)), as Poisson terms, which stay accurate for large a and b.
  const total = a + b;
  const binomial =
    (poissonTerm(a, total * x) * poissonTerm(b, total * (1 - x))) / poissonTerm(total, total);
  return (binomial * b) / total / continuedFraction(numerator, () => 1);
}

/** The regularised incomplete beta function I_x(a, b). */
export function regularizedBeta(a: number, b: number, x: number): number {
  if (!(a > 0 && b > 0 && a + b < Infinity && x >= 0 && x <= 1)) {
    return NaN;
  }
  return x < (a + 1) / (a + b + 2) ? betaFraction(a, b, x) : 1 - betaFraction(b, a, 1 - x);
}

/** The error function. */
export function erf(x: number): number {
  // The square of a tiny x would underflow.
  return Math.abs(x) < 1e-9 ? (2 * x) / Math.sqrt(Math.PI) : Math.sign(x) * gammaP(0.5, x * x);
}

/** The standard normal density. */
export function normalPdf(z: number): number {
  return Math.exp(-0.5 * z * z) / SQRT_2PI;
}

/** The standard normal probability of a value below `z`. */
export function normalCdf(z: number): number {
  const tail = 0.5 * gammaQ(0.5, 0.5 * z * z);
  return z < 0 ? tail : 1 - tail;
}

/** The inverse of {@link normalCdf}. */
export function normalQuantile(p: number): number {
  if (p >= 0.5) {
    return p === 0.5 ? 0 : -normalQuantile(1 - p);
  }
  if (p === 0) {
    return -Infinity;
  }
  // Hastings' approximation is good to 4.5e-4, and each of Halley's steps triples the digits.
  const t = Math.sqrt(-2 * Math.log(p));
  const above = polynomial([2.515517, 0.802853, 0.010328], t);
  let z = above / polynomial([1, 1.432788, 0.189269, 0.001308], t) - t;
  for (let step = 0; step < 3; step++) {
    const error = p > 0.25 ? 0.5 * erf(z * Math.SQRT1_2) - (p - 0.5) : normalCdf(z) - p;
    const newton = error / normalPdf(z);
    z -= newton / (1 + 0.5 * z * newton);
  }
  return z;
}

/** The probability that Student's t lies further from 0 than `t` does. */
export function studentTails(t: number, freedom: number): number {
  const square = t * t;
  // Near 0, freedom / (freedom + t²) would round to 1.
  return square < 1
    ? 1 - regularizedBeta(0.5, freedom / 2, square / (freedom + square))
    : regularizedBeta(freedom / 2, 0.5, freedom / (freedom + square));
}

/** The quantile `p` of Student's t, for p below a half. */
export function studentQuantile(p: number, freedom: number): number {
  let upper = 0;
  let lower = -1;
  while (studentTails(lower, freedom) > 2 * p) {
    upper = lower;
    lower *= 2;
  }
  for (let halving = 0; halving < 60; halving++) {
    const middle = (lower + upper) / 2;
    if (studentTails(middle, freedom) > 2 * p) {
      upper = middle;
    } else {
      lower = middle;
    }
  }
  return lower;
}

/** ln(1 + e^x), without overflow. */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** 1 / (1 + e^−x), accurate in both tails. */
export function sigmoid(x: number): number {
  const small = Math.exp(-Math.abs(x));
  return (x >= 0 ? 1 : small) / (1 + small);
}

/** ln Σ e^v over `count` values that begin at `start`, without overflow. */
export function logSumExp(values: ArrayLike<number>, start = 0, count = values.length): number {
  let largest = -Infinity;
  for (let i = start; i < start + count; i++) {
    largest = Math.max(largest, values[i]);
  }
  if (!Number.isFinite(largest)) {
    return largest;
  }
  let total = 0;
  for (let i = start; i < start + count; i++) {
    total += Math.exp(values[i] - largest);
  }
  return largest + Math.log(total);
}
