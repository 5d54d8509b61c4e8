import { portableClass } from '../../support/codec.js';
import { gatherNumbers, type Rows } from '../rows/rows.js';
import { Vector } from './vector.js';

/** A `Count` column: whole numbers, with null for missing. */
export class CountVector extends Vector<number | null> {
  readonly kind = 'count';
  readonly length: number;
  /** The numbers, with NaN for missing. */
  readonly values: Float64Array;

  constructor(values: Float64Array) {
    super();
    this.values = values;
    this.length = values.length;
  }

  protected elementAt(i: number): number | null {
    return Number.isNaN(this.values[i]) ? null : this.values[i];
  }

  protected title(): string {
    return 'Count';
  }

  take(rows: Rows): CountVector {
    return new CountVector(gatherNumbers(this.values, rows));
  }

  static {
    portableClass(this, 'CountVector', {
      pack: (vector) => vector.values,
      unpack: (values) => new CountVector(values),
    });
  }
}

/** A `ScientificDateTime` column: dates, with null for missing. */
export class DateVector extends Vector<Date | null> {
  readonly kind = 'date';
  readonly length: number;
  /** Milliseconds since 1970, with NaN for missing. */
  readonly values: Float64Array;

  constructor(values: Float64Array) {
    super();
    this.values = values;
    this.length = values.length;
  }

  protected elementAt(i: number): Date | null {
    return Number.isNaN(this.values[i]) ? null : new Date(this.values[i]);
  }

  protected title(): string {
    return 'ScientificDateTime';
  }

  take(rows: Rows): DateVector {
    return new DateVector(gatherNumbers(this.values, rows));
  }

  static {
    portableClass(this, 'DateVector', {
      pack: (vector) => vector.values,
      unpack: (values) => new DateVector(values),
    });
  }
}

/** A `Textual` column: strings, with null for missing. */
export class TextVector extends Vector<string | null> {
  readonly kind = 'text';
  readonly length: number;
  readonly values: readonly (string | null)[];

  constructor(values: readonly (string | null)[]) {
    super();
    this.values = values;
    this.length = values.length;
  }

  protected elementAt(i: number): string | null {
    return this.values[i];
  }

  protected title(): string {
    return 'Textual';
  }

  take(rows: Rows): TextVector {
    const taken = new Array<string | null>(rows.length);
    for (let i = 0; i < rows.length; i++) {
      taken[i] = this.values[rows[i]];
    }
    return new TextVector(taken);
  }

  static {
    portableClass(this, 'TextVector', {
      pack: (vector) => vector.values,
      unpack: (values) => new TextVector(values),
    });
  }
}

/** A column of anything else, such as a mix of numbers and text, with null for missing. */
export class MixedVector extends Vector<unknown> {
  readonly kind = 'other';
  readonly length: number;
  readonly values: readonly unknown[];

  constructor(values: readonly unknown[]) {
    super();
    this.values = values;
    this.length = values.length;
  }

  protected elementAt(i: number): unknown {
    return this.values[i];
  }

  protected title(): string {
    return 'Mixed';
  }

  take(rows: Rows): MixedVector {
    return new MixedVector(Array.from(rows, (row) => this.values[row]));
  }

  static {
    portableClass(this, 'MixedVector', {
      pack: (vector) => vector.values,
      unpack: (values) => new MixedVector(values),
    });
  }
}
