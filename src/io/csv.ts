import { Table, unknownColumn } from '../data/table.js';
import { MltsError, throwIfAborted } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { ColumnBuilder } from './column-builder.js';
import { checkCsvOptions, type CsvOptions, type ReadCsvOptions } from './csv-options.js';
import { CsvRows } from './csv-rows.js';
import { decodeBlocks } from './decode.js';
import { bytesOf, type FileSource } from './source.js';

/** How long reading may keep the event loop from turning. */
const BUSY_MS = 50;

function columnBuilders(names: readonly string[], options: CsvOptions): ColumnBuilder[] {
  const types = new Map(Object.entries(options.types ?? {}));
  const unknown = [...types.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw unknownColumn(unknown, names);
  }
  const missing = options.missing === undefined ? undefined : [options.missing].flat();
  return names.map((name, j) => new ColumnBuilder(j, types.get(name), missing));
}

/** Adds the current row, and the rest of its block. */
function addRows(rows: CsvRows, builders: readonly ColumnBuilder[]): void {
  do {
    for (let j = 0; j < builders.length; j++) {
      builders[j].add(rows.record, rows.row);
    }
  } while (rows.nextRow());
}

function* rereadText(rows: CsvRows, builders: readonly ColumnBuilder[]): Generator<void> {
  const misread = builders.filter((builder) => builder.nMisread > 0);
  const nRows = misread.reduce((most, builder) => Math.max(most, builder.nMisread), 0);
  while (rows.row + 1 < nRows && rows.nextBlock()) {
    while (rows.row + 1 < nRows && rows.nextRow()) {
      misread.forEach((builder) => builder.reread(rows.record, rows.row));
    }
    yield;
  }
}

/** Only an error needs a row's line, so lines are found again and not kept. */
function lineOf(rows: CsvRows, row: number): string {
  while (rows.row < row) {
    rows.advance();
  }
  return `line ${rows.record.line}`;
}

/** Reads the text that `blocks` gives, perhaps more than once. Yields after each block. */
function* buildTable(blocks: () => Iterable<string>, options: CsvOptions): Generator<void, Table> {
  const open = (): CsvRows => new CsvRows(blocks(), options);
  const rows = open();
  const hasRows = rows.advance();
  const { names } = rows;
  if (!names) {
    throw new MltsError('EMPTY_DATA', 'The CSV text is empty. It needs at least one line.');
  }
  const builders = columnBuilders(names, options);
  for (let more = hasRows; more; more = rows.advance()) {
    addRows(rows, builders);
    yield;
  }
  yield* rereadText(open(), builders);
  const nRows = rows.row + 1;
  const nameRow = (row: number): string => lineOf(open(), row);
  return new Table(
    names,
    builders.map((builder, j) => builder.finish(names[j], nRows, nameRow)),
  );
}

/** A table from CSV text. Columns are `Continuous`, true or false, or `Textual`, unless declared. */
export function parseCsv(text: string, options: CsvOptions = {}): Table {
  checkCsvOptions('parseCsv', options);
  if (typeof text !== 'string') {
    throw invalidOption('parseCsv', 'the text', 'a string (readCsv takes files and bytes)', text);
  }
  const steps = buildTable(() => [text], options);
  let step = steps.next();
  while (!step.done) {
    step = steps.next();
  }
  return step.value;
}

/** A table from the CSV file at a path or URL, or in a Blob or bytes. See {@link parseCsv}. */
export async function readCsv(source: FileSource, options: ReadCsvOptions = {}): Promise<Table> {
  checkCsvOptions('readCsv', options, ['signal']);
  if (typeof source === 'string' && source.includes('\n')) {
    throw invalidOption('readCsv', 'the source', 'a path or URL (parseCsv takes CSV text)', source);
  }
  const bytes = await bytesOf('readCsv', source, options.signal);
  const steps = buildTable(() => decodeBlocks(bytes), options);
  let busySince = performance.now();
  for (;;) {
    throwIfAborted(options.signal);
    const step = steps.next();
    if (step.done) {
      return step.value;
    }
    if (performance.now() - busySince > BUSY_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      busySince = performance.now();
    }
  }
}
