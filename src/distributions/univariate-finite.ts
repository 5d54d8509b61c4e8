import { Categorical, checkedLevels } from '../data/columns/categorical.js';
import { formatCell } from '../data/tables/format-table.js';
import { type Classes, classesOf, codeOf, type Label } from '../data/columns/levels.js';
import type { Rows } from '../data/rows/rows.js';
import { argMax, sum } from '../numerics/statistics/statistics.js';
import { portableClass } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import {
  formatGrid,
  formatList,
  formatNumber,
  formatValue,
  plural,
  Printable,
} from '../support/format.js';
import { checkOptionNames } from '../support/options.js';
import { sameItems } from '../support/values.js';
import { DistributionVector } from './distribution-vector.js';

const PRINTED = 10;
const SUM_TOLERANCE = 1e-6;

/** The position of `level` among `levels`, or an error that lists them. */
export function requireCode(levels: readonly Label[], level: Label): number {
  const code = codeOf(levels, level);
  if (code === undefined) {
    const message = `There is no level ${formatValue(level)}. The levels are ${formatList(levels)}.`;
    throw new MltsError('UNSEEN_LEVEL', message);
  }
  return code;
}

/** The probabilities of the levels for one row. */
export class UnivariateFinite extends Printable {
  readonly levels: readonly Label[];
  readonly probabilities: Float64Array;

  constructor(levels: readonly Label[], probabilities: Float64Array) {
    super();
    this.levels = levels;
    this.probabilities = probabilities;
  }

  /** The probability of `level`. */
  pdf(level: Label): number {
    return this.probabilities[requireCode(this.levels, level)];
  }

  /** The most likely level; of equally likely ones, the first. */
  mode(): Label {
    return this.levels[argMax(this.probabilities)];
  }

  /** The probabilities by level. */
  toJSON(): Record<string, number> {
    return Object.fromEntries(this.levels.map((level, k) => [level, this.probabilities[k]]));
  }

  override toString(): string {
    const entry = (level: Label): string => `${level}: ${formatNumber(this.pdf(level), 3)}`;
    return `UnivariateFinite(${formatList(this.levels, entry)})`;
  }
}

/** What a probabilistic classifier predicts: for each row, a probability for every level. */
export class UnivariateFiniteVector extends DistributionVector<UnivariateFinite> {
  readonly length: number;
  readonly levels: readonly Label[];
  readonly ordered: boolean;
  /** Row after row, one probability a level. */
  readonly probabilities: Float64Array;

  /** Wraps a flat buffer, uncopied and unchecked. To start from rows, use {@link univariateFinite}. */
  constructor(probabilities: Float64Array, { levels, ordered }: Classes) {
    super();
    this.probabilities = probabilities;
    this.levels = Object.freeze(levels);
    this.ordered = ordered;
    this.length = probabilities.length / levels.length;
  }

  protected elementAt(i: number): UnivariateFinite {
    const width = this.levels.length;
    return new UnivariateFinite(this.levels, this.probabilities.slice(i * width, (i + 1) * width));
  }

  protected title(): string {
    return `UnivariateFiniteVector of ${plural(this.length, 'row')}`;
  }

  take(rows: Rows): UnivariateFiniteVector {
    const width = this.levels.length;
    const taken = new Float64Array(rows.length * width);
    for (let i = 0; i < rows.length; i++) {
      for (let k = 0; k < width; k++) {
        taken[i * width + k] = this.probabilities[rows[i] * width + k];
      }
    }
    return new UnivariateFiniteVector(taken, this);
  }

  /** Each row's probability of `level`. */
  pdf(level: Label): Float64Array {
    const code = requireCode(this.levels, level);
    const column = new Float64Array(this.length);
    for (let row = 0; row < column.length; row++) {
      column[row] = this.probabilities[row * this.levels.length + code];
    }
    return column;
  }

  /** Each row's most likely level; of equally likely ones, the first. */
  mode(): Categorical {
    const width = this.levels.length;
    const codes = new Int32Array(this.length);
    for (let row = 0; row < codes.length; row++) {
      codes[row] = argMax(this.probabilities, row * width, width);
    }
    return new Categorical(codes, this);
  }

  /** One array a row, in the order of `levels`: what {@link univariateFinite} takes. */
  toRows(): number[][] {
    return Array.from(this, (row) => Array.from(row.probabilities));
  }

  override toString(): string {
    const header = this.levels.slice(0, PRINTED).map(formatCell);
    const rows = Array.from({ length: Math.min(this.length, PRINTED) }, (_, row) =>
      header.map((_, k) => this.probabilities[row * this.levels.length + k].toFixed(3)),
    );
    const ellipsis = this.length > PRINTED ? [header.map(() => '…')] : [];
    return `${this.title()}\n${formatGrid(header, [...rows, ...ellipsis])}`;
  }

  static {
    portableClass(this, 'UnivariateFiniteVector', {
      pack: (vector) => ({ probabilities: vector.probabilities, ...classesOf(vector) }),
      unpack: (state) => new UnivariateFiniteVector(state.probabilities, state),
    });
  }
}

/** The same probabilities over `classes`; levels that `yhat` lacks get 0. */
export function overClasses(
  yhat: UnivariateFiniteVector,
  classes: Classes,
): UnivariateFiniteVector {
  if (sameItems(yhat.levels, classes.levels)) {
    const isSame = yhat.ordered === classes.ordered;
    return isSame ? yhat : new UnivariateFiniteVector(yhat.probabilities, classes);
  }
  const width = classes.levels.length;
  const probabilities = new Float64Array(yhat.length * width);
  for (const level of yhat.levels) {
    const code = codeOf(classes.levels, level);
    if (code === undefined) {
      const message = `A prediction has the level ${formatValue(level)}, which the target lacks.`;
      throw new MltsError('UNSEEN_LEVEL', message);
    }
    yhat.pdf(level).forEach((p, row) => {
      probabilities[row * width + code] = p;
    });
  }
  return new UnivariateFiniteVector(probabilities, classes);
}

function checkProbabilities(row: ArrayLike<number>, index: number, width: number): void {
  const isValid =
    row?.length === width &&
    Array.from(row).every((p) => typeof p === 'number' && p >= 0) &&
    Math.abs(sum(row) - 1) <= SUM_TOLERANCE;
  if (!isValid) {
    const message =
      `univariateFinite: row ${index} is ${formatValue(row)}, but each row must hold ` +
      `${plural(width, 'probability', 'probabilities')}, one a level, that add up to 1.`;
    throw new MltsError('INVALID_DATA', message);
  }
}

/** A probabilistic prediction from one list of probabilities a row, in the order of `levels`. */
export function univariateFinite(
  levels: readonly Label[],
  rows: readonly ArrayLike<number>[],
  options: { readonly ordered?: boolean } = {},
): UnivariateFiniteVector {
  checkOptionNames('univariateFinite', options, ['ordered']);
  const classes = {
    levels: checkedLevels('univariateFinite', levels),
    ordered: options.ordered ?? false,
  };
  const probabilities = new Float64Array(rows.length * levels.length);
  rows.forEach((row, i) => {
    checkProbabilities(row, i, levels.length);
    probabilities.set(row, i * levels.length);
  });
  return new UnivariateFiniteVector(probabilities, classes);
}
