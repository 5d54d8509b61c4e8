import { numbersIn } from '../../data/columns/column.js';
import { isSparse, sparseOf, SparseTable } from '../../data/tables/sparse-table.js';
import { Table } from '../../data/tables/table.js';
import { type CsrMatrix, csrFromRows } from '../../numerics/arrays/csr.js';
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

type RowWriter = (row: number, entries: Map<number, number>, offset: number) => void;

function sparseWriter({ starts, indices, values }: CsrMatrix): RowWriter {
  return (row, entries, offset) => {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      entries.set(offset + indices[at], values[at]);
    }
  };
}

function denseWriter({ source, table }: Block): RowWriter {
  const columns = table.names.map((name, j) => {
    const numbers = numbersIn(table.columnAt(j));
    if (!numbers) {
      const message =
        `ColumnTransformer: the result is sparse, so it holds only numbers, but '${name}' of ` +
        `${source} is ${table.profileAt(j).element}. Encode that column, or drop it.`;
      throw new MltsError('SCITYPE_MISMATCH', message);
    }
    return numbers;
  });
  return (row, entries, offset) => columns.forEach((x, j) => entries.set(offset + j, x[row]));
}

function* joinedRows(blocks: readonly Block[], nRows: number): Generator<Map<number, number>> {
  const writers = blocks.map((block) => {
    const csr = sparseOf(block.table);
    return csr ? sparseWriter(csr) : denseWriter(block);
  });
  for (let row = 0; row < nRows; row++) {
    const entries = new Map<number, number>();
    let offset = 0;
    for (const [k, write] of writers.entries()) {
      write(row, entries, offset);
      offset += blocks[k].table.names.length;
    }
    yield entries;
  }
}

/** The blocks side by side. If one is sparse, so is the result. */
export function joinColumns(blocks: readonly Block[], nRows: number): Table {
  checkNames(blocks);
  const uneven = blocks.find(({ table }) => table.nRows !== nRows);
  if (uneven) {
    const message =
      `ColumnTransformer: ${uneven.source} changed the number of rows from ${nRows} to ` +
      `${uneven.table.nRows}. Filter the data beforehand.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  const names = blocks.flatMap(({ table }) => table.names);
  return blocks.some(({ table }) => isSparse(table))
    ? new SparseTable(names, csrFromRows(joinedRows(blocks, nRows), names.length))
    : new Table(
        names,
        blocks.flatMap(({ table }) => table.columns()),
        nRows,
      );
}
