import type { Rows } from '../data/rows/rows.js';
import { sum } from '../numerics/statistics/statistics.js';
import { portableClass } from '../support/codec.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { checkPower, checkProbability, numberVector, oneForEachRow } from './arguments.js';
import { NumericDistributionVector } from './distribution-vector.js';
import { Mixture } from './mixture.js';
import { NormalVector } from './normal.js';
import { PoissonVector } from './poisson.js';

const NAME = 'MixtureVector';

interface Share {
  readonly vector: NormalVector | PoissonVector;
  readonly weight: number;
}

/** Whether these numbers can be scaled to probabilities. */
export function areShares(weights: ArrayLike<number>): boolean {
  return Array.from(weights).every((w) => Number.isFinite(w) && w >= 0) && sum(weights) > 0;
}

function checkAlike(vectors: readonly Share['vector'][]): void {
  const family = vectors[0] instanceof PoissonVector ? PoissonVector : NormalVector;
  if (!vectors.every((vector) => vector instanceof family && vector.length === vectors[0].length)) {
    const wanted = 'of one length, and all normal or all Poisson';
    throw invalidOption(NAME, 'components', wanted, vectors);
  }
}

/** A probabilistic prediction of a number: for each row, a weighted average of distributions. */
export class MixtureVector extends NumericDistributionVector<Mixture> {
  readonly length: number;
  private readonly components: readonly Share['vector'][];
  private readonly weights: readonly number[];

  /** Mixes predictions of the same rows. The weights, one a component, are scaled to add up to 1. */
  constructor(components: readonly NumericDistributionVector[], weights?: ArrayLike<number>) {
    super();
    if (!Array.isArray(components) || components.length === 0) {
      throw invalidOption(NAME, 'components', 'a list of one or more predictions', components);
    }
    const given = numberVector(NAME, 'weights', weights ?? components.map(() => 1));
    if (given.length !== components.length || !areShares(given)) {
      throw invalidOption(NAME, 'weights', 'one number ≥ 0 a component, not all 0', weights);
    }
    const total = sum(given);
    const shares = components
      .flatMap((vector, k) => MixtureVector.#flatten(vector, given[k] / total))
      .filter(({ weight }) => weight > 0);
    this.components = shares.map(({ vector }) => vector);
    this.weights = Object.freeze(shares.map(({ weight }) => weight));
    checkAlike(this.components);
    this.length = this.components[0].length;
  }

  static #flatten(vector: unknown, weight: number): Share[] {
    return vector instanceof MixtureVector
      ? vector.components.map((inner, k) => ({ vector: inner, weight: weight * vector.weights[k] }))
      : [{ vector: vector as Share['vector'], weight }];
  }

  protected elementAt(i: number): Mixture {
    return new Mixture(
      this.components.map((vector) => vector.at(i)!),
      this.weights,
    );
  }

  protected title(): string {
    return `MixtureVector of ${plural(this.length, 'row')}`;
  }

  take(rows: Rows): MixtureVector {
    return new MixtureVector(
      this.components.map((vector) => vector.take(rows)),
      this.weights,
    );
  }

  mode(): Float64Array {
    return this.#byRow((mixture) => mixture.mode());
  }

  mean(): Float64Array {
    return this.#byRow(({ mean }) => mean);
  }

  std(): Float64Array {
    return this.#byRow(({ std }) => std);
  }

  quantile(p: number): Float64Array {
    checkProbability(p);
    return this.#byRow((mixture) => mixture.quantile(p));
  }

  pdf(x: number | ArrayLike<number>): Float64Array {
    const points = oneForEachRow('pdf', 'x', x, this.length);
    return this.#byRow((mixture, row) => mixture.pdf(points[row]));
  }

  cdf(x: number | ArrayLike<number>): Float64Array {
    const points = oneForEachRow('cdf', 'x', x, this.length);
    return this.#byRow((mixture, row) => mixture.cdf(points[row]));
  }

  powerIntegral(alpha: number): Float64Array {
    checkPower(alpha);
    return this.#byRow((mixture) => mixture.powerIntegral(alpha));
  }

  #byRow(valueOf: (mixture: Mixture, row: number) => number): Float64Array {
    return new Float64Array(this.length).map((_, row) => valueOf(this.elementAt(row), row));
  }

  static {
    portableClass(this, 'MixtureVector', {
      pack: ({ components, weights }) => ({ components, weights }),
      // Scaling the weights again could change their last bits.
      unpack: ({ components, weights }) =>
        Object.assign<MixtureVector, object>(new MixtureVector(components, weights), { weights }),
    });
  }
}
