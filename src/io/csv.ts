import type { Table } from '../data/tables/table.js';
import { throwIfAborted } from '../support/errors.js';
import { invalidOption } from '../support/options.js';
import { runSteps } from './block-reader.js';
import {
  checkCsvOptions,
  checkReadOptions,
  type CsvOptions,
  type ReadCsvOptions,
} from './csv-options.js';
import { checkTextSize, MAX_BYTES } from './limits.js';
import { openText, plainText } from './open-text.js';
import { beginningsOf, type FileSource } from './source.js';
import { TableReader } from './table-reader.js';

/** A table from CSV text. Columns hold numbers, dates, true and false, or text, unless declared. */
export function parseCsv(text: string, options: CsvOptions = {}): Table {
  checkCsvOptions('parseCsv', options);
  if (typeof text !== 'string') {
    throw invalidOption('parseCsv', 'the text', 'a string (readCsv takes files and bytes)', text);
  }
  const bytes = new TextEncoder().encode(text);
  const steps = new TableReader(bytes, 'utf-8', options).finish(bytes);
  let step = steps.next();
  while (!step.done) {
    step = steps.next();
  }
  return step.value;
}

/** Undefined for a file that must first be unpacked or transcoded. */
function plainReader(beginning: Uint8Array, options: ReadCsvOptions): TableReader | undefined {
  const plain = plainText(beginning, options);
  return plain && new TableReader(beginning, plain.encoding, options);
}

/** A table from the CSV file at a path or URL, or in a Blob or bytes. See {@link parseCsv}. */
export async function readCsv(source: FileSource, options: ReadCsvOptions = {}): Promise<Table> {
  checkReadOptions('readCsv', source, options);
  const { signal, maxBytes = MAX_BYTES } = options;
  let size = 0;
  const checkSize = (nBytes: number): void => {
    checkTextSize(nBytes, Math.min(maxBytes, MAX_BYTES));
    size = Math.max(size, nBytes);
  };
  let reader: TableReader | undefined;
  let file: Uint8Array = new Uint8Array(0);
  for await (file of beginningsOf('readCsv', source, signal, checkSize)) {
    throwIfAborted(signal);
    checkSize(file.length);
    reader ??= plainReader(file, options);
    if (reader) {
      await runSteps(reader.read(file, size), signal);
    }
  }
  if (!reader) {
    const { queue, encoding } = await openText([file], options, MAX_BYTES);
    file = await queue.peek(Infinity);
    reader = new TableReader(file, encoding, options);
  }
  return runSteps(reader.finish(file), signal);
}
