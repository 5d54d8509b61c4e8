import { accuracy, categorical, machine, MLPClassifier, MLPRegressor, rms, rsq, table } from 'mlts';
import { describe, expect, it } from 'vitest';
import { allRows } from '../../../src/data/rows/rows.js';
import { SparseTable } from '../../../src/data/tables/sparse-table.js';
import { batchLoader } from '../../../src/models/mlp/inputs.js';
import { crossEntropy, squaredError } from '../../../src/models/mlp/losses.js';
import { layersOf } from '../../../src/models/mlp/network.js';
import { Trainer } from '../../../src/models/mlp/trainer.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { mean, sum } from '../../../src/numerics/statistics/statistics.js';
import { dot } from '../../../src/numerics/arrays/vector.js';
import { withWorkspaceSync } from '../../../src/numerics/wasm/workspace.js';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const known = fixture('mlp');
const X = known.X.slice(0, 200);
const fresh = known.X.slice(200);
const labels = (start, end) => categorical(known.y.slice(start, end).map(String));
const y = labels(0, 200);
const target = known.target.slice(0, 200);
const small = { hidden: [5, 3], epochs: 2 };

describe.each(['relu', 'sigmoid', 'tanh'] as const)('a network of %s units', (activation) => {
  const rows = allRows(31);
  const unscaled = { means: new Float64Array(3), scales: new Float64Array(3).fill(1) };
  const isRegressor = activation === 'tanh';
  const parameters = Float64Array.from(known[activation].start);
  const zeros = parameters.map(() => 0);
  const adam = { steps: 0, means: zeros, squares: zeros };
  const state = { sizes: [3, 5, 3, isRegressor ? 1 : 3], activation, parameters, adam };

  function withTrainer(weightOf, use) {
    const loss = isRegressor
      ? squaredError(target, unscaled)
      : crossEntropy(y.codes, new Float64Array(3));
    const examples = {
      load: batchLoader(table(X), unscaled),
      loss,
      weights: Float64Array.from(rows, weightOf),
    };
    withWorkspaceSync(Trainer.size(state, 31), (workspace) =>
      use(new Trainer(workspace, state, examples, 31)),
    );
  }

  it('has the gradient that finite differences give, to 1e-7', () => {
    withTrainer(
      (row) => 0.5 + (row % 3),
      (trainer) => {
        const { network } = trainer;
        const objectiveAt = (i, value) => {
          network.parameters.set(parameters);
          network.parameters[i] = value;
          const squares = layersOf(state, network.parameters).map(({ weights }) =>
            dot(weights.data, weights.data),
          );
          return (trainer.differentiate(rows, 0.7) + (0.7 * sum(squares)) / 2) / 31;
        };
        trainer.differentiate(rows, 0.7);
        const gradient = network.gradient.slice();
        const differences = parameters.map(
          (x, i) => (objectiveAt(i, x + 1e-6) - objectiveAt(i, x - 1e-6)) / 2e-6,
        );
        expectClose(gradient, differences, 1e-7);
      },
    );
  });

  it("takes scikit-learn's steps from the same weights, to 1e-9", () => {
    withTrainer(
      () => 1,
      (trainer) => {
        for (let step = 0; step < 8; step++) {
          trainer.step(rows, { lambda: 0.5, learningRate: 0.01 });
        }
        expectClose(trainer.network.parameters, known[activation].end);
      },
    );
  });
});

it('scores within 0.03 of scikit-learn over seeds', async () => {
  const accuracies = [];
  const fits = [];
  for (const rng of [0, 1, 2]) {
    const options = { hidden: [32], epochs: 60, learningRate: 0.01, rng };
    const classifier = await machine(new MLPClassifier(options), X, y).fit();
    const regressor = await machine(new MLPRegressor(options), X, target).fit();
    accuracies.push(accuracy(classifier.predictMode(fresh), labels(200, 400)));
    fits.push(rsq(regressor.predict(fresh), known.target.slice(200)));
  }
  expectClose([mean(accuracies), mean(fits)], [known.accuracy, known.rsq], 0.03);
});

describe('further training', () => {
  const regress = (options, rows = X, values = target, weights = undefined) =>
    machine(new MLPRegressor({ ...small, ...options }), rows, values, { weights }).fit();

  async function resumed(changes) {
    const model = new MLPRegressor({ ...small, epochs: 1 });
    const mach = await machine(model, X, target).fit();
    const before = mach.predict(X);
    Object.assign(model, changes);
    return { before, mach: await mach.fit() };
  }

  it('by one epoch, or by ingest, equals two epochs at once to the last bit', async () => {
    const atOnce = await regress({});
    const ingested = await (await regress({ epochs: 1 })).ingest(X, target);
    for (const mach of [(await resumed({ epochs: 2 })).mach, ingested]) {
      expect(mach.predict(fresh)).toEqual(atOnce.predict(fresh));
      expect(mach.trainingLosses()).toEqual(atOnce.trainingLosses());
    }
  });

  it('applies a new learning rate to the new epochs only', async () => {
    const { before, mach } = await resumed({ epochs: 2, learningRate: 1e-14 });
    expectClose(mach.predict(X), before);
    expectClose(mach.trainingLosses()[1], rms(before, target) ** 2);
  });

  it('gives a class a chance once ingest has brought it', async () => {
    const levels = ['a', 'b'];
    const mach = await machine(
      new MLPClassifier(small),
      [[0]],
      categorical(['b'], { levels }),
    ).fit();
    expect(mach.predict([[1]]).pdf('a')[0]).toBe(0);
    await mach.ingest([[1]], categorical(['a'], { levels }));
    expect(mach.predict([[1]]).pdf('a')[0]).toBeGreaterThan(0.1);
  });

  it('is blind to units, to sparseness and to rows of weight 0', async () => {
    const plain = (await regress({})).predict(X);
    const scaled = X.map(([a, b, c]) => [a * 1e9, b * 1e-9, c + 1000]);
    const inOtherUnits = await regress(
      {},
      scaled,
      target.map((value) => value * 1e9),
    );
    expectClose(
      inOtherUnits.predict(scaled).map((value) => value / 1e9),
      plain,
    );
    const weights = known.X.map((_, row) => (row < 200 ? 3 : 0));
    expectClose((await regress({}, known.X, known.target, weights)).predict(X), plain);
    const clipped = X.map((row) => row.map((value) => Math.max(0, value)));
    const csr = csrFromRows(
      clipped.map((row) => new Map(row.entries())),
      3,
    );
    const sparse = new SparseTable(['x1', 'x2', 'x3'], csr);
    expectClose(
      (await regress({}, sparse)).predict(sparse),
      (await regress({}, clipped)).predict(clipped),
    );
  });

  it('that diverges is an error, and that gets far worse a warning', async () => {
    for (const learningRate of [1e4, 1e300]) {
      await expectRejection(
        regress({ learningRate }),
        'NUMERICAL_FAILURE',
        /diverged in epoch 1/,
        /learningRate/,
      );
    }
    await machine(new MLPClassifier({ epochs: 1, learningRate: 10 }), X, y).fit();
    expect(takeWarnings()).toEqual([expect.stringMatching(/far higher loss/)]);
    const mach = await regress(
      {},
      X.map((row) => row.map((value) => value / 1e9)),
    );
    expectError(() => mach.predict([[1e308, -1e308, 1e308]]), 'NUMERICAL_FAILURE', /row 0/);
    await expectRejection(regress({ hidden: [1e4, 1e4] }), 'LIMIT_EXCEEDED', /hidden/);
  });
});
