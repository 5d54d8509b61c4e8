import { gatherNumbers, type Rows } from '../data/rows/rows.js';
import { normalCdf, normalPdf, normalQuantile } from '../numerics/statistics/special.js';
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

function density(deviation: number, std: number): number {
  if (std === 0 && !Number.isNaN(deviation)) {
    return deviation === 0 ? Infinity : 0;
  }
  return normalPdf(deviation / std) / std;
}

function cumulative(deviation: number, std: number): number {
  return std === 0 && deviation === 0 ? 1 : normalCdf(deviation / std);
}

function unstandardized(z: number, mean: number, std: number): number {
  return std === 0 ? mean : mean + std * z;
}

/** The normal distribution of one row. With a `std` of 0, all its mass is at the mean. */
export class Normal extends Printable {
  readonly mean: number;
  readonly std: number;

  constructor(mean: number, std: number) {
    super();
    this.mean = mean;
    this.std = std;
  }

  /** The density at `x`. */
  pdf(x: number): number {
    return density(x - this.mean, this.std);
  }

  /** The probability of a value no greater than `x`. */
  cdf(x: number): number {
    return cumulative(x - this.mean, this.std);
  }

  /** The value below which lies the share `p`. */
  quantile(p: number): number {
    checkProbability(p);
    return unstandardized(normalQuantile(p), this.mean, this.std);
  }

  override toString(): string {
    return `Normal(mean: ${formatNumber(this.mean)}, std: ${formatNumber(this.std)})`;
  }
}

/** A probabilistic prediction of a real number: one normal distribution a row. */
export class NormalVector extends NumericDistributionVector<Normal> {
  readonly length: number;
  private readonly means: Float64Array;
  private readonly stds: Float64Array;

  /** Copies one mean a row, and one standard deviation for all rows or one a row. */
  constructor(mean: ArrayLike<number>, std: number | ArrayLike<number>) {
    super();
    this.means = numberVector('NormalVector', 'mean', mean);
    this.length = this.means.length;
    const stds = oneForEachRow('NormalVector', 'std', std, this.length);
    checkNotNegative('NormalVector', 'std', stds);
    // −0 passes the check, and would flip the sign of a quotient.
    this.stds = stds.map(Math.abs);
  }

  protected elementAt(i: number): Normal {
    return new Normal(this.means[i], this.stds[i]);
  }

  protected title(): string {
    return `NormalVector of ${plural(this.length, 'row')}`;
  }

  take(rows: Rows): NormalVector {
    return new NormalVector(gatherNumbers(this.means, rows), gatherNumbers(this.stds, rows));
  }

  mode(): Float64Array {
    return this.mean();
  }

  mean(): Float64Array {
    return this.means.slice();
  }

  std(): Float64Array {
    return this.stds.slice();
  }

  quantile(p: number): Float64Array {
    checkProbability(p);
    const z = normalQuantile(p);
    return this.means.map((mean, row) => unstandardized(z, mean, this.stds[row]));
  }

  pdf(x: number | ArrayLike<number>): Float64Array {
    const points = oneForEachRow('pdf', 'x', x, this.length);
    return points.map((point, row) => density(point - this.means[row], this.stds[row]));
  }

  cdf(x: number | ArrayLike<number>): Float64Array {
    const points = oneForEachRow('cdf', 'x', x, this.length);
    return points.map((point, row) => cumulative(point - this.means[row], this.stds[row]));
  }

  powerIntegral(alpha: number): Float64Array {
    checkPower(alpha);
    return this.stds.map((std) => (normalPdf(0) / std) ** (alpha - 1) / Math.sqrt(alpha));
  }

  static {
    portableClass(this, 'NormalVector', {
      pack: (vector) => ({ mean: vector.means, std: vector.stds }),
      unpack: ({ mean, std }) => new NormalVector(mean, std),
    });
  }
}
