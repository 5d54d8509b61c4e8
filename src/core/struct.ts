import { type Codec, CODEC, registerCodec } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { formatValue, hang, Printable } from '../support/format.js';
import { invalidOption, unknownOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';
import { BUNDLED_PACKAGES, LOCAL } from './packages.js';
import type { OptionsArgument, Params, Values } from './param.js';
import { isPlaceholder } from './placeholder.js';
import { paramOf, STRUCT_INFO, type StructInfo, structInfoOf } from './struct-info.js';
import { children, clone, fcollect } from './walk.js';

/** The options of a struct, without its methods. */
export type FieldsOf<S> = Omit<S, 'with' | 'toString' | '~types' | '~methods' | MethodNames<S>>;

type MethodNames<S> = S extends { readonly '~methods'?: infer Names } ? Names & string : never;

/** A mutable record of declared options: a model, a resampling strategy, a control. */
export interface Struct {
  /** A deep copy with these options changed. */
  with(changes: Partial<FieldsOf<this>>): this;
  toString(): string;
}

const LINE_WIDTH = 80;

function formatField(value: unknown): string {
  if (Array.isArray(value) && value.some(structInfoOf)) {
    return enclose('[', value.map(formatField), ']', '');
  }
  return structInfoOf(value) ? String(value) : formatValue(value);
}

function enclose(open: string, items: readonly string[], close: string, pad: string): string {
  const line = `${open}${pad}${items.join(', ')}${pad}${close}`;
  if (line.length <= LINE_WIDTH && !line.includes('\n')) {
    return line;
  }
  return `${open}\n${items.map((item) => `  ${hang(item)},\n`).join('')}${close}`;
}

/** Checks the options of one struct, but not those of the structs inside it. */
export function checkFields(struct: object, info: StructInfo<Params, object>): void {
  const fields = struct as Record<string, unknown>;
  for (const name of new Set([...Object.keys(fields), ...Object.keys(info.params)])) {
    const declared = paramOf(info, name);
    if (!declared) {
      throw unknownOption(info.name, name, Object.keys(info.params));
    }
    const isLeftOut = declared.trainingOnly && isPlaceholder(fields[name]);
    if (!isLeftOut && !declared.accepts(fields[name])) {
      throw invalidOption(info.name, name, declared.type, fields[name]);
    }
  }
  // Options that involve one that a file left out are checked once it is set again.
  const problem = Object.values(fields).some(isPlaceholder) ? undefined : info.validate?.(struct);
  if (problem) {
    throw new MltsError('INVALID_OPTION', `${info.name}: ${problem}`);
  }
}

/** Checks the options of every struct in `value`, inner ones first. */
export function validateStructs(value: unknown): void {
  for (const part of fcollect(value).reverse()) {
    const info = structInfoOf(part);
    if (info) {
      checkFields(part, info);
    }
  }
}

/** Whether a field of the user's naming would hide a method, lose its place or break a path. */
function isUnusableName(struct: object, name: string): boolean {
  return (name in struct && !Object.hasOwn(struct, name)) || /^\d*$|\./.test(name);
}

function assignOptions(struct: object, options: unknown): void {
  const info = structInfoOf(struct) as StructInfo<Params, object>;
  if (!isPlainObject(options)) {
    throw invalidOption(info.name, 'the options', 'one object of names and values', options);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!paramOf(info, name)) {
      throw unknownOption(info.name, name, Object.keys(info.params));
    }
    if (isUnusableName(struct, name)) {
      const wanted = 'a word with no dot that is not the name of a method';
      throw invalidOption(info.name, 'each name', wanted, name);
    }
    if (value !== undefined || !Object.hasOwn(info.params, name)) {
      (struct as Record<string, unknown>)[name] = value;
    }
  }
  checkFields(struct, info);
}

class StructBase extends Printable {
  constructor(options: unknown = {}) {
    super();
    const { params } = structInfoOf(this) as StructInfo;
    for (const [name, declared] of Object.entries(params)) {
      (this as Record<string, unknown>)[name] = clone(declared.default);
    }
    assignOptions(this, options);
  }

  with(changes: object): this {
    const copy = clone(this);
    assignOptions(copy, changes);
    return copy;
  }

  override toString(): string {
    const { name } = structInfoOf(this) as StructInfo;
    const fields = children(this).map(([key, value]) => `${key}: ${formatField(value)}`);
    return fields.length > 0 ? enclose(`${name} {`, fields, '}', ' ') : `${name} {}`;
  }
}

/** The declaration of a struct type. */
export interface StructDeclaration<P extends Params, Methods> extends StructInfo<P, Values<P>> {
  /** An option that may be passed alone, as in `new Step(5)`. It must not be a plain object. */
  readonly shorthand?: keyof P & string;
  readonly methods?: Methods & ThisType<Values<P> & Methods>;
}

/** An instance of a struct type. */
export type StructOf<P extends Params, Methods = object> = Values<P> &
  Methods &
  Struct & { readonly '~methods'?: keyof Methods };

function checkDeclaration({ name, params }: StructInfo): void {
  if (typeof name !== 'string' || !/^[A-Za-z_]\w*$/.test(name) || !isPlainObject(params)) {
    const message = `A declaration needs a one-word name and params; this is ${formatValue(name)}.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  for (const [key, declared] of Object.entries(params)) {
    if (typeof declared?.accepts !== 'function' || key in StructBase.prototype) {
      const message = `${name}: declare '${key}' with a builder of param, under a name of its own.`;
      throw new MltsError('INVALID_DECLARATION', message);
    }
    if (!declared.required && !declared.accepts(declared.default)) {
      const message = `${name}: the default of '${key}' is not ${declared.type}.`;
      throw new MltsError('INVALID_DECLARATION', message);
    }
  }
}

function attachStructCodec(type: new (options: unknown) => object, info: StructInfo): void {
  const owner = info.package ?? LOCAL;
  const codec: Codec<object, object> = {
    id: `${owner.name}/${info.name}`,
    bundled: BUNDLED_PACKAGES.includes(owner),
    pack: (struct) => ({ ...struct }),
    unpack: (fields) => new type(fields),
    ready: info.ready,
  };
  if (codec.bundled) {
    registerCodec(codec);
  }
  // A subclass may override methods, which unpacking would lose: it has no codec.
  Object.defineProperty(type.prototype, CODEC, {
    get(this: object) {
      return this.constructor === type ? codec : undefined;
    },
  });
}

/** Makes a struct class, which validates, copies, prints and packs itself. */
export function defineStruct<P extends Params, Methods extends object = object>(
  declaration: StructDeclaration<P, Methods> & { readonly shorthand?: undefined },
): new (...options: OptionsArgument<P>) => StructOf<P, Methods>;
export function defineStruct<
  P extends Params,
  Key extends keyof P,
  Methods extends object = object,
>(
  declaration: StructDeclaration<P, Methods> & { readonly shorthand: Key },
): new (...options: OptionsArgument<P> | [value: Values<P>[Key]]) => StructOf<P, Methods>;
export function defineStruct(declaration: StructDeclaration<Params, object>): unknown {
  checkDeclaration(declaration);
  const { shorthand } = declaration;
  const type = class extends StructBase {
    constructor(options?: unknown) {
      const isShort = shorthand !== undefined && options !== undefined && !isPlainObject(options);
      super(isShort ? { [shorthand]: options } : options);
    }
  };
  Object.defineProperty(type, 'name', { value: declaration.name });
  Object.defineProperty(type.prototype, STRUCT_INFO, { value: declaration });
  const methods = Object.getOwnPropertyDescriptors(declaration.methods ?? {});
  for (const [name, descriptor] of Object.entries(methods)) {
    Object.defineProperty(type.prototype, name, { ...descriptor, enumerable: false });
  }
  attachStructCodec(type, declaration);
  return type;
}
