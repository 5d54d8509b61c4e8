import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import type { DataSource } from '../data.js';
import { type PartitionOptions, partitionRows } from './partition-rows.js';
import { type RowsOf, type RowSource, rowSource } from './row-source.js';
import { allRows } from './rows.js';

type Fractions = number | readonly number[];

type Part<D> = D extends number ? Int32Array : RowsOf<D>;

type OnePer<List, P> = List extends readonly [unknown, ...infer Rest]
  ? [P, ...OnePer<Rest, P>]
  : List extends readonly []
    ? []
    : P[];

/** One part for each fraction, and one for the rest. */
type Parts<P, F extends Fractions> = F extends readonly number[] ? [P, ...OnePer<F, P>] : [P, P];

function openData(data: unknown): RowSource {
  if (typeof data !== 'number') {
    return rowSource(data);
  }
  if (!Number.isInteger(data) || data < 0) {
    throw invalidOption('partition', 'the number of rows', 'a whole number', data);
  }
  return { nRows: data, take: (rows) => rows };
}

function openSeveral(list: unknown): RowSource[] {
  if (!Array.isArray(list) || list.length === 0 || !list.every((x) => typeof x === 'object')) {
    throw invalidOption('partition', 'with multi, the data', 'a list such as [X, y]', list);
  }
  const sources = list.map(rowSource);
  const uneven = sources.findIndex((source) => source.nRows !== sources[0].nRows);
  if (uneven >= 0) {
    const message =
      `partition: item ${uneven} has ${plural(sources[uneven].nRows, 'row')}, but item 0 has ` +
      `${sources[0].nRows}. Data that is split alike must have the same number of rows.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  return sources;
}

/**
 * Splits a table, a vector or row numbers into one part for each fraction and a last part of the
 * rest. A number `n` stands for the rows 0 to `n` − 1. With `multi`, each item of a list is split
 * alike: `const [[Xtrain, Xtest], [ytrain, ytest]] = partition([X, y], 0.7, { multi: true })`.
 */
export function partition<const D extends readonly DataSource[], const F extends Fractions>(
  data: D,
  fractions: F,
  options: PartitionOptions & { readonly multi: true },
): { -readonly [K in keyof D]: Parts<Part<D[K]>, F> };
export function partition<D extends DataSource | number, const F extends Fractions>(
  data: D,
  fractions: F,
  options?: PartitionOptions & { readonly multi?: false },
): Parts<Part<D>, F>;
export function partition(
  data: unknown,
  fractions: Fractions,
  options: PartitionOptions & { readonly multi?: boolean } = {},
): unknown {
  if (typeof options === 'number') {
    throw invalidOption('partition', 'fractions', 'in one list, as in [0.6, 0.2]', fractions);
  }
  checkOptionNames('partition', options, ['shuffle', 'rng', 'stratify', 'multi']);
  const { multi = false } = options;
  if (typeof multi !== 'boolean') {
    throw invalidOption('partition', 'multi', 'true or false', multi);
  }
  const sources = multi ? openSeveral(data) : [openData(data)];
  const parts = partitionRows(allRows(sources[0].nRows), fractions, options);
  const split = sources.map((source) => parts.map((rows) => source.take(rows)));
  return multi ? split : split[0];
}
