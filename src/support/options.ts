import { MltsError } from './errors.js';
import { formatValue } from './format.js';
import { suggest } from './suggest.js';
import { isPlainObject } from './values.js';

/** The error for an option of `owner` that is not what was `wanted`. */
export function invalidOption(
  owner: string,
  name: string,
  wanted: string,
  found: unknown,
): MltsError {
  const message = `${owner}: ${name} must be ${wanted}, but it is ${formatValue(found)}.`;
  return new MltsError('INVALID_OPTION', message);
}

/** The error for an option that `owner` does not have. */
export function unknownOption(owner: string, name: string, known: readonly string[]): MltsError {
  const message = `${owner} has no option '${name}'. ${suggest(name, known, 'options')}`;
  return new MltsError('INVALID_OPTION', message);
}

/** Refuses anything but an object whose keys are all `known`. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (!isPlainObject(options)) {
    throw invalidOption(owner, 'the options', 'one object of names and values', options);
  }
  for (const name of Object.keys(options)) {
    if (!known.includes(name)) {
      throw unknownOption(owner, name, known);
    }
  }
}
