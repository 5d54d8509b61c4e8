import { formatValue, plural } from '../../support/format.js';
import { type Attribute, readAttribute } from './arff-attributes.js';
import { ArffLine } from './arff-line.js';
import { type Contents, type Field, malformed, type Parser } from './format.js';
import { checkShape } from './limits.js';
import { forEachLine } from './lines.js';

/** Takes an ARFF file line by line. */
class ArffReader {
  readonly #names: string[] = [];
  readonly #attributes: Attribute[] = [];
  /** The line of each row. */
  readonly #lines: number[] = [];
  /** Undefined until the header has ended. */
  #columns: Float64Array[] | undefined;

  add(text: string, number: number): void {
    const line = new ArffLine(text, number);
    if (line.peek() === '') {
      return;
    }
    if (this.#columns) {
      this.#makeRoom(this.#columns);
      this.#readRow(line, this.#columns);
      this.#lines.push(number);
    } else {
      this.#readDeclaration(line);
    }
  }

  finish(): Contents {
    if (!this.#columns) {
      throw malformed('It has no @data line.');
    }
    const nRows = this.#lines.length;
    const fields = this.#columns.map((numbers, j): Field => [
      this.#names[j],
      this.#attributes[j].finish(numbers.slice(0, nRows)),
    ]);
    return { fields, nRows, nameRow: (row) => `line ${this.#lines[row]}` };
  }

  #readDeclaration(line: ArffLine): void {
    const word = line.word('@relation, @attribute or @data');
    const keyword = word.toLowerCase();
    if (keyword === '@attribute') {
      this.#names.push(line.word('a name'));
      this.#attributes.push(readAttribute(line));
      checkShape(0, this.#names.length);
    } else if (keyword === '@data' && this.#names.length > 0) {
      line.expect('');
      this.#columns = this.#names.map(() => new Float64Array(1));
    } else if (keyword !== '@relation') {
      const wanted = this.#names.length > 0 ? '@attribute or @data' : '@relation or @attribute';
      throw line.fault(`expected ${wanted}, but found ${formatValue(word)}`);
    }
  }

  #makeRoom(columns: Float64Array[]): void {
    const nRows = this.#lines.length;
    checkShape(nRows + 1, columns.length);
    if (nRows === columns[0].length) {
      columns.forEach((numbers, j) => {
        columns[j] = new Float64Array(2 * nRows);
        columns[j].set(numbers);
      });
    }
  }

  #readRow(line: ArffLine, columns: Float64Array[]): void {
    if (line.skip('{')) {
      this.#readSparse(line, columns);
    } else {
      this.#readDense(line, columns);
    }
    if (line.skip('{')) {
      if (Number(line.value()) !== 1) {
        throw line.fault('rows with weights in braces are not supported. Put them in a column');
      }
      line.expect('}');
    }
    line.expect('');
  }

  #readDense(line: ArffLine, columns: Float64Array[]): void {
    let count = 0;
    line.items(() =>
      count++ < columns.length ? this.#readCell(line, columns, count - 1) : line.value(),
    );
    if (count !== columns.length) {
      const declared = plural(columns.length, 'attribute');
      throw line.fault(`found ${plural(count, 'value')}, but the header declares ${declared}`);
    }
  }

  #readSparse(line: ArffLine, columns: Float64Array[]): void {
    const seen = new Set<number>();
    line.items(() => {
      const index = line.word('an index');
      const j = Number(index);
      if (!/^\d+$/.test(index) || j >= columns.length || seen.has(j)) {
        const wanted = `a new index from 0 to ${columns.length - 1}`;
        throw line.fault(`expected ${wanted}, but found ${formatValue(index)}`);
      }
      seen.add(j);
      this.#readCell(line, columns, j);
    });
    line.expect('}');
    line.skip(',');
  }

  #readCell(line: ArffLine, columns: Float64Array[], j: number): void {
    const row = this.#lines.length;
    const cell = line.value();
    const number = cell === null ? NaN : this.#attributes[j].encode(cell, row);
    if (number === undefined) {
      const { wanted } = this.#attributes[j];
      throw line.fault(`'${this.#names[j]}' must be ${wanted}, but it is ${formatValue(cell)}`);
    }
    columns[j][row] = number;
  }
}

/** Reads Weka's ARFF, with dense or sparse rows. */
export const parseArff: Parser = async (bytes, options) => {
  const reader = new ArffReader();
  await forEachLine(bytes, options, (text, number) => reader.add(text, number));
  return reader.finish();
};
