import { categorical, table } from 'mlts';
import { fixture } from './expect.js';

export const REFERENCE = fixture('explanation');
export const X = table({ a: REFERENCE.X[0], b: REFERENCE.X[1], c: REFERENCE.X[2] });
export const numbers = Float64Array.from(REFERENCE.number);

/** The target of 2 or 3 classes. */
export function classes(k) {
  return categorical(REFERENCE.classes[k], { ordered: true });
}
