import { gatherNumbers, type Rows } from '../data/rows/rows.js';
import { gammaQ, normalCdf, normalQuantile, poissonTerm } from '../numerics/statistics/special.js';
import { portableClass } from '../support/codec.js';
import { formatNumber, plural, Printable } from '../support/format.js';
import {
  checkNotNegative,
  checkPower,
  checkProbability,
  numberVector,
  oneForEachRow,
} from './arguments.js';
import { NumericDistributionVector } from './distribution-vector.js';

/** Beyond this mean, sums over the counts are slow, and their normal limits are good to 3e-6. */
const NEARLY_NORMAL = 1e9;

function mass(x: number, mean: number): number {
  if (Number.isNaN(x) || Number.isNaN(mean)) {
    return NaN;
  }
  return Number.isInteger(x) && x >= 0 && mean < Infinity ? poissonTerm(x, mean) : 0;
}

function cumulative(x: number, mean: number): number {
  if (x < 0 || x === Infinity) {
    return Number.isNaN(mean) ? NaN : Number(x > 0);
  }
  if (mean > NEARLY_NORMAL && mean < Infinity) {
    return normalCdf((Math.floor(x) + 0.5 - mean) / Math.sqrt(mean));
  }
  return gammaQ(Math.floor(x) + 1, mean);
}

function quantileOf(p: number, mean: number): number {
  if (mean === 0 || !Number.isFinite(mean)) {
    return mean;
  }
  if (p === 0 || p === 1) {
    return p === 0 ? 0 : Infinity;
  }
  // The normal limit with its correction for skew is seldom more than a step away.
  const z = normalQuantile(p);
  let count = Math.max(0, Math.round(mean + z * Math.sqrt(mean) + (z * z - 1) / 6));
  if (mean > NEARLY_NORMAL) {
    return count;
  }
  while (cumulative(count, mean) < p) {
    count++;
  }
  while (cumulative(count - 1, mean) >= p) {
    count--;
  }
  return count;
}

/** Σ p(k)^α, summed outwards from the mode until the terms no longer count. */
function powerSum(alpha: number, mean: number): number {
  if (!(mean <= NEARLY_NORMAL)) {
    return (2 * Math.PI * mean) ** ((1 - alpha) / 2) / Math.sqrt(alpha);
  }
  const mode = Math.floor(mean);
  const peak = poissonTerm(mode, mean) ** alpha;
  const negligible = peak * Number.EPSILON;
  let total = peak;
  let term = peak;
  for (let count = mode + 1; term > negligible; count++) {
    term *= (mean / count) ** alpha;
    total += term;
  }
  term = peak;
  for (let count = mode; count > 0 && term > negligible; count--) {
    term *= (count / mean) ** alpha;
    total += term;
  }
  return total;
}

/** The Poisson distribution of one row. */
export class Poisson extends Printable {
  readonly mean: number;
  readonly std: number;

  constructor(mean: number) {
    super();
    this.mean = mean;
    this.std = Math.sqrt(mean);
  }

  /** The probability of exactly `x`. */
  pdf(x: number): number {
    return mass(x, this.mean);
  }

  /** The probability of a count no greater than `x`. */
  cdf(x: number): number {
    return cumulative(x, this.mean);
  }

  /** The least count whose `cdf` reaches `p`. */
  quantile(p: number): number {
    checkProbability(p);
    return quantileOf(p, this.mean);
  }

  override toString(): string {
    return `Poisson(mean: ${formatNumber(this.mean)})`;
  }
}

/** A probabilistic prediction of a count: one Poisson distribution a row. */
export class PoissonVector extends NumericDistributionVector<Poisson> {
  readonly length: number;
  private readonly means: Float64Array;

  /** Copies one mean a row. */
  constructor(mean: ArrayLike<number>) {
    super();
    this.means = numberVector('PoissonVector', 'mean', mean);
    this.length = this.means.length;
    checkNotNegative('PoissonVector', 'mean', this.means);
  }

  protected elementAt(i: number): Poisson {
    return new Poisson(this.means[i]);
  }

  protected title(): string {
    return `PoissonVector of ${plural(this.length, 'row')}`;
  }

  take(rows: Rows): PoissonVector {
    return new PoissonVector(gatherNumbers(this.means, rows));
  }

  /** Each row's most likely count; of two equally likely ones, the greater. */
  mode(): Float64Array {
    return this.means.map(Math.floor);
  }

  mean(): Float64Array {
    return this.means.slice();
  }

  std(): Float64Array {
    return this.means.map(Math.sqrt);
  }

  quantile(p: number): Float64Array {
    checkProbability(p);
    return this.means.map((mean) => quantileOf(p, mean));
  }

  pdf(x: number | ArrayLike<number>): Float64Array {
    const points = oneForEachRow('pdf', 'x', x, this.length);
    return points.map((point, row) => mass(point, this.means[row]));
  }

  cdf(x: number | ArrayLike<number>): Float64Array {
    const points = oneForEachRow('cdf', 'x', x, this.length);
    return points.map((point, row) => cumulative(point, this.means[row]));
  }

  powerIntegral(alpha: number): Float64Array {
    checkPower(alpha);
    return this.means.map((mean) => powerSum(alpha, mean));
  }

  static {
    portableClass(this, 'PoissonVector', {
      pack: (vector) => ({ mean: vector.means }),
      unpack: ({ mean }) => new PoissonVector(mean),
    });
  }
}
