import { categorical, coerce, GrayImage, machine, table } from 'mlts';
import * as nn from 'mlts/nn';
import { describe, it } from 'vitest';
import { expectClose, fixture } from '../../helpers/expect.js';

const truth = fixture('nn');
const tf = await nn.tensorflow();
const X = table(truth.X);
const head = table(truth.X.slice(0, 4));
const SINGLE_PRECISION = 2e-5;

function dense([kernel, biases], activation?) {
  const weights = [tf.tensor(kernel), tf.tensor(biases)];
  return tf.layers.dense({ units: biases.length, activation, weights });
}

/** Takes five whole-batch steps from the reference's first weights, and must end at its last. */
async function follow(Model, known, activation, options, y) {
  const builder = () => [dense(known.start[0], activation), dense(known.start[1])];
  const mach = await machine(new Model({ builder, epochs: 5, ...options }), X, y).fit();
  expectClose(weightsOf(mach), known.end, SINGLE_PRECISION);
  return mach.predict(head);
}

function weightsOf(mach) {
  return mach.fittedParams().layers.flatMap((layer) => layer.map(({ values }) => values));
}

// scikit-learn halves the squared error, sums it over the targets, and divides alpha by the rows.
describe("steps equal those of scikit-learn's perceptrons", () => {
  const lambda = 0.9 / X.nRows;
  const adam = new nn.Adam({ learningRate: 0.02, epsilon: 1e-14 });

  it('for one number, with momentum', async () => {
    const optimiser = new nn.SGD({ learningRate: 0.05, momentum: 0.9 });
    const known = truth.regressor;
    const yhat = await follow(
      nn.NeuralNetworkRegressor,
      known,
      'tanh',
      { optimiser },
      truth.target,
    );
    expectClose(yhat, known.predicted, SINGLE_PRECISION);
  });

  it("for two numbers, with Nesterov's momentum and a penalty", async () => {
    const optimiser = new nn.SGD({ learningRate: 0.1, momentum: 0.9, nesterov: true });
    const y = { u: truth.target, v: X.column('x1') };
    const Model = nn.MultitargetNeuralNetworkRegressor;
    const yhat = await follow(Model, truth.multitarget, 'relu', { optimiser, lambda }, y);
    const rows = Array.from(yhat.column('u'), (u, row) => [u, yhat.column('v')[row]]);
    expectClose(rows, truth.multitarget.predicted, SINGLE_PRECISION);
  });

  it('for three classes, by Adam with a penalty', async () => {
    const options = { optimiser: adam, lambda };
    const y = categorical(truth.classes);
    const yhat = await follow(nn.NeuralNetworkClassifier, truth.classifier, 'relu', options, y);
    expectClose(yhat.probabilities, truth.classifier.predicted, SINGLE_PRECISION);
  });

  it('for two classes', async () => {
    const options = { optimiser: adam };
    const y = truth.classes.map((label) => label > 0);
    const yhat = await follow(
      nn.NeuralNetworkBinaryClassifier,
      truth.binary,
      'sigmoid',
      options,
      y,
    );
    expectClose(yhat.probabilities, truth.binary.predicted, SINGLE_PRECISION);
  });
});

it("ImageClassifier's steps equal those of a convolution by SciPy", async () => {
  const { start, end, labels, predicted } = truth.convolution;
  const builder = () => [
    tf.layers.conv2d({
      filters: 2,
      kernelSize: 2,
      activation: 'tanh',
      weights: start[0].map((values) => tf.tensor(values)),
    }),
    tf.layers.maxPooling2d({ poolSize: 2 }),
    tf.layers.flatten(),
    dense(start[1]),
  ];
  const pictures = coerce(
    truth.convolution.images.map((image) => image.flat()),
    GrayImage(5, 3),
  );
  const model = new nn.ImageClassifier({ builder, epochs: 5, optimiser: new nn.SGD(0.2) });
  const mach = await machine(model, pictures, categorical(labels)).fit();
  expectClose(weightsOf(mach), end, SINGLE_PRECISION);
  expectClose(mach.predict(pictures).probabilities, predicted, SINGLE_PRECISION);
});

it('EntityEmbedder under one linear layer places levels as their weighted means lie', async () => {
  const level = categorical([...'aabbcc']);
  const model = new nn.EntityEmbedder({
    builder: new nn.Linear(),
    embeddingDims: 1,
    optimiser: new nn.SGD(0.3),
    epochs: 80,
  });
  const weights = [1, 1, 3, 1, 1, 1];
  const mach = await machine(model, { level }, [0, 2, 2, 6, 8, 10], { weights }).fit();
  const [a, b, c] = mach.fittedParams().embeddings[0].vectors.map(([value]) => value);
  expectClose((b - a) / (c - a), (3 - 1) / (9 - 1), 1e-4);
});
