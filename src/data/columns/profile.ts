import {
  ColorImage,
  Continuous,
  Count,
  GrayImage,
  Missing,
  Multiclass,
  OrderedFactor,
  ScientificDateTime,
  Textual,
  Unknown,
} from '../../scitypes/hierarchy.js';
import { type Scitype, union } from '../../scitypes/scitype.js';
import { cached, isDate, isMissing } from '../../support/values.js';
import type { Column, ColumnKind } from './column.js';
import { type ImageShape, imageSize, type ImageVector } from './image-vector.js';
import { type Classes, classesOf, MISSING_CODE } from './levels.js';
import { Vector } from './vector.js';

/** How a column is stored, with its levels, as plain data. */
export type ColumnType =
  | { readonly kind: Exclude<ColumnKind, 'finite' | 'image'> }
  | ({ readonly kind: 'image' } & ImageShape)
  | ({ readonly kind: 'finite' } & Classes);

/** What checks need to know of a column, found in one pass over it. */
export interface Profile {
  readonly type: ColumnType;
  /** The scitype of the elements that are not missing. */
  readonly element: Scitype;
  /** The first row that is missing, or −1. */
  readonly missingRow: number;
  /** The first row that is infinite, or −1. */
  readonly infiniteRow: number;
}

const SCALAR_SCITYPES: Readonly<Record<string, Scitype>> = {
  number: Continuous,
  bigint: Count,
  boolean: OrderedFactor(2),
  string: Textual,
};

const KIND_SCITYPES = { continuous: Continuous, count: Count, date: ScientificDateTime };

/** The scitype of one value that is not a container. */
export function scalarScitype(value: unknown): Scitype {
  if (isMissing(value)) {
    return Missing;
  }
  return isDate(value) ? ScientificDateTime : (SCALAR_SCITYPES[typeof value] ?? Unknown);
}

const finiteScitypes = new Map<number, Scitype>();

/** `Multiclass(n)` or `OrderedFactor(n)`. */
export function scitypeOfClasses({ levels, ordered }: Classes): Scitype {
  const key = 2 * levels.length + Number(ordered);
  return cached(finiteScitypes, key, () => (ordered ? OrderedFactor : Multiclass)(levels.length));
}

type NumericKind = keyof typeof KIND_SCITYPES;

function finiteProfile(kind: NumericKind): Profile {
  return { type: { kind }, element: KIND_SCITYPES[kind], missingRow: -1, infiniteRow: -1 };
}

const FINITE_PROFILES = {
  continuous: finiteProfile('continuous'),
  count: finiteProfile('count'),
  date: finiteProfile('date'),
};

/** A sum is finite only if all its terms are. Four sums do not wait for each other. */
function hasFiniteSum(values: Float64Array): boolean {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let row = 0;
  for (; row + 4 <= values.length; row += 4) {
    a += values[row];
    b += values[row + 1];
    c += values[row + 2];
    d += values[row + 3];
  }
  for (; row < values.length; row++) {
    a += values[row];
  }
  return Number.isFinite(a + b + c + d);
}

function numericProfile(kind: NumericKind, values: Float64Array): Profile {
  if (hasFiniteSum(values)) {
    return FINITE_PROFILES[kind];
  }
  let missingRow = -1;
  let infiniteRow = -1;
  for (let row = values.length - 1; row >= 0; row--) {
    if (Number.isNaN(values[row])) {
      missingRow = row;
    } else if (!Number.isFinite(values[row])) {
      infiniteRow = row;
    }
  }
  return { ...FINITE_PROFILES[kind], missingRow, infiniteRow };
}

function mixedScitype(values: readonly unknown[]): Scitype {
  const scitypes = new Set(values.map(scalarScitype));
  scitypes.delete(Missing);
  return scitypes.size > 0 ? union(...scitypes) : Unknown;
}

/** `GrayImage(w, h)` or `ColorImage(w, h)`. */
export function scitypeOfImages({ width, height, channels }: ImageShape): Scitype {
  return (channels === 1 ? GrayImage : ColorImage)(width, height);
}

function imageProfile(images: ImageVector): Profile {
  const { width, height, channels, values } = images;
  const size = imageSize(images);
  let row = 0;
  while (row < images.length && !Number.isNaN(values[row * size])) {
    row++;
  }
  return {
    type: { kind: 'image', width, height, channels },
    element: scitypeOfImages(images),
    missingRow: row < images.length ? row : -1,
    infiniteRow: -1,
  };
}

function profileVector(column: Exclude<Column, Float64Array>): Profile {
  switch (column.kind) {
    case 'finite':
      return {
        type: { kind: 'finite', ...classesOf(column) },
        element: scitypeOfClasses(column),
        missingRow: column.codes.indexOf(MISSING_CODE),
        infiniteRow: -1,
      };
    case 'image':
      return imageProfile(column);
    case 'text':
    case 'other':
      return {
        type: { kind: column.kind },
        element: column.kind === 'text' ? Textual : mixedScitype(column.values),
        missingRow: column.values.indexOf(null),
        infiniteRow: -1,
      };
    default:
      return numericProfile(column.kind, column.values);
  }
}

/** Scans `column`. */
export function profileColumn(column: Column): Profile {
  return column instanceof Vector ? profileVector(column) : numericProfile('continuous', column);
}

const withMissing = new Map<Scitype, Scitype>();

/** The scitype of a column's elements, with `Missing` if any is. */
export function elementScitype({ element, missingRow }: Profile): Scitype {
  return missingRow < 0 ? element : cached(withMissing, element, () => union(element, Missing));
}
