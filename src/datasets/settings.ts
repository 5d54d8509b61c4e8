import { checkOptionNames, invalidOption } from '../support/options.js';
import { DEFAULT_SEED, isSeed, type Seed } from '../support/random.js';

/** The options of every generator. */
export interface GeneratorOptions {
  /** The number of rows. */
  readonly n?: number;
  readonly rng?: Seed;
}

/** An option's default, what it must be in words, and the test of that. */
export type Setting<T> = readonly [fallback: T, wanted: string, accepts: (value: T) => boolean];

/** Whether `value` is a whole number above 0. */
export function isSize(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 1;
}

/** Whether `value` is a finite number that is not negative. */
export function isSpread(value: unknown): value is number {
  return Number.isFinite(value) && (value as number) >= 0;
}

/** The kinds of option that generators share. */
export const setting = {
  size: (fallback: number): Setting<number> => [fallback, 'a whole number ≥ 1', isSize],
  spread: (fallback: number): Setting<number> => [fallback, 'a number ≥ 0', isSpread],
  number: (fallback: number): Setting<number> => [fallback, 'a number', Number.isFinite],
  share: (): Setting<number> => [0, 'a number from 0 to 1', (x) => isSpread(x) && x <= 1],
  flag: (fallback: boolean): Setting<boolean> => [
    fallback,
    'true or false',
    (x) => typeof x === 'boolean',
  ],
  seed: (): Setting<Seed> => [DEFAULT_SEED, 'a number or a string', isSeed],
};

/** `options`, checked and completed with their defaults. */
export function readSettings<Options extends object>(
  owner: string,
  options: Options,
  settings: { [Name in keyof Options & string]: Setting<NonNullable<Options[Name]>> },
): Required<Options> {
  const names = Object.keys(settings) as (keyof Options & string)[];
  checkOptionNames(owner, options, names);
  const entries = names.map((name) => {
    const [fallback, wanted, accepts] = settings[name];
    const value = options[name] ?? fallback;
    if (!accepts(value)) {
      throw invalidOption(owner, name, wanted, value);
    }
    return [name, value];
  });
  return Object.fromEntries(entries) as Required<Options>;
}
