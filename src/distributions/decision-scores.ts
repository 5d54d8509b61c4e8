import { Categorical } from '../data/columns/categorical.js';
import { type Classes, classesOf, codeOf, type Label } from '../data/columns/levels.js';
import { Vector } from '../data/columns/vector.js';
import { allRows, type Rows } from '../data/rows/rows.js';
import { argMax } from '../numerics/statistics/statistics.js';
import { portableClass } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';
import { concatenate } from '../support/values.js';
import { UnivariateFiniteVector } from './univariate-finite.js';

/**
 * A classifier's margins: for each row and class a number that is higher the likelier the class is.
 * Of two classes a row yields one number, positive for the second; of more, a list in their order.
 */
export class DecisionScores extends Vector<number | number[]> {
  readonly length: number;
  readonly levels: readonly Label[];
  readonly ordered: boolean;
  /** Row after row, one number a level. A class that training lacked has −Infinity. */
  readonly values: Float64Array;

  /** Wraps `values`, uncopied and unchecked. Of two classes, each has the other's score negated. */
  constructor(values: Float64Array, { levels, ordered }: Classes) {
    super();
    this.values = values;
    this.levels = levels;
    this.ordered = ordered;
    this.length = values.length / levels.length;
  }

  /** Each row's score for one class. */
  of(level: Label): Float64Array {
    const code = codeOf(this.levels, level);
    if (code === undefined) {
      const message = `There is no class ${formatValue(level)}. The classes are ${formatList(this.levels)}.`;
      throw new MltsError('UNSEEN_LEVEL', message);
    }
    return new Float64Array(this.length).map(
      (_, row) => this.values[row * this.levels.length + code],
    );
  }

  /** Each row's class with the highest score. */
  mode(): Categorical {
    return new Categorical(
      allRows(this.length).map((row) => argMax(this.#row(row))),
      this,
    );
  }

  protected elementAt(i: number): number | number[] {
    return this.levels.length === 2 ? this.#row(i)[1] : Array.from(this.#row(i));
  }

  protected title(): string {
    const classes = this.levels.length === 2 ? this.levels.slice(1) : this.levels;
    return `Decision scores for ${formatList(classes)}`;
  }

  take(rows: Rows): DecisionScores {
    const parts = Array.from(rows, (row) => this.#row(row));
    return new DecisionScores(concatenate(Float64Array, parts), this);
  }

  #row(row: number): Float64Array {
    return this.values.subarray(row * this.levels.length, (row + 1) * this.levels.length);
  }

  static {
    portableClass(this, 'DecisionScores', {
      pack: (scores: DecisionScores) => ({ values: scores.values, ...classesOf(scores) }),
      unpack: (state) => new DecisionScores(state.values, state),
    });
  }
}

/**
 * The scores of a classifier that has an output for each class in `present`. Two classes may share
 * that of the second, and a lone class needs none.
 */
export function scoresOfPresent(
  classes: Classes & { readonly present: Int32Array },
  outputs: readonly Float64Array[],
  nRows: number,
): DecisionScores {
  const { present, levels } = classes;
  const ofFirst = outputs[0]?.map((score) => -score) ?? new Float64Array(nRows).fill(Infinity);
  const byClass = outputs.length < present.length ? [ofFirst, ...outputs] : outputs;
  const values = new Float64Array(nRows * levels.length).fill(-Infinity);
  byClass.forEach((scores, k) => {
    for (let row = 0; row < nRows; row++) {
      values[row * levels.length + present[k]] = scores[row];
    }
  });
  return new DecisionScores(values, classes);
}

/** The scores where probabilities would stand, for a measure that uses only their order. */
export function asRanking(scores: DecisionScores): UnivariateFiniteVector {
  // A sweep of thresholds starts above every score, at Infinity.
  const finite = scores.values.map((score) => Math.min(score, Number.MAX_VALUE));
  return new UnivariateFiniteVector(finite, scores);
}

/** The classes that decision scores stand for; any other prediction as it is. */
export function withoutScores<T>(yhat: T): T | Categorical {
  return yhat instanceof DecisionScores ? yhat.mode() : yhat;
}
