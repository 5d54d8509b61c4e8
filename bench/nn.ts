// Trains the same networks on the WASM and CPU back ends and with MLPClassifier, on 70% of the 8 × 8
// digits, and prints the table of docs/neural-networks.md.
import { accuracy, machine, MLPClassifier, Random } from 'mlts';
import { Adam, ImageClassifier, MLP, NeuralNetworkClassifier } from 'mlts/nn';
import { loadDigits } from '../test/helpers/digits.js';

const EPOCHS = 5;
const LEARNING_RATE = 0.01;

const { images, X, y } = loadDigits();
const order = new Random(1).permutation(y.length);
const rows = order.slice(0, Math.round(0.7 * y.length));
const heldOut = order.slice(rows.length);

/** The CPU time of the whole process, which other work on the machine disturbs less than the clock. */
async function milliseconds(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function printRow(network, engine, model, features) {
  const unseen = features.selectRows(heldOut);
  const warmUp = machine(model.with({ epochs: 1 }), features, y);
  (await warmUp.fit({ rows })).predict(unseen);
  const mach = machine(model, features, y);
  const fit = await milliseconds(() => mach.fit({ rows }));
  const predict = await milliseconds(() => mach.predict(unseen));
  const score = accuracy(mach.predictMode(unseen), y.selectRows(heldOut));
  const times = [fit / EPOCHS, predict].map((time) => `${time.toFixed(0)} ms`);
  console.log(`| ${[network, engine, ...times, score.toFixed(3)].join(' | ')} |`);
}

const BACKENDS = { wasm: 'WASM', cpu: 'CPU' };
const optionsFor = (acceleration) => ({
  epochs: EPOCHS,
  optimiser: new Adam(LEARNING_RATE),
  acceleration,
});

console.log('| Network | Runs on | One epoch | Predict | Accuracy |');
console.log('| --- | --- | --: | --: | --: |');
for (const hidden of [[64], [256, 256]]) {
  const network = `Dense, ${hidden.join(' + ')}`;
  const own = { hidden, epochs: EPOCHS, learningRate: LEARNING_RATE, standardize: false };
  await printRow(network, '`MLPClassifier`', new MLPClassifier(own), X);
  for (const [backend, label] of Object.entries(BACKENDS)) {
    const options = { ...optionsFor(backend), builder: new MLP({ hidden }) };
    await printRow(network, label, new NeuralNetworkClassifier(options), X);
  }
}
for (const [backend, label] of Object.entries(BACKENDS)) {
  await printRow('Convolutional, 16 + 32', label, new ImageClassifier(optionsFor(backend)), images);
}
