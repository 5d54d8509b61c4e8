import { type Scitype, tableOf, vectorOf } from '../scitypes/scitype.js';
import {
  type Column,
  isVectorSource,
  takeRows,
  toColumn,
  type VectorSource,
} from './columns/column.js';
import { elementScitype, type Profile, profileColumn } from './columns/profile.js';
import { RowView } from './tables/row-view.js';
import { readSource, table, type TableSource, tryOpenSource } from './sources/sources.js';
import { SparseTable } from './tables/sparse-table.js';
import { Table } from './tables/table.js';
import { Vector } from './columns/vector.js';

/** What models see: a table, or one vector. */
export type Data = Table | Column;

/** Anything that can be read as a table or a vector. */
export type DataSource = TableSource | VectorSource;

/** `source` as a table if it has that shape, else as a vector. */
export function toData(source: unknown): Data {
  if (source instanceof Table) {
    return source;
  }
  const opened = tryOpenSource(source);
  if (opened) {
    return readSource(opened);
  }
  return isVectorSource(source) ? toColumn(source) : table(source as TableSource);
}

/** Whether `value` is a list such as `[X, y]`, which must not be taken for the rows of a table. */
export function isDataTuple(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.some((x) => x instanceof Table || x instanceof Vector);
}

/** The number of rows of a table or vector. */
export function nRowsOf(data: Data): number {
  return data instanceof Table ? data.nRows : data.length;
}

/** Valid `rows` of `data`. A dense table is not copied: see {@link RowView}. */
export function viewRows<D extends Data>(data: D, rows: Int32Array): D {
  if (data instanceof SparseTable) {
    // A view would pack, select and take through dense columns.
    return data.take(rows) as Data as D;
  }
  return (data instanceof Table ? new RowView(data, rows) : takeRows(data, rows)) as D;
}

/** The profile of each column of a table, or of the one vector. */
export function profilesOf(data: Data): Profile[] {
  if (!(data instanceof Table)) {
    return [profileColumn(data)];
  }
  const profiles: Profile[] = [];
  for (let j = 0; j < data.names.length; j++) {
    profiles.push(data.profileAt(j));
  }
  return profiles;
}

/** The container scitype of a table or vector. */
export function scitypeOfData(data: Data): Scitype {
  const elements = new Set(profilesOf(data).map(elementScitype));
  return data instanceof Table ? tableOf(...elements) : vectorOf(...elements);
}
