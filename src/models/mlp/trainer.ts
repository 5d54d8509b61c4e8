import { maxAbs } from '../../numerics/arrays/vector.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import type { BatchLoader } from './inputs.js';
import type { Loss } from './losses.js';
import { type Architecture, LearningNetwork, paddedVector, parameterCount } from './network.js';
import type { MlpOptions } from './options.js';

// The constants that Kingma and Ba (2015) propose.
const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;
const EPSILON = 1e-8;
/** A step moves a weight by about the learning rate, so sound training never comes near this. */
const LARGEST_WEIGHT = 1e9;

/** What Adam remembers. It is saved, so that a loaded network can go on learning. */
export interface AdamState {
  readonly steps: number;
  /** By parameter: running means of its gradient, and of the square of that. */
  readonly means: Float64Array;
  readonly squares: Float64Array;
}

/** A network and its optimiser, as plain data. */
export interface NetworkState extends Architecture {
  /** Layer after layer: its weights, input after input, and then its biases. */
  readonly parameters: Float64Array;
  readonly adam: AdamState;
}

/** The training rows, as a trainer reads them. */
export interface Examples {
  readonly load: BatchLoader;
  readonly loss: Loss;
  /** By row, with a mean of 1 over the rows that are trained on. */
  readonly weights: Float64Array;
}

/** Takes steps of Adam on a copy of a network. */
export class Trainer {
  readonly network: LearningNetwork;
  readonly #workspace: Workspace;
  readonly #examples: Examples;
  readonly #means: Float64Array;
  readonly #squares: Float64Array;
  #steps: number;

  /** The room that it takes in a workspace. */
  static size(architecture: Architecture, height: number): number {
    return LearningNetwork.size(architecture, height) + 2 * (parameterCount(architecture) + 1);
  }

  constructor(workspace: Workspace, state: NetworkState, examples: Examples, height: number) {
    const { parameters, adam } = state;
    this.network = new LearningNetwork(workspace, state, parameters, examples.load, height);
    this.#workspace = workspace;
    this.#examples = examples;
    this.#means = paddedVector(workspace, parameters.length);
    this.#squares = paddedVector(workspace, parameters.length);
    this.#means.set(adam.means);
    this.#squares.set(adam.squares);
    this.#steps = adam.steps;
  }

  /** Gives the summed loss of a batch, and leaves the gradient of its penalised mean in the network. */
  differentiate(rows: Int32Array, lambda: number): number {
    const { network } = this;
    const { loss, weights } = this.#examples;
    const slopes = network.outputSlopes;
    const { columns, data } = network.forward(rows);
    let total = 0;
    for (let i = 0; i < rows.length; i++) {
      const weight = weights[rows[i]];
      total += weight * loss.ofRow(data, i * columns, rows[i], slopes);
      for (let at = i * columns; at < (i + 1) * columns; at++) {
        slopes[at] *= weight / rows.length;
      }
    }
    network.backward(rows.length, lambda / rows.length);
    return total;
  }

  /** Learns from a batch, and gives the summed loss that it had before. */
  step(rows: Int32Array, { lambda, learningRate }: MlpOptions): number {
    const loss = this.differentiate(rows, lambda);
    const workspace = this.#workspace;
    const { parameters, gradient } = this.network;
    const steps = ++this.#steps;
    const correction = Math.sqrt(1 - SQUARE_DECAY ** steps) / (1 - MEAN_DECAY ** steps);
    workspace.kernels.adamStep(
      parameters.length,
      learningRate * correction,
      MEAN_DECAY,
      SQUARE_DECAY,
      EPSILON,
      workspace.address(gradient),
      workspace.address(this.#means),
      workspace.address(this.#squares),
      workspace.address(parameters),
    );
    return loss;
  }

  /** Whether no number has run away. */
  isSound(): boolean {
    return maxAbs(this.network.parameters) < LARGEST_WEIGHT && maxAbs(this.#squares) < Infinity;
  }

  /** A copy of what has been learned. */
  learned(): Pick<NetworkState, 'parameters' | 'adam'> {
    const adam = { steps: this.#steps, means: this.#means.slice(), squares: this.#squares.slice() };
    return { parameters: this.network.parameters.slice(), adam };
  }
}
