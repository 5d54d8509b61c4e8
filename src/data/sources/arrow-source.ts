import { locateError, messageOf, MltsError } from '../../support/errors.js';
import { categorical } from '../columns/categorical.js';
import { type Column, exactNumber, mapToNumbers, toColumn } from '../columns/column.js';
import { compareLabels, toLabel } from '../columns/levels.js';
import { CountVector, DateVector, TextVector } from '../columns/simple-vectors.js';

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

/** A column of apache-arrow or flechette. */
export interface ArrowVector extends Iterable<unknown> {
  readonly type: ArrowType;
  readonly data: readonly { readonly dictionary?: Iterable<unknown> }[];
}

/** Type ids of the Arrow format. */
const TYPE = {
  dictionary: -1,
  int: 2,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  timestamp: 10,
  largeUtf8: 20,
  utf8View: 24,
};

/** Whether `value` has the shape of an Arrow table. */
export function isArrowTable(value: object): value is ArrowTable {
  return 'getChild' in value && 'schema' in value && 'numRows' in value;
}

/** Whether `value` has the shape of an Arrow column. */
export function isArrowVector(value: unknown): value is ArrowVector {
  return typeof (value as Partial<ArrowVector> | undefined)?.type?.typeId === 'number';
}

function dictionaryColumn(vector: ArrowVector): Column {
  const ordered = vector.type.isOrdered ?? vector.type.ordered ?? false;
  const entries = vector.data.flatMap((batch) => [...(batch.dictionary ?? [])]);
  const levels = [...new Set(entries.map(toLabel))].filter((entry) => entry !== null);
  return categorical(vector, { levels: ordered ? levels : levels.sort(compareLabels), ordered });
}

function wholeNumber(value: number | bigint): number {
  return typeof value === 'bigint' ? exactNumber(value) : value;
}

/** apache-arrow yields a decimal's unscaled digits; flechette, by default, its value. */
function decimalNumber(value: unknown, scale: number): number {
  return typeof value === 'number' ? value : Number(`${String(value)}e${-scale}`);
}

function convertVector(vector: ArrowVector): Column {
  const { typeId, scale = 0 } = vector.type;
  switch (typeId) {
    case TYPE.dictionary:
      return dictionaryColumn(vector);
    case TYPE.int:
      return new CountVector(mapToNumbers([...vector], wholeNumber));
    case TYPE.utf8:
    case TYPE.largeUtf8:
    case TYPE.utf8View:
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

/** The Arrow column called `name`, typed by Arrow's type and not by its values. */
export function arrowColumn(name: string, vector: ArrowVector): Column {
  try {
    return convertVector(vector);
  } catch (error) {
    // flechette throws errors of its own, as for an integer beyond 2^53.
    const known =
      error instanceof MltsError
        ? error
        : new MltsError('INVALID_DATA', messageOf(error), { cause: error });
    throw locateError(known, `Column '${name}'`);
  }
}
