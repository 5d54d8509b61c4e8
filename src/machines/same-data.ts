// The one rule for staleness: a fit holds for as long as its options and its data are equal by value.
// So a wrapper may build the data of an inner model anew for each refit. Shared parts make that cheap.
import { sameValue } from '../core/walk.js';
import type { Data } from '../data/data.js';
import { RowView } from '../data/tables/row-view.js';
import { sparsePartsOf } from '../data/tables/sparse-table.js';
import { Table } from '../data/tables/table.js';
import type { TrainingData } from '../data/training-data.js';
import { sameItems } from '../support/values.js';

/** Whether two tables or vectors hold the same. */
export function sameContent(a: Data | undefined, b: Data | undefined): boolean {
  if (a === b || !(a instanceof Table && b instanceof Table)) {
    return sameValue(a, b);
  }
  if (a.nRows !== b.nRows || !sameItems(a.names, b.names)) {
    return false;
  }
  if (
    a instanceof RowView &&
    b instanceof RowView &&
    a.base === b.base &&
    sameItems(a.rows, b.rows)
  ) {
    return true;
  }
  const [first, second] = [sparsePartsOf(a), sparsePartsOf(b)];
  if (first ?? second) {
    return (
      sameValue(first?.csr, second?.csr) &&
      sameValue(first?.fills, second?.fills) &&
      sameValue([...(first?.dense ?? [])], [...(second?.dense ?? [])])
    );
  }
  return a.names.every((_, j) => sameValue(a.readAt(j), b.readAt(j)));
}

/** Whether two fits have equal data, and know the same of its rows. */
export function sameData(a: TrainingData, b: TrainingData): boolean {
  return (
    sameValue(a.origin, b.origin) &&
    sameValue(a.weights, b.weights) &&
    sameValue(a.groups, b.groups) &&
    sameContent(a.y, b.y) &&
    sameContent(a.X, b.X)
  );
}
