import { Adam, gradient, RMSProp, SGD, tensorflow, throttle, train } from 'mlts/nn';
import { expect, it, onTestFinished, vi } from 'vitest';
import { expectClose, expectError, expectRejection } from '../helpers/expect.js';

const tf = await tensorflow();

function variable(values) {
  const made = tf.tidy(() => tf.variable(tf.tensor(values)));
  onTestFinished(() => made.dispose());
  return made;
}

it('gives gradients, and zeros for a variable that the loss does not use', async () => {
  const [w, unused] = [variable([1, -2]), variable([5])];
  const slopes = await gradient(() => tf.sum(tf.square(w)), [w, unused]);
  expect(slopes.map((slope) => slope.arraySync())).toEqual([[2, -4], [0]]);
  tf.dispose(slopes);
});

it.each([
  [new SGD(0.1), () => tf.train.sgd(0.1)],
  [new SGD({ learningRate: 0.1, momentum: 0.8 }), () => tf.train.momentum(0.1, 0.8)],
  [
    new SGD({ learningRate: 0.1, momentum: 0.8, nesterov: true }),
    () => tf.train.momentum(0.1, 0.8, true),
  ],
  [new Adam(0.1), () => tf.train.adam(0.1, 0.9, 0.999, 1e-8)],
  [new RMSProp(0.1), () => tf.train.rmsprop(0.1, 0.9, 0, 1e-16)],
])("steps as tfjs's own optimiser does, over two calls: %s", async (optimiser, makePeer) => {
  const [ours, theirs] = [variable([1, -2]), variable([1, -2])];
  const lossOf = (w) => (x) => tf.sum(tf.square(tf.sub(w, x)));
  const before = tf.memory().numTensors;
  await train(lossOf(ours), ours, [3, 1], optimiser);
  await train(lossOf(ours), ours, [4, -1], optimiser);
  expect(tf.memory().numTensors).toBe(before);
  const peer = makePeer();
  [3, 1, 4, -1].forEach((x) => peer.minimize(() => lossOf(theirs)(x), false, [theirs]));
  peer.dispose();
  expectClose(ours.dataSync(), theirs.dataSync(), 1e-5);
});

it('stops from a callback, and closes an endless source', async () => {
  const w = variable([4]);
  let isClosed = false;
  async function* endless() {
    try {
      for (;;) {
        yield 0;
      }
    } finally {
      isClosed = true;
    }
  }
  const callbacks = [({ loss, stop }) => loss < 2 && stop()];
  const result = await train(() => tf.square(w), w, endless(), new SGD(0.25), { callbacks });
  expect(result).toEqual({ losses: Float64Array.of(16, 4, 1), stopped: true });
  expect(isClosed).toBe(true);
});

it.each([NaN, Infinity])('refuses a loss of %d, and leaves the weights', async (bad) => {
  const w = variable([4]);
  const training = train((x) => tf.mul(w, x), w, [1, bad], new SGD(1));
  await expectRejection(training, 'NUMERICAL_FAILURE', /at step 2/);
  expect(w.arraySync()).toEqual([3]);
});

it('refuses bad arguments, and stops on an abort', async () => {
  const w = variable([4]);
  const loss = () => tf.square(w);
  await expectRejection(train(loss, [3], [1], new SGD()), 'INVALID_OPTION', /each of params/);
  await expectRejection(train(loss, w, 5, new SGD()), 'INVALID_OPTION', /iterable/);
  await expectRejection(train(loss, w, [1], 'adam'), 'INVALID_OPTION', /an Adam/);
  await expectRejection(train(loss, w, [1], new SGD(), { callbacks: loss }), 'INVALID_OPTION');
  await expectRejection(train(loss, w, [1], new SGD(), { signal: AbortSignal.abort() }), 'ABORTED');
  expectError(() => throttle(loss, -1), 'INVALID_OPTION', /seconds/);
});

it('throttles', () => {
  const clock = vi.spyOn(performance, 'now');
  onTestFinished(() => clock.mockRestore());
  const echo = throttle((x) => x, 2);
  const results = [0, 1999, 2000, 2500].map((time) => {
    clock.mockReturnValue(time);
    return echo(time);
  });
  expect(results).toEqual([0, undefined, 2000, undefined]);
});
