import type { Model } from '../../core/model.js';
import type { Evaluation } from '../../resampling/evaluation.js';
import { MltsError } from '../../support/errors.js';
import { formatGrid, formatNumber, formatValue, plural, Printable } from '../../support/format.js';
import { suggest } from '../../support/suggest.js';
import { formatCell, formatError } from '../search/history.js';

/** How one model did. Lists follow the order of the measures, and hold NaN if it failed. */
export interface ComparisonRow<M extends Model = Model> {
  readonly name: string;
  /** A copy of the model as it was evaluated: if it was adapted, the whole pipeline. */
  readonly model: M;
  /** Null if it could not be evaluated. */
  readonly evaluation: Evaluation<M> | null;
  readonly measurement: readonly number[];
  /** 1.96 standard errors of each measurement. */
  readonly uncertainty: readonly number[];
  /** The time that its evaluation took. */
  readonly seconds: number;
  /** Why it failed, or null. */
  readonly error: string | null;
}

/** What {@link compare} found. It prints as a table, and iterates over its rows. */
export class Comparison<M extends Model = Model> extends Printable {
  /** From best to worst by the first measure. Ties keep their order, and failures come last. */
  readonly rows: readonly ComparisonRow<M>[];
  /** The names of the measures. */
  readonly measures: readonly string[];
  readonly #nFolds: number;

  /** @internal */
  constructor(rows: readonly ComparisonRow<M>[], measures: readonly string[], nFolds: number) {
    super();
    this.rows = rows;
    this.measures = measures;
    this.#nFolds = nFolds;
  }

  /** The first row. Throws if every model failed. */
  get best(): ComparisonRow<M> {
    const [first] = this.rows;
    if (first.error !== null) {
      throw new MltsError('FIT_FAILED', `Every model failed. The first cause: ${first.error}`);
    }
    return first;
  }

  /** The row of the model with this name. */
  get(name: string): ComparisonRow<M> {
    const row = this.rows.find((known) => known.name === name);
    if (!row) {
      const advice = suggest(
        name,
        this.rows.map((known) => known.name),
        'names',
      );
      throw new MltsError(
        'UNKNOWN_MODEL',
        `This comparison has no ${formatValue(name)}. ${advice}`,
      );
    }
    return row;
  }

  [Symbol.iterator](): Iterator<ComparisonRow<M>> {
    return this.rows.values();
  }

  override toString(): string {
    const width = this.#nFolds > 1 ? 2 : 1;
    const hasErrors = this.rows.some(({ error }) => error !== null);
    const titles = this.measures.flatMap((name) => [name, '1.96·SE'].slice(0, width));
    const header = ['rank', 'model', ...titles, 'seconds', ...(hasErrors ? ['error'] : [])];
    const cells = this.rows.map(({ name, measurement, uncertainty, seconds, error }, i) => [
      String(i + 1),
      name,
      ...measurement.flatMap((value, m) =>
        [formatCell(value), formatNumber(uncertainty[m], 2)].slice(0, width),
      ),
      seconds.toFixed(2),
      formatError(error),
    ]);
    const title = `Comparison of ${plural(cells.length, 'model')} on ${plural(this.#nFolds, 'fold')}`;
    return `${title}\n${formatGrid(header, cells)}`;
  }
}
