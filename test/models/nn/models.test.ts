import { spawnSync } from 'node:child_process';
import * as mlts from 'mlts';
import { categorical, coerce, machine, Random, table } from 'mlts';
import * as nn from 'mlts/nn';
import { describe, expect, it, onTestFinished } from 'vitest';
import { expectClose, expectError, expectRejection } from '../../helpers/expect.js';

const { Adam, Linear, MLP, NeuralNetworkClassifier, NeuralNetworkRegressor, SGD } = nn;
const tf = await nn.tensorflow();
const random = new Random('nn');
const normals = (n) => Array.from({ length: n }, () => random.normal());
const [a, b] = [normals(24), normals(24)];
const X = table({ a, b });
const y = a.map((x, i) => 2 * x - b[i] + 1);
const labels = categorical(y.map((x) => (x > 1 ? 'high' : 'low')));

const fit = (model, target = y, features = X) => machine(model, features, target).fit();
const regressor = (options) => new NeuralNetworkRegressor({ epochs: 2, ...options });
const weights = (mach) =>
  mach
    .fittedParams()
    .layers.flat()
    .flatMap(({ values }) => [...values]);
const exact = { builder: new Linear(), optimiser: new SGD(0.3), epochs: 60 };

function recurrent(nIn, nOut) {
  return [
    tf.layers.reshape({ targetShape: [nIn, 1] }),
    tf.layers.lstm({ units: 3, dropout: 0.2, recurrentDropout: 0.2 }),
    tf.layers.batchNormalization(),
    tf.layers.dense({ units: nOut }),
  ];
}

function residual(nIn, nOut) {
  const inputs = tf.input({ shape: [nIn] });
  const sum = tf.layers.add().apply([inputs, tf.layers.dense({ units: nIn }).apply(inputs)]);
  return tf.model({ inputs, outputs: tf.layers.dense({ units: nOut }).apply(sum) });
}

describe('what is learned', () => {
  it('recovers a linear law, for one target and for several', async () => {
    expectClose(weights(await fit(regressor(exact))), [2, -1, 1], 1e-3);
    const mach = await fit(new nn.MultitargetNeuralNetworkRegressor(exact), { y, a });
    expectClose(mach.predict([{ a: 3, b: 1 }]).column('y'), [6], 1e-3);
    expectClose(mach.predict([{ a: 3, b: 1 }]).column('a'), [3], 1e-3);
  });

  it('reaches the closed form of the elastic net, with a free bias', async () => {
    // With x = ±1 the slope w solves 2 · (w − 2) + lambda · (alpha + (1 − alpha) · w) = 0.
    const model = regressor({ ...exact, lambda: 1, alpha: 0.25 });
    const mach = await fit(model, [7, 3], { x: [1, -1] });
    expectClose(weights(mach), [(4 - 0.25) / (2 + 0.75), 5], 1e-4);
  });

  it.each([
    ['mse', (e) => e * e],
    ['mae', Math.abs],
    ['huber', (e) => (Math.abs(e) < 1 ? (e * e) / 2 : Math.abs(e) - 0.5)],
    [(p, t) => tf.sub(p, t), (e) => e],
  ])('records the loss %s', async (loss, ofError) => {
    const mach = await fit(regressor({ loss, optimiser: new SGD(1e-12), batchSize: 10 }));
    const wanted = mach.predict(X).reduce((total, p, i) => total + ofError(p - y[i]) / 24, 0);
    expectClose(mach.trainingLosses(), [wanted, wanted], 1e-5);
  });

  it.each([
    [NeuralNetworkClassifier, (x) => tf.softmax(x)],
    [nn.NeuralNetworkBinaryClassifier, (x) => tf.sigmoid(x)],
  ])(
    'gives the class shares to a constant feature, with either finaliser (%#)',
    async (Type, own) => {
      const options = { ...exact, optimiser: new SGD(1) };
      for (const model of [new Type(options), new Type({ ...options, finaliser: own })]) {
        const mach = await fit(model, categorical(['p', 'q', 'q', 'q']), { x: [0, 0, 0, 0] });
        expectClose(mach.predict({ x: [0] }).pdf('q'), [0.75], 1e-3);
      }
    },
  );

  it('tells horizontal from vertical bars', async () => {
    const bar = (i) =>
      Array.from(
        { length: 36 },
        (_, p) => +((i % 2 ? p % 6 : Math.floor(p / 6)) === (i >> 1) % 6) + 0.1 * random.normal(),
      );
    const bars = () =>
      coerce(
        Array.from({ length: 24 }, (_, i) => bar(i)),
        mlts.GrayImage(6, 6),
      );
    const kinds = categorical(a.map((_, i) => (i % 2 ? '|' : '-')));
    const model = new nn.ImageClassifier({ builder: new nn.Convolutional({ filters: [8] }) });
    const mach = await fit(model, kinds, bars());
    expect(mach.report()).toEqual({ backend: 'wasm', nParameters: 80 + 146 });
    expect([...mach.predictMode(bars())]).toEqual([...kinds]);
  });

  it('embeds levels that act alike close together', async () => {
    const town = categorical(a.map((_, i) => 'pqrs'[i % 4]));
    const price = a.map((_, i) => (i % 4 < 2 ? 1e6 : 2e6));
    const mach = await fit(new nn.EntityEmbedder({ embeddingDims: { town: 1 } }), price, {
      town,
      a,
    });
    const embedded = mach.transform({ town, a });
    expect(embedded.names).toEqual(['town__1', 'a']);
    expect([...embedded.column('a')]).toEqual(a);
    const [p, q, r, s] = embedded.column('town__1');
    expect(Math.abs(p - q) + Math.abs(r - s)).toBeLessThan(Math.abs(p + q - r - s) / 4);
  });

  it.each([
    ['numbers', (rows) => rows.map((row) => y[row])],
    ['classes', (rows) => categorical(rows.map((row) => labels.at(row)))],
  ])('embeds by weighted %s as by repeated rows, in one batch', async (_, targetAt) => {
    const all = a.map((_, row) => row);
    const counts = all.map((row) => 1 + (row % 3) ** 2);
    const vectors = async (rows, weights?) => {
      const town = categorical(rows.map((row) => 'pqrs'[row % 4]));
      const model = new nn.EntityEmbedder({ batchSize: 100, epochs: 5, optimiser: new SGD(0.1) });
      const features = { town, a: rows.map((row) => a[row]) };
      const mach = await machine(model, features, targetAt(rows), { weights }).fit();
      return mach.fittedParams().embeddings[0].vectors;
    };
    const copies = all.flatMap((row) => Array(counts[row]).fill(row));
    expectClose(await vectors(all, counts), await vectors(copies), 1e-5);
  });
});

describe('resuming', () => {
  it.each([new nn.Short({ nHidden: 4 }), recurrent, residual])(
    'is seeded, resumes exactly, saves and leaks nothing (%#)',
    async (builder) => {
      const [before, { random: globalRandom }] = [tf.memory().numTensors, Math];
      const options = { builder, batchSize: 12 };
      const mach = await fit(regressor({ ...options, epochs: 1 }));
      mach.model.epochs = 2;
      await mach.fit();
      expect(weights(mach)).toEqual(weights(await fit(regressor(options))));
      expect(weights(mach)).not.toEqual(weights(await fit(regressor({ ...options, rng: 1 }))));
      const loaded = await mlts.deserialize(mlts.serialize(mach));
      expect(loaded.predict(X)).toEqual(mach.predict(X));
      expect([tf.memory().numTensors, Math.random]).toEqual([before, globalRandom]);
    },
  );

  it('applies a new learning rate to added epochs, unless told to retrain', async () => {
    const cold = await fit(regressor({ epochs: 3, optimiser: new Adam(0.1) }));
    for (const optimiserChangesTriggerRetraining of [false, true]) {
      const mach = await fit(regressor({ optimiserChangesTriggerRetraining }));
      const first = [...mach.trainingLosses()];
      mach.model.optimiser.learningRate = 0.1;
      mach.model.epochs = 3;
      await mach.fit();
      const start = optimiserChangesTriggerRetraining ? cold.trainingLosses().slice(0, 2) : first;
      expectClose(mach.trainingLosses().slice(0, 2), start, 0);
      expect(weights(mach)).not.toEqual(weights(await fit(regressor({ epochs: 3 }))));
    }
  });

  it('leaves frozen layers alone', async () => {
    const mach = await fit(regressor());
    const before = mach.fittedParams().layers;
    Object.assign(mach.model, { frozen: [0], epochs: 3 });
    const after = (await mach.fit()).fittedParams().layers;
    expect(after[0]).toEqual(before[0]);
    expect(after[1]).not.toEqual(before[1]);
  });

  it("builds on a user's frozen layer without changing or freeing it", async () => {
    const base = tf.layers.dense({ units: 2, inputShape: [2], trainable: false });
    const owner = tf.sequential({ layers: [base] });
    onTestFinished(() => void owner.dispose());
    const mach = await fit(regressor({ builder: () => [base, tf.layers.dense({ units: 1 })] }));
    expect(mach.fittedParams().layers[0][0].values).toEqual(base.getWeights()[0].dataSync());
  });
});

describe('among the other tools', () => {
  it('keeps the count of tensors flat over 100 fits', async () => {
    const count = () => [tf.memory().numTensors, tf.findBackend('wasm').numDataIds()];
    const before = count();
    for (let rng = 0; rng < 100; rng++) {
      (await fit(regressor({ epochs: 1, rng }), y, { a, labels })).predict({ a, labels });
    }
    expect(count()).toEqual(before);
  });

  it("runs on the back end asked for, and leaves the user's own", async () => {
    onTestFinished(() => tf.setBackend('wasm'));
    const onCpu = await fit(regressor({ acceleration: 'cpu' }));
    expect([onCpu.report().backend, tf.getBackend()]).toEqual(['cpu', 'wasm']);
    await tf.setBackend('cpu');
    const onWasm = await fit(regressor());
    expectClose(onWasm.predict(X), onCpu.predict(X), 1e-4);
    expect([onWasm.report().backend, tf.getBackend()]).toEqual(['wasm', 'cpu']);
  });

  it('cycles its learning rate under IteratedModel', async () => {
    const controls = [new mlts.Step(1), new mlts.CycleLearningRate(), new mlts.NumberLimit(5)];
    const iterated = (list) =>
      fit(new mlts.IteratedModel({ model: regressor(), controls: list, measure: mlts.rms }));
    const [cycled, steady] = [await iterated(controls), await iterated(controls.toSpliced(1, 1))];
    expect(mlts.rms(cycled.predict(X), y)).toBeLessThan(mlts.rms(steady.predict(X), y));
  });

  it('is tuned inside a pipeline', async () => {
    const net = new NeuralNetworkClassifier({ epochs: 5 });
    const model = mlts.pipeline({ scale: new mlts.Standardizer(), net });
    const range = mlts.range(model, 'net.optimiser.learningRate', { values: [1e-6, 0.03] });
    const tuned = new mlts.TunedModel({
      model,
      range,
      tuning: new mlts.Grid(),
      measure: mlts.logLoss,
    });
    const mach = await machine(tuned, X, labels).fit({ acceleration: 'serial' });
    expect(mach.report().bestModel.net.optimiser.learningRate).toBe(0.03);
  });

  it('predicts, quietly, in a fresh process whose networks were trained in threads', async () => {
    const script = `
      import { EnsembleModel, machine } from 'mlts';
      import { NeuralNetworkRegressor } from 'mlts/nn';
      const model = new EnsembleModel({ model: new NeuralNetworkRegressor({ epochs: 2 }), n: 2 });
      const X = ${JSON.stringify({ a, b })};
      const mach = await machine(model, X, ${JSON.stringify(y)}).fit({ acceleration: 'threads' });
      console.log(JSON.stringify([...mach.predict(X)]));`;
    const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module'], {
      input: script,
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
    const model = new mlts.EnsembleModel({ model: regressor(), n: 2 });
    const here = await machine(model, X, y).fit({ acceleration: 'serial' });
    expect(JSON.parse(stdout)).toEqual([...here.predict(X)]);
  });
});

it('says what is wrong, and frees what it made', async () => {
  const before = tf.memory().numTensors;
  const refused = (options, code, pattern) =>
    expectRejection(fit(regressor(options)), code, pattern);
  await refused(
    { builder: () => [tf.layers.dense({ units: 3 })] },
    'INVALID_OPTION',
    /\[2\] → \[1\]/,
  );
  await refused({ builder: () => 3 }, 'INVALID_OPTION', /list of tfjs layers/);
  await refused({ frozen: [2] }, 'INVALID_OPTION', /among the 2 layers/);
  await refused({ frozen: [0, -1] }, 'INVALID_OPTION', /no weights to train/);
  await refused({ embeddingDims: { a: 2 } }, 'UNKNOWN_COLUMN', /not a categorical/);
  await refused({ optimiser: new SGD(1e9), epochs: 9 }, 'NUMERICAL_FAILURE', /diverged in epoch/);
  await refused(
    { acceleration: 'gpu' },
    'MISSING_PACKAGE',
    /not installed. Run: npm install @tensorflow\/tfjs-node-gpu$/,
  );
  await refused({ loss: (p) => tf.matMul(tf.square(p), p) }, 'FIT_FAILED', /matMul/);
  expectError(() => regressor({ builder: new nn.Convolutional() }), 'INVALID_OPTION', /builder/);
  expectError(() => regressor({ builder: MLP }), 'INVALID_OPTION', /new MLP\(\)/);
  const unfinished = new NeuralNetworkClassifier({ epochs: 1, finaliser: (x) => tf.exp(x) });
  const mach = await fit(unfinished, labels);
  expectError(() => mach.predict(X), 'INVALID_OPTION', /add up to 1/);
  expect(tf.memory().numTensors).toBe(before);
});
