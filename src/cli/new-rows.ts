import { type Column, toColumn } from '../data/columns/column.js';
import type { Layout } from '../data/typing/conform.js';
import type { Label } from '../data/columns/levels.js';
import type { ColumnType } from '../data/columns/profile.js';
import { Table } from '../data/tables/table.js';
import { OTHER_COLUMNS, type TypingOptions } from '../io/column-types.js';
import { isClearMarker } from '../io/markers.js';
import {
  Continuous,
  Count,
  Multiclass,
  ScientificDateTime,
  Textual,
} from '../scitypes/hierarchy.js';
import type { Scitype } from '../scitypes/scitype.js';
import { formatList, plural } from '../support/format.js';
import { warn } from '../support/logger.js';
import { isMissing } from '../support/values.js';

const READ_AS: Partial<Record<ColumnType['kind'], Scitype>> = {
  continuous: Continuous,
  count: Count,
  date: ScientificDateTime,
  text: Textual,
};

function scitypeToRead(type: ColumnType): Scitype | undefined {
  if (type.kind !== 'finite') {
    return READ_AS[type.kind];
  }
  // A class '7' must stay text in a file where no other class shows that it is text.
  return type.levels.some((level) => typeof level === 'string') ? Textual : Multiclass;
}

/** The reader's `types` for the columns of training. Others are text, so they cannot be in doubt. */
export function typesToRead({ names = [], types }: Layout): TypingOptions['types'] {
  const declared = names.flatMap((name, j) => {
    const scitype = scitypeToRead(types[j]);
    return scitype ? [[name, scitype] as const] : [];
  });
  return { ...Object.fromEntries(declared), [OTHER_COLUMNS]: Textual };
}

function withKnownLevels(name: string, column: Column, levels: readonly Label[]): Column {
  const known = new Map(levels.map((level) => [String(level).normalize(), level]));
  const unseen: string[] = [];
  const labels = Array.from<unknown, Label | null>(column, (value) => {
    if (isMissing(value)) {
      return null;
    }
    const text = String(value).normalize();
    if (!known.has(text) && !isClearMarker(text)) {
      unseen.push(text);
    }
    return known.get(text) ?? null;
  });
  if (unseen.length > 0) {
    warn(
      `Column '${name}' has classes that training did not have, in ${plural(unseen.length, 'row')}: ` +
        `${formatList([...new Set(unseen)])}. They count as missing.`,
    );
  }
  return toColumn(labels);
}

/** The columns of training, in which classes that are new count as missing. */
export function featuresIn(file: Table, { names = [], types }: Layout): Table {
  const columns = names.map((name, j) => {
    const type = types[j];
    const column = file.column(name);
    return type.kind === 'finite' ? withKnownLevels(name, column, type.levels) : column;
  });
  return new Table(names, columns, file.nRows);
}
