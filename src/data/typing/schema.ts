import { matrixOf, type Scitype, tupleOf } from '../../scitypes/scitype.js';
import { formatGrid, plural, printAs } from '../../support/format.js';
import { isVectorSource } from '../columns/column.js';
import { isDataTuple, profilesOf, scitypeOfData, toData } from '../data.js';
import { elementScitype, scalarScitype } from '../columns/profile.js';
import { isMatrixSource, table, type TableSource, tryOpenSource } from '../sources/sources.js';

/** The columns of a table and their scitypes. */
export interface Schema {
  readonly names: readonly string[];
  /** The scitype of each column's elements, with `Missing` if any is missing. */
  readonly scitypes: readonly Scitype[];
  readonly nRows: number;
}

/** The names and scitypes of a table's columns. */
export function schema(source: TableSource): Schema {
  const data = table(source);
  return schemaOf(data.names, profilesOf(data).map(elementScitype), data.nRows);
}

/** A schema that prints as a grid. */
export function schemaOf(
  names: readonly string[],
  scitypes: readonly Scitype[],
  nRows: number,
): Schema {
  return printAs({ names, scitypes, nRows }, () => {
    const rows = names.map((name, j) => [name, String(scitypes[j])]);
    return `${formatGrid(['name', 'scitype'], rows)}\n${plural(nRows, 'row')}`;
  });
}

/** The scientific type of a value, a vector, a table, a `Matrix`, or a list such as `[X, y]`. */
export function scitype(value: unknown): Scitype {
  if (isDataTuple(value)) {
    return tupleOf(...value.map(scitype));
  }
  if (isMatrixSource(value)) {
    return matrixOf(...new Set(schema(value).scitypes));
  }
  const isData = isVectorSource(value) || tryOpenSource(value) !== undefined;
  return isData ? scitypeOfData(toData(value)) : scalarScitype(value);
}
