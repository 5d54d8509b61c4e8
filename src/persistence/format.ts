// The constants of the file format, which docs/saving.md describes. Saved files hold them all.
import { MltsError } from '../support/errors.js';

/** The byte that leads each value of the tree. */
export const Tag = {
  undefined: 0,
  null: 1,
  false: 2,
  true: 3,
  number: 4,
  bigint: 5,
  utf8: 6,
  utf16: 7,
  repeatedString: 8,
  array: 9,
  object: 10,
  typedArray: 11,
} as const;

/** The typed arrays, by the byte that follows their tag. */
export const ELEMENT_TYPES: readonly string[] = [
  ...['Float64Array', 'Float32Array', 'Int32Array', 'Uint32Array', 'Int16Array', 'Uint16Array'],
  ...['Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'BigInt64Array', 'BigUint64Array'],
];

/** The id of a part that names a function, which the user supplies at load. */
export const FUNCTION_ID = 'mlts/file/function';

/** How deep values may nest, counted through the parts that they refer to. */
export const MAX_DEPTH = 500;

/** How many values a tree may hold. A typed array is one. */
export const MAX_VALUES = 2 ** 24;

/** How many decimal digits a bigint may have. Parsing them takes more than linear time. */
export const MAX_DIGITS = 10_000;

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Turns elements of `width` bytes from this machine's byte order to the file's, or back, in place. */
export function swapIfBigEndian(bytes: Uint8Array, width: number): void {
  for (let start = 0; !IS_LITTLE_ENDIAN && start < bytes.length; start += width) {
    bytes.subarray(start, start + width).reverse();
  }
}

/** The error for a file whose checksum is right but whose content is not. */
export function malformed(problem: string): MltsError {
  const message = `The saved machine is malformed: ${problem}. Save it again with saveMachine.`;
  return new MltsError('INVALID_FILE', message);
}

/** The error for a fit that the format has no room for. */
export function tooLarge(problem: string): MltsError {
  const message = `Cannot save this machine: ${problem}. Keep learned state in flat typed arrays.`;
  return new MltsError('LIMIT_EXCEEDED', message);
}
