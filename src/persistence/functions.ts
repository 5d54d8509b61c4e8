import { invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';

/** Functions by the names that a file knows them by. */
export type NamedFunctions = Readonly<Record<string, (...args: never[]) => unknown>>;

/** Refuses a `functions` option that is not an object of functions. */
export function checkFunctions(owner: string, functions: unknown): void {
  if (!isPlainObject(functions)) {
    throw invalidOption(owner, 'functions', 'an object of functions by name', functions);
  }
  for (const [name, value] of Object.entries(functions)) {
    if (typeof value !== 'function') {
      throw invalidOption(owner, `functions.${name}`, 'a function', value);
    }
  }
}
