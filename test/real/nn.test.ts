import { accuracy, evaluate, Holdout, loadIris, pipeline, Standardizer, StratifiedCV } from 'mlts';
import { ImageClassifier, NeuralNetworkClassifier } from 'mlts/nn';
import { expect, test } from 'vitest';
import { loadDigits } from '../helpers/digits.js';

test('a standardised network reaches 0.93 on iris, on WebAssembly', async ({ annotate }) => {
  const { X, y } = loadIris();
  const model = pipeline(new Standardizer(), new NeuralNetworkClassifier({ acceleration: 'wasm' }));
  const resampling = new StratifiedCV({ rng: 1 });
  const [score] = (await evaluate(model, X, y, { resampling, measure: accuracy })).measurement;
  await annotate(`accuracy ${score}`);
  expect(score).toBeGreaterThanOrEqual(0.93);
});

test('convolutions reach 0.96 on held-out digits, on WebAssembly', async ({ annotate }) => {
  const { images, y } = loadDigits();
  const model = new ImageClassifier({ acceleration: 'wasm', epochs: 10 });
  const resampling = new Holdout({ fractionTrain: 0.7, rng: 1 });
  const [score] = (await evaluate(model, images, y, { resampling, measure: accuracy })).measurement;
  await annotate(`accuracy ${score}`);
  expect(score).toBeGreaterThanOrEqual(0.96);
});
