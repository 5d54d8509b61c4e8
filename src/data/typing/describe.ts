import {
  mean,
  quantileOfSorted,
  standardDeviation,
  withoutMissing,
} from '../../numerics/statistics/statistics.js';
import type { Scitype } from '../../scitypes/scitype.js';
import { formatGrid, printAs } from '../../support/format.js';
import { isDate, isMissing } from '../../support/values.js';
import { type Column, numbersIn } from '../columns/column.js';
import { formatCell } from '../tables/format-table.js';
import { elementScitype } from '../columns/profile.js';
import { DateVector } from '../columns/simple-vectors.js';
import { table, type TableSource } from '../sources/sources.js';

/** Statistics of the values of one column that are not missing. Those that do not apply are absent. */
export interface ColumnSummary {
  readonly name: string;
  readonly scitype: Scitype;
  readonly nMissing: number;
  readonly nDistinct: number;
  readonly mean?: number;
  /** The standard deviation, dividing by n − 1. */
  readonly std?: number;
  readonly min?: number | Date;
  readonly median?: number | Date;
  readonly max?: number | Date;
  /** The most frequent class or text. Of equals, the one that occurs first. */
  readonly mode?: unknown;
}

/** How often each value that is not missing occurs. Dates are counted by their time. */
export function tally(column: Column): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (const value of column) {
    if (!isMissing(value)) {
      const key = isDate(value) ? value.getTime() : value;
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  return counts;
}

function spread(values: Float64Array, wrap: (x: number) => number | Date): Partial<ColumnSummary> {
  const sorted = values.toSorted();
  const [min, median, max] = [0, 0.5, 1].map((p) => wrap(quantileOfSorted(sorted, p)));
  return { min, median, max };
}

function statistics(column: Column, counts: Map<unknown, number>): Partial<ColumnSummary> {
  if (column instanceof DateVector) {
    return spread(withoutMissing(column.values), (time) => new Date(time));
  }
  const numbers = numbersIn(column);
  if (numbers) {
    const present = withoutMissing(numbers);
    return { mean: mean(present), std: standardDeviation(present), ...spread(present, Number) };
  }
  const [mode] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
  return { mode };
}

const FIELDS = ['nMissing', 'nDistinct', 'mean', 'std', 'min', 'median', 'max', 'mode'] as const;

function formatSummaries(summaries: readonly ColumnSummary[]): string {
  const fields = FIELDS.filter((field) => summaries.some((summary) => field in summary));
  const rows = summaries.map((summary) => [
    summary.name,
    String(summary.scitype),
    ...fields.map((field) => formatCell(summary[field])),
  ]);
  return formatGrid(['name', 'scitype', ...fields], rows);
}

/** A summary of each column. The list prints as a table. */
export function describe(source: TableSource): readonly ColumnSummary[] {
  const data = table(source);
  const summaries = data.names.map((name, j): ColumnSummary => {
    const column = data.columnAt(j);
    const counts = tally(column);
    return {
      name,
      scitype: elementScitype(data.profileAt(j)),
      nMissing: [...counts.values()].reduce((rest, count) => rest - count, data.nRows),
      nDistinct: counts.size,
      ...(counts.size > 0 ? statistics(column, counts) : {}),
    };
  });
  return printAs(summaries, () => formatSummaries(summaries));
}
