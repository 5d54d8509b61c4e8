import { principalScores } from './principal-scores.js';
import { NO_GAIN, type Scorer, TIE_SHARE } from './scorer.js';
import type { RowData, TrainingSet } from './training-set.js';

/** Entropy takes x·log₂x of class weights, which are mostly small whole numbers. */
const TABULATED = 4096;
let xLogXTable: Float64Array | undefined;

function xLogX(x: number): number {
  return x > 0 ? x * Math.log2(x) : 0;
}

/**
 * Gini impurity or entropy for any number of classes. Both follow from a side's weight and one sum
 * over its classes, which a row changes in one term, so a scan costs no more for many classes.
 */
export class ClassScorer implements Scorer {
  size = 0;
  weight = NaN;
  isPure = false;
  bar = NaN;
  gain = NaN;
  leftWeight = NaN;
  impurity = NaN;
  readonly values: Float64Array;
  readonly #minLeaf: number;
  /** Set for entropy. */
  readonly #logs: Float64Array | undefined;
  /** By position. */
  readonly #weights: Float64Array;
  readonly #classes: Int32Array;
  /** By class: the weight in the node, and left of a split. */
  readonly #totals: Float64Array;
  readonly #left: Float64Array;
  #table = new Float64Array(0);
  #terms = NaN;

  constructor({ targets, nClasses }: TrainingSet, minLeaf: number, usesEntropy: boolean) {
    this.values = new Float64Array(nClasses);
    this.#minLeaf = minLeaf;
    xLogXTable ??= Float64Array.from({ length: TABULATED }, (_, x) => xLogX(x));
    this.#logs = usesEntropy ? xLogXTable : undefined;
    this.#weights = new Float64Array(targets.length);
    this.#classes = new Int32Array(targets.length);
    this.#totals = new Float64Array(nClasses);
    this.#left = new Float64Array(nClasses);
  }

  open(rows: Int32Array, start: number, end: number, data: RowData): void {
    const { targets, weights: rowWeights } = data;
    const totals = this.#totals.fill(0);
    for (let i = 0; i < end - start; i++) {
      const row = rows[start + i];
      const code = targets[row] | 0;
      this.#classes[i] = code;
      this.#weights[i] = rowWeights[row];
      totals[code] += rowWeights[row];
    }
    let weight = 0;
    let terms = 0;
    let nPresent = 0;
    for (let k = 0; k < totals.length; k++) {
      weight += totals[k];
      terms += this.#term(totals[k]);
      nPresent += +(totals[k] > 0);
    }
    for (let k = 0; k < totals.length; k++) {
      this.values[k] = totals[k] / weight;
    }
    this.size = end - start;
    this.weight = weight;
    this.isPure = nPresent === 1;
    this.bar = NO_GAIN;
    this.gain = NO_GAIN;
    this.#terms = terms;
    this.impurity = this.#impurityOf(weight, terms);
  }

  scan(order: Int32Array, keys: Int32Array): number {
    const totals = this.#totals;
    const left = this.#left.fill(0);
    const minLeaf = this.#minLeaf;
    const last = this.size - minLeaf;
    let leftWeight = 0;
    let leftTerms = 0;
    let rightTerms = this.#terms;
    let best = 0;
    for (let cut = 1; cut <= last; cut++) {
      const code = this.#classes[order[cut - 1]];
      const weight = this.#weights[order[cut - 1]];
      const before = left[code];
      const after = before + weight;
      left[code] = after;
      leftWeight += weight;
      leftTerms += this.#term(after) - this.#term(before);
      rightTerms += this.#term(totals[code] - after) - this.#term(totals[code] - before);
      if (keys[cut] !== keys[cut - 1] && cut >= minLeaf) {
        // The running sums drift, so what looks best is worked out afresh before it counts.
        if (this.#gainOf(leftWeight, leftTerms, rightTerms) > this.bar && this.#tryLeft()) {
          best = cut;
        }
      }
    }
    return best;
  }

  tryThreshold(values: Float64Array, threshold: number): boolean {
    const left = this.#left.fill(0);
    const { size } = this;
    let count = 0;
    for (let i = 0; i < size; i++) {
      const goesLeft = +(values[i] <= threshold);
      count += goesLeft;
      left[this.#classes[i]] += goesLeft * this.#weights[i];
    }
    return Math.min(count, size - count) >= this.#minLeaf && this.#tryLeft();
  }

  scoreGroups(groups: Int32Array, nGroups: number, scores: Float64Array): void {
    const nClasses = this.values.length;
    if (this.#table.length < nGroups * nClasses) {
      this.#table = new Float64Array(nGroups * nClasses);
    }
    const table = this.#table.fill(0, 0, nGroups * nClasses);
    for (let i = 0; i < this.size; i++) {
      table[groups[i] * nClasses + this.#classes[i]] += this.#weights[i];
    }
    principalScores({ table, nGroups, shares: this.values }, this.#left, scores);
  }

  #term(weight: number): number {
    const logs = this.#logs;
    if (!logs) {
      return weight * weight;
    }
    const whole = weight & (TABULATED - 1);
    return whole === weight ? logs[whole] : xLogX(weight);
  }

  /** Impurity times weight. */
  #impurityOf(weight: number, terms: number): number {
    return this.#logs ? this.#term(weight) - terms : weight - terms / weight;
  }

  #gainOf(leftWeight: number, leftTerms: number, rightTerms: number): number {
    const ofLeft = this.#impurityOf(leftWeight, leftTerms);
    const ofRight = this.#impurityOf(this.weight - leftWeight, rightTerms);
    return leftWeight < this.weight ? Math.max(0, this.impurity - ofLeft - ofRight) : NO_GAIN;
  }

  /** Whether the split that `#left` describes is the best so far. */
  #tryLeft(): boolean {
    const left = this.#left;
    let leftWeight = 0;
    let leftTerms = 0;
    let rightTerms = 0;
    for (let k = 0; k < left.length; k++) {
      leftWeight += left[k];
      leftTerms += this.#term(left[k]);
      rightTerms += this.#term(this.#totals[k] - left[k]);
    }
    const gain = this.#gainOf(leftWeight, leftTerms, rightTerms);
    if (!(gain > this.bar)) {
      return false;
    }
    this.gain = gain;
    this.leftWeight = leftWeight;
    this.bar = gain + TIE_SHARE * this.weight;
    return true;
  }
}
