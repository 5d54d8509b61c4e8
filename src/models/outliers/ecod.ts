import { defineModel } from '../../core/define-model.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { maxAbs } from '../../numerics/arrays/vector.js';
import {
  CONTAMINATION_PARAM,
  DETECTOR,
  DETECTOR_DOC,
  detectorFit,
  detectorOperations,
  detectorTags,
} from '../shared/detector.js';

/** A skew below this, for deviations of at most 1, is rounding error. */
const NO_SKEW = 1e-12;

interface Marginal {
  readonly sorted: Float64Array;
  readonly isLeftSkewed: boolean;
}

function marginalOf(column: Float64Array): Marginal {
  const centre = mean(column);
  const deviations = column.map((x) => x - centre);
  const largest = maxAbs(deviations);
  const skew = sum(deviations.map((x) => (x / largest) ** 3)) / column.length;
  return { sorted: column.slice().sort(), isLeftSkewed: skew < -NO_SKEW };
}

function countBelow(sorted: Float64Array, x: number, orEqual: boolean): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < x || (orEqual && sorted[middle] === x)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

/** For each row, sums of −log tail probabilities: left tails, right tails, and those of the skews. */
class TailSums {
  readonly #left: Float64Array;
  readonly #right: Float64Array;
  readonly #skewed: Float64Array;

  constructor(nRows: number) {
    this.#left = new Float64Array(nRows);
    this.#right = new Float64Array(nRows);
    this.#skewed = new Float64Array(nRows);
  }

  /** A new row counts itself in, as a training row does, so no tail is empty. */
  add({ sorted, isLeftSkewed }: Marginal, column: Float64Array, areNew: boolean): void {
    const own = Number(areNew);
    const n = sorted.length + own;
    column.forEach((x, row) => {
      const left = Math.log(n / (countBelow(sorted, x, true) + own));
      const right = Math.log(n / (n - countBelow(sorted, x, false)));
      this.#left[row] += left;
      this.#right[row] += right;
      this.#skewed[row] += isLeftSkewed ? left : right;
    });
  }

  scores(): Float64Array {
    return this.#left.map((left, row) => Math.max(left, this.#right[row], this.#skewed[row]));
  }
}

function tailScores({ marginals }: { readonly marginals: Marginal[] }, X: Table): Float64Array {
  const sums = new TailSums(X.nRows);
  numericColumns(X).forEach((column, j) => sums.add(marginals[j], column, true));
  return sums.scores();
}

/** Scores a row by how far it lies in the tails of the columns. */
export const ECODDetector = defineModel({
  ...DETECTOR,
  name: 'ECODDetector',
  doc:
    'Detects outliers by how far they lie in the tails of the empirical distributions of the ' +
    'columns. It sums −log tail probabilities over the columns, for the left tails, the right ' +
    'tails, and the tails towards which the columns are skewed; the largest sum is the score. A ' +
    'new row is scored as if it alone were added to the training rows. It needs no scaling or ' +
    'tuning, but misses rows that are odd only in how their values combine. The fitted model ' +
    `holds the sorted columns. ${DETECTOR_DOC}`,
  tags: detectorTags(),
  params: { contamination: CONTAMINATION_PARAM },
  async fit(model, { X }, context) {
    const sums = new TailSums(X.nRows);
    const marginals: Marginal[] = [];
    for (const column of numericColumns(X)) {
      const marginal = marginalOf(column);
      marginals.push(marginal);
      sums.add(marginal, column, false);
      await context.pause();
    }
    return detectorFit({ marginals }, sums.scores(), model);
  },
  ...detectorOperations(tailScores),
});
/** An instance of {@link ECODDetector}. */
export type ECODDetector = InstanceType<typeof ECODDetector>;
