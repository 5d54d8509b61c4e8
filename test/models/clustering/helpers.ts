import { machine } from 'mlts';
import { fixture } from '../../helpers/expect.js';

export const known = fixture('clustering');
export const fit = (model, data, weights?) => machine(model, data, undefined, { weights }).fit();
export const rowsOf = (t) => t.toRows().map(Object.values);
export const distance = (a, b) => Math.sqrt(a.reduce((total, x, j) => total + (x - b[j]) ** 2, 0));

/** Labels renumbered by first appearance, so that equal partitions are equal lists. Noise stays. */
export function partitionOf(labels) {
  const seen = [...new Set(labels)].filter((label) => label !== -1);
  return Array.from(labels, (label) => seen.indexOf(label));
}
