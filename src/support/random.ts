// @ts-expect-error Only the package's index has types, and it brings six more generators.
import untypedAlea from 'seedrandom/lib/alea.js';

const alea = untypedAlea as (seed: string) => () => number;

/** What `rng` options take. The same seed gives the same numbers on every thread and machine. */
export type Seed = number | string;

/** The seed of whatever is not given one. */
export const DEFAULT_SEED = 0;

/** Whether `value` can serve as a seed. */
export function isSeed(value: unknown): value is Seed {
  return typeof value === 'string' || Number.isFinite(value);
}

/** The seed of an independent stream, such as `deriveSeed(rng, 'tree', 7)`. */
export function deriveSeed(seed: Seed, ...path: readonly Seed[]): string {
  return [seed, ...path].join('/');
}

/** A seeded stream of random numbers. */
export class Random {
  /** A uniform number in [0, 1). */
  readonly uniform: () => number;

  /** Each `path` under one seed is its own stream, unrelated to the others. */
  constructor(seed: Seed, ...path: readonly Seed[]) {
    this.uniform = alea(deriveSeed(seed, ...path));
  }

  /** A uniform integer from 0 to `bound` − 1. */
  integer(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  /** A standard normal number, by the Box-Muller transform. */
  normal(): number {
    const radius = Math.sqrt(-2 * Math.log(1 - this.uniform()));
    return radius * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Shuffles `items` in place, and returns them. */
  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }

  /** The integers below `n` in random order. */
  permutation(n: number): Int32Array {
    return this.shuffle(Int32Array.from({ length: n }, (_, i) => i));
  }

  /** `count` different integers below `n`, in random order. */
  sample(n: number, count: number): Int32Array {
    return this.permutation(n).slice(0, count);
  }
}
