// One step of gradient descent, for the models and for `train` alike.
import type { Moments, Optimiser } from './optimisers.js';
import type { LayerVariable, Tensor, TensorFlow, Variable } from './types.js';

/** An array of weights under training. */
export interface Parameter {
  readonly variable: Variable;
  readonly moments: Moments;
  /** Sets the weights, and applies a layer's constraint on them. */
  write(value: Tensor): void;
}

/** The strength of the penalty on weights, and its L1 share. */
export interface Penalty {
  readonly lambda: number;
  readonly alpha: number;
}

/** The variable behind a weight. */
export function variableOf(weight: Variable | LayerVariable): Variable {
  return 'read' in weight ? (weight.read() as Variable) : weight;
}

/** A weight of a layer, or a bare variable, with its optimiser's moments. */
export function parameterOf(weight: Variable | LayerVariable, moments: Moments): Parameter {
  const write = (value: Tensor): unknown =>
    'write' in weight ? weight.write(value) : weight.assign(value);
  return { variable: variableOf(weight), moments, write };
}

/** A copy of a tensor's numbers. The CPU back end would hand out its own array. */
export function numbersOf(tensor: Tensor): Float32Array {
  return new Float32Array(tensor.dataSync());
}

/** The mean of what `loss` gives, and its gradient for each variable that it depends on. */
export function differentiate(
  tf: TensorFlow,
  loss: () => Tensor,
  variables: readonly Variable[],
): { value: number; slopes: (Tensor | undefined)[] } {
  const scalar = (): ReturnType<TensorFlow['scalar']> => {
    const found = loss();
    return (found?.rank > 0 ? tf.mean(found) : found) as ReturnType<TensorFlow['scalar']>;
  };
  try {
    const { value, grads } = tf.variableGrads(scalar, [...variables]);
    return { value: value.dataSync()[0], slopes: variables.map((x) => grads[x.name] ?? undefined) };
  } catch (error) {
    // tfjs frees what it saved for the backward pass only when that pass succeeds.
    tf.dispose(tf.engine().state.activeTape?.flatMap((node) => node.saved ?? []));
    throw error;
  }
}

function addPenalty(slopes: Float32Array, weights: Float32Array, { lambda, alpha }: Penalty): void {
  for (let i = 0; i < weights.length; i++) {
    slopes[i] += lambda * (alpha * Math.sign(weights[i]) + (1 - alpha) * weights[i]);
  }
}

/**
 * Takes one step, and gives the loss before it. If that is not finite, nothing changes.
 * The step itself is one loop over plain arrays, in place of a dozen small operations on tensors.
 */
export function descend(
  tf: TensorFlow,
  loss: () => Tensor,
  parameters: readonly Parameter[],
  optimiser: Optimiser,
  penalty?: Penalty,
): number {
  return tf.tidy(() => {
    const variables = parameters.map(({ variable }) => variable);
    const { value, slopes } = differentiate(tf, loss, variables);
    parameters.forEach(({ variable, moments, write }, i) => {
      if (!slopes[i] || !Number.isFinite(value)) {
        return;
      }
      const weights = numbersOf(variable);
      const slope = numbersOf(slopes[i]);
      // Biases and the scales of normalising layers, which are vectors, go unpenalised.
      if (penalty && penalty.lambda > 0 && variable.rank > 1) {
        addPenalty(slope, weights, penalty);
      }
      moments.steps++;
      optimiser.step(weights, slope, moments);
      write(tf.tensor(weights, variable.shape));
    });
    return value;
  });
}
