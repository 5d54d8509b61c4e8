import { checksumOf } from '../../support/checksum.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { isFloat64Array, isPlainObject, isShared } from '../../support/values.js';
import { type Column, isVectorSource } from '../columns/column.js';
import type { Data } from '../data.js';
import { namedColumn, Table } from './table.js';

/** One of the caller's arrays, and what it held when it was borrowed. */
interface Original {
  readonly values: Float64Array;
  readonly checksum: number;
}

/** Threads would read shared memory as it is, and could hand it on unchecked. */
function canBorrow(source: unknown): source is Float64Array {
  return isFloat64Array(source) && !isShared(source);
}

/**
 * A table on the caller's own `Float64Array`s, as a copy can cost more time and memory than a fit.
 * `readAt` gives them as they are, but only within `whileUnchanged` or `withBorrowed`. Otherwise a
 * column is a checked copy, which is safe to keep.
 */
export class BorrowedTable extends Table {
  readonly #originals: readonly (Original | undefined)[];
  /** It is remembered, since what was prepared from a changed column outlasts its repair. */
  #changed: string | undefined;
  #copy: Table | undefined;
  #nReaders = 0;

  constructor(names: readonly string[], sources: readonly unknown[]) {
    const read = (source: unknown, j: number): Column =>
      canBorrow(source) ? source : namedColumn(names[j], source);
    super(names, sources.map(read));
    const end = this.beginReading();
    this.#originals = sources.map((values, j) => {
      // Every check will ask for the profile, and now the column passes through the cache anyway.
      this.profileAt(j);
      return canBorrow(values) ? { values, checksum: checksumOf(values) } : undefined;
    });
    end();
  }

  /** @internal */
  override readAt(j: number): Column {
    return this.#nReaders > 0 ? this.stored[j] : this.columnAt(j);
  }

  /** @internal */
  override columnAt(j: number): Column {
    const original = this.#originals[j];
    if (this.stored[j] === original?.values) {
      this.#check(j);
      this.stored[j] = new Float64Array(original.values);
    }
    return this.stored[j];
  }

  /** @internal */
  protected override columnsToPack(): Column[] {
    this.checkUnchanged();
    return this.stored;
  }

  /** The same data as an ordinary table. */
  copy(): Table {
    this.#copy ??= new Table(this.names, this.columns());
    return this.#copy;
  }

  /** Lets `readAt` give the caller's arrays, until the function that it returns is called. */
  beginReading(): () => void {
    this.#nReaders++;
    return () => void this.#nReaders--;
  }

  /** Throws if the caller has changed an array since it was borrowed. */
  checkUnchanged(): void {
    this.names.forEach((_, j) => this.#check(j));
  }

  #check(j: number): void {
    const original = this.#originals[j];
    if (original && checksumOf(original.values) !== original.checksum) {
      this.#changed ??= this.names[j];
    }
    if (this.#changed !== undefined) {
      const message =
        `The Float64Array of column ${formatValue(this.#changed)} has changed since it was ` +
        `passed, and mlts reads such arrays in place. Bind the new values to a new machine, or ` +
        `pass table(X), which takes a copy.`;
      throw new MltsError('INVALID_DATA', message);
    }
  }
}

/** If `source` is an object that has these columns, and some to borrow: their table. Else `source`. */
export function borrowed(source: unknown, wanted?: readonly string[]): unknown {
  if (!isPlainObject(source) || !Object.values(source).every(isVectorSource)) {
    return source;
  }
  const names = wanted ?? Object.keys(source);
  const sources = names.map((name) => (Object.hasOwn(source, name) ? source[name] : undefined));
  const suits = sources.some(canBorrow) && !sources.includes(undefined);
  return suits ? new BorrowedTable(names, sources) : source;
}

/** Lends `use` what {@link borrowed} gives, to be read in place. Nothing can change it meanwhile. */
export function withBorrowed<T>(
  source: unknown,
  wanted: readonly string[] | undefined,
  use: (source: unknown) => T,
): T {
  const given = borrowed(source, wanted);
  const end = given === source ? undefined : (given as BorrowedTable).beginReading();
  try {
    return use(given);
  } finally {
    end?.();
  }
}

/** Runs `work`, which reads the borrowed tables among `data` in place, and throws if they have changed. */
export async function whileUnchanged<T>(data: readonly Data[], work: () => Promise<T>): Promise<T> {
  const tables = data.filter((X) => X instanceof BorrowedTable);
  const ends = tables.map((X) => X.beginReading());
  try {
    return await work();
  } finally {
    ends.forEach((end) => end());
    // A change may also be why the work failed.
    tables.forEach((X) => X.checkUnchanged());
  }
}
