import { categorical } from './categorical.js';
import { type Column, exactNumber, mapToNumbers, toColumn } from './column.js';
import type { Label } from './levels.js';
import { CountVector, DateVector, TextVector } from './simple-vectors.js';

interface ArrowType {
  readonly typeId: number;
  readonly scale?: number;
  readonly isOrdered?: boolean;
  readonly ordered?: boolean;
}

/** A table of apache-arrow or flechette. Neither is imported: both are known by shape. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  getChild(name: never): unknown;
}

interface ArrowVector extends Iterable<unknown> {
  readonly type: ArrowType;
  readonly data: readonly { readonly dictionary?: Iterable<unknown> }[];
}

/** Type ids of the Arrow format. */
const TYPE = { dictionary: -1, int: 2, utf8: 5, bool: 6, decimal: 7, date: 8, timestamp: 10 };

/** Whether `value` has the shape of an Arrow table. */
export function isArrowTable(value: object): value is ArrowTable {
  return 'getChild' in value && 'schema' in value && 'numRows' in value;
}

function dictionaryColumn(vector: ArrowVector): Column {
  const ordered = vector.type.isOrdered ?? vector.type.ordered ?? false;
  if (!ordered) {
    return categorical(vector);
  }
  const entries = vector.data.flatMap((batch) => [...(batch.dictionary ?? [])]);
  const levels = [...new Set(entries)].filter((entry) => entry !== null) as Label[];
  return categorical(vector, { levels, ordered });
}

function wholeNumber(value: number | bigint): number {
  return typeof value === 'bigint' ? exactNumber(value) : value;
}

/** apache-arrow yields a decimal's unscaled digits; flechette, by default, its value. */
function decimalNumber(value: unknown, scale: number): number {
  return typeof value === 'number' ? value : Number(`${String(value)}e${-scale}`);
}

/** The column of an Arrow table with this name, typed by Arrow's type and not by its values. */
export function arrowColumn(table: ArrowTable, name: string): Column {
  const vector = table.getChild(name as never) as ArrowVector;
  const { typeId, scale = 0 } = vector.type;
  switch (typeId) {
    case TYPE.dictionary:
      return dictionaryColumn(vector);
    case TYPE.int:
      return new CountVector(mapToNumbers([...vector], wholeNumber));
    case TYPE.utf8:
      return new TextVector([...vector] as (string | null)[]);
    case TYPE.bool:
      return categorical(vector, { levels: [false, true], ordered: true });
    case TYPE.decimal:
      return mapToNumbers([...vector], (value) => decimalNumber(value, scale));
    case TYPE.date:
    case TYPE.timestamp:
      return new DateVector(mapToNumbers([...vector], Number));
    default:
      return toColumn([...vector]);
  }
}
