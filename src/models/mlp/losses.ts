import type { Scaling } from './inputs.js';

/** What a network is trained to lower. */
export interface Loss {
  /** What turns it into the training loss that users see. */
  readonly unit: number;
  /** The loss of training row `row`, whose outputs begin at `start`. Their slopes go to `slopes`. */
  ofRow(outputs: Float64Array, start: number, row: number, slopes: Float64Array): number;
}

/** The log loss of the softmax of the outputs plus `baseline`, which is −Infinity for absent classes. */
export function crossEntropy(codes: Int32Array, baseline: Float64Array): Loss {
  const width = baseline.length;
  return {
    unit: 1,
    ofRow(outputs, start, row, slopes) {
      let largest = -Infinity;
      for (let k = 0; k < width; k++) {
        largest = Math.max(largest, outputs[start + k] + baseline[k]);
      }
      let total = 0;
      for (let k = 0; k < width; k++) {
        slopes[start + k] = Math.exp(outputs[start + k] + baseline[k] - largest);
        total += slopes[start + k];
      }
      for (let k = 0; k < width; k++) {
        slopes[start + k] /= total;
      }
      slopes[start + codes[row]] -= 1;
      return Math.log(total) + largest - outputs[start + codes[row]];
    },
  };
}

/** Half the squared error on the scaled target. Users see the whole of it, in the target's units. */
export function squaredError(targets: Float64Array, { means, scales }: Scaling): Loss {
  return {
    unit: 2 * scales[0] ** 2,
    ofRow(outputs, start, row, slopes) {
      slopes[start] = outputs[start] - (targets[row] - means[0]) / scales[0];
      return slopes[start] ** 2 / 2;
    },
  };
}
