import { stampOf } from '#files';
import { MltsError, throwIfAborted } from '../support/errors.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { BlockReader, expectationOf, runSteps } from './block-reader.js';
import { checksumOf } from '../support/checksum.js';
import { checkUnchanged, type ChunkSpan } from './chunk.js';
import { ChunkedTable, type Scan } from './chunked-table.js';
import { chooseTypes, evidenceFor } from './column-types.js';
import { checkReadOptions, type ReadCsvOptions } from './csv-options.js';
import { CellDecoder } from './decode.js';
import type { Evidence } from './evidence.js';
import { findLayout, keptPositions } from './layout.js';
import { HEAD_BYTES, MAX_SCANNED_LEVELS } from './limits.js';
import { type OpenText, openText } from './open-text.js';
import { type FileSource, pathOf, streamOf } from './source.js';

/** Options of `scanCsv`. */
export interface ScanCsvOptions extends ReadCsvOptions {
  /** About how many bytes of text make a chunk. By default 8 MiB. */
  readonly blockSize?: number;
}

const DEFAULT_BLOCK_SIZE = 8 << 20;
const MAX_BLOCK_SIZE = 1 << 30;

function checkLevels(evidence: readonly Evidence[], line: number): void {
  const column = evidence.find(({ distinct }) => distinct && distinct.size > MAX_SCANNED_LEVELS);
  if (column) {
    const message =
      `Column '${column.name}' has more than ${plural(MAX_SCANNED_LEVELS, 'level')} by line ${line}, ` +
      `which is the limit of a scan. Declare it Textual instead.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}

/** The one pass, which finds the chunks and the types. */
async function survey(
  { queue, encoding }: OpenText,
  options: ScanCsvOptions,
): Promise<Pick<Scan, 'format' | 'spans' | 'nBytes'>> {
  const { blockSize = DEFAULT_BLOCK_SIZE, signal } = options;
  const decoder = new CellDecoder(encoding);
  const layout = findLayout(await queue.peek(HEAD_BYTES), options, decoder);
  const { delimiter, width, names } = layout;
  const evidence = evidenceFor(names, options);
  const expectations = evidence.map(expectationOf);
  const spans: ChunkSpan[] = [];
  let last: BlockReader | undefined;
  queue.skip(layout.start);
  for (let line = layout.line, firstRow = 0, size = blockSize, isWhole = false; !isWhole;) {
    const bytes = await queue.peek(size);
    isWhole = bytes.length < size;
    const reader = new BlockReader({ bytes, line, isWhole }, layout, expectations, decoder);
    await runSteps(reader.read(), signal);
    await runSteps(reader.testify(evidence), signal);
    const { nRows, record } = reader;
    checkLevels(evidence, record.line);
    if (nRows > 0) {
      last = reader;
      const checksum = checksumOf(bytes.subarray(0, record.position));
      const start = queue.offset;
      spans.push({ start, end: start + record.position, checksum, line, firstRow, nRows });
    }
    queue.skip(record.position);
    line = record.nextLine;
    firstRow += nRows;
    // A row that is longer than a block gets a longer block.
    size = record.position > 0 ? blockSize : 2 * size;
  }
  const types = chooseTypes(evidence, { ...options, delimiter });
  last?.warnOfTotals();
  const kept = keptPositions(layout, evidence);
  const columns = kept.map((position) => ({ name: names[position], position, ...types[position] }));
  const format = { delimiter, width, columns, encoding: decoder.encoding ?? 'utf-8' };
  return { format, spans, nBytes: queue.offset };
}

/** Goes once through a CSV file of any size, and gives it as chunks with one schema. */
export async function scanCsv(
  source: FileSource,
  options: ScanCsvOptions = {},
): Promise<ChunkedTable> {
  checkReadOptions('scanCsv', source, options, ['blockSize']);
  const { blockSize = DEFAULT_BLOCK_SIZE, signal, encoding, maxBytes } = options;
  if (!Number.isInteger(blockSize) || blockSize < 1 || blockSize > MAX_BLOCK_SIZE) {
    throw invalidOption(
      'scanCsv',
      'blockSize',
      'a whole number of bytes from 1 to 2^30',
      blockSize,
    );
  }
  throwIfAborted(signal);
  const path = pathOf(source);
  const stamp = path === undefined ? undefined : await stampOf(path);
  const open = (): Promise<OpenText> =>
    openText(streamOf('scanCsv', stamp?.path ?? source, signal), { signal, encoding, maxBytes });
  const text = await open();
  const found = await survey(text, options).finally(() => text.queue.close());
  if (stamp) {
    await checkUnchanged(stamp);
  }
  const { isPlain } = text;
  return new ChunkedTable({ ...found, stamp, isPlain, signal, open });
}
