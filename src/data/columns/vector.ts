import { formatList, formatValue, Printable } from '../../support/format.js';
import { allRows, checkedRows, type Rows } from '../rows/rows.js';

/** Base of the immutable vectors that are not a bare `Float64Array`. */
export abstract class Vector<Element> extends Printable implements Iterable<Element> {
  abstract readonly length: number;

  /** The element at a valid position. */
  protected abstract elementAt(i: number): Element;

  /** What the printout calls this vector. */
  protected abstract title(): string;

  /** As `selectRows`, for rows that are known to be valid. */
  abstract take(rows: Rows): Vector<Element>;

  /** The element at `i`, as `Array.prototype.at` finds it. */
  at(i: number): Element | undefined {
    const position = Math.trunc(i) + (i <= -1 ? this.length : 0);
    return position >= 0 && position < this.length ? this.elementAt(position) : undefined;
  }

  /** A vector of the elements at `rows`, in that order. */
  selectRows(rows: Rows): this {
    return this.take(checkedRows(rows, this.length)) as this;
  }

  *[Symbol.iterator](): IterableIterator<Element> {
    for (let i = 0; i < this.length; i++) {
      yield this.elementAt(i);
    }
  }

  /** The elements, for `JSON.stringify`. */
  toJSON(): unknown[] {
    return [...this];
  }

  override toString(): string {
    const elements = formatList(allRows(this.length), (i) => formatValue(this.elementAt(i)));
    return `${this.title()} [${elements}]`;
  }
}
