import { MltsError } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import type { Column } from './columns/column.js';
import { table, type TableSource } from './sources/sources.js';
import type { Table } from './tables/table.js';

/** A column's name, a list of names, or a test of names. */
export type Selector = string | readonly string[] | ((name: string) => boolean);

type Unpacked<S extends readonly Selector[]> = [
  ...{ -readonly [K in keyof S]: S[K] extends string ? Column : Table },
  Table,
];

function selectedNames(selector: Selector, whole: Table, rest: Table): string[] {
  if (typeof selector === 'function') {
    return rest.names.filter((name) => selector(name));
  }
  const names = [selector].flat();
  if (!names.every((name) => typeof name === 'string')) {
    throw invalidOption('unpack', 'a selector', 'a name, a list of names or a function', selector);
  }
  const taken = names.find((name) => whole.positionOf(name) >= 0 && rest.positionOf(name) < 0);
  if (taken !== undefined) {
    const message = `unpack: an earlier selector took the column '${taken}'. Select it only once.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return names;
}

/**
 * Splits a table by columns: `const [y, X] = unpack(data, 'Churn')`. A name gives a vector, and a
 * list or a test gives a table. Each takes from what the earlier ones left; the rest comes last.
 */
export function unpack<const S extends readonly Selector[]>(
  source: TableSource,
  ...selectors: S
): Unpacked<S> {
  const whole = table(source);
  const parts: (Column | Table)[] = [];
  let rest = whole;
  for (const selector of selectors) {
    const names = selectedNames(selector, whole, rest);
    parts.push(typeof selector === 'string' ? rest.column(selector) : rest.select(names));
    rest = rest.drop(names);
  }
  return [...parts, rest] as Unpacked<S>;
}
