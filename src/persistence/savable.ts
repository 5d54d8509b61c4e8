// Decides what of a fit goes into a file, what gets a placeholder, and what blocks saving.
import { TASK_PREFIX } from '../core/context.js';
import { BUNDLED_PACKAGES } from '../core/packages.js';
import type { Param } from '../core/param.js';
import { Placeholder } from '../core/placeholder.js';
import { paramOf, type StructInfo, structInfoOf } from '../core/struct-info.js';
import { declarationOf, isModel } from '../core/traits.js';
import { type Fit, isFit } from '../machines/fit.js';
import { attachCodec, type Codec, codecOf } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { cached, isDate, isPlainObject, isTypedArray } from '../support/values.js';
import { FUNCTION_ID, MAX_DEPTH, tooLarge } from './format.js';
import type { NamedFunctions } from './functions.js';

const PER_ROW = 'data on the training rows';

/** Where the walk stands. */
interface Place {
  readonly parent?: Place;
  readonly key: string;
  readonly depth: number;
  /** Whether what cannot be saved here gets a placeholder. */
  readonly inReport: boolean;
  /** The structs of the model around it. Only within a model does it matter which are one object. */
  readonly structs?: Map<object, object>;
}

/** Thrown at a value that cannot be saved, for the nearest place that can do without it to catch. */
class Obstacle extends Error {
  readonly value: unknown;
  readonly place: Place;

  constructor(value: unknown, place: Place) {
    super();
    this.value = value;
    this.place = place;
  }
}

function inside(parent: Place, key: string, inReport = parent.inReport): Place {
  return { parent, key, depth: parent.depth + 1, inReport, structs: parent.structs };
}

function keysTo(place: Place): string[] {
  return place.parent ? [...keysTo(place.parent), place.key] : [];
}

/** A value that packs as a part with this id and state. */
function partOf(id: string, state: unknown): object {
  const part = {};
  attachCodec(part, { id, bundled: false, pack: () => state, unpack: () => part });
  return part;
}

/** Whether a reader can get this codec: it is ours, or that of a model that a user can register. */
function isLoadable(value: unknown, { id, bundled }: Codec): boolean {
  const claimsToBeOurs = BUNDLED_PACKAGES.some(({ name }) => id.startsWith(`${name}/`));
  return bundled ? !id.startsWith(TASK_PREFIX) : isModel(value) && !claimsToBeOurs;
}

/** What a live value is called. Its content, which may be data or a secret, stays out of the file. */
function describe(value: unknown): string {
  if (typeof value !== 'object' || value === null) {
    return formatValue(value);
  }
  return isPlainObject(value) ? 'an object' : `a ${value.constructor?.name || 'nameless object'}`;
}

function placeholderFor(value: unknown, obstacle: unknown): Placeholder {
  if (value === obstacle) {
    return new Placeholder(describe(value), typeof value === 'function' ? value : {});
  }
  const holder = Array.isArray(value) ? 'a list' : describe(value);
  return new Placeholder(`${holder} with ${describe(obstacle)}`);
}

function refusal({ value, place }: Obstacle): MltsError {
  const start = `Cannot save '${keysTo(place).join('.')}': it is ${describe(value)}`;
  if (typeof value === 'function') {
    const name = /^[A-Za-z_]\w*$/.test(place.key) ? place.key : 'name';
    const message =
      `${start}, which prediction needs, and a file holds no code. Pass { functions: { ${name}: ` +
      `theFunction } } when you save, and again when you load.`;
    return new MltsError('NOT_PORTABLE', message);
  }
  const fix = isModel(value)
    ? 'Declare the model with defineModel, not as a subclass, in a package of your own.'
    : 'Keep to objects, arrays and typed arrays, or declare the option trainingOnly if it is.';
  return new MltsError('NOT_PORTABLE', `${start}, which is not data. ${fix}`);
}

function perRowEntries({ model, report }: Fit): unknown[] {
  const { perRowReport = [] } = declarationOf(model);
  const entries = isPlainObject(report) ? perRowReport.map((key) => report[key]) : [];
  return entries.filter((entry) => Object(entry) === entry);
}

class Preparer {
  readonly #names: Map<unknown, string>;
  /** Known by identity, since a wrapper repeats the reports of its fits in its own. */
  readonly #perRow = new Set<unknown>();

  constructor(functions: NamedFunctions) {
    this.#names = new Map(Object.entries(functions).map(([name, fn]) => [fn, name]));
  }

  visit(value: unknown, place: Place): unknown {
    if (place.inReport && this.#perRow.has(value)) {
      return new Placeholder(PER_ROW);
    }
    const isPrimitive = Object(value) !== value && typeof value !== 'symbol';
    if (isPrimitive || isTypedArray(value) || isDate(value)) {
      return value;
    }
    if (place.depth > MAX_DEPTH) {
      const start = keysTo(place).slice(0, 3).join('.');
      throw tooLarge(`'${start}' holds itself, or nests deeper than ${MAX_DEPTH} levels`);
    }
    return place.inReport ? this.#optional(value, place) : this.#required(value, place);
  }

  #optional(value: unknown, place: Place): unknown {
    try {
      return this.#required(value, place);
    } catch (error) {
      if (error instanceof Obstacle) {
        return placeholderFor(value, error.value);
      }
      throw error;
    }
  }

  #required(value: unknown, place: Place): unknown {
    const codec = codecOf(value);
    if (codec && isLoadable(value, codec)) {
      return this.#part(value as object, codec, place);
    }
    if (this.#names.has(value)) {
      return partOf(FUNCTION_ID, this.#names.get(value));
    }
    if (Array.isArray(value)) {
      return Array.from(value, (item: unknown, i) => this.visit(item, inside(place, String(i))));
    }
    if (codec || !isPlainObject(value)) {
      throw new Obstacle(value, place);
    }
    // Wrappers keep fits, each with a report of its own.
    const hasReport = isFit(value);
    if (hasReport) {
      perRowEntries(value).forEach((entry) => this.#perRow.add(entry));
    }
    return mapFields(value, (key, field) =>
      this.visit(field, inside(place, key, place.inReport || (hasReport && key === 'report'))),
    );
  }

  #part(value: object, codec: Codec, place: Place): object {
    const info = structInfoOf(value);
    if (!info) {
      return partOf(codec.id, this.visit(codec.pack(value), place));
    }
    const structs = place.structs ?? new Map<object, object>();
    const own = { ...place, inReport: false, structs };
    return cached(structs, value, () => partOf(codec.id, this.#options(value, info, own)));
  }

  #options(struct: object, info: StructInfo, place: Place): object {
    return mapFields(struct, (name, value) =>
      this.#option(value, paramOf(info, name), inside(place, name)),
    );
  }

  #option(value: unknown, declared: Param | undefined, place: Place): unknown {
    if (declared?.isPerRow?.(value)) {
      return new Placeholder(PER_ROW);
    }
    const mayBeLeftOut = declared?.trainingOnly && Object(value) === value;
    const isLeaf = isTypedArray(value) || isDate(value);
    return mayBeLeftOut && !isLeaf ? this.#optional(value, place) : this.visit(value, place);
  }
}

function mapFields(holder: object, change: (key: string, value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(holder).map(([key, item]) => [key, change(key, item)]));
}

/** What `pack` should be given to make a file of this fit. Throws if prediction needs live code. */
export function savable(fit: Fit, functions: NamedFunctions): unknown {
  const { model, fitted, report, input, target, output } = fit;
  const root = { model, fitted, report, input, target, output };
  try {
    return new Preparer(functions).visit(root, { key: '', depth: 0, inReport: false });
  } catch (error) {
    throw error instanceof Obstacle ? refusal(error) : error;
  }
}
