import type { Table } from '../data/tables/table.js';

/** Features and their target. */
export interface Dataset<Target> {
  readonly X: Table;
  readonly y: Target;
}
