import type { Categorical } from '../../data/columns/categorical.js';
import { formatCell } from '../../data/tables/format-table.js';
import type { Label } from '../../data/columns/levels.js';
import { requireCode } from '../../distributions/univariate-finite.js';
import { portableClass } from '../../support/codec.js';
import { formatGrid, formatNumber, Printable } from '../../support/format.js';

const PRINTED = 20;

/** How often each class was predicted (rows) for each true class (columns). */
export class ConfusionMatrix extends Printable {
  readonly levels: readonly Label[];
  /** Row after row: the number of pairs, or their total weight. */
  readonly counts: Float64Array;

  /** @internal Takes the counts as they are, uncopied. */
  constructor(levels: readonly Label[], counts: Float64Array) {
    super();
    this.levels = Object.freeze(levels);
    this.counts = counts;
  }

  /** How often `predicted` was predicted where `truth` was true. */
  get(predicted: Label, truth: Label): number {
    const row = requireCode(this.levels, predicted);
    return this.counts[row * this.levels.length + requireCode(this.levels, truth)];
  }

  /** One array for each predicted class, in the order of `levels`. */
  toRows(): number[][] {
    const width = this.levels.length;
    return this.levels.map((_, k) => Array.from(this.counts.subarray(k * width, (k + 1) * width)));
  }

  /** The levels and rows, for `JSON.stringify`. */
  toJSON(): { levels: readonly Label[]; rows: number[][] } {
    return { levels: this.levels, rows: this.toRows() };
  }

  override toString(): string {
    const shown = this.levels.slice(0, PRINTED);
    const rows = shown.map((predicted) => [
      formatCell(predicted),
      ...shown.map((truth) => formatNumber(this.get(predicted, truth))),
    ]);
    const grid = formatGrid(['predicted \\ truth', ...shown.map(formatCell)], rows);
    const hidden = this.levels.length - shown.length;
    const rest = hidden > 0 ? `\n… (${hidden} more; toRows() gives all)` : '';
    return `ConfusionMatrix\n${grid}${rest}`;
  }

  static {
    portableClass(this, 'ConfusionMatrix', {
      pack: ({ levels, counts }) => ({ levels, counts }),
      unpack: ({ levels, counts }) => new ConfusionMatrix(levels, counts),
    });
  }
}

/** Counts complete pairs that have the same levels. */
export function countPairs(
  yhat: Categorical,
  y: Categorical,
  weights: Float64Array | undefined,
): ConfusionMatrix {
  const width = y.levels.length;
  const counts = new Float64Array(width * width);
  for (let row = 0; row < y.length; row++) {
    counts[yhat.codes[row] * width + y.codes[row]] += weights ? weights[row] : 1;
  }
  return new ConfusionMatrix(y.levels, counts);
}

/** The sum of matrices, whose levels are matched by label. */
export function sumMatrices(matrices: readonly ConfusionMatrix[]): ConfusionMatrix {
  const levels = [...new Set(matrices.flatMap((matrix) => matrix.levels))];
  const total = new Float64Array(levels.length ** 2);
  for (const matrix of matrices) {
    const codes = matrix.levels.map((level) => requireCode(levels, level));
    matrix.counts.forEach((count, cell) => {
      const row = codes[Math.floor(cell / codes.length)];
      total[row * levels.length + codes[cell % codes.length]] += count;
    });
  }
  return new ConfusionMatrix(levels, total);
}
