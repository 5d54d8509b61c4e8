import type { Label } from '../../data/columns/levels.js';
import { formatNumber, printAs } from '../../support/format.js';

/** One number for each class, by its label. */
export type PerClass = Readonly<Record<string, number>>;

/** A printable record of one value a level. */
export function perClass(levels: readonly Label[], values: ArrayLike<number>): PerClass {
  const record = Object.fromEntries(levels.map((level, k) => [level, values[k]]));
  const fields = (): string[] => levels.map((level, k) => `${level}: ${formatNumber(values[k])}`);
  // Printing must not displace a class of the same name.
  return Object.hasOwn(record, 'toString')
    ? record
    : printAs(record, () => `{ ${fields().join(', ')} }`);
}
