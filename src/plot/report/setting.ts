import type { Table } from '../../data/tables/table.js';
import type { Content } from '../markup.js';

/** The caller's options, checked. */
export interface Setting {
  readonly target: string | undefined;
  readonly data: Table | undefined;
  readonly showValues: boolean;
}

/** A report without its page. */
export interface Report {
  readonly title: string;
  readonly summary: Content;
  readonly sections: Content;
}
