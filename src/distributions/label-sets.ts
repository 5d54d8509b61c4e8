import { formatCell } from '../data/tables/format-table.js';
import { classesOf, type Label } from '../data/columns/levels.js';
import type { Rows } from '../data/rows/rows.js';
import { portableClass } from '../support/codec.js';
import { formatGrid, formatList, formatNumber, plural } from '../support/format.js';
import { UnivariateFiniteVector } from './univariate-finite.js';

const PRINTED = 10;

/** Class probabilities, and for each row the set of the classes that are likely enough. */
export class LabelSetVector extends UnivariateFiniteVector {
  /** The least probability of a class in a set. */
  readonly minProbability: number;
  /** The share of true classes that the sets are meant to hold. */
  readonly coverage: number;

  /** Shares the probabilities of `yhat`. */
  constructor(
    yhat: UnivariateFiniteVector,
    rule: { readonly minProbability: number; readonly coverage: number },
  ) {
    super(yhat.probabilities, yhat);
    this.minProbability = rule.minProbability;
    this.coverage = rule.coverage;
  }

  protected override title(): string {
    return `${formatNumber(100 * this.coverage)}% label sets of ${plural(this.length, 'row')}`;
  }

  override take(rows: Rows): LabelSetVector {
    return new LabelSetVector(super.take(rows), this);
  }

  /** Each row's set, in the order of `levels`. It is empty where no class is likely enough. */
  sets(): Label[][] {
    return Array.from({ length: this.length }, (_, row) => this.setAt(row));
  }

  /** The number of classes in each row's set. */
  sizes(): Float64Array {
    return Float64Array.from({ length: this.length }, (_, row) => this.setAt(row).length);
  }

  /** For each row, whether its set holds `level`. */
  includes(level: Label): boolean[] {
    return Array.from(this.pdf(level), (p) => p >= this.minProbability);
  }

  /** Each row's set, and its probabilities by level. */
  override toJSON(): unknown[] {
    return Array.from(this, (row, i) => ({ set: this.setAt(i), probabilities: row.toJSON() }));
  }

  override toString(): string {
    const shown = this.levels.slice(0, PRINTED);
    const header = ['set', ...shown.map(formatCell)];
    const rows = Array.from({ length: Math.min(this.length, PRINTED) }, (_, row) => [
      `{${formatList(this.setAt(row), formatCell)}}`,
      ...shown.map((level) => this.elementAt(row).pdf(level).toFixed(3)),
    ]);
    const ellipsis = this.length > PRINTED ? [header.map(() => '…')] : [];
    return `${this.title()}\n${formatGrid(header, [...rows, ...ellipsis])}`;
  }

  /** @internal The set of a valid row. */
  setAt(row: number): Label[] {
    const start = row * this.levels.length;
    return this.levels.filter((_, k) => this.probabilities[start + k] >= this.minProbability);
  }

  static {
    portableClass(this, 'LabelSetVector', {
      pack: (vector) => ({
        probabilities: vector.probabilities,
        ...classesOf(vector),
        minProbability: vector.minProbability,
        coverage: vector.coverage,
      }),
      unpack: (state) =>
        new LabelSetVector(new UnivariateFiniteVector(state.probabilities, state), state),
    });
  }
}
