import { portableClass } from '../../support/codec.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import {
  type Classes,
  classesOf,
  codeOf,
  compareLabels,
  type Label,
  MISSING_CODE,
  toLabel,
} from './levels.js';
import { gatherIntegers, type Rows } from '../rows/rows.js';
import { Vector } from './vector.js';

/** A `Multiclass` or `OrderedFactor` vector. It yields its labels, or null where one is missing. */
export class Categorical<L extends Label = Label> extends Vector<L | null> {
  readonly kind = 'finite';
  readonly length: number;
  /** Each row's position in `levels`, or −1 for missing. */
  readonly codes: Int32Array;
  /** All levels, also those that no row has. */
  readonly levels: readonly L[];
  readonly ordered: boolean;

  /** Wraps codes, uncopied and unchecked. To start from labels, use {@link categorical}. */
  constructor(codes: Int32Array, { levels, ordered }: Classes<L>) {
    super();
    this.codes = codes;
    this.levels = Object.freeze(levels);
    this.ordered = ordered;
    this.length = codes.length;
  }

  protected elementAt(i: number): L | null {
    return this.codes[i] === MISSING_CODE ? null : this.levels[this.codes[i]];
  }

  protected title(): string {
    return `${this.ordered ? 'OrderedFactor' : 'Multiclass'}(${this.levels.length})`;
  }

  take(rows: Rows): Categorical<L> {
    return new Categorical(gatherIntegers(this.codes, rows), this);
  }

  static {
    portableClass(this, 'Categorical', {
      pack: (vector: Categorical) => ({ codes: vector.codes, ...classesOf(vector) }),
      unpack: (state) => new Categorical(state.codes, state),
    });
  }
}

/** Options of {@link categorical}. */
export interface CategoricalOptions<L extends Label = Label> {
  /** All levels, in order. By default the distinct labels, sorted. */
  readonly levels?: readonly L[];
  /** Whether the order of the levels has meaning: `OrderedFactor` rather than `Multiclass`. */
  readonly ordered?: boolean;
}

function sortedLevels(labels: readonly (Label | null)[]): Label[] {
  return [...new Set(labels)].filter((label) => label !== null).sort(compareLabels);
}

/** A copy of `levels`, checked to be distinct labels. */
export function checkedLevels(owner: string, levels: readonly Label[]): Label[] {
  const labels = Array.isArray(levels) ? levels.map(toLabel) : [null];
  if (labels.includes(null) || new Set(labels).size < labels.length) {
    throw invalidOption(owner, 'levels', 'a list of distinct labels, none missing', levels);
  }
  return labels as Label[];
}

function encode(labels: readonly (Label | null)[], levels: readonly Label[]): Int32Array {
  const codes = new Int32Array(labels.length);
  for (let row = 0; row < labels.length; row++) {
    const label = labels[row];
    const code = label === null ? MISSING_CODE : codeOf(levels, label);
    if (code === undefined) {
      const message =
        `Row ${row} holds ${formatValue(label)}, which is not among the levels ` +
        `${formatList(levels)}. Add it to levels, or replace it with null.`;
      throw new MltsError('UNSEEN_LEVEL', message);
    }
    codes[row] = code;
  }
  return codes;
}

type Widen<L> = L extends string ? string : L extends number ? number : boolean;

/** A categorical vector of these labels. `null`, `undefined` and `NaN` are missing. */
export function categorical<L extends Label>(
  values: Iterable<L | null | undefined>,
  options?: CategoricalOptions<L>,
): Categorical<Widen<L>>;
export function categorical(values: Iterable<unknown>, options?: CategoricalOptions): Categorical;
export function categorical(
  values: Iterable<unknown>,
  options: CategoricalOptions = {},
): Categorical {
  checkOptionNames('categorical', options, ['levels', 'ordered']);
  if (typeof values !== 'object' || !values?.[Symbol.iterator]) {
    throw invalidOption('categorical', 'values', 'a vector of labels', values);
  }
  const inherited = values instanceof Categorical ? (values as Categorical) : undefined;
  const ordered = options.ordered ?? inherited?.ordered ?? false;
  if (typeof ordered !== 'boolean') {
    throw invalidOption('categorical', 'ordered', 'true or false', ordered);
  }
  const labels = Array.from(values, toLabel);
  const levels = options.levels
    ? checkedLevels('categorical', options.levels)
    : (inherited?.levels ?? sortedLevels(labels));
  return new Categorical(encode(labels, levels), { levels, ordered });
}

/** The number of rows, or their total weight, at each level. Missing rows count for none. */
export function levelCounts(vector: Categorical, weights?: ArrayLike<number>): Float64Array {
  const counts = new Float64Array(vector.levels.length);
  for (let row = 0; row < vector.length; row++) {
    if (vector.codes[row] !== MISSING_CODE) {
      counts[vector.codes[row]] += weights ? weights[row] : 1;
    }
  }
  return counts;
}
