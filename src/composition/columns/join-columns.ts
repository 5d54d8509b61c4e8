import { CountVector } from '../../data/columns/simple-vectors.js';
import type { StoredColumn } from '../../data/columns/sparse-column.js';
import { profilesOf } from '../../data/data.js';
import { isSparse, tableOfStored } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { MltsError } from '../../support/errors.js';

/** Some columns of a result, and what made them, as errors should call it. */
export interface Block {
  readonly source: string;
  readonly table: Table;
}

function checkNames(blocks: readonly Block[]): void {
  const sources = new Map<string, string>();
  for (const { source, table } of blocks) {
    for (const name of table.names) {
      if (sources.has(name)) {
        const message =
          `ColumnTransformer: ${sources.get(name)} and ${source} both give a column '${name}'. ` +
          `Give each column to one part (a pipeline applies two transformers in turn), or rename it.`;
        throw new MltsError('INVALID_DATA', message);
      }
      sources.set(name, source);
    }
  }
}

/** Beside the terms of a text, counts become `Continuous`, as a text transformer makes them itself. */
function makesCountsContinuous(blocks: readonly Block[], input: Table): boolean {
  const hasText = (): boolean => profilesOf(input).some(({ type }) => type.kind === 'text');
  return blocks.some(({ table }) => isSparse(table)) && (isSparse(input) || hasText());
}

/** The blocks that were made of `input`, side by side. Sparse columns stay sparse. */
export function joinColumns(blocks: readonly Block[], input: Table): Table {
  const { nRows } = input;
  checkNames(blocks);
  const uneven = blocks.find(({ table }) => table.nRows !== nRows);
  if (uneven) {
    const message =
      `ColumnTransformer: ${uneven.source} changed the number of rows from ${nRows} to ` +
      `${uneven.table.nRows}. Filter the data beforehand.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  const names = blocks.flatMap(({ table }) => table.names);
  const columns = blocks.flatMap(({ table }) => table.names.map((_, j) => table.storedAt(j)));
  const asNumbers = (column: StoredColumn): StoredColumn =>
    column instanceof CountVector ? column.values : column;
  return tableOfStored(
    names,
    makesCountsContinuous(blocks, input) ? columns.map(asNumbers) : columns,
    nRows,
  );
}
