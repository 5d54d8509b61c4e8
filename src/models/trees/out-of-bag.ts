import { argMax, mean, sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import { bagWeights, type ForestPlan } from './grow-task.js';
import { addTree } from '../shared/trees/predict.js';
import type { Tree } from '../shared/trees/tree.js';
import type { Cells } from '../shared/trees/walk.js';

/** Weighted scores of the training rows, each predicted by the trees that did not draw it. */
export interface OutOfBagClassScores {
  /** How many rows some tree left out. Only these are scored. */
  readonly nRows: number;
  readonly accuracy: number;
  /** The mean of the squared errors of the probabilities, summed over the classes. */
  readonly brierLoss: number;
}

/** As {@link OutOfBagClassScores}, for regression. */
export interface OutOfBagNumberScores {
  /** How many rows some tree left out. Only these are scored. */
  readonly nRows: number;
  readonly rms: number;
  readonly rSquared: number;
}

/** The out-of-bag predictions of the rows that have one. */
export interface OutOfBagRows {
  /** Row after row, a number or the probabilities of the classes. */
  readonly predictions: Float64Array;
  readonly width: number;
  readonly targets: Float64Array;
  readonly weights: Float64Array;
}

/** Sums, tree by tree, what each training row is predicted by the trees that did not draw it. */
export class OutOfBagTally {
  readonly #plan: ForestPlan;
  readonly #cells: Cells;
  readonly #width: number;
  readonly #sums: Float64Array;
  readonly #counts: Int32Array;

  constructor(plan: ForestPlan, cells: Cells) {
    this.#plan = plan;
    this.#cells = cells;
    this.#width = plan.set.nClasses || 1;
    this.#counts = new Int32Array(plan.set.targets.length);
    this.#sums = new Float64Array(this.#counts.length * this.#width);
  }

  /** Adds the tree with this number. Its bag is drawn again, so that no fit has to keep bags. */
  add(tree: Tree, index: number): void {
    const bag = bagWeights(this.#plan, index);
    const rows = new Int32Array(bag.length);
    let nLeftOut = 0;
    for (let row = 0; row < bag.length; row++) {
      if (bag[row] === 0) {
        rows[nLeftOut++] = row;
        this.#counts[row]++;
      }
    }
    const totals = { sums: this.#sums, stride: this.#width, offset: 0 };
    addTree(tree, this.#cells, totals, rows.subarray(0, nLeftOut));
  }

  /** The predictions so far. */
  rows(): OutOfBagRows {
    const width = this.#width;
    const { targets, weights } = this.#plan.set;
    const rows = allRows(targets.length).filter((row) => this.#counts[row] > 0);
    const predictions = new Float64Array(rows.length * width);
    rows.forEach((row, i) => {
      for (let k = 0; k < width; k++) {
        predictions[i * width + k] = this.#sums[row * width + k] / this.#counts[row];
      }
    });
    return {
      predictions,
      width,
      targets: gatherNumbers(targets, rows),
      weights: gatherNumbers(weights, rows),
    };
  }
}

/** The scores of a classifier. */
export function classScores(rows: OutOfBagRows): OutOfBagClassScores {
  const { predictions, width, targets, weights } = rows;
  const hits = targets.map((code, i) => Number(argMax(predictions, i * width, width) === code));
  const losses = targets.map((code, i) => {
    let loss = 0;
    for (let k = 0; k < width; k++) {
      loss += (predictions[i * width + k] - Number(k === code)) ** 2;
    }
    return loss;
  });
  return { nRows: targets.length, accuracy: mean(hits, weights), brierLoss: mean(losses, weights) };
}

/** The scores of a regressor. */
export function numberScores(rows: OutOfBagRows): OutOfBagNumberScores {
  const { predictions, targets, weights } = rows;
  const squares = targets.map((target, i) => (predictions[i] - target) ** 2);
  const error = mean(squares, weights);
  const variance = sumOfSquares(targets, weights) / sum(weights);
  return { nRows: targets.length, rms: Math.sqrt(error), rSquared: 1 - error / variance };
}
