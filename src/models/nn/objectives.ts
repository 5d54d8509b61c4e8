// What each kind of network is trained towards, and how its outputs become predictions.
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { formatList } from '../../support/format.js';
import { posterior } from '../shared/posterior.js';
import { matrixOfRows } from './inputs.js';
import type { FinaliserFunction, LossFunction } from './options.js';
import type { Tensor, TensorFlow } from './types.js';

/** The target of training, and how far outputs are from it. */
export interface Objective {
  readonly nOut: number;
  loss(tf: TensorFlow, outputs: Tensor, rows: Int32Array): Tensor;
}

/** The options that say how classes are learned. */
export interface ClassOptions {
  readonly loss: 'crossEntropy' | LossFunction;
  readonly finaliser: 'softmax' | 'sigmoid' | 'none' | FinaliserFunction;
}

const NUMBER_LOSSES = {
  mse: (tf: TensorFlow, errors: Tensor): Tensor => tf.square(errors),
  mae: (tf: TensorFlow, errors: Tensor): Tensor => tf.abs(errors),
  huber(tf: TensorFlow, errors: Tensor): Tensor {
    const clipped = tf.clipByValue(errors, -1, 1);
    return tf.mul(clipped, tf.sub(errors, tf.mul(clipped, 0.5)));
  },
};

/** Keeps the logarithm of a probability of 0 finite. */
const TINY = 1e-7;
/** How far from 1 probabilities of single precision may add up. */
const SLACK = 1e-3;

/** One output for each numeric target. `weights` multiply the rows' parts of a named loss. */
export function numberObjective(
  loss: keyof typeof NUMBER_LOSSES | LossFunction,
  targets: readonly Float64Array[],
  weights?: Float64Array,
): Objective {
  return {
    nOut: targets.length,
    loss(tf, outputs, rows) {
      const target = matrixOfRows(tf, targets, rows);
      if (typeof loss === 'function') {
        return loss(outputs, target);
      }
      const losses = NUMBER_LOSSES[loss](tf, tf.sub(outputs, target));
      return weights ? tf.mul(losses, matrixOfRows(tf, [weights], rows)) : losses;
    },
  };
}

/** Whether the outputs are log-odds, from which probabilities and their logarithms follow exactly. */
export function givesScores({ finaliser }: ClassOptions): boolean {
  return finaliser === 'softmax' || finaliser === 'sigmoid';
}

/** The probabilities that a network's outputs stand for. */
export function finalise(tf: TensorFlow, { finaliser }: ClassOptions, outputs: Tensor): Tensor {
  if (typeof finaliser === 'function') {
    return finaliser(outputs);
  }
  return finaliser === 'none' ? outputs : tf[finaliser](outputs);
}

function logProbabilities(
  tf: TensorFlow,
  options: ClassOptions,
  outputs: Tensor,
  isBinary: boolean,
): Tensor {
  if (givesScores(options)) {
    return tf.logSoftmax(isBinary ? tf.concat([tf.zerosLike(outputs), outputs], 1) : outputs);
  }
  const given = finalise(tf, options, outputs);
  return tf.log(tf.add(isBinary ? tf.concat([tf.sub(1, given), given], 1) : given, TINY));
}

/**
 * One output for each class, or if `isBinary` one for the second class. `weights` multiply the rows'
 * parts of the cross-entropy.
 */
export function classObjective(
  options: ClassOptions,
  y: Categorical,
  isBinary: boolean,
  weights?: Float64Array,
): Objective {
  const nClasses = y.levels.length;
  return {
    nOut: isBinary ? 1 : nClasses,
    loss(tf, outputs, rows) {
      const indicators = new Float32Array(rows.length * nClasses);
      rows.forEach((row, i) => (indicators[i * nClasses + y.codes[row]] = 1));
      const target = tf.tensor(indicators, [rows.length, nClasses]);
      if (typeof options.loss === 'function') {
        const wanted = isBinary ? matrixOfRows(tf, [y.codes], rows) : target;
        return options.loss(finalise(tf, options, outputs), wanted);
      }
      const logs = logProbabilities(tf, options, outputs, isBinary);
      const shares = weights ? tf.mul(target, matrixOfRows(tf, [weights], rows)) : target;
      return tf.div(tf.sum(tf.mul(shares, logs)), -rows.length);
    },
  };
}

/** What a classifier knows of its target. */
export interface KnownClasses {
  readonly classes: Classes;
  /** What is added to each class's score: 0, or −Infinity for a class that training did not have. */
  readonly baseline: Float64Array;
}

/** The classes of a training target. */
export function knownClasses(y: Categorical): KnownClasses {
  const baseline = Float64Array.from(levelCounts(y), (count) => (count > 0 ? 0 : -Infinity));
  return { classes: classesOf(y), baseline };
}

function checkProbabilities(owner: string, values: Float64Array, width: number): void {
  for (let start = 0; start < values.length; start += width) {
    const row = values.subarray(start, start + width);
    if (!(Math.abs(sum(row) - 1) <= SLACK) || row.some((x) => x < 0)) {
      const message =
        `${owner}: the finaliser gives ${formatList([...row])} for row ${start / width}, but ` +
        `probabilities are ≥ 0 and add up to 1. Correct it, or use the default finaliser.`;
      throw new MltsError('INVALID_OPTION', message);
    }
  }
}

/** The distributions that scores, or else finalised outputs, stand for. */
export function distributionsOf(
  owner: string,
  options: ClassOptions,
  outputs: Float64Array,
  { classes, baseline }: KnownClasses,
  isBinary: boolean,
): UnivariateFiniteVector {
  const first = (second: number): number => (givesScores(options) ? 0 : 1 - second);
  let scores = isBinary ? Float64Array.from([...outputs].flatMap((x) => [first(x), x])) : outputs;
  if (!givesScores(options)) {
    checkProbabilities(owner, scores, baseline.length);
    scores = scores.map((probability) => Math.log(probability + Number.MIN_VALUE));
  }
  const allowed = scores.map((score, at) => score + baseline[at % baseline.length]);
  return posterior(owner, allowed, classes);
}
