import { ColorImage, Continuous, GrayImage, Missing } from '../../scitypes/hierarchy.js';
import { isScitype, isSubtype, type Scitype, union } from '../../scitypes/scitype.js';
import { invalidOption } from '../../support/options.js';
import { isPlainObject } from '../../support/values.js';
import {
  type Column,
  type ColumnOf,
  isVectorSource,
  toColumn,
  type VectorSource,
} from '../columns/column.js';
import { SparseColumn, toDenseColumn } from '../columns/sparse-column.js';
import { table, type TableSource, tryOpenSource } from '../sources/sources.js';
import { checkDenseSize, tableOfStored } from '../tables/sparse-table.js';
import { type Table, unknownColumn } from '../tables/table.js';
import { coerceColumn, conversionTarget } from './coerce-column.js';

/** New scitypes by column name, or `[From, To]` for every column whose scitype is `From`. */
export type Coercions = Readonly<Record<string, Scitype>> | readonly [from: Scitype, to: Scitype];

const TABLE_COERCIONS = 'an object such as { age: Count }, or a pair such as [Textual, Multiclass]';

/** An array may also be the rows of a table, unless it is to become images. */
function isVector(source: unknown, to: unknown): boolean {
  const isOfImages = isScitype(to) && isSubtype(to, union(GrayImage, ColorImage, Missing));
  return isVectorSource(source) && (isOfImages || source.length === 0 || !tryOpenSource(source));
}

function targetsByName(data: Table, coercions: unknown): Map<string, Scitype> {
  if (Array.isArray(coercions) && coercions.length === 2 && coercions.every(isScitype)) {
    const [from, to] = coercions;
    conversionTarget('coerce', 'the target', to);
    const names = data.names.filter((_, j) => isSubtype(data.profileAt(j).element, from));
    return new Map(names.map((name) => [name, to]));
  }
  if (!isPlainObject(coercions) || isScitype(coercions)) {
    throw invalidOption('coerce', 'the coercions of a table', TABLE_COERCIONS, coercions);
  }
  const targets = new Map(Object.entries(coercions as Record<string, Scitype>));
  for (const [name, target] of targets) {
    if (data.positionOf(name) < 0) {
      throw unknownColumn(name, data.names);
    }
    conversionTarget('coerce', `the target of '${name}'`, target);
  }
  return targets;
}

/**
 * A vector or table with other scitypes. Missing values stay missing. A value that cannot be
 * converted without loss is an error.
 */
export function coerce<Tag extends string>(vector: VectorSource, to: Scitype<Tag>): ColumnOf<Tag>;
export function coerce(source: TableSource, coercions: Coercions): Table;
export function coerce(source: unknown, to: Scitype | Coercions): Table | Column {
  if ((isScitype(to) || typeof to !== 'object') && isVector(source, to)) {
    return coerceColumn(toColumn(source), to, 'The vector');
  }
  const data = table(source as TableSource);
  const targets = targetsByName(data, to);
  checkDenseSize(data, [...targets.values()].filter((target) => target !== Continuous).length);
  const columns = data.names.map((name, j) => {
    const target = targets.get(name);
    const stored = data.storedAt(j);
    const isKept = !target || (target === Continuous && stored instanceof SparseColumn);
    return isKept ? stored : coerceColumn(toDenseColumn(stored), target, `Column '${name}'`);
  });
  return tableOfStored(data.names, columns, data.nRows);
}
