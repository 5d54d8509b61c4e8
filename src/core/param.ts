import { formatValue } from '../support/format.js';
import { DEFAULT_SEED, isSeed, type Seed } from '../support/random.js';
import { type Acceleration, ACCELERATION_TYPE, isAcceleration } from './context.js';

/** The values that tuning tries for a parameter when it is given no ranges. */
export type TuningHint =
  | { readonly lower: number; readonly upper: number; readonly scale?: 'linear' | 'log' }
  | { readonly values: readonly unknown[] };

/**
 * What mlts itself does with an option. `'learningRate'`: controls may schedule it. `'unseenLevels'`:
 * unless it is `'error'`, the model handles unseen levels. `'groups'`: as text, it names a column of groups.
 */
export type ParamRole = 'learningRate' | 'unseenLevels' | 'groups';

/** The declaration of one option. Build it with {@link param}. */
export interface Param<T = unknown, Required extends boolean = boolean> {
  readonly kind: 'number' | 'integer' | 'choice' | 'seed' | 'acceleration' | 'other';
  /** The allowed values, in words that can follow "must be". */
  readonly type: string;
  readonly doc: string;
  readonly required: Required;
  readonly default: T;
  readonly tune?: TuningHint;
  readonly role?: ParamRole;
  /** Whether only training uses it, so that a saved machine can do without it. */
  readonly trainingOnly: boolean;
  accepts(value: unknown): boolean;
  /** Whether this value says something of each row. That is training data, which is not saved. */
  isPerRow?(value: unknown): boolean;
}

/** Declarations by option name. */
export type Params = Readonly<Record<string, Param>>;

/** The fields of an instance with these declarations. */
export type Values<P extends Params> = { -readonly [K in keyof P]: P[K]['default'] };

type RequiredKeys<P extends Params> = {
  [K in keyof P]: P[K]['required'] extends true ? K : never;
}[keyof P];

/** What the constructor takes for these declarations. */
export type Options<P extends Params> = Partial<Values<P>> & Pick<Values<P>, RequiredKeys<P>>;

/** The constructor's arguments: the options can be left out unless one is required. */
export type OptionsArgument<P extends Params> = [RequiredKeys<P>] extends [never]
  ? [options?: Partial<Values<P>>]
  : [options: Options<P>];

/** What every declaration says. With no `default` the option is required. */
export interface ParamSpec<T> {
  readonly doc: string;
  readonly default?: T | null;
  /** Whether null is allowed too. A default of null implies it. */
  readonly nullable?: boolean;
  readonly tune?: TuningHint;
  readonly role?: ParamRole;
  readonly trainingOnly?: boolean;
}

/** Bounds of a number: `min` and `max` are allowed, `above` and `below` are not. */
export interface NumberSpec extends ParamSpec<number> {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  /** Whether `Infinity` is allowed, to mean "no limit". A default of `Infinity` implies it. */
  readonly unlimited?: boolean;
}

/** The {@link Param} that `Spec` declares for values of type `T`. */
export type ParamOf<T, Spec> = Param<
  Spec extends { default: null } | { nullable: true } ? T | null : T,
  Spec extends { default: unknown } ? false : true
>;

/** A test of values, with the words for what passes it. */
export interface Rule<T> {
  readonly type: string;
  accepts(value: unknown): value is T;
  /** Whether this value says something of each row. Such an option is `trainingOnly`. */
  isPerRow?(value: unknown): boolean;
}

function declare<T, Spec extends ParamSpec<unknown>>(
  kind: Param['kind'],
  spec: Spec,
  type: string,
  accepts: (value: unknown) => boolean,
): ParamOf<T, Spec> {
  const nullable = spec.nullable === true || spec.default === null;
  const declared: Param = {
    kind,
    type: nullable ? `${type}, or null` : type,
    doc: spec.doc,
    required: spec.default === undefined,
    default: spec.default,
    tune: spec.tune,
    role: spec.role,
    trainingOnly: spec.trainingOnly ?? false,
    accepts: (value) => (value === null ? nullable : accepts(value)),
  };
  return declared as ParamOf<T, Spec>;
}

function describeBounds(noun: string, spec: NumberSpec, unlimited: boolean): string {
  const signs = { '≥': spec.min, '>': spec.above, '≤': spec.max, '<': spec.below };
  const bounds = Object.entries(signs)
    .filter(([, bound]) => bound !== undefined)
    .map(([sign, bound]) => ` ${sign} ${bound}`);
  return noun + bounds.join(' and') + (unlimited ? ', or Infinity' : '');
}

function numeric<Spec extends NumberSpec>(
  kind: 'number' | 'integer',
  spec: Spec,
): ParamOf<number, Spec> {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = spec;
  const unlimited = spec.unlimited ?? spec.default === Infinity;
  const isOfKind = kind === 'integer' ? Number.isInteger : Number.isFinite;
  const inBounds = (x: number): boolean => x >= min && x <= max && x > above && x < below;
  const type = describeBounds(kind === 'integer' ? 'a whole number' : 'a number', spec, unlimited);
  return declare(kind, spec, type, (value) =>
    value === Infinity ? unlimited : isOfKind(value) && inBounds(value as number),
  );
}

/** Builders of option declarations, for the `params` of `defineModel` and `defineMeasure`. */
export const param = {
  /** A finite number. */
  number<const Spec extends NumberSpec>(spec: Spec): ParamOf<number, Spec> {
    return numeric('number', spec);
  },

  /** A whole number. */
  integer<const Spec extends NumberSpec>(spec: Spec): ParamOf<number, Spec> {
    return numeric('integer', spec);
  },

  /** `true` or `false`. */
  boolean<const Spec extends ParamSpec<boolean>>(spec: Spec): ParamOf<boolean, Spec> {
    return declare('choice', spec, 'true or false', (value) => typeof value === 'boolean');
  },

  /** Any text. */
  string<const Spec extends ParamSpec<string>>(spec: Spec): ParamOf<string, Spec> {
    return declare('other', spec, 'a string', (value) => typeof value === 'string');
  },

  /** One of the listed `values`. */
  choice<const Spec extends ParamSpec<unknown> & { readonly values: readonly unknown[] }>(
    spec: Spec,
  ): ParamOf<Spec['values'][number], Spec> {
    const type = `one of ${spec.values.map(formatValue).join(', ')}`;
    return declare('choice', spec, type, (value) => spec.values.includes(value));
  },

  /** The `rng` option. Ensembles give each member its own seed through it. */
  seed<const Spec extends Partial<ParamSpec<Seed>> = object>(
    spec?: Spec,
  ): ParamOf<Seed, Spec & { default: unknown }> {
    const filled = { doc: 'Seed of the random numbers.', default: DEFAULT_SEED, ...spec };
    const type = 'a seed (a number or a string)';
    return declare('seed', filled, type, isSeed) as ParamOf<Seed, Spec & { default: unknown }>;
  },

  /** The `acceleration` option. Unless it is `'auto'`, it overrides that of the call that trains. */
  acceleration(): Param<Acceleration, false> {
    const spec = { doc: 'Where parallel work runs.', default: 'auto', trainingOnly: true };
    return declare('acceleration', spec, ACCELERATION_TYPE, isAcceleration);
  },

  /** Whatever the rule's type guard accepts: a list, a function, another model. */
  of<T, const Spec extends ParamSpec<NoInfer<T>>>(rule: Rule<T>, spec: Spec): ParamOf<T, Spec> {
    const declared = declare<T, Spec>('other', spec, rule.type, rule.accepts);
    return rule.isPerRow ? { ...declared, trainingOnly: true, isPerRow: rule.isPerRow } : declared;
  },
};
