import {
  type Compressors,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  type ParquetReadOptions,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';
import { categorical } from '../../data/columns/categorical.js';
import { type Column, mapToNumbers, toColumn } from '../../data/columns/column.js';
import { compareLabels } from '../../data/columns/levels.js';
import { CountVector, DateVector, TextVector } from '../../data/columns/simple-vectors.js';
import { dictionariesIn } from './arrow.js';
import { isHugeInteger, textColumn } from './cells.js';
import { type Field, hasMark, malformed, type Parser, pause } from './format.js';
import { parseJsonText } from './json-text.js';
import { checkBytes, checkDepth, checkShape } from './limits.js';

const MARK = 'PAR1';
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Dates as milliseconds, which spares an object for each. */
const TIME_PARSERS = {
  timestampFromMilliseconds: (time: bigint): number => Number(time),
  timestampFromMicroseconds: (time: bigint): number => Number(time / 1000n),
  timestampFromNanoseconds: (time: bigint): number => Number(time / 1_000_000n),
  dateFromDays: (days: number): number => days * 86_400_000,
};

/** The scale of each decimal that is read as its digits. */
type Scales = Map<SchemaElement, number>;

function isStruct({ children, element }: SchemaTree): boolean {
  const isAnnotated = element.converted_type ?? element.logical_type;
  return children.length > 0 && !isAnnotated && element.repetition_type !== 'REPEATED';
}

/** hyparquet would round decimals, so they lose their annotation and are converted here. */
function takeDecimals(node: SchemaTree, scales: Scales): Scales {
  const { element } = node;
  const { logical_type: logical } = element;
  if (isStruct(node) || node.path.length === 0) {
    node.children.forEach((child) => takeDecimals(child, scales));
  } else if (element.converted_type === 'DECIMAL' || logical?.type === 'DECIMAL') {
    scales.set(element, logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0));
    element.converted_type = undefined;
    element.logical_type = undefined;
  }
  return scales;
}

function digitsOf(value: unknown): bigint | null {
  if (!ArrayBuffer.isView(value)) {
    return value === null ? null : BigInt(value as number | bigint);
  }
  const bytes = value as Uint8Array;
  const unsigned = bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * bytes.length, unsigned);
}

function decimalColumn(values: readonly unknown[], scale: number): Column {
  const digits = values.map(digitsOf);
  return scale === 0 && digits.some(isHugeInteger)
    ? textColumn(digits)
    : mapToNumbers(digits, (whole: bigint) => Number(`${whole}e${-scale}`));
}

/** The schema decides the scitype, so that a column of nulls has it too. */
function leafColumn(element: SchemaElement, values: unknown[]): Column {
  const { type = '', converted_type: converted, logical_type: logical } = element;
  const annotation = logical?.type ?? converted ?? '';
  if (element.repetition_type === 'REPEATED') {
    return toColumn(values);
  }
  if (type === 'INT96' || /^(DATE|TIMESTAMP)/.test(annotation)) {
    return new DateVector(mapToNumbers(values, Number));
  }
  if (type.startsWith('INT') && annotation !== 'NULL') {
    const numbers = mapToNumbers(values, Number);
    const isRounded = numbers.some((number) => Math.abs(number) > Number.MAX_SAFE_INTEGER);
    return isRounded ? textColumn(values) : new CountVector(numbers);
  }
  if (type === 'BOOLEAN') {
    return categorical(values, { levels: [false, true], ordered: true });
  }
  return /^(STRING|UTF8|ENUM)$/.test(annotation)
    ? new TextVector(values as (string | null)[])
    : toColumn(values);
}

/** One field, or one for each member of a struct. */
function fieldsOf(node: SchemaTree, values: unknown[], scales: Scales): Field[] {
  if (isStruct(node)) {
    return node.children.flatMap((child) => {
      const { name } = child.element;
      const members = values.map((value) => (value as Record<string, unknown>)?.[name] ?? null);
      return fieldsOf(child, members, scales);
    });
  }
  const scale = scales.get(node.element);
  const column =
    scale === undefined ? leafColumn(node.element, values) : decimalColumn(values, scale);
  return [[node.path.join('.'), column]];
}

/** Parquet has no categorical type. Arrow's writers note theirs in the metadata. */
function dictionariesOf(metadata: FileMetaData): Map<string, boolean> {
  const schema = metadata.key_value_metadata?.find(({ key }) => key === 'ARROW:schema')?.value;
  return schema ? dictionariesIn(Uint8Array.from(atob(schema), (c) => c.charCodeAt(0))) : new Map();
}

async function compressorsFor(metadata: FileMetaData): Promise<Compressors | undefined> {
  const chunks = metadata.row_groups.flatMap((group) => group.columns);
  const codecs = chunks.map((chunk) => chunk.meta_data?.codec);
  if (codecs.includes('LZO')) {
    throw malformed('LZO compression is not supported. Save it with Snappy, Zstandard or gzip.');
  }
  const isBuiltIn = codecs.every((codec) => codec === 'UNCOMPRESSED' || codec === 'SNAPPY');
  return isBuiltIn ? undefined : (await import('hyparquet-compressors')).compressors;
}

async function readValues(options: ParquetReadOptions, nRows: number): Promise<unknown[]> {
  const chunks: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
  await parquetRead({ ...options, onChunk: (chunk) => chunks.push(chunk) });
  const count = chunks.reduce((sum, chunk) => sum + chunk.columnData.length, 0);
  if (count !== nRows) {
    throw malformed(`Column '${options.columns}' has ${count} values for ${nRows} rows.`);
  }
  const values = new Array<unknown>(nRows);
  for (const { rowStart, columnData } of chunks) {
    for (let i = 0; i < columnData.length; i++) {
      values[rowStart + i] = columnData[i] ?? null;
    }
  }
  return values;
}

/** Decoders of text. A dictionary is decoded in order and whole, so `seen` gets its levels. */
function textParsers(seen?: Set<string>): ParquetReadOptions['parsers'] {
  return {
    jsonFromBytes: (bytes: Uint8Array) => bytes && parseJsonText(utf8.decode(bytes)),
    stringFromBytes(bytes: Uint8Array) {
      const text = bytes && utf8.decode(bytes);
      seen?.add(text);
      return text;
    },
  } as ParquetReadOptions['parsers'];
}

function dictionaryColumn(column: Column, seen: Set<string>, ordered: boolean): Column {
  if (column instanceof DateVector) {
    return column;
  }
  const levels = ordered ? [...seen] : [...seen].sort(compareLabels);
  const hasLevels = column instanceof TextVector && seen.size > 0;
  return categorical(column, hasLevels ? { levels, ordered } : { ordered });
}

function checkSize(metadata: FileMetaData, maxBytes?: number): void {
  const nColumns = metadata.schema.filter((element) => !element.num_children).length;
  checkShape(Number(metadata.num_rows), nColumns);
  let total = 0;
  for (const chunk of metadata.row_groups.flatMap((group) => group.columns)) {
    total += Number(chunk.meta_data?.total_uncompressed_size ?? 0);
    checkBytes(total, maxBytes);
    checkDepth(chunk.meta_data?.path_in_schema.length ?? 0);
  }
}

function checkMarks(bytes: Uint8Array): void {
  if (hasMark(bytes, 'PARE')) {
    throw malformed('It is encrypted. Save it without encryption.');
  }
  if (!hasMark(bytes, MARK)) {
    throw malformed(`It does not begin with ${MARK}, as Parquet files do.`);
  }
  if (!hasMark(bytes, MARK, bytes.length - MARK.length)) {
    throw malformed('Its end is missing. Copy or download it again.');
  }
}

/** Reads Parquet, a column at a time. */
export const parseParquet: Parser = async (bytes, options) => {
  checkMarks(bytes);
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file, { geoparquet: false });
  const root = parquetSchema(metadata);
  const nRows = Number(metadata.num_rows);
  checkSize(metadata, options.maxBytes);
  const compressors = await compressorsFor(metadata);
  const dictionaries = dictionariesOf(metadata);
  const scales = takeDecimals(root, new Map());
  const fields: Field[] = [];
  for (const node of root.children) {
    const { name } = node.element;
    const ordered = dictionaries.get(name);
    const seen = ordered === undefined ? undefined : new Set<string>();
    // Old writers do not mark text as text, so bytes are taken for it, unless they may be digits.
    const isText = node.children.length === 0 && !scales.has(node.element);
    const isFlat = node.children.length === 0 && node.element.repetition_type !== 'REPEATED';
    const parsers = { ...textParsers(seen), ...(isFlat && TIME_PARSERS) };
    const reading = { columns: [name], parsers, utf8: isText } as Partial<ParquetReadOptions>;
    const values = await readValues({ file, metadata, compressors, ...reading }, nRows);
    for (const [path, column] of fieldsOf(node, values, scales)) {
      fields.push([path, seen ? dictionaryColumn(column, seen, ordered === true) : column]);
    }
    await pause(options);
  }
  return { fields, nRows };
};
