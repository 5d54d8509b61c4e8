import { normalPdf } from '../numerics/statistics/special.js';
import { formatNumber, plural, Printable } from '../support/format.js';
import { checkPower, checkProbability } from './arguments.js';
import type { Normal } from './normal.js';
import { Poisson } from './poisson.js';

/** Five-point Gauss-Legendre quadrature on [−1, 1]. */
const QUADRATURE = [
  { node: -0.906179845938664, weight: 0.2369268850561891 },
  { node: -0.5384693101056831, weight: 0.4786286704993665 },
  { node: 0, weight: 0.5688888888888889 },
  { node: 0.5384693101056831, weight: 0.4786286704993665 },
  { node: 0.906179845938664, weight: 0.2369268850561891 },
];

/** Beyond so many standard deviations a component has no mass to speak of. */
const REACH = 10;

/** A small Poisson mean has a longer tail than its standard deviation suggests. */
const COUNT_MARGIN = 20;

type Component = Normal | Poisson;

/** The least point of (`low`, `high`] that passes a test which `low` fails. */
function bisect(low: number, high: number, whole: boolean, passes: (x: number) => boolean): number {
  for (;;) {
    const half = low / 2 + high / 2;
    const middle = whole ? Math.floor(half) : half;
    if (!(middle > low && middle < high)) {
      return high;
    }
    if (passes(middle)) {
      high = middle;
    } else {
      low = middle;
    }
  }
}

/** The distribution of one row that is a weighted average of normal, or of Poisson, distributions. */
export class Mixture extends Printable {
  readonly components: readonly Component[];
  /** They are positive, and add up to 1. */
  readonly weights: readonly number[];
  readonly mean: number;
  readonly std: number;

  /** @internal */
  constructor(components: readonly Component[], weights: readonly number[]) {
    super();
    this.components = components;
    this.weights = weights;
    this.mean = this.#average(({ mean }) => mean);
    this.std = Math.sqrt(this.#average(({ mean, std }) => std ** 2 + (mean - this.mean) ** 2));
  }

  /** The density or mass at `x`. */
  pdf(x: number): number {
    return this.#average((component) => component.pdf(x));
  }

  /** The probability of a value no greater than `x`. */
  cdf(x: number): number {
    return Math.min(
      1,
      this.#average((component) => component.cdf(x)),
    );
  }

  /** The least value whose `cdf` reaches `p`. */
  quantile(p: number): number {
    checkProbability(p);
    const bounds = this.components.map((component) => component.quantile(p));
    const low = Math.min(...bounds);
    const high = Math.max(...bounds);
    if (p === 1) {
      return high;
    }
    const reaches = (x: number): boolean => this.cdf(x) >= p;
    return reaches(low) ? low : bisect(low, high, this.#isDiscrete(), reaches);
  }

  /** The most likely value: the highest of its peaks. */
  mode(): number {
    if (!Number.isFinite(this.std)) {
      return NaN;
    }
    if (this.#isDiscrete()) {
      return highest(this.#grid(1), (x) => this.pdf(x));
    }
    const spikes = this.components.filter(({ std }) => std === 0).map(({ mean }) => mean);
    const massAt = (x: number): number =>
      this.#average(({ mean, std }) => Number(std === 0 && mean === x));
    return spikes.length > 0 ? highest(spikes, massAt) : highest(this.#peaks(), (x) => this.pdf(x));
  }

  /** @internal ∫p^α or Σp^α. */
  powerIntegral(alpha: number): number {
    checkPower(alpha);
    if (!Number.isFinite(this.std)) {
      return NaN;
    }
    if (this.#isDiscrete()) {
      return this.#grid(alpha).reduce((total, x) => total + this.pdf(x) ** alpha, 0);
    }
    if (alpha === 1) {
      return 1;
    }
    if (alpha > 1 && this.components.some(({ std }) => std === 0)) {
      return Infinity;
    }
    return alpha === 2 ? this.#squareIntegral() : this.#quadrature(alpha);
  }

  override toString(): string {
    const size = plural(this.components.length, 'component');
    return `Mixture(${size}, mean: ${formatNumber(this.mean)}, std: ${formatNumber(this.std)})`;
  }

  #isDiscrete(): boolean {
    return this.components[0] instanceof Poisson;
  }

  #average(valueOf: (component: Component) => number): number {
    let total = 0;
    for (let k = 0; k < this.components.length; k++) {
      total += this.weights[k] * valueOf(this.components[k]);
    }
    return total;
  }

  /** Rising points that are close wherever a component's p^α has mass, and skip the gaps. */
  #grid(alpha: number): number[] {
    const isDiscrete = this.#isDiscrete();
    const spans = this.components.map(({ mean, std }) => {
      const reach = (REACH * std + (isDiscrete ? COUNT_MARGIN : 0)) / Math.min(alpha, 1);
      const step = isDiscrete ? 1 : std / (4 * Math.sqrt(Math.max(alpha, 1)));
      const start = isDiscrete ? Math.max(0, Math.floor(mean - reach)) : mean - reach;
      return { start, end: mean + reach, step };
    });
    const points: number[] = [];
    let x = Math.min(...spans.map(({ start }) => start));
    while (x < Infinity) {
      points.push(x);
      let next = Infinity;
      for (const { start, end, step } of spans) {
        if (x < end) {
          const least = Math.abs(x) * Number.EPSILON;
          next = Math.min(next, x < start ? start : x + Math.max(step, least));
        }
      }
      x = next;
    }
    return points;
  }

  /** The means are among the candidates, for a component too narrow for the grid to resolve. */
  #peaks(): number[] {
    const falls = (x: number): boolean =>
      this.#average((part) => (part.pdf(x) * (part.mean - x)) / part.std ** 2) <= 0;
    const grid = this.#grid(1);
    const falling = grid.map(falls);
    const peaks = grid.flatMap((x, i) =>
      i > 0 && falling[i] && !falling[i - 1] ? bisect(grid[i - 1], x, false, falls) : [],
    );
    return [...this.components.map(({ mean }) => mean), ...peaks];
  }

  #squareIntegral(): number {
    return this.#average((a) =>
      this.#average((b) => {
        const spread = Math.sqrt(a.std ** 2 + b.std ** 2);
        return normalPdf((a.mean - b.mean) / spread) / spread;
      }),
    );
  }

  #quadrature(alpha: number): number {
    const grid = this.#grid(alpha);
    let total = 0;
    for (let i = 1; i < grid.length; i++) {
      const radius = (grid[i] - grid[i - 1]) / 2;
      for (const { node, weight } of QUADRATURE) {
        total += weight * radius * this.pdf(grid[i] + radius * (node - 1)) ** alpha;
      }
    }
    return total;
  }
}

/** The point of the greatest height; of equal ones, the last. */
function highest(points: readonly number[], heightAt: (x: number) => number): number {
  const heights = points.map(heightAt);
  return points[heights.lastIndexOf(heights.reduce((a, b) => Math.max(a, b)))];
}
