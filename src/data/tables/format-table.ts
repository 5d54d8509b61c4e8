import { formatGrid, formatNumber, formatValue, plural, truncate } from '../../support/format.js';
import { isMissing } from '../../support/values.js';
import type { Column } from '../columns/column.js';

interface PrintableTable {
  readonly names: readonly string[];
  readonly nRows: number;
  columnAt(j: number): Column;
}

const MAX_ROWS = 10;
const MAX_COLUMNS = 10;
const MAX_CELL_WIDTH = 24;

/** One value as it stands in a printed table. */
export function formatCell(value: unknown): string {
  if (isMissing(value)) {
    return '';
  }
  if (typeof value === 'number') {
    return formatNumber(value, 6);
  }
  const text = typeof value === 'string' ? value : formatValue(value);
  return truncate(text.replace(/\p{Cc}/gu, ' '), MAX_CELL_WIDTH);
}

/** The size of a table and its top left corner. */
export function formatTable(table: PrintableTable): string {
  const title = `Table of ${plural(table.nRows, 'row')} × ${plural(table.names.length, 'column')}`;
  const shown = table.names.slice(0, MAX_COLUMNS);
  if (shown.length === 0) {
    return title;
  }
  const columns = shown.map((_, j) => table.columnAt(j));
  const ellipsis = table.names.length > MAX_COLUMNS ? ['…'] : [];
  const header = [...shown.map(formatCell), ...ellipsis];
  const rows = Array.from({ length: Math.min(table.nRows, MAX_ROWS) }, (_, row) => [
    ...columns.map((column) => formatCell(column.at(row))),
    ...ellipsis,
  ]);
  if (table.nRows > MAX_ROWS) {
    rows.push(header.map(() => '…'));
  }
  return `${title}\n${formatGrid(header, rows)}`;
}
