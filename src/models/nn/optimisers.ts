import { MLTS } from '../../core/packages.js';
import { type Param, param, type Rule } from '../../core/param.js';
import { structInfoOf } from '../../core/struct-info.js';
import { defineStruct } from '../../core/struct.js';

/** What an optimiser remembers of one array of weights. */
export interface Moments {
  steps: number;
  /** Arrays as long as the weights. What they mean is the optimiser's affair. */
  readonly slots: Float32Array[];
}

function learningRate(value: number, upper: number): Param<number, false> {
  const tune = { lower: 0.0001, upper, scale: 'log' } as const;
  return param.number({
    role: 'learningRate',
    doc: 'The size of a step.',
    default: value,
    above: 0,
    tune,
  });
}

function decay(doc: string, value: number): Param<number, false> {
  return param.number({ doc, default: value, min: 0, below: 1 });
}

const EPSILON = param.number({ doc: 'Keeps the divisor above 0.', default: 1e-8, above: 0 });

function slotOf({ slots }: Moments, index: number, length: number): Float32Array {
  return (slots[index] ??= new Float32Array(length));
}

/** Gradient descent, with momentum if asked. */
export const SGD = defineStruct({
  name: 'SGD',
  package: MLTS,
  shorthand: 'learningRate',
  params: {
    learningRate: learningRate(0.01, 0.3),
    momentum: decay('The share of the last step that the next one keeps.', 0),
    nesterov: param.boolean({ doc: "Whether to use Nesterov's look-ahead.", default: false }),
  },
  methods: {
    step(weights: Float32Array, slopes: Float32Array, moments: Moments): void {
      const { learningRate, momentum, nesterov } = this;
      const velocity = slotOf(moments, 0, weights.length);
      for (let i = 0; i < weights.length; i++) {
        velocity[i] = momentum * velocity[i] + slopes[i];
        weights[i] -= learningRate * (nesterov ? slopes[i] + momentum * velocity[i] : velocity[i]);
      }
    },
  },
});
/** An instance of {@link SGD}. */
export type SGD = InstanceType<typeof SGD>;

/** Steps by the running mean of the gradient over its running size. With `weightDecay`, AdamW. */
export const Adam = defineStruct({
  name: 'Adam',
  package: MLTS,
  shorthand: 'learningRate',
  params: {
    learningRate: learningRate(0.001, 0.05),
    beta1: decay('The decay of the mean of the gradients.', 0.9),
    beta2: decay('The decay of the mean of their squares.', 0.999),
    epsilon: EPSILON,
    weightDecay: param.number({
      doc: 'Each step shrinks the weights by this share, times the learning rate.',
      default: 0,
      min: 0,
    }),
  },
  methods: {
    step(weights: Float32Array, slopes: Float32Array, moments: Moments): void {
      const { learningRate, beta1, beta2, epsilon, weightDecay } = this;
      const means = slotOf(moments, 0, weights.length);
      const squares = slotOf(moments, 1, weights.length);
      const meanBias = 1 - beta1 ** moments.steps;
      const squareBias = 1 - beta2 ** moments.steps;
      for (let i = 0; i < weights.length; i++) {
        means[i] = beta1 * means[i] + (1 - beta1) * slopes[i];
        squares[i] = beta2 * squares[i] + (1 - beta2) * slopes[i] * slopes[i];
        const direction = means[i] / meanBias / (Math.sqrt(squares[i] / squareBias) + epsilon);
        weights[i] -= learningRate * (direction + weightDecay * weights[i]);
      }
    },
  },
});
/** An instance of {@link Adam}. */
export type Adam = InstanceType<typeof Adam>;

/** Steps by the gradient over its running size. */
export const RMSProp = defineStruct({
  name: 'RMSProp',
  package: MLTS,
  shorthand: 'learningRate',
  params: {
    learningRate: learningRate(0.001, 0.05),
    rho: decay('The decay of the mean of the squared gradients.', 0.9),
    epsilon: EPSILON,
  },
  methods: {
    step(weights: Float32Array, slopes: Float32Array, moments: Moments): void {
      const { learningRate, rho, epsilon } = this;
      const squares = slotOf(moments, 0, weights.length);
      for (let i = 0; i < weights.length; i++) {
        squares[i] = rho * squares[i] + (1 - rho) * slopes[i] * slopes[i];
        weights[i] -= (learningRate * slopes[i]) / (Math.sqrt(squares[i]) + epsilon);
      }
    },
  },
});
/** An instance of {@link RMSProp}. */
export type RMSProp = InstanceType<typeof RMSProp>;

/** How gradients become steps. */
export type Optimiser = SGD | Adam | RMSProp;

/** The optimisers of mlts. */
export const anOptimiser: Rule<Optimiser> = {
  type: 'an Adam, SGD or RMSProp',
  accepts: (value): value is Optimiser => [SGD, Adam, RMSProp].some((x) => value instanceof x),
};

/** Whether the moments of one optimiser mean the same to the other. */
export function sharesMoments(a: Optimiser, b: Optimiser): boolean {
  return structInfoOf(a) === structInfoOf(b);
}

/** The moments before the first step. */
export function noMoments(): Moments {
  return { steps: 0, slots: [] };
}
