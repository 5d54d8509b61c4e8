import type { Model } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { type Param, param, type Rule } from '../../core/param.js';
import { paramAtPath } from '../../core/paths.js';
import { aNumber, listOf } from '../../core/rules.js';
import { defineStruct } from '../../core/struct.js';
import { declarationOf } from '../../core/traits.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { locateError, MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import type { OptionAt, OptionPath } from './range-types.js';
import { type Scale, SCALE_NAMES, signOf } from './scales.js';

/** A distribution, or a function that makes one draw from uniform numbers in [0, 1). */
export type Prior =
  { quantile(p: number): number; cdf(x: number): number } | ((uniform: () => number) => number);

/** An interval of numbers. With a bound left out, `origin` and `unit` are required. */
export interface NumericSpec {
  readonly lower?: number;
  readonly upper?: number;
  /** A typical value. */
  readonly origin?: number;
  /** A typical distance from `origin`. */
  readonly unit?: number;
  readonly scale?: Scale;
  /** Whether values are rounded. By default the option's declaration says. */
  readonly integer?: boolean;
  /** Its number of points in a grid, in place of the grid's own. */
  readonly resolution?: number;
  /** What random strategies draw from. It is cut to the bounds. */
  readonly prior?: Prior;
  readonly values?: never;
}

/** A list of values. */
export interface NominalSpec<T> {
  readonly values: readonly T[];
  /** The chance of each in random strategies. By default equal. */
  readonly probabilities?: readonly number[];
  readonly lower?: never;
  readonly upper?: never;
}

/** What {@link range} takes for an option of type `T`. */
export type RangeSpec<T> = NominalSpec<T> | (number extends T ? NumericSpec : never);

const NUMERIC_OPTIONS = [
  'lower',
  'upper',
  'origin',
  'unit',
  'scale',
  'integer',
  'resolution',
  'prior',
];
const PATH = param.string({ doc: 'The dotted path of the option.' });

const aBound: Rule<number> = {
  type: 'a number',
  accepts: (value): value is number => typeof value === 'number' && !Number.isNaN(value),
};

const aScale: Rule<Scale> = {
  type: `one of ${formatList(SCALE_NAMES)}, or a function`,
  accepts: (value): value is Scale =>
    typeof value === 'function' || SCALE_NAMES.some((name) => name === value),
};

const aPrior: Rule<Prior> = {
  type: 'a distribution with quantile and cdf, or a function (uniform) => number',
  accepts: (value): value is Prior =>
    typeof value === 'function' || ('quantile' in Object(value) && 'cdf' in Object(value)),
};

const aValue: Rule<unknown> = {
  type: 'a value of the option',
  accepts: (value): value is unknown => value !== undefined,
};

function formatRange(range: { readonly path: string }): string {
  const fields = Object.entries<unknown>(range)
    .filter(([key, value]) => key !== 'path' && value !== null && value !== false)
    .map(([key, value]) => `${key}: ${formatValue(value)}`);
  return `range(${formatValue(range.path)}, { ${fields.join(', ')} })`;
}

/** The numbers to try for one option. Make one with {@link range}. */
export const NumericRange = defineStruct({
  name: 'NumericRange',
  package: MLTS,
  params: {
    path: PATH,
    lower: param.of(aBound, { default: -Infinity, doc: 'The least value.' }),
    upper: param.of(aBound, { default: Infinity, doc: 'The greatest value.' }),
    origin: param.number({ default: null, doc: 'A typical value.' }),
    unit: param.number({ default: null, above: 0, doc: 'A typical distance from the origin.' }),
    scale: param.of(aScale, { default: 'linear', trainingOnly: true, doc: 'The spacing.' }),
    integer: param.boolean({ default: false, doc: 'Whether values are rounded.' }),
    resolution: param.integer({ default: null, min: 1, doc: 'Its number of points in a grid.' }),
    prior: param.of(aPrior, { default: null, trainingOnly: true, doc: 'What to draw from.' }),
  },
  validate({ lower, upper, origin, unit, scale }) {
    if (!(lower < upper)) {
      return `lower (${lower}) must be below upper (${upper}). For one value, give values.`;
    }
    if (!Number.isFinite(upper - lower) && (origin === null || unit === null)) {
      return 'a range with no lower or no upper bound needs origin and unit. Give them, or both bounds.';
    }
    if (origin !== null && !(origin > lower && origin < upper)) {
      return `origin (${origin}) must lie between lower (${lower}) and upper (${upper}).`;
    }
    const sign = signOf(scale);
    const side = sign > 0 ? 'above' : 'below';
    return sign !== 0 && !(sign * lower > 0 && sign * upper > 0)
      ? `the scale '${scale}' needs bounds ${side} 0, but they are ${lower} and ${upper}.`
      : undefined;
  },
  methods: {
    toString(): string {
      return formatRange(this);
    },
  },
});
/** An instance of {@link NumericRange}. */
export type NumericRange = InstanceType<typeof NumericRange>;

/** The listed values to try for one option. Make one with {@link range}. */
export const NominalRange = defineStruct({
  name: 'NominalRange',
  package: MLTS,
  params: {
    path: PATH,
    values: param.of(listOf(aValue, 1), { trainingOnly: true, doc: 'The values.' }),
    probabilities: param.of(listOf(aNumber), { default: null, doc: 'The chance of each.' }),
  },
  validate: ({ values, probabilities: p }) =>
    // A saved range may have lost values that were functions.
    Array.isArray(values) &&
    p &&
    (p.length !== values.length || p.some((x) => x < 0) || Math.abs(sum(p) - 1) > 1e-6)
      ? `probabilities must be ${values.length} numbers ≥ 0 that add up to 1, not ${formatValue(p)}.`
      : undefined,
  methods: {
    toString(): string {
      return formatRange(this);
    },
  },
});
/** An instance of {@link NominalRange}. */
export type NominalRange = InstanceType<typeof NominalRange>;

/** The values to try for one option. */
export type ParamRange = NumericRange | NominalRange;

/** For an option that holds a {@link ParamRange}. */
export const aRange: Rule<ParamRange> = {
  type: 'a range, made with range(model, path, { … })',
  accepts: (value): value is ParamRange =>
    value instanceof NumericRange || value instanceof NominalRange,
};

/** Whether a range lists its values. */
export function isNominal(range: ParamRange): range is NominalRange {
  return 'values' in range;
}

/** The option's value for a number between the bounds. */
export function optionValue({ scale, integer }: NumericRange, x: number): number {
  const scaled = typeof scale === 'function' ? scale(x) : x;
  // Adding 0 turns −0 into 0.
  return integer ? Math.round(scaled) + 0 : scaled;
}

function defaultScale({ lower = -Infinity, upper = Infinity }: NumericSpec): Scale {
  if (lower > 0 && upper === Infinity) {
    return 'log10';
  }
  return upper < 0 && lower === -Infinity ? 'log10minus' : 'linear';
}

/** An option such as `maxFeatures` takes both shares and counts: the bounds say which are meant. */
function isIntegerOption(declared: Param | undefined, { lower, upper }: NumericSpec): boolean {
  if (declared?.kind !== 'other') {
    return declared?.kind === 'integer' || declared?.kind === 'seed';
  }
  const bounds = [lower, upper].filter((bound): bound is number => Number.isFinite(bound));
  return bounds.every(Number.isInteger) && !declared.accepts(Math.max(...bounds) - 0.5);
}

/** The values that the option must accept for the range to make sense. */
function extremesOf(made: ParamRange): readonly unknown[] {
  if (isNominal(made)) {
    return made.values;
  }
  const bounds = [made.lower, made.upper].filter(Number.isFinite);
  if (typeof made.scale === 'function' || bounds.length === 0) {
    return (bounds.length > 0 ? bounds : [made.origin ?? 0]).map((x) => optionValue(made, x));
  }
  return bounds;
}

function buildRange(
  path: string,
  declared: Param | undefined,
  spec: RangeSpec<unknown>,
): ParamRange {
  if (spec.values !== undefined) {
    return new NominalRange({ path, ...spec });
  }
  const { scale = defaultScale(spec), integer = isIntegerOption(declared, spec) } = spec;
  if (!integer && declared?.kind === 'integer') {
    throw new MltsError('INVALID_OPTION', `It must be ${declared.type}. Leave out integer: false.`);
  }
  const made = new NumericRange({ path, ...spec, scale, integer });
  if (integer && !extremesOf(made).every(Number.isInteger)) {
    const message = `Its values are whole numbers, but the bounds are ${formatList(extremesOf(made))}.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return made;
}

/**
 * The values to try for the option of `model` at a dotted path: an interval `{ lower, upper }` or a
 * list `{ values }`. It throws if there is no such option, or if the option would refuse a value.
 */
export function range<M extends Model, const Path extends OptionPath<M>>(
  model: M,
  path: Path,
  spec: NoInfer<RangeSpec<OptionAt<M, Path>>>,
): ParamRange;
export function range(model: Model, path: string, spec: RangeSpec<unknown>): ParamRange {
  declarationOf(model);
  if (typeof path !== 'string') {
    throw invalidOption('range', 'the path', "a string such as 'model.maxDepth'", path);
  }
  const declared = paramAtPath(model, path);
  const owner = `The range of '${path}'`;
  checkOptionNames(
    owner,
    spec,
    spec?.values === undefined ? [...NUMERIC_OPTIONS, 'values'] : ['values', 'probabilities'],
  );
  let made: ParamRange;
  try {
    made = buildRange(path, declared, spec);
  } catch (error) {
    throw locateError(error, owner);
  }
  for (const value of extremesOf(made)) {
    if (declared && !declared.accepts(value)) {
      throw invalidOption(owner, 'each bound or value', declared.type, value);
    }
  }
  return made;
}
