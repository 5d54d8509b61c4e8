import type { Standardization } from '../../numerics/designs/standardization.js';
import type { DesignSource } from '../../numerics/designs/with-design.js';

/** Reads standardised rows one at a time. The rows of an uncentred sparse matrix stay sparse. */
export class RowReader {
  /** The last row read has `count` entries, in these columns and with these values. */
  readonly columns: Int32Array;
  readonly values: Float64Array;
  count: number;
  readonly #source: DesignSource;
  readonly #means: Float64Array;
  readonly #factors: Float64Array;
  readonly #isCentred: boolean;

  constructor(source: DesignSource, { means, scales }: Standardization) {
    this.#source = source;
    const shifts = 'starts' in source ? source.shifts : undefined;
    this.#means = shifts ? means.map((mean, j) => mean - shifts[j]) : means;
    this.#factors = scales.map((scale) => 1 / scale);
    this.#isCentred = this.#means.some((mean) => mean !== 0);
    this.columns = Int32Array.from(means.keys());
    this.values = new Float64Array(means.length);
    this.count = means.length;
  }

  read(row: number): void {
    const source = this.#source;
    const { columns, values } = this;
    if (!('starts' in source)) {
      for (let j = 0; j < values.length; j++) {
        values[j] = (source[j][row] - this.#means[j]) * this.#factors[j];
      }
      return;
    }
    const [start, end] = [source.starts[row], source.starts[row + 1]];
    if (this.#isCentred) {
      for (let j = 0, at = start; j < values.length; j++) {
        const value = at < end && source.indices[at] === j ? source.values[at++] : 0;
        values[j] = (value - this.#means[j]) * this.#factors[j];
      }
      return;
    }
    this.count = end - start;
    for (let k = 0; k < this.count; k++) {
      columns[k] = source.indices[start + k];
      values[k] = source.values[start + k] * this.#factors[columns[k]];
    }
  }
}
