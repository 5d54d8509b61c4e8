// Tables about data: its schema with a summary, and its first rows.
import { isColumn } from '../../data/columns/column.js';
import type { Layout } from '../../data/typing/conform.js';
import { toData } from '../../data/data.js';
import { type ColumnSummary, describe } from '../../data/typing/describe.js';

import { Table } from '../../data/tables/table.js';
import { NumericDistributionVector } from '../../distributions/distribution-vector.js';
import { IntervalVector } from '../../distributions/intervals.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit } from '../../machines/fit.js';
import { formatList, formatValue, plural } from '../../support/format.js';
import { isMissing } from '../../support/values.js';
import { describeValue } from '../flow.js';
import { type Content, tag } from '../markup.js';
import { formatAmount, formatLabel } from '../text.js';
import { folded, grid, paragraph, section } from './elements.js';
import type { Setting } from './setting.js';

const MAX_DESCRIBED = 200;
const MAX_UNFOLDED = 30;
const MAX_SHOWN = 30;

const STATISTICS: readonly (readonly [string, keyof ColumnSummary])[] = [
  ['Missing', 'nMissing'],
  ['Distinct', 'nDistinct'],
  ['Mean', 'mean'],
  ['Std', 'std'],
  ['Min', 'min'],
  ['Median', 'median'],
  ['Max', 'max'],
  ['Commonest', 'mode'],
];

function formatStatistic(value: unknown): string {
  if (isMissing(value)) {
    return '';
  }
  return typeof value === 'number' ? formatAmount(value) : formatLabel(value);
}

function cutNote(shown: number, count: number): Content {
  return paragraph(
    [shown < count && `Only the first ${shown} of ${plural(count, 'column')} are shown.`],
    'aside',
  );
}

function longGrid(header: readonly string[], rows: readonly string[][], count: number): Content {
  const table = [grid(header, rows), cutNote(rows.length, count)];
  return rows.length > MAX_UNFOLDED
    ? folded(`Show ${plural(rows.length, 'column')}`, table)
    : table;
}

/** Any value as a table, if it has rows. A vector is the column `name`. */
export function asTable(value: unknown, name = 'value'): Table | undefined {
  if (value instanceof UnivariateFiniteVector) {
    return new Table(
      value.levels.map((level) => `P(${formatValue(level)})`),
      value.levels.map((level) => value.pdf(level)),
    );
  }
  if (value instanceof IntervalVector) {
    return new Table(['lower', 'upper'], [value.lower, value.upper]);
  }
  if (value instanceof NumericDistributionVector) {
    return new Table(['mean'], [value.mean()]);
  }

  try {
    const data = toData(value);
    return isColumn(data) ? new Table([name], [data]) : data;
  } catch {
    // A node may hold anything.
    return undefined;
  }
}

/** The mean of a centred column is only rounding, and of values that all differ none is commonest. */
function withoutNoise(summary: ColumnSummary, nRows: number): ColumnSummary {
  const { mean, std, nDistinct, nMissing } = summary;
  const isCentred = mean && std && Math.abs(mean) < std * 1e-12;
  const mode = nDistinct + nMissing < nRows ? summary.mode : undefined;
  return { ...summary, mode, mean: isCentred ? 0 : mean };
}

/** Each column's name and scitype, and with `withValues` its statistics. */
export function schemaTable(table: Table, withValues: boolean): Content {
  const summaries = describe(table.select(table.names.slice(0, MAX_DESCRIBED))).map((summary) =>
    withoutNoise(summary, table.nRows),
  );
  const statistics = STATISTICS.slice(0, withValues ? undefined : 2).filter(([, field]) =>
    summaries.some((summary) => summary[field] !== undefined),
  );
  const rows = summaries.map((summary) => [
    summary.name,
    String(summary.scitype),
    ...statistics.map(([, field]) => formatStatistic(summary[field])),
  ]);
  return longGrid(
    ['Column', 'Scitype', ...statistics.map(([title]) => title)],
    rows,
    table.names.length,
  );
}

/** What a fit remembers of its columns. */
function layoutTable({ types, ...layout }: Layout, name: string): Content {
  const { names = [name] } = layout;
  const rows = names.slice(0, MAX_DESCRIBED).map((name, j) => {
    const type = types[j];
    return type.kind === 'finite'
      ? [name, type.ordered ? 'ordered factor' : 'multiclass', formatList(type.levels, String, 5)]
      : [name, type.kind, ''];
  });
  return longGrid(['Column', 'Kind', 'Levels'], rows, names.length);
}

/** The top of a table, under a heading. */
export function firstRows(table: Table, count: number): Content {
  const names = table.names.slice(0, MAX_SHOWN);
  const rows = Array.from({ length: Math.min(count, table.nRows) }, (_, row) =>
    names
      .map((_, j) => table.columnAt(j).at(row))
      .map((cell) => (isMissing(cell) ? '' : formatLabel(cell))),
  );
  return [
    tag('h3', {}, 'First rows'),
    grid(names, rows),
    cutNote(names.length, table.names.length),
  ];
}

/** The features and the target: from the data if it is at hand, or else as a fit remembers them. */
export function dataSection(
  data: { X: unknown; y?: unknown } | undefined,
  fit: Fit | undefined,
  { target = 'target', showValues }: Setting,
): Content {
  const part = (
    heading: string,
    value: unknown,
    layout: Layout | undefined,
    name: string,
  ): Content => {
    const table = asTable(value, name);
    const content = table ? schemaTable(table, showValues) : layout && layoutTable(layout, name);
    return (
      content && [tag('h3', {}, table ? `${heading}: ${describeValue(value)}` : heading), content]
    );
  };
  const parts = [
    part('Target', data?.y, fit?.target, target),
    part('Features', data?.X, fit?.input, 'value'),
  ];
  return parts.some(Boolean) && section('Data', parts);
}
