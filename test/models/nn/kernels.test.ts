import { Random } from 'mlts';
import { tensorflow } from 'mlts/nn';
import { expect, it } from 'vitest';
import { trainingRuntime, within } from '../../../src/models/nn/runtime.js';
import { expectClose } from '../../helpers/expect.js';

const tf = await tensorflow();

function noise(shape, seed) {
  const random = new Random(seed);
  return tf.tensor(
    Array.from({ length: tf.util.sizeFromShape(shape) }, () => random.normal()),
    shape,
  );
}

async function expectSameGradients(f, shapes) {
  const on = async (backend) =>
    within(await trainingRuntime(backend, expect.unreachable), () => {
      expect(tf.getBackend()).toBe(backend);
      const inputs = shapes.map(noise);
      const slopes = tf.grads(f)(inputs, noise(f(...inputs).shape, 'dy'));
      return slopes.map((slope) => [...slope.shape, ...slope.dataSync()]);
    });
  const before = tf.memory().numTensors;
  expectClose(await on('wasm'), await on('cpu'), 1e-4);
  expect(tf.memory().numTensors).toBe(before);
}

const CASES = [
  [1, 'same'],
  [1, 'valid'],
  [2, 'same'],
  [[2, 3], 'valid'],
  [1, 1],
];

it.each(CASES)(
  'matches the CPU on convolutions of stride %j and padding %j',
  async (stride, pad) => {
    // With padding as a number, tfjs sizes its output rightly only for square filters.
    const shapes = [
      [2, 7, 6, 3],
      [3, pad === 1 ? 3 : 2, 3, 4],
    ];
    await expectSameGradients((x, w) => tf.conv2d(x, w, stride, pad), shapes);
    await expectSameGradients((x, w) => tf.depthwiseConv2d(x, w, stride, pad), shapes);
  },
);

it('matches the CPU on pooling, one-dimensional convolutions and look-ups', async () => {
  await expectSameGradients((x) => tf.maxPool(tf.relu(x), 3, 2, 'same'), [[2, 5, 4, 3]]);
  await expectSameGradients((x) => tf.maxPool(x, 2, 2, 'valid'), [[2, 5, 4, 3]]);
  await expectSameGradients((x) => tf.maxPool(x, [1, 2], [1, 2], 'valid'), [[2, 1, 4, 3]]);
  await expectSameGradients(
    (x, w) => tf.conv1d(x, w, 1, 'same'),
    [
      [2, 6, 3],
      [3, 3, 2],
    ],
  );
  await expectSameGradients((x) => tf.gather(x, tf.tensor1d([2, 0, 2, 2], 'int32')), [[4, 3]]);
});
