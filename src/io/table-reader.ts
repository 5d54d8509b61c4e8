import { Table } from '../data/tables/table.js';
import { BlockReader, expectationOf, type Steps } from './block-reader.js';
import { chooseTypes, evidenceFor } from './column-types.js';
import type { CsvOptions } from './csv-options.js';
import { CellDecoder } from './decode.js';
import type { Evidence } from './evidence.js';
import { findLayout, keptPositions, type Layout } from './layout.js';
import { HEAD_BYTES } from './limits.js';
import type { Block } from './tokenizer.js';

/** Always the same class, never a Buffer, so that hot loops see one kind of array. */
function bytesFrom(text: Uint8Array, start: number): Uint8Array {
  return new Uint8Array(text.buffer, text.byteOffset + start, text.length - start);
}

/** Makes a table of CSV text, and can start on it before all of it is there. */
export class TableReader {
  readonly #options: CsvOptions;
  readonly #layout: Layout;
  readonly #evidence: readonly Evidence[];
  readonly #rows: BlockReader;

  /** `beginning` holds {@link HEAD_BYTES}, or else all the text. */
  constructor(beginning: Uint8Array, encoding: string | undefined, options: CsvOptions) {
    const decoder = new CellDecoder(encoding);
    this.#options = options;
    this.#layout = findLayout(bytesFrom(beginning, 0).subarray(0, HEAD_BYTES), options, decoder);
    this.#evidence = evidenceFor(this.#layout.names, options);
    const block = this.#blockOf(beginning, false);
    this.#rows = new BlockReader(block, this.#layout, this.#evidence.map(expectationOf), decoder);
  }

  /** Reads on, in a longer beginning of a text of `size` bytes. */
  read(beginning: Uint8Array, size: number): Steps {
    const finalLength = size - this.#layout.start;
    return this.#rows.readOn({ ...this.#blockOf(beginning, false), finalLength });
  }

  /** Reads the rest of `text`, and gives its table. */
  *finish(text: Uint8Array): Steps<Table> {
    const { names, delimiter } = this.#layout;
    yield* this.#rows.readOn(this.#blockOf(text, true));
    yield* this.#rows.testify(this.#evidence);
    const types = chooseTypes(this.#evidence, { ...this.#options, delimiter });
    this.#rows.warnOfTotals();
    const columns = yield* this.#rows.finish(types);
    const kept = keptPositions(this.#layout, this.#evidence);
    return new Table(
      kept.map((j) => names[j]),
      kept.map((j) => columns[j]),
    );
  }

  #blockOf(text: Uint8Array, isWhole: boolean): Block {
    return { bytes: bytesFrom(text, this.#layout.start), line: this.#layout.line, isWhole };
  }
}
