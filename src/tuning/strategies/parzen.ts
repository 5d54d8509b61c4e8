import {
  logSumExp,
  normalCdf,
  normalPdf,
  normalQuantile,
} from '../../numerics/statistics/special.js';
import { standardDeviation, sum } from '../../numerics/statistics/statistics.js';
import type { Random } from '../../support/random.js';
import { drawnIndex } from '../ranges/priors.js';
import { isNominal } from '../ranges/range.js';
import type { Axis } from '../ranges/spacing.js';

/** A point of the unit cube, in which the prior of every range is uniform. */
export type Point = readonly number[];

/** A bump on [0, 1] around one coordinate of one point. */
interface Kernel {
  draw(random: Random): number;
  logDensity(u: number): number;
}

const FLAT: Kernel = { draw: (random) => random.uniform(), logDensity: () => 0 };
const BELOW_ONE = 1 - Number.EPSILON;
const LOG_PEAK = Math.log(normalPdf(0));

function normalKernel(centre: number, width: number): Kernel {
  const below = normalCdf(-centre / width);
  const mass = normalCdf((1 - centre) / width) - below;
  const logHeight = LOG_PEAK - Math.log(width * mass);
  return {
    draw(random) {
      const u = centre + width * normalQuantile(below + mass * random.uniform());
      return Math.min(BELOW_ONE, Math.max(0, u));
    },
    logDensity: (u) => logHeight - 0.5 * ((u - centre) / width) ** 2,
  };
}

/** Listed values have no order: it keeps the centre's value, or with the chance `leak` draws anew. */
function nominalKernel(axis: Axis, centre: number, leak: number): Kernel | undefined {
  const [range] = axis.ranges;
  if (axis.ranges.length > 1 || !isNominal(range)) {
    return undefined;
  }
  const index = drawnIndex(range, centre);
  const chance = range.probabilities?.[index] ?? 1 / range.values.length;
  return {
    draw: (random) => (random.uniform() < leak ? random.uniform() : centre),
    logDensity: (u) => Math.log(leak + (drawnIndex(range, u) === index ? (1 - leak) / chance : 0)),
  };
}

/** Scott's rule, with a floor that sinks as the search goes on, so that it does not settle early. */
function bandwidth(values: readonly number[], nAxes: number, nSeen: number): number {
  const spread = values.length > 1 ? standardDeviation(values) : 0;
  return Math.max(spread * values.length ** (-1 / (nAxes + 4)) * 0.7, 0.6 / nSeen ** 0.6);
}

/** A mixture of the prior and one bump at each point. A bump spans all axes, so it keeps interactions. */
export class ParzenDensity {
  readonly #components: readonly (readonly Kernel[])[];
  readonly #weights: readonly number[];

  /** `weights` average 1, which is also the weight of the prior. */
  constructor(
    axes: readonly Axis[],
    points: readonly Point[],
    weights: readonly number[],
    nSeen: number,
  ) {
    const widths = axes.map((_, j) =>
      bandwidth(
        points.map((point) => point[j]),
        axes.length,
        nSeen,
      ),
    );
    const leak = Math.max(0.2, 1 / (1 + points.length));
    const bump = (point: Point): Kernel[] =>
      axes.map(
        (axis, j) => nominalKernel(axis, point[j], leak) ?? normalKernel(point[j], widths[j]),
      );
    const total = sum(weights) + 1;
    this.#components = [...points.map(bump), axes.map(() => FLAT)];
    this.#weights = [...weights, 1].map((weight) => weight / total);
  }

  draw(random: Random): Point {
    let rest = random.uniform();
    const index = this.#weights.findIndex((weight) => (rest -= weight) < 0);
    return this.#components.at(index)!.map((kernel) => kernel.draw(random));
  }

  logDensity(point: Point): number {
    const terms = this.#components.map((kernels, i) =>
      kernels.reduce(
        (total, kernel, j) => total + kernel.logDensity(point[j]),
        Math.log(this.#weights[i]),
      ),
    );
    return logSumExp(terms);
  }
}
