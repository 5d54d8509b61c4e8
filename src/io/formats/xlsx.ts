import { readSheet, SheetNotFoundError } from 'read-excel-file/universal';
import { type Column, kindOf, numbersIn, toColumn } from '../../data/columns/column.js';
import { defaultNames } from '../../data/sources/sources.js';
import { MltsError } from '../../support/errors.js';
import { formatList, plural } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { isDate } from '../../support/values.js';
import { OTHER_COLUMNS, typeCells, type TypingOptions } from '../column-types.js';
import { textOf } from './cells.js';
import { checkNames, type Parser, pause } from './format.js';
import { checkedWorkbook } from './xlsx-archive.js';

/** A row that is not blank, and its number in the sheet. */
interface SheetRow {
  readonly cells: readonly unknown[];
  readonly number: number;
}

const DAY = 86_400_000;
const SERIAL_1 = Date.UTC(1899, 11, 31);
const SERIAL_60 = Date.UTC(1900, 1, 28);
const ROWS_SEARCHED_FOR_HEADER = 50;

function parseNumber(text: string): number | string {
  const number = Number(text);
  const isExact = Number.isSafeInteger(number) || !/^-?\d+$/.test(text);
  return isExact && !Number.isNaN(number) ? number : text;
}

/** The reader rounds times down, and does not know that Excel counts a 29 February 1900. */
function corrected(cell: unknown): unknown {
  if (!isDate(cell)) {
    return cell;
  }
  const time = cell.getTime() + Number(cell.getUTCMilliseconds() === 999);
  return new Date(time >= SERIAL_1 && time < SERIAL_60 ? time + DAY : time);
}

async function readRows(workbook: Blob, sheet: string | number): Promise<SheetRow[]> {
  try {
    const wanted = typeof sheet === 'number' ? sheet + 1 : sheet;
    const rows: unknown[][] = await readSheet(workbook, wanted, { parseNumber });
    return rows.map((cells, i) => ({ cells, number: i + 1 })).filter((row) => widthOf(row) > 0);
  } catch (error) {
    if (error instanceof SheetNotFoundError) {
      const wanted = `one of ${formatList((error as unknown as { sheets: string[] }).sheets)}, or its position from 0`;
      throw invalidOption('readXlsx', 'sheet', wanted, sheet);
    }
    throw error;
  }
}

function widthOf({ cells }: SheetRow): number {
  return cells.reduce((count: number, cell) => count + Number(cell !== null), 0);
}

/** Titles and notes are the rows at the top that fill at most half of the table's width. */
function withoutTitle(rows: SheetRow[]): SheetRow[] {
  const widths = rows.slice(0, ROWS_SEARCHED_FOR_HEADER).map(widthOf);
  const widest = Math.max(...widths);
  const first = widths.findIndex((width) => width > widest / 2);
  // A header with gaps is narrow too, but then the row below it is not all text.
  const isNames = (row?: SheetRow): boolean =>
    row?.cells.every((cell) => cell === null || typeof cell === 'string') ?? false;
  const above = rows[first - 1];
  const isAboveHeader =
    above?.number === rows[first]?.number - 1 && widths[first - 1] > 1 && !isNames(rows[first]);
  return rows.slice(isAboveHeader ? first - 1 : first);
}

function namesOf(
  header: boolean | readonly string[],
  first: SheetRow,
  used: readonly number[],
): readonly string[] {
  const defaults = defaultNames(used.length);
  if (typeof header === 'boolean') {
    const nameAt = (j: number): string | undefined =>
      textOf(first.cells[j])?.replace(/T00:00:00\.000Z$/, '');
    return header ? used.map((j, k) => nameAt(j) ?? defaults[k]) : defaults;
  }
  if (header.length !== used.length) {
    throw invalidOption('readXlsx', 'header', `a list of ${plural(used.length, 'name')}`, header);
  }
  return header;
}

/** Columns with text in them are typed as in CSV, for numbers and dates are often stored as text. */
function columnsOf(
  names: readonly string[],
  cells: readonly unknown[][],
  options: TypingOptions,
): Column[] {
  const hasText = cells.map((column) => column.some((cell) => typeof cell === 'string'));
  const spell = (cell: unknown): string =>
    typeof cell === 'number'
      ? String(cell).replace('.', options.decimal ?? '.')
      : (textOf(cell) ?? '');
  const needsTyping = (j: number): boolean => hasText[j] || options.missing !== undefined;
  const native = cells.map((column, j) => (needsTyping(j) ? undefined : toColumn(column)));
  const typed = [...names.keys()].filter((j) => !native[j] || kindOf(native[j]) === 'other');
  const declared = Object.entries(options.types ?? {});
  const typedNames = typed.map((j) => names[j]);
  const named = Object.fromEntries(declared.filter(([name]) => typedNames.includes(name)));
  const types = { ...named, [OTHER_COLUMNS]: (options as TypingOptions).types?.[OTHER_COLUMNS] };
  const texts = typed.map((j) => cells[j].map(spell));
  typeCells(typedNames, texts, { ...options, types }).forEach((column, k) => {
    native[typed[k]] = withOwnNumbers(column, cells[typed[k]]);
  });
  return native as Column[];
}

/** A cell that is a number stays that number, however the text around it spells its decimals. */
function withOwnNumbers(column: Column, cells: readonly unknown[]): Column {
  numbersIn(column)?.forEach((read, row, numbers) => {
    if (typeof cells[row] === 'number' && !Number.isNaN(read)) {
      numbers[row] = cells[row];
    }
  });
  return column;
}

/** Reads one sheet of an Excel workbook. */
export const parseXlsx: Parser = async (bytes, options) => {
  const { sheet = 0, header = true, skip } = options;
  const filled = await readRows(checkedWorkbook(bytes, options.maxBytes), sheet);
  await pause(options);
  const kept = filled.filter((row) => row.number > (skip ?? 0));
  if (kept.length === 0) {
    const message = 'The sheet is empty. Choose another with the option sheet.';
    throw new MltsError('EMPTY_DATA', message);
  }
  const rows = skip === undefined && header === true ? withoutTitle(kept) : kept;
  const used = [...rows[0].cells.keys()].filter((j) => rows.some((row) => row.cells[j] !== null));
  const names = namesOf(header, rows[0], used);
  checkNames(names);
  const body = header === true ? rows.slice(1) : rows;
  const cells = used.map((j) => body.map((row) => corrected(row.cells[j])));
  const nameRow = (row: number): string => `row ${body[row].number} of the sheet`;
  const columns = columnsOf(names, cells, { ...options, nameLine: nameRow });
  return { fields: names.map((name, j) => [name, columns[j]]), nRows: body.length, nameRow };
};
