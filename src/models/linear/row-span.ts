// Rows with tied features, as indicators have, often fix no plane. A robust fit must not count such a subset.
import { firstWhere } from '../../numerics/arrays/search.js';
import { axpy, dot, scale } from '../../numerics/arrays/vector.js';
import type { Design } from '../../numerics/designs/design.js';
import { type DesignSource, withDesign } from '../../numerics/designs/with-design.js';
import { independentColumns } from '../../numerics/linear-algebra/independent-columns.js';
import { runningTotals } from '../../numerics/statistics/weighted.js';
import type { Random } from '../../support/random.js';
import { RowReader } from './row-reader.js';

/** The time of a subset is cubic in the columns. */
export const MAX_SPAN_COLUMNS = 200;
/** The share of a row that must lie outside the span of the others for it to count. */
const RANK_TOLERANCE = 1e-9;
/** The same for the sum of squares of a column. */
const MIN_COLUMN_SHARE = 1e-10;
/** Rows drawn with equal chances, before rare ones are favoured. */
const UNIFORM_DRAWS = 20;
/** A draw by leverage adds a direction with a chance of at least 1 / rank, so this many times the rank all but never run out. */
const LEVERAGE_DRAWS = 30;

/** The plane through some standardised rows, built a row at a time by Gram-Schmidt. */
export class RowSpan {
  /** The rows that each added a direction. */
  readonly rows: number[] = [];
  /** The shortest coefficients, and then the intercept, that fit those rows exactly. */
  readonly plane: Float64Array;
  readonly design: Design;
  readonly #reader: RowReader;
  readonly #y: Float64Array;
  readonly #constant: number;
  /** 0 for a column that the design holds to be constant, whose data may still have rounding errors. */
  readonly #isVarying: Float64Array;
  /** Orthonormal, one for each of `rows`, and one to work in. */
  readonly #directions: Float64Array[];
  #whitener: Float64Array[] | undefined;
  #leverageTotals: Float64Array | undefined;

  constructor(source: DesignSource, design: Design, y: Float64Array, fitIntercept: boolean) {
    const width = design.columns + 1;
    this.design = design;
    this.plane = new Float64Array(width);
    this.#reader = new RowReader(source, design);
    this.#y = y;
    this.#constant = Number(fitIntercept);
    this.#isVarying = design.squaredNorms().map(Math.sign);
    this.#directions = Array.from({ length: width + 1 }, () => new Float64Array(width));
  }

  /** Starts anew from these rows. */
  start(subset: Int32Array): void {
    this.rows.length = 0;
    this.plane.fill(0);
    subset.forEach((row) => this.#add(row));
  }

  /** Whether the rows fix the plane as far as all the data does. */
  isComplete(): boolean {
    const found = this.rows.length - this.#constant;
    return found >= this.design.columns || found >= this.#wholeWhitener().length;
  }

  /** Adds random rows until the span is complete. */
  complete(random: Random): void {
    const most = UNIFORM_DRAWS + LEVERAGE_DRAWS * this.plane.length;
    for (let draw = 0; draw < most && !this.isComplete(); draw++) {
      this.#add(draw < UNIFORM_DRAWS ? random.integer(this.#y.length) : this.#byLeverage(random));
    }
  }

  #add(row: number): void {
    const direction = this.#read(row);
    const residual = this.#y[row] - dot(direction, this.plane);
    const before = dot(direction, direction);
    for (let k = 0; k < this.rows.length; k++) {
      axpy(-dot(direction, this.#directions[k]), this.#directions[k], direction);
    }
    const after = dot(direction, direction);
    if (after > RANK_TOLERANCE ** 2 * before && this.rows.length < this.plane.length) {
      scale(1 / Math.sqrt(after), direction);
      axpy(residual / Math.sqrt(after), direction, this.plane);
      this.rows.push(row);
    }
  }

  #read(row: number): Float64Array {
    const reader = this.#reader;
    const values = this.#directions[this.rows.length].fill(0);
    reader.read(row);
    for (let at = 0; at < reader.count; at++) {
      const j = reader.columns[at];
      values[j] = this.#isVarying[j] * reader.values[at];
    }
    values[this.design.columns] = this.#constant;
    return values;
  }

  #wholeWhitener(): Float64Array[] {
    this.#whitener ??= independentColumns(this.design.gram(), MIN_COLUMN_SHARE).whitener;
    return this.#whitener;
  }

  /** The rows of a rare level have a leverage of about 1 together, however few they are. */
  #byLeverage(random: Random): number {
    const n = this.#y.length;
    this.#leverageTotals ??= runningTotals(this.#leverages());
    const totals = this.#leverageTotals;
    const drawn = random.uniform() * totals[n];
    return firstWhere(n - 1, (row) => totals[row + 1] > drawn);
  }

  #leverages(): Float64Array {
    const n = this.#y.length;
    const leverages = new Float64Array(n).fill(this.#constant / n);
    const white = new Float64Array(n);
    for (const combination of this.#wholeWhitener()) {
      this.design.multiply(combination, white);
      for (let row = 0; row < n; row++) {
        leverages[row] += white[row] ** 2;
      }
    }
    return leverages;
  }
}

/** Lends `use` a span of the rows of `source`. */
export function withRowSpan<T>(
  source: DesignSource,
  y: Float64Array,
  fitIntercept: boolean,
  use: (span: RowSpan) => Promise<T>,
): Promise<T> {
  return withDesign(source, { center: fitIntercept, standardize: true }, (design) =>
    use(new RowSpan(source, design, y, fitIntercept)),
  );
}
