import type { CsrMatrix } from '../../numerics/arrays/csr.js';
import type { Document, Vocabulary } from './vocabulary.js';

/** The terms of the vocabulary that one document has. */
export interface Bag {
  /** Their positions in the vocabulary, ascending. */
  readonly positions: Int32Array;
  /** Their counts, which a weighting replaces. */
  readonly values: Float64Array;
  /** The number of terms in the document, in the vocabulary or not. */
  readonly length: number;
}

/** Turns the counts of a bag into weights, in place. */
export type Weighting = (bag: Bag, vocabulary: Vocabulary) => void;

/** A text column on its way to the output. */
export interface TextPart {
  readonly vocabulary: Vocabulary;
  readonly documents: readonly Document[];
}

/** A text column, or numbers that are carried along. */
export type Part = TextPart | Float64Array;

function widthOf(part: Part): number {
  return 'vocabulary' in part ? part.vocabulary.terms.length : 1;
}

function mostEntries(part: Part): number {
  return 'vocabulary' in part
    ? part.documents.reduce((total, document) => total + document.length, 0)
    : part.length;
}

/** Writes the parts of each row side by side. It sorts the documents. */
class RowWriter {
  size = 0;
  readonly indices: Int32Array;
  readonly values: Float64Array;

  constructor(capacity: number) {
    this.indices = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  addNumber(column: number, value: number): void {
    if (value !== 0) {
      this.indices[this.size] = column;
      this.values[this.size++] = value;
    }
  }

  addDocument(offset: number, part: TextPart, row: number, weigh: Weighting): void {
    const start = this.size;
    const document = part.documents[row].sort();
    let last = -1;
    for (let i = 0; i < document.length; i++) {
      if (document[i] !== last) {
        last = document[i];
        this.addNumber(last, 1);
      } else if (last >= 0) {
        this.values[this.size - 1]++;
      }
    }
    const positions = this.indices.subarray(start, this.size);
    const values = this.values.subarray(start, this.size);
    weigh({ positions, values, length: document.length }, part.vocabulary);
    for (let i = 0; i < positions.length; i++) {
      positions[i] += offset;
    }
  }
}

/** The sparse matrix of these parts, side by side. */
export function assemble(parts: readonly Part[], rows: number, weigh: Weighting): CsrMatrix {
  const writer = new RowWriter(parts.reduce((total, part) => total + mostEntries(part), 0));
  const starts = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    let offset = 0;
    for (const part of parts) {
      if ('vocabulary' in part) {
        writer.addDocument(offset, part, row, weigh);
      } else {
        writer.addNumber(offset, part[row]);
      }
      offset += widthOf(part);
    }
    starts[row + 1] = writer.size;
  }
  return {
    rows,
    columns: parts.reduce((total, part) => total + widthOf(part), 0),
    starts,
    indices: writer.indices.slice(0, writer.size),
    values: writer.values.slice(0, writer.size),
  };
}
