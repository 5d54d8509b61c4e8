import type { PackageInfo } from './packages.js';
import type { Param, Params } from './param.js';

/** What a struct type declares about itself. */
export interface StructInfo<P extends Params = Params, Fields = never> {
  readonly name: string;
  readonly params: P;
  /** Lets an instance have further fields with names of the user's choosing, such as steps. */
  readonly rest?: Param;
  readonly package?: PackageInfo;
  /** Checks what involves several options. Gives the problem and its fix, or undefined. */
  validate?(fields: Fields): string | undefined;
  /**
   * Loads what synchronous operations need, such as an optional package. `load` awaits it with no
   * argument, and so does an instance that arrives from a file or a thread, with itself.
   */
  ready?(fields?: Fields): Promise<void>;
}

/** The key under which a struct's prototype holds its {@link StructInfo}. */
export const STRUCT_INFO: unique symbol = Symbol('mlts.struct');

/** The declaration of `value`, if it is a struct: a model, a strategy, a control. */
export function structInfoOf(value: unknown): StructInfo<Params, object> | undefined {
  return (value as { [STRUCT_INFO]?: StructInfo<Params, object> } | null)?.[STRUCT_INFO];
}

/** The declaration of one field of a struct. */
export function paramOf(info: StructInfo, name: string): Param | undefined {
  return Object.hasOwn(info.params, name) ? info.params[name] : info.rest;
}

/** The name of the struct's option that passes `test`, if it has one. */
export function findOption(
  struct: unknown,
  test: (declared: Param) => boolean,
): string | undefined {
  const params = structInfoOf(struct)?.params ?? {};
  return Object.keys(params).find((name) => test(params[name]));
}
