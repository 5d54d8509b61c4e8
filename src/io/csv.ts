import { Table } from '../data/table.js';
import { invalidOption } from '../support/options.js';
import { BlockReader, expectationOf, runSteps, type Steps } from './block-reader.js';
import { chooseTypes, evidenceFor } from './column-types.js';
import {
  checkCsvOptions,
  checkReadOptions,
  type CsvOptions,
  type ReadCsvOptions,
} from './csv-options.js';
import { CellDecoder } from './decode.js';
import { findLayout, keptPositions } from './layout.js';
import { checkTextSize, HEAD_BYTES, MAX_BYTES } from './limits.js';
import { openText } from './open-text.js';
import { bytesOf, type FileSource } from './source.js';

function* buildTable(
  bytes: Uint8Array,
  encoding: string | undefined,
  options: CsvOptions,
): Steps<Table> {
  const decoder = new CellDecoder(encoding);
  const layout = findLayout(bytes.subarray(0, HEAD_BYTES), options, decoder);
  const evidence = evidenceFor(layout.names, options);
  const block = { bytes: bytes.subarray(layout.start), line: layout.line, isWhole: true };
  const reader = new BlockReader(block, layout, evidence.map(expectationOf), decoder);
  yield* reader.read();
  yield* reader.testify(evidence);
  const types = chooseTypes(evidence, { ...options, delimiter: layout.delimiter });
  reader.warnOfTotals();
  const columns = yield* reader.finish(types);
  const kept = keptPositions(layout, evidence);
  return new Table(
    kept.map((j) => layout.names[j]),
    kept.map((j) => columns[j]),
  );
}

/** A table from CSV text. Columns hold numbers, dates, true and false, or text, unless declared. */
export function parseCsv(text: string, options: CsvOptions = {}): Table {
  checkCsvOptions('parseCsv', options);
  if (typeof text !== 'string') {
    throw invalidOption('parseCsv', 'the text', 'a string (readCsv takes files and bytes)', text);
  }
  const steps = buildTable(new TextEncoder().encode(text), 'utf-8', options);
  let step = steps.next();
  while (!step.done) {
    step = steps.next();
  }
  return step.value;
}

/** A table from the CSV file at a path or URL, or in a Blob or bytes. See {@link parseCsv}. */
export async function readCsv(source: FileSource, options: ReadCsvOptions = {}): Promise<Table> {
  checkReadOptions('readCsv', source, options);
  const { signal, maxBytes = MAX_BYTES } = options;
  const checkSize = (nBytes: number): void => checkTextSize(nBytes, Math.min(maxBytes, MAX_BYTES));
  const file = await bytesOf('readCsv', source, signal, checkSize);
  const { queue, encoding } = await openText([file], options, MAX_BYTES);
  return runSteps(buildTable(await queue.peek(Infinity), encoding, options), signal);
}
