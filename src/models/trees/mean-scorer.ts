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
  readonly values: Float64Array;
  readonly #minLeaf: number;
  /** By position: the weight, and the weight times the centred target. */
  readonly #weights: Float64Array;
  readonly #amounts: Float64Array;
  readonly #groupWeights: Float64Array;

  constructor({ targets, nClasses }: TrainingSet, minLeaf: number, maxGroups: number) {
    this.values = new Float64Array(nClasses || 1);
    this.#minLeaf = minLeaf;
    this.#weights = new Float64Array(targets.length);
    this.#amounts = new Float64Array(targets.length);
    this.#groupWeights = new Float64Array(maxGroups);
  }

  open(rows: Int32Array, start: number, end: number, data: RowData): void {
    const { targets, weights: rowWeights } = data;
    const weights = this.#weights;
    const amounts = this.#amounts;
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
    this.isPure = differs === 0;
    this.bar = NO_GAIN;
    this.gain = NO_GAIN;
    this.#setValues(first, total / weight);
    if (differs) {
      this.impurity = this.#centre(total / weight) * this.values.length;
    }
  }

  scan(order: Int32Array, keys: Int32Array): number {
    const weights = this.#weights;
    const amounts = this.#amounts;
    const { weight } = this;
    const minLeaf = this.#minLeaf;
    const last = this.size - minLeaf;
    const scale = weight * this.values.length;
    let bar = this.bar / scale;
    let left = 0;
    let total = 0;
    let best = 0;
    for (let cut = 1; cut <= last; cut++) {
      const position = order[cut - 1];
      left += weights[position];
      total += amounts[position];
      if (keys[cut] === keys[cut - 1]) {
        continue;
      }
      const product = left * (weight - left);
      if (total * total > bar * product && cut >= minLeaf && product > 0) {
        this.#accept(((total * total) / product) * scale, left);
        bar = this.bar / scale;
        best = cut;
      }
    }
    return best;
  }

  tryThreshold(values: Float64Array, threshold: number): boolean {
    const weights = this.#weights;
    const amounts = this.#amounts;
    const { size, weight } = this;
    let count = 0;
    let left = 0;
    let total = 0;
    for (let i = 0; i < size; i++) {
      const goesLeft = +(values[i] <= threshold);
      count += goesLeft;
      left += goesLeft * weights[i];
      total += goesLeft * amounts[i];
    }
    const product = left * (weight - left);
    const gain = ((total * total) / product) * weight * this.values.length;
    if (Math.min(count, size - count) < this.#minLeaf || !(product > 0 && gain > this.bar)) {
      return false;
    }
    this.#accept(gain, left);
    return true;
  }

  /** The best of all subsets is a cut in the order of the means (Fisher, 1958). */
  scoreGroups(groups: Int32Array, nGroups: number, scores: Float64Array): void {
    const groupWeights = this.#groupWeights;
    for (let group = 0; group < nGroups; group++) {
      groupWeights[group] = 0;
      scores[group] = 0;
    }
    for (let i = 0; i < this.size; i++) {
      groupWeights[groups[i]] += this.#weights[i];
      scores[groups[i]] += this.#amounts[i];
    }
    for (let group = 0; group < nGroups; group++) {
      scores[group] /= groupWeights[group];
    }
  }

  #accept(gain: number, leftWeight: number): void {
    this.leftWeight = leftWeight;
    this.gain = gain;
    this.bar = gain + TIE_SHARE * this.impurity;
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
    const weights = this.#weights;
    const amounts = this.#amounts;
    const { size } = this;
    let squares = 0;
    for (let i = 0; i < size; i++) {
      const deviation = amounts[i] - meanOffset;
      amounts[i] = weights[i] * deviation;
      squares += amounts[i] * deviation;
    }
    return squares;
  }
}
