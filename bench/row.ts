import type { Runner } from './runner.js';

/** What can be run and rerun by name. It gives the cells of one or more lines of a table. */
export interface Row {
  name: string;
  measure(runner: Runner): string[][];
}

/** A table, which has markers of its name in docs/performance.md. */
export interface Group {
  name: string;
  headings: string[];
  rows: Row[];
}
