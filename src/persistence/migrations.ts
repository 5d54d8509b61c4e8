import type { Packed } from '../support/packing.js';

/**
 * Entry `i` rewrites the content of a file of format `i + 1` as format `i + 2`. Append one whenever a
 * type or option is renamed or a `fitted` layout changes. A new option needs none: it gets its default.
 */
const MIGRATIONS: readonly ((content: Packed) => Packed)[] = [];

/** The format that this release writes, and the newest that it reads. */
export const FORMAT_VERSION = MIGRATIONS.length + 1;

/** The content of a file of format `version`, as this release would have written it. */
export function migrate(content: Packed, version: number): Packed {
  return MIGRATIONS.slice(version - 1).reduce((older, step) => step(older), content);
}
