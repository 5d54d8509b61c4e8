import { categorical, table } from 'mlts';

/** A number, a class, and a target of two classes that depends on both. */
export function dataOf(nRows: number) {
  const perRow = <T>(make: (row: number) => T) => Array.from({ length: nRows }, (_, i) => make(i));
  const size = perRow((row) => (row * 7) % 10);
  const colour = categorical(perRow((row) => ['red', 'green', 'blue'][row % 3]));
  const y = categorical(perRow((row) => (size[row] + 2 * (row % 3) > 6 ? 'Yes' : 'No')));
  return { X: table({ size, colour }), y };
}
