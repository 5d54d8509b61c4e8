import { defaultNames } from '../data/sources/sources.js';
import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { warn } from '../support/logger.js';
import type { RowFormat } from './block-reader.js';
import type { CsvOptions } from './csv-options.js';
import { type CellDecoder, markLength } from './decode.js';
import { type Outline, outlineCells, type Sample, sampleOf } from './dialect.js';
import type { Evidence } from './evidence.js';
import { beyondLimit, HEAD_BYTES } from './limits.js';
import { type Block, malformed, Tokenizer } from './tokenizer.js';

/** Where a file's rows start, and what its columns are called. */
export interface Layout extends RowFormat {
  readonly names: readonly string[];
  /** From this position on, the header gave no names. */
  readonly nNamed: number;
  /** The first byte after the header, and its line. */
  readonly start: number;
  readonly line: number;
}

const MAX_TITLE_RECORDS = 30;
const SEPARATOR_LINE = /^"?sep=([^"\r\n\u0080-\uFFFF])"?[,;\t]*(?:\r\n?|\n)/i;

function after(block: Block, start: number, line: number): Block {
  return { bytes: block.bytes.subarray(start), line, isWhole: block.isWhole };
}

/** Lines that are skipped are not parsed, so their quotes need not pair. */
function skipLines(block: Block, count: number): Block {
  const { bytes } = block;
  let start = 0;
  for (let left = count; left > 0 && start < bytes.length; start++) {
    left -= Number(bytes[start] === 10 || (bytes[start] === 13 && bytes[start + 1] !== 10));
  }
  return after(block, start, block.line + count);
}

function refuseBinary(bytes: Uint8Array): void {
  if (bytes.subarray(0, 1024).includes(0)) {
    const message =
      `The file is not CSV text: it holds zero bytes, as workbooks, archives and UTF-32 do. ` +
      `Save it as CSV in UTF-8, or pass its encoding if it is UTF-16.`;
    throw new MltsError('INVALID_FILE', message);
  }
}

function warnOfDoubtfulHeader(taken: Outline, other: Outline): void {
  warn(
    `Line ${taken.line} is taken for the header, but it could be line ${other.line}. ` +
      `Pass { skip: ${taken.line - 1} } if that is right, or else { skip: ${other.line - 1} }.`,
  );
}

/** The header, if the records above it are titles or notes: short, or set off by a blank line. */
function headerBelowTitle({ records, width }: Sample): Outline | undefined {
  const reach = records.reduce((most, record) => Math.max(most, record.reach), 0);
  const usualReach = Math.min(reach, width);
  const isShort = (record: Outline): boolean => record.reach <= reach / 2;
  const isNote = (record: Outline): boolean =>
    isShort(record) ||
    (record.width !== width && record.reach !== usualReach) ||
    (record.isComment && record.reach < reach);
  const position = records.slice(0, MAX_TITLE_RECORDS + 1).findIndex((record) => !isNote(record));
  if (position <= 0 || position === records.length - 1) {
    return undefined;
  }
  const header = records[position];
  const above = records.slice(0, position);
  const areShort = above.every(isShort);
  const isSetOff = header.followsBlank || above.every((record) => record.isComment);
  if (header.nNumbers > 0) {
    // Names may be years, but this could as well be a row of data under a header that is too short.
    const mayBeTitle = areShort && reach > 2;
    if (mayBeTitle && !isSetOff && above[0].width === width) {
      warnOfDoubtfulHeader(above[0], header);
    }
    return mayBeTitle && isSetOff ? header : undefined;
  }
  if (areShort && !isSetOff && records.every((record) => record.nNumbers === 0)) {
    warnOfDoubtfulHeader(header, above[0]);
  }
  return isSetOff || areShort ? header : undefined;
}

function checkDistinct(names: readonly string[], line: number): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      const advice = 'Rename one, or pass { header: false } if this line is data.';
      throw malformed(line, `names two columns '${name}'. ${advice}`);
    }
    seen.add(name);
  }
}

/** A delimiter at the end of the header alone, or of every row alone, is no fault. */
function rowWidth(header: Pick<Outline, 'width' | 'reach'>, rows: readonly Outline[]): number {
  const width = rows[0]?.width ?? 0;
  const fits = (row: Outline): boolean => row.width === width && row.reach <= header.width;
  return width >= Math.max(1, header.reach) && rows.every(fits) ? width : header.width;
}

function firstRecord(block: Block, delimiter: string): Tokenizer | undefined {
  const record = new Tokenizer(block, delimiter);
  while (record.next()) {
    if (!record.isBlank()) {
      return record;
    }
  }
  if (!block.isWhole) {
    throw beyondLimit(record.nextLine, 'a first row', HEAD_BYTES, 'byte');
  }
  return undefined;
}

function emptyFile(skip = 0): MltsError {
  const where = skip > 0 ? ` after the ${plural(skip, 'line')} skipped` : '';
  return new MltsError('EMPTY_DATA', `The CSV text is empty${where}. It needs at least one line.`);
}

function readHeader(
  record: Tokenizer,
  sample: Sample,
  decoder: CellDecoder,
): Omit<Layout, 'start'> {
  const outline = outlineCells(record);
  const rows = sample.records.filter((row) => row.line > record.line);
  const width = rowWidth(outline, rows);
  const names = defaultNames(width).map(
    (fallback, j) => (j < outline.reach && record.cell(j, decoder).trim().normalize()) || fallback,
  );
  checkDistinct(names, record.line);
  // One word, or a row of numbers, may well come again as data.
  const isTelling = outline.reach > 1 && outline.nNumbers < outline.reach;
  const header = isTelling
    ? Array.from({ length: outline.reach }, (_, j) => record.cellBytes(j).slice())
    : undefined;
  const { delimiter } = sample;
  return { delimiter, width, header, names, nNamed: outline.reach, line: record.nextLine };
}

/** Finds the delimiter and the header from the first {@link HEAD_BYTES} of a file. */
export function findLayout(head: Uint8Array, options: CsvOptions, decoder: CellDecoder): Layout {
  const { header = true, skip } = options;
  refuseBinary(head);
  const bytes = head.subarray(markLength(head));
  const named = SEPARATOR_LINE.exec(new TextDecoder().decode(bytes.subarray(0, 1024)));
  const file = { bytes, line: 1, isWhole: head.length < HEAD_BYTES };
  const top = skipLines(file, Math.max(skip ?? 0, named ? 1 : 0));
  const sample = sampleOf(top, options.delimiter ?? named?.[1]);
  const titled = header === true && skip === undefined ? headerBelowTitle(sample) : undefined;
  const block = titled ? after(top, titled.start, titled.line) : top;
  const start = head.length - block.bytes.length;
  const record = firstRecord(block, sample.delimiter);
  if (typeof header !== 'boolean' || (record && !header)) {
    const names = header || defaultNames(record?.nCells ?? 0);
    const width = names.length;
    return { delimiter: sample.delimiter, width, names, nNamed: width, start, line: block.line };
  }
  if (!record) {
    throw emptyFile(skip);
  }
  return { ...readHeader(record, sample, decoder), start: start + record.position };
}

/** The positions of the columns to keep: all but those at the end with neither name nor cells. */
export function keptPositions({ nNamed }: Layout, evidence: readonly Evidence[]): number[] {
  const isKept = (column: Evidence, j: number): boolean =>
    j < Math.max(1, nNamed) || column.nValues + column.markersSeen.size > 0;
  return evidence.flatMap((column, j) => (isKept(column, j) ? [j] : []));
}
