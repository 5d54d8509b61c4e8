import { type Matrix, matrix, rowBlock } from '../../numerics/arrays/matrix.js';
import { sum } from '../../numerics/statistics/statistics.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import type { Random } from '../../support/random.js';
import { type Batch, type BatchLoader, denseBatch, loaderSize } from './inputs.js';

/** What the hidden units apply to their sums. */
export type Activation = 'relu' | 'tanh' | 'sigmoid';

/** The shape of a network. */
export interface Architecture {
  /** The number of inputs, of units in each hidden layer, and of outputs. */
  readonly sizes: readonly number[];
  readonly activation: Activation;
}

/** One layer's share of the parameters, or of their gradient. */
export interface Layer {
  /** A row for each input, and a column for each unit. */
  readonly weights: Matrix;
  readonly biases: Float64Array;
}

const LOWEST_OUTPUT = { tanh: -1, sigmoid: 0 };

/** How many weights and biases a network has. */
export function parameterCount({ sizes }: Architecture): number {
  return sum(sizes.slice(1).map((units, l) => (sizes[l] + 1) * units));
}

/** Views of `flat`, which holds layer after layer its weights and then its biases. */
export function layersOf({ sizes }: Architecture, flat: Float64Array): Layer[] {
  let next = 0;
  const take = (count: number): Float64Array => flat.subarray(next, (next += count));
  return sizes.slice(1).map((units, l) => ({
    weights: matrix(sizes[l], units, take(sizes[l] * units)),
    biases: take(units),
  }));
}

/** Uniform weights on the scale of Glorot and Bengio (2010), and biases of 0. */
export function initialParameters(architecture: Architecture, random: Random): Float64Array {
  const parameters = new Float64Array(parameterCount(architecture));
  for (const { weights } of layersOf(architecture, parameters)) {
    const bound = Math.sqrt(6 / (weights.rows + weights.columns));
    weights.data.set(weights.data.map(() => bound * (2 * random.uniform() - 1)));
  }
  return parameters;
}

/** An array with the spare number after it that the kernels of networks need. */
export function paddedVector(workspace: Workspace, length: number): Float64Array {
  return workspace.vector(length + 1).subarray(0, length);
}

function rowBuffers(workspace: Workspace, height: number, widths: readonly number[]): Matrix[] {
  return widths.map((width) => matrix(height, width, paddedVector(workspace, height * width)));
}

/** A network in a workspace, for batches of up to `height` rows. */
export class Network {
  readonly parameters: Float64Array;
  protected readonly workspace: Workspace;
  protected readonly activation: Activation;
  protected readonly layers: readonly Layer[];
  /** The outputs of each layer. */
  protected readonly values: readonly Matrix[];
  /** What entered each layer in the last `forward`. */
  protected readonly batches: Batch[] = [];
  readonly #load: (rows: Int32Array) => Batch;

  /** The room that it takes in a workspace. */
  static size(architecture: Architecture, height: number): number {
    const { sizes } = architecture;
    const ofValues = height * sum(sizes.slice(1)) + sizes.length;
    return parameterCount(architecture) + 1 + ofValues + loaderSize(height, sizes[0], sizes[1]);
  }

  constructor(
    workspace: Workspace,
    architecture: Architecture,
    parameters: Float64Array,
    loader: BatchLoader,
    height: number,
  ) {
    this.workspace = workspace;
    this.activation = architecture.activation;
    this.parameters = paddedVector(workspace, parameters.length);
    this.parameters.set(parameters);
    this.layers = layersOf(architecture, this.parameters);
    this.values = rowBuffers(workspace, height, architecture.sizes.slice(1));
    this.#load = loader(workspace, height);
  }

  /** The outputs for these rows. They last until the next call. */
  forward(rows: Int32Array): Matrix {
    const outputs = this.values.map((values) => rowBlock(values, 0, rows.length));
    this.layers.forEach(({ weights, biases }, l) => {
      for (let row = 0; row < rows.length; row++) {
        outputs[l].data.set(biases, row * biases.length);
      }
      this.batches[l] = l === 0 ? this.#load(rows) : denseBatch(this.workspace, outputs[l - 1]);
      this.batches[l].addProduct(weights, outputs[l]);
      if (l < this.layers.length - 1) {
        this.#activate(outputs[l].data);
      }
    });
    return outputs[outputs.length - 1];
  }

  #activate(sums: Float64Array): void {
    const { workspace, activation } = this;
    if (activation === 'relu') {
      workspace.kernels.relu(sums.length, workspace.address(sums));
    } else {
      workspace.kernels.squash(sums.length, LOWEST_OUTPUT[activation], workspace.address(sums));
    }
  }
}

/** A network that also finds the gradient of a loss. */
export class LearningNetwork extends Network {
  readonly gradient: Float64Array;
  readonly #gradients: readonly Layer[];
  /** By layer: the slope of the loss in each of its sums. */
  readonly #slopes: readonly Matrix[];
  readonly #ones: Float64Array;

  static override size(architecture: Architecture, height: number): number {
    return 2 * Network.size(architecture, height);
  }

  constructor(...parts: ConstructorParameters<typeof Network>) {
    super(...parts);
    const [workspace, architecture, parameters, , height] = parts;
    this.gradient = paddedVector(workspace, parameters.length);
    this.#gradients = layersOf(architecture, this.gradient);
    this.#slopes = rowBuffers(workspace, height, architecture.sizes.slice(1));
    this.#ones = workspace.vector(height).fill(1);
  }

  /** Where the slope of the loss in each output goes, before `backward`. */
  get outputSlopes(): Float64Array {
    return this.#slopes[this.#slopes.length - 1].data;
  }

  /** Sets `gradient` for the batch of the last `forward`, with penalty · ‖weights‖² / 2 added. */
  backward(count: number, penalty: number): void {
    const { workspace } = this;
    const ones = this.#ones.subarray(0, count);
    for (let l = this.layers.length - 1; l >= 0; l--) {
      const { weights } = this.layers[l];
      const gradient = this.#gradients[l];
      const slopes = rowBlock(this.#slopes[l], 0, count);
      workspace.multiplyTransposed(slopes, ones, gradient.biases);
      this.batches[l].multiplyTransposed(slopes, gradient.biases, gradient.weights);
      workspace.axpy(penalty, weights.data, gradient.weights.data);
      if (l > 0) {
        const earlier = rowBlock(this.#slopes[l - 1], 0, count);
        workspace.multiply(slopes, weights, earlier, { transposeB: true });
        this.#throughActivation(rowBlock(this.values[l - 1], 0, count).data, earlier.data);
      }
    }
  }

  #throughActivation(outputs: Float64Array, slopes: Float64Array): void {
    const { workspace, activation } = this;
    const from = workspace.address(outputs);
    const to = workspace.address(slopes);
    if (activation === 'relu') {
      workspace.kernels.reluBackward(outputs.length, from, to);
    } else {
      workspace.kernels.squashBackward(outputs.length, LOWEST_OUTPUT[activation], from, to);
    }
  }
}
