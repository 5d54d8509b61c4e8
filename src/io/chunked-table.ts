import { elementScitype, profileColumn } from '../data/columns/profile.js';
import { type Schema, schemaOf } from '../data/typing/schema.js';
import { Table } from '../data/tables/table.js';
import type { Scitype } from '../scitypes/scitype.js';
import type { FileStamp } from '../support/chunks.js';
import { plural, Printable } from '../support/format.js';
import type { ByteQueue } from './byte-queue.js';
import {
  changedSinceScan,
  checkUnchanged,
  type ChunkColumn,
  type ChunkFormat,
  type ChunkReference,
  type ChunkSpan,
  parseChunk,
} from './chunk.js';
import { convertCells } from './column-types.js';
import type { OpenText } from './open-text.js';

/** What a scan found, and how to get at the text again. */
export interface Scan {
  readonly format: ChunkFormat;
  readonly spans: readonly ChunkSpan[];
  /** The length of the text. */
  readonly nBytes: number;
  readonly open: () => Promise<OpenText>;
  /** Present for a file in the file system. */
  readonly stamp: FileStamp | undefined;
  /** Whether the spans are positions in that file. */
  readonly isPlain: boolean;
  readonly signal: AbortSignal | undefined;
}

function scitypeOf(column: ChunkColumn): Scitype {
  const profile = profileColumn(convertCells([], column));
  return elementScitype({ ...profile, missingRow: column.hasMissing ? 0 : -1 });
}

/** Takes the bytes up to `position`, which are blank lines or the header. */
async function skipTo(queue: ByteQueue, position: number): Promise<void> {
  while (queue.offset < position) {
    const { length } = await queue.peek(Math.min(position - queue.offset, 1 << 20));
    if (length === 0) {
      throw changedSinceScan();
    }
    queue.skip(length);
  }
}

/** A table that stays in its file. `for await` reads it chunk by chunk, as often as you like. */
export class ChunkedTable extends Printable implements AsyncIterable<Table> {
  readonly names: readonly string[];
  readonly nRows: number;
  readonly nChunks: number;
  readonly #scan: Scan;

  /** @internal Use `scanCsv`. */
  constructor(scan: Scan) {
    super();
    this.#scan = scan;
    this.names = Object.freeze(scan.format.columns.map((column) => column.name));
    this.nRows = scan.spans.reduce((sum, span) => sum + span.nRows, 0);
    this.nChunks = scan.spans.length;
  }

  /** The schema of the whole table. A single chunk may lack its missing values. */
  get schema(): Schema {
    return schemaOf(this.names, this.#scan.format.columns.map(scitypeOf), this.nRows);
  }

  /** One reference a chunk, for `readChunk`; undefined if the source can only be read in order. */
  get references(): ChunkReference[] | undefined {
    const { stamp, isPlain, spans, format } = this.#scan;
    return stamp && isPlain ? spans.map((span) => ({ ...stamp, ...span, ...format })) : undefined;
  }

  /** @internal A table with no rows, but all columns and levels. */
  emptyChunk(): Table {
    const columns = this.#scan.format.columns.map((column) => convertCells([], column));
    return new Table(this.names, columns, 0);
  }

  /** The table of these columns, in this order. Nothing is read, and the others are never converted. */
  select(names: string | readonly string[]): ChunkedTable {
    return this.#withColumns((empty) => empty.select(names));
  }

  /** The table without these columns. */
  drop(names: string | readonly string[]): ChunkedTable {
    return this.#withColumns((empty) => empty.drop(names));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Table, void, undefined> {
    const { stamp, spans, format, nBytes, open, signal } = this.#scan;
    if (stamp) {
      await checkUnchanged(stamp);
    }
    const { queue } = await open();
    try {
      for (const span of spans) {
        await skipTo(queue, span.start);
        const bytes = await queue.peek(span.end - span.start);
        queue.skip(bytes.length);
        yield await parseChunk(bytes, { ...stamp, ...span, ...format }, signal);
      }
      await skipTo(queue, nBytes);
      if ((await queue.peek(1)).length > 0) {
        throw changedSinceScan(stamp?.path);
      }
    } finally {
      await queue.close();
    }
  }

  override toString(): string {
    const size = `${plural(this.nRows, 'row')} × ${plural(this.names.length, 'column')}`;
    const grid = String(this.schema).replace(/\n.*$/, '');
    return `ChunkedTable of ${size} in ${plural(this.nChunks, 'chunk')}\n${grid}`;
  }

  #withColumns(choose: (empty: Table) => Table): ChunkedTable {
    const { format } = this.#scan;
    const empty = this.emptyChunk();
    const columns = choose(empty).names.map((name) => format.columns[empty.positionOf(name)]);
    return new ChunkedTable({ ...this.#scan, format: { ...format, columns } });
  }
}
