import { checksumOf } from '../support/checksum.js';
import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { isFloat64Array, isPlainObject, isShared } from '../support/values.js';
import { type Column, isVectorSource } from './column.js';
import type { Data } from './data.js';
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
 * `readAt` gives them as they are, so work that uses it across a pause must run `whileUnchanged`. Every other
 * way to a column gives a checked copy, which is safe to keep.
 */
export class BorrowedTable extends Table {
  readonly #originals: readonly (Original | undefined)[];
  /** It is remembered, since what was prepared from a changed column outlasts its repair. */
  #changed: string | undefined;
  #copy: Table | undefined;

  constructor(names: readonly string[], sources: readonly unknown[]) {
    const read = (source: unknown, j: number): Column =>
      canBorrow(source) ? source : namedColumn(names[j], source);
    super(names, sources.map(read));
    this.#originals = sources.map((values, j) => {
      // Every check will ask for the profile, and now the column passes through the cache anyway.
      this.profileAt(j);
      return canBorrow(values) ? { values, checksum: checksumOf(values) } : undefined;
    });
  }

  /** @internal */
  override readAt(j: number): Column {
    return this.stored[j];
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

/** Runs `work`, which may read the borrowed tables among `data`, and throws if they have changed. */
export async function whileUnchanged<T>(data: readonly Data[], work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } finally {
    // A change may also be why the work failed.
    data.filter((X) => X instanceof BorrowedTable).forEach((X) => X.checkUnchanged());
  }
}
