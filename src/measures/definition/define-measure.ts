import { BUNDLED_PACKAGES, LOCAL } from '../../core/packages.js';
import type { Params, Rule, Values } from '../../core/param.js';
import { defineStruct } from '../../core/struct.js';
import { clone, sameValue } from '../../core/walk.js';
import type { WeightOptions } from '../../data/rows/weights.js';
import { attachCodec, type Codec } from '../../support/codec.js';
import { formatValue, printAs } from '../../support/format.js';
import { checkOptionNames } from '../../support/options.js';
import { type Definition, measureValue, observationValues } from './apply.js';
import { checkMeasureDeclaration, type MeasureDeclaration, WEIGHT_OPTIONS } from './declaration.js';
import type { AnyMeasure, Measure, MeasureTraits } from './measure.js';
import { appliesToClasses } from './pairs.js';

type Options = Record<string, unknown>;

/** What a measure shares with its variants of other options. */
interface Family {
  readonly definition: Definition;
  readonly traits: MeasureTraits;
  readonly codec?: Codec<AnyMeasure, Options>;
  /** Without a codec, `sameValue` goes by identity, so equal options must give the same measure. */
  readonly variants: AnyMeasure[];
  /** These options, checked and copied, with defaults for the rest. */
  complete(options: Options): Options;
}

const FAMILY = Symbol('mlts.measure');
const ownMeasures = new Map<string, AnyMeasure>();

function familyOf(value: unknown): Family | undefined {
  return (value as { [FAMILY]?: Family } | null | undefined)?.[FAMILY];
}

/** Whether `value` is a measure. */
export function isMeasure(value: unknown): value is AnyMeasure {
  return familyOf(value) !== undefined;
}

/** Measures, as the value of an option. */
export const aMeasure: Rule<AnyMeasure> = {
  type: 'a measure, such as rms or auc (defineMeasure makes one of a function)',
  accepts: isMeasure,
};

/** The declarations of a measure's options. */
export function paramsOf(measure: AnyMeasure): Params {
  return familyOf(measure)?.definition.params ?? {};
}

/** What a measure was declared with. */
export function definitionOf(measure: AnyMeasure): Definition {
  return familyOf(measure)!.definition;
}

/** The measures that users have defined; of several with one name, the last. */
export function usersMeasures(): AnyMeasure[] {
  return [...ownMeasures.values()];
}

/** Whether a measure takes decision scores in place of probabilities. */
export function takesScores(measure: unknown): boolean {
  return familyOf(measure)?.definition.takesScores ?? false;
}

function traitsOf(declaration: MeasureDeclaration): MeasureTraits {
  const { name, doc, orientation, predictionKind, target } = declaration;
  const supportsWeights = declaration.supportsWeights ?? !declaration.compute;
  return {
    name,
    doc,
    keywords: declaration.keywords ?? [],
    orientation,
    aggregation: declaration.aggregation ?? 'mean',
    predictionKind,
    target,
    supportsWeights,
    supportsClassWeights: supportsWeights && appliesToClasses(target),
  };
}

function formatMeasure({ name, params = {} }: Definition, options: Options): string {
  const changed = Object.keys(params)
    .filter((key) => !sameValue(options[key], params[key].default))
    .map((key) => `${key}: ${formatValue(options[key])}`);
  return changed.length > 0 ? `${name}(${changed.join(', ')})` : name;
}

function makeMeasure(family: Family, given: Options): AnyMeasure {
  const { definition, traits, codec } = family;
  const options = family.complete(given);
  const known = family.variants.find((variant) => sameValue(variant.options, options));
  if (known) {
    return known;
  }
  const names = Object.keys(options);
  const changed = (changes: Options): Options => {
    const defined = Object.entries(changes).filter(([, value]) => value !== undefined);
    return defined.length > 0
      ? family.complete({ ...options, ...Object.fromEntries(defined) })
      : options;
  };
  const measure = (yhat: unknown, y: unknown, extra: WeightOptions = {}): unknown => {
    checkOptionNames(traits.name, extra, [...names, ...WEIGHT_OPTIONS]);
    const { weights, classWeights, ...changes } = extra;
    return measureValue(definition, changed(changes), yhat, y, { weights, classWeights });
  };
  const text = (): string => formatMeasure(definition, options);
  Object.defineProperty(measure, 'name', { writable: true });
  Object.assign(printAs(measure, text), traits, {
    options,
    toJSON: text,
    with(changes: Options): AnyMeasure {
      checkOptionNames(traits.name, changes, names);
      return makeMeasure(family, changed(changes));
    },
    perObservation: definition.compute
      ? undefined
      : (yhat: unknown, y: unknown) => observationValues(definition, options, yhat, y),
  });
  if (codec) {
    attachCodec(measure, codec);
  } else {
    family.variants.push(measure as AnyMeasure);
  }
  Object.defineProperty(measure, FAMILY, { value: family });
  return Object.freeze(measure) as AnyMeasure;
}

/**
 * Makes a measure out of a function of one row, which gives it `perObservation`, weights and
 * aggregation, or out of a function of the whole vectors.
 */
export function defineMeasure<
  Tag extends string,
  Kind extends MeasureTraits['predictionKind'],
  P extends Params = Record<never, never>,
  Value = number,
>(declaration: MeasureDeclaration<P, Tag, Kind, Value>): Measure<Value, Values<P>>;
export function defineMeasure(declaration: MeasureDeclaration): AnyMeasure {
  checkMeasureDeclaration(declaration);
  const { name, params = {}, validate, package: owner = LOCAL } = declaration;
  const Checked = defineStruct({ name, params, validate });
  const traits = traitsOf(declaration);
  const codec: Codec<AnyMeasure, Options> = {
    id: `${owner.name}/${name}`,
    bundled: true,
    pack: (measure) => ({ ...measure.options }),
    unpack: (options) =>
      sameValue(options, measure.options) ? measure : makeMeasure(family, options),
  };
  const family: Family = {
    definition: { ...declaration, ...traits },
    traits,
    codec: BUNDLED_PACKAGES.includes(owner) ? codec : undefined,
    variants: [],
    complete: (options) => Object.freeze(clone({ ...new Checked(options) })),
  };
  const measure = makeMeasure(family, {});
  if (!family.codec) {
    ownMeasures.set(codec.id, measure);
  }
  return measure;
}
