import {
  type Batch,
  CompressionType,
  type DataType,
  getCompressionCodec,
  setCompressionCodec,
  type Table,
  tableFromIPC,
  Type,
} from '@uwdata/flechette';
import { arrowColumn, type ArrowVector } from '../../data/sources/arrow-source.js';
import { messageOf } from '../../support/errors.js';
import { checkBatch, checkMetadata, FILE_MARK } from './arrow-checks.js';
import { isHugeInteger, textColumn } from './cells.js';
import { type Field, hasMark, malformed, type Parser, pause } from './format.js';
import { checkBytes, checkShape } from './limits.js';
import { expandLz4Frame } from './lz4.js';

type Expander = (bytes: Uint8Array, size: number) => Uint8Array;

/** flechette's codecs are global, so ours are in place only while it decodes. */
function decode(bytes: Uint8Array, maxBytes?: number, expandZstd?: Expander): Table {
  const expanders = [
    [CompressionType.LZ4_FRAME, expandLz4Frame],
    [CompressionType.ZSTD, expandZstd],
  ] as const;
  const before = expanders.map(([type]) => getCompressionCodec(type));
  let total = 0;
  for (const [type, expand] of expanders) {
    const checked: Expander = (buffer, size) => {
      checkBytes((total += size), maxBytes);
      return (expand as Expander)(buffer, size);
    };
    setCompressionCodec(type, (expand && { decode: checked }) as never);
  }
  try {
    return tableFromIPC(bytes, { useBigInt: true, useDecimalInt: true });
  } finally {
    expanders.forEach(([type], i) => setCompressionCodec(type, before[i] as never));
  }
}

async function open(bytes: Uint8Array, maxBytes?: number): Promise<Table> {
  // Typed arrays over the bytes need them aligned.
  const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
  try {
    return decode(aligned, maxBytes);
  } catch (error) {
    if (!messageOf(error).includes('ZSTD')) {
      throw error;
    }
    const { decompressZstd } = await import('hyparquet-compressors');
    return decode(aligned, maxBytes, (buffer, size) =>
      decompressZstd(buffer, new Uint8Array(size)),
    );
  }
}

/** One field, or one for each member of a struct. */
function fieldsOf(
  name: string,
  type: DataType,
  data: readonly Batch<unknown>[],
  values: readonly unknown[],
): Field[] {
  if (type.typeId === Type.Struct) {
    return type.children.flatMap((child, k) => {
      const batches = data.map((batch) => batch.children[k]);
      const members = batches.flatMap((batch, i) => [...batch].slice(0, data[i].length));
      const present = members.map((member, row) => (values[row] === null ? null : member));
      return fieldsOf(`${name}.${child.name}`, child.type, batches, present);
    });
  }
  const isWhole = type.typeId === Type.Decimal ? type.scale === 0 : type.typeId !== Type.Dictionary;
  if (isWhole && values.some(isHugeInteger)) {
    return [[name, textColumn(values)]];
  }
  const vector = { type, data, [Symbol.iterator]: () => values.values() };
  return [[name, arrowColumn(name, vector as ArrowVector)]];
}

function checkMarks(bytes: Uint8Array): void {
  if (hasMark(bytes, 'FEA1')) {
    throw malformed('It is Feather version 1. Save it as version 2, which is Arrow.');
  }
  if (!hasMark(bytes, FILE_MARK) && !hasMark(bytes, '\xff\xff\xff\xff')) {
    throw malformed('It does not begin as an Arrow file or stream does.');
  }
  if (hasMark(bytes, FILE_MARK) && !hasMark(bytes, FILE_MARK, bytes.length - FILE_MARK.length)) {
    throw malformed('Its end is missing. Copy or download it again.');
  }
}

/** Reads Arrow's file and stream formats. */
export const parseArrow: Parser = async (bytes, options) => {
  checkMarks(bytes);
  checkMetadata(bytes);
  const table = await open(bytes, options.maxBytes);
  checkShape(table.numRows, table.numCols);
  const fields: Field[] = [];
  for (const [j, { name, type }] of table.schema.fields.entries()) {
    const column = table.getChildAt(j);
    column.data.forEach(checkBatch);
    checkShape(column.length, table.numCols);
    fields.push(...fieldsOf(name, type, column.data, [...column]));
    await pause(options);
  }
  return { fields, nRows: table.numRows };
};

/** Whether each dictionary column of a schema is ordered, by name. `schema` is one IPC message. */
export function dictionariesIn(schema: Uint8Array): Map<string, boolean> {
  checkMetadata(schema);
  const entries = tableFromIPC(schema).schema.fields.flatMap(({ name, type }) =>
    type.typeId === Type.Dictionary ? [[name, type.ordered] as const] : [],
  );
  return new Map(entries);
}
