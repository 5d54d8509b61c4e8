import { NO_GAIN, type Scorer, TIE_SHARE } from './scorer.js';
import type { RowData, TrainingSet } from './training-set.js';

/**
 * Squared error, and Gini impurity for two classes, which is twice the squared error of the codes.
 * With targets centred on the node's mean, a split gains S²·W / (Wleft·Wright), where S is the
 * weighted sum on the left. So one running sum is enough, and large means cost no precision.
 */
export class MeanScorer implements Scorer {
  size = 0;
  weight = NaN;
  isPure = false;
  bar = NaN;
  gain = NaN;
  leftWeight = NaN;
  impurity = NaN;
  /** What turns S² / (Wleft·Wright) into a gain. */
  scale = NaN;
  readonly values: Float64Array;
  readonly #minLeaf: number;
  /** By position: the weight, and the weight times the centred target. */
  readonly weights: Float64Array;
  readonly amounts: Float64Array;
  readonly #groupWeights: Float64Array;
  #countBefore = 0;
  #weightBefore = NaN;
  #totalBefore = NaN;

  constructor({ targets, nClasses }: TrainingSet, minLeaf: number, maxGroups: number) {
    this.values = new Float64Array(nClasses || 1);
    this.#minLeaf = minLeaf;
    this.weights = new Float64Array(targets.length);
    this.amounts = new Float64Array(targets.length);
    this.#groupWeights = new Float64Array(maxGroups);
  }

  open(rows: Int32Array, start: number, end: number, data: RowData): void {
    const { targets, weights: rowWeights } = data;
    const { weights, amounts } = this;
    const first = targets[rows[start]];
    const size = end - start;
    let weight = 0;
    let total = 0;
    let differs = 0;
    for (let i = 0; i < size; i++) {
      const row = rows[start + i];
      const offset = targets[row] - first;
      weights[i] = rowWeights[row];
      amounts[i] = offset;
      weight += rowWeights[row];
      total += rowWeights[row] * offset;
      differs |= +(offset !== 0);
    }
    this.size = size;
    this.weight = weight;
    this.scale = weight * this.values.length;
    this.isPure = differs === 0;
    this.bar = NO_GAIN;
    this.gain = NO_GAIN;
    this.#setValues(first, total / weight);
    if (differs) {
      this.impurity = this.#centre(total / weight) * this.values.length;
    }
  }

  scan(order: Int32Array, keys: Int32Array): number {
    this.startAfter(0, 0, 0);
    return this.scanRun(order, keys, 0, this.size);
  }

  /** Sets the sums of the rows that come before the next run. */
  startAfter(count: number, weight: number, total: number): void {
    this.#countBefore = count;
    this.#weightBefore = weight;
    this.#totalBefore = total;
  }

  /** As `scan`, for the cuts within a run of `order`. Gives the index after the cut, or 0. */
  scanRun(order: Int32Array, keys: Int32Array, start: number, end: number): number {
    const { weights, amounts, weight, scale } = this;
    const skipped = this.#countBefore - start;
    let bar = this.bar / scale;
    let left = this.#weightBefore;
    let total = this.#totalBefore;
    let best = 0;
    for (let cut = start + 1; cut < end; cut++) {
      const position = order[cut - 1];
      left += weights[position];
      total += amounts[position];
      const isBetter = total * total > bar * left * (weight - left);
      if (isBetter && keys[cut] !== keys[cut - 1] && this.tryCut(skipped + cut, left, total)) {
        bar = this.bar / scale;
        best = cut;
      }
    }
    return best;
  }

  /** The gain of a split with these sums on its left, or {@link NO_GAIN} if it is not allowed. */
  gainOf(count: number, left: number, total: number): number {
    const product = left * (this.weight - left);
    const isAllowed = count >= this.#minLeaf && this.size - count >= this.#minLeaf && product > 0;
    return isAllowed ? ((total * total) / product) * this.scale : NO_GAIN;
  }

  /** Whether a split with these sums on its left is the best so far. */
  tryCut(count: number, left: number, total: number): boolean {
    const gain = this.gainOf(count, left, total);
    if (!(gain > this.bar)) {
      return false;
    }
    this.gain = gain;
    this.leftWeight = left;
    this.bar = gain + TIE_SHARE * this.impurity;
    return true;
  }

  tryThreshold(values: Float64Array, threshold: number): boolean {
    const { weights, amounts, size } = this;
    let count = 0;
    let left = 0;
    let total = 0;
    for (let i = 0; i < size; i++) {
      const goesLeft = +(values[i] <= threshold);
      count += goesLeft;
      left += goesLeft * weights[i];
      total += goesLeft * amounts[i];
    }
    return this.tryCut(count, left, total);
  }

  /** The best of all subsets is a cut in the order of the means (Fisher, 1958). */
  scoreGroups(groups: Int32Array, nGroups: number, scores: Float64Array): void {
    const groupWeights = this.#groupWeights;
    for (let group = 0; group < nGroups; group++) {
      groupWeights[group] = 0;
      scores[group] = 0;
    }
    for (let i = 0; i < this.size; i++) {
      groupWeights[groups[i]] += this.weights[i];
      scores[groups[i]] += this.amounts[i];
    }
    for (let group = 0; group < nGroups; group++) {
      scores[group] /= groupWeights[group];
    }
  }

  #setValues(first: number, meanOffset: number): void {
    if (this.values.length === 1) {
      this.values[0] = first + meanOffset;
    } else {
      this.values[0] = 1 - first - meanOffset;
      this.values[1] = first + meanOffset;
    }
  }

  /** Gives the weighted sum of squares. */
  #centre(meanOffset: number): number {
    const { weights, amounts, size } = this;
    let squares = 0;
    for (let i = 0; i < size; i++) {
      const deviation = amounts[i] - meanOffset;
      amounts[i] = weights[i] * deviation;
      squares += amounts[i] * deviation;
    }
    return squares;
  }
}
