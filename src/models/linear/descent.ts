import type { FitContext } from '../../core/context.js';
import type { Table } from '../../data/tables/table.js';
import { toDataScale, totalWeight } from '../../numerics/designs/design.js';
import { scale } from '../../numerics/arrays/vector.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { Random, type Seed } from '../../support/random.js';
import { coefficientRows, joinOutputs, type Linear, sourceOf } from '../shared/linear-fit.js';
import { RowReader, type Standardization } from './row-reader.js';

/** All that stochastic gradient descent needs to go on. Its coefficients are for standardised columns. */
export interface DescentState extends Linear, Standardization {
  /** How many rows it has stepped on. */
  readonly steps: number;
  /** The mean loss of each pass, each row being valued just before its step. */
  readonly losses: Float64Array;
}

/** The options that a pass reads. */
export interface DescentSettings {
  readonly lambda: number;
  readonly l1Ratio: number;
  readonly learningRate: number;
  readonly decay: number;
  readonly fitIntercept: boolean;
  readonly rng: Seed;
}

/** The loss of one row. */
export interface StepLoss {
  /** A bound on its second derivative. */
  readonly curvature: number;
  /** Gives the loss, and replaces each output by the derivative there. */
  evaluate(outputs: Float64Array, row: number): number;
}

type Rows = { readonly X: Table; readonly weights: Float64Array | undefined };

/** The steps after which the rate begins to fall in earnest. */
const DECAY_STEPS = 100;
const ROWS_PER_PAUSE = 256;
const MIN_SHRINKAGE = 1e-9;

/** Scaling a sparse column to unit variance would make its rare entries huge, so its largest becomes 1. */
async function standardizationOf(
  { X, weights }: Rows,
  fitIntercept: boolean,
): Promise<Standardization> {
  const source = sourceOf(X);
  if (!('starts' in source)) {
    return withDesign(
      source,
      { weights, center: fitIntercept, standardize: true },
      ({ means, scales }) => ({ means, scales }),
    );
  }
  const largest = new Float64Array(source.columns);
  source.indices.forEach((j, at) => {
    largest[j] = Math.max(largest[j], Math.abs(source.values[at]));
  });
  return { means: new Float64Array(source.columns), scales: largest.map((value) => value || 1) };
}

/** The state before the first step. These rows fix the units of the columns for good. */
export async function startDescent(
  rows: Rows,
  nOutputs: number,
  fitIntercept: boolean,
): Promise<DescentState> {
  return {
    ...(await standardizationOf(rows, fitIntercept)),
    coefficients: new Float64Array(nOutputs * rows.X.names.length),
    intercepts: new Float64Array(nOutputs),
    steps: 0,
    losses: new Float64Array(0),
  };
}

/** Coefficients under penalties that are applied lazily, so that a step touches only its row's entries. */
class LazyCoefficients {
  readonly #width: number;
  /** The coefficients are these, times `#shrinkage`. */
  readonly #values: Float64Array;
  /** The L1 penalty that each has received, by sign, of the `#due` that all have earned. */
  readonly #paid: Float64Array;
  #shrinkage = 1;
  #due = 0;

  constructor({ coefficients, means }: DescentState) {
    this.#width = means.length;
    this.#values = coefficients.slice();
    this.#paid = new Float64Array(coefficients.length);
  }

  product(output: number, { columns, values, count }: RowReader): number {
    const start = output * this.#width;
    let total = 0;
    for (let k = 0; k < count; k++) {
      total += this.#values[start + columns[k]] * values[k];
    }
    return total * this.#shrinkage;
  }

  penalise(l1: number, l2: number): void {
    this.#due += l1;
    this.#shrinkage /= 1 + l2;
    if (this.#shrinkage < MIN_SHRINKAGE) {
      scale(this.#shrinkage, this.#values);
      this.#shrinkage = 1;
    }
  }

  add(output: number, amount: number, { columns, values, count }: RowReader): void {
    const start = output * this.#width;
    const factor = amount / this.#shrinkage;
    for (let k = 0; k < count; k++) {
      this.#values[start + columns[k]] += factor * values[k];
    }
    for (let k = 0; this.#due > 0 && k < count; k++) {
      this.#pay(start + columns[k]);
    }
  }

  /** The coefficients, with all that is due paid. */
  settled(): Float64Array {
    this.#values.forEach((_, at) => this.#pay(at));
    return this.#values.map((value) => value * this.#shrinkage);
  }

  /** The cumulative penalty of Tsuruoka, Tsujii and Ananiadou, under which noise does not lift a zero. */
  #pay(at: number): void {
    const value = this.#values[at] * this.#shrinkage;
    const sign = Math.sign(value);
    const change = -sign * Math.min(Math.abs(value), this.#due + sign * this.#paid[at]);
    this.#paid[at] += change;
    this.#values[at] = (value + change) / this.#shrinkage;
  }
}

function squaredLength({ values, count }: RowReader): number {
  let total = 0;
  for (let k = 0; k < count; k++) {
    total += values[k] * values[k];
  }
  return total;
}

async function pass(
  state: DescentState,
  { X, weights }: Rows,
  loss: StepLoss,
  settings: DescentSettings,
  context: FitContext,
): Promise<DescentState> {
  const { lambda, l1Ratio, learningRate, decay } = settings;
  const bias = Number(settings.fitIntercept);
  const reader = new RowReader(sourceOf(X), state);
  const coefficients = new LazyCoefficients(state);
  const intercepts = state.intercepts.slice();
  const outputs = new Float64Array(intercepts.length);
  const order = new Random(settings.rng, 'pass', state.losses.length).permutation(X.nRows);
  let total = 0;
  const step = (row: number, count: number): void => {
    const weight = weights ? weights[row] : 1;
    reader.read(row);
    for (let k = 0; k < outputs.length; k++) {
      outputs[k] = coefficients.product(k, reader) + intercepts[k];
    }
    total += weight * loss.evaluate(outputs, row);
    const nominal = learningRate / (1 + count / DECAY_STEPS) ** decay;
    // As in an implicit step, no row can be overshot, so no rate diverges.
    const rate = nominal / (1 + nominal * weight * loss.curvature * (squaredLength(reader) + bias));
    coefficients.penalise(rate * lambda * l1Ratio, rate * lambda * (1 - l1Ratio));
    for (let k = 0; k < outputs.length; k++) {
      coefficients.add(k, -rate * weight * outputs[k], reader);
      intercepts[k] -= bias * rate * weight * outputs[k];
    }
  };
  for (let first = 0; first < order.length; first += ROWS_PER_PAUSE) {
    await context.pause();
    order
      .subarray(first, first + ROWS_PER_PAUSE)
      .forEach((row, i) => step(row, state.steps + first + i));
  }
  const losses = new Float64Array(state.losses.length + 1).fill(
    total / totalWeight(X.nRows, weights),
  );
  losses.set(state.losses);
  return {
    ...state,
    coefficients: coefficients.settled(),
    intercepts,
    steps: state.steps + X.nRows,
    losses,
  };
}

/** The state after more passes over these rows, each in a random order of its own. */
export async function descend(
  from: DescentState,
  rows: Rows,
  loss: StepLoss,
  settings: DescentSettings & { readonly passes: number },
  context: FitContext,
): Promise<DescentState> {
  let state = from;
  for (let count = 0; count < settings.passes; count++) {
    state = await pass(state, rows, loss, settings, context);
  }
  return state;
}

/** The functions of a state, in the data's own units. */
export function linearOf(state: DescentState): Linear {
  return joinOutputs(
    coefficientRows(state).map((row, k) => toDataScale(state, row, state.intercepts[k])),
  );
}
