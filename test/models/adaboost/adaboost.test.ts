import { AdaBoostClassifier, AdaBoostRegressor, categorical, logLoss, machine, rsq } from 'mlts';
import { describe, expect, it } from 'vitest';
import { mean } from '../../../src/numerics/statistics/statistics.js';
import { expectClose, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const known = fixture('adaboost');
const X = known.X.slice(0, 200);
const y = categorical(known.y.slice(0, 200).map(String));
const target = known.target.slice(0, 200);

describe('AdaBoostClassifier', () => {
  it.each([
    ['plain', 1, {}],
    ['weighted', 0.5, { weights: known.weights }],
  ])('agrees with scikit-learn to 1e-9: %s', async (name, learningRate, options) => {
    const model = new AdaBoostClassifier({ nRounds: 20, learningRate });
    const mach = await machine(model, X, y, options).fit();
    const importances = mach
      .featureImportances()
      .sort((a, b) => a.feature.localeCompare(b.feature));
    expectClose(mach.fittedParams().treeWeights, known[name].treeWeights);
    expectClose(mach.fittedParams().treeErrors, known[name].treeErrors);
    expectClose(
      importances.map(({ importance }) => importance),
      known[name].importances,
    );
    expect([...mach.predictMode(X)].map(Number)).toEqual(known[name].labels);
  });

  it('reports the log loss of its predictions', async () => {
    const mach = await machine(new AdaBoostClassifier({ nRounds: 7 }), X, y).fit();
    expect(mach.trainingLosses()).toHaveLength(7);
    expectClose(mach.trainingLosses()[6], logLoss(mach.predict(X), y));
  });

  it('gives the shares of the classes when no column helps', async () => {
    const mach = await machine(new AdaBoostClassifier(), { x: [1, 1, 1, 1] }, [
      true,
      true,
      true,
      false,
    ]).fit();
    expectClose(mach.predict({ x: [1] }).pdf(true), 0.75);
  });

  it('goes on from its trees, at a new rate', async () => {
    const model = new AdaBoostClassifier({ nRounds: 3 });
    const mach = await machine(model, X, y).fit();
    Object.assign(model, { nRounds: 4, learningRate: 0.1 });
    const wanted = known.plain.treeWeights.slice(0, 4).map((w, t) => (t < 3 ? w : w / 10));
    expectClose((await mach.fit()).fittedParams().treeWeights, wanted);
  });

  it('ends at a perfect tree, and warns of a useless first one', async () => {
    const bits = { a: [0, 0, 1, 1], b: [0, 1, 0, 1] };
    const xor = [false, true, true, false];
    const deep = await machine(new AdaBoostClassifier({ maxDepth: 2 }), bits, xor).fit();
    expect(deep.fittedParams().trees).toHaveLength(1);
    expectClose(deep.predict(bits).pdf(true), [0, 1, 1, 0]);
    const stumps = await machine(new AdaBoostClassifier(), bits, xor).fit();
    expectClose(stumps.predict(bits).pdf(true), [0.5, 0.5, 0.5, 0.5]);
    expect(takeWarnings()).toEqual([expect.stringMatching(/too weak.*maxDepth/)]);
  });
});

describe('AdaBoostRegressor', () => {
  it.each(['linear', 'square', 'exponential'] as const)(
    'scores within 0.02 of scikit-learn over seeds: %s',
    async (loss) => {
      const fits = await Promise.all(
        [0, 1, 2, 3].map((rng) => machine(new AdaBoostRegressor({ loss, rng }), X, target).fit()),
      );
      const scores = fits.map((mach) =>
        rsq(mach.predict(known.X.slice(200)), known.target.slice(200)),
      );
      const errors = fits.map((mach) => mean(mach.fittedParams().treeErrors.slice(0, 10)));
      expectClose(mean(scores), known.r2[loss].rsq, 0.02);
      expectClose(mean(errors), known.r2[loss].meanError, 0.03);
    },
  );

  it('predicts a row alike in any block, and lowers its training loss', async () => {
    const mach = await machine(new AdaBoostRegressor({ nRounds: 10 }), X, target).fit();
    const many = Array.from({ length: 1025 }, (_, i) => X[i % 200]);
    const once = mach.predict(X);
    expectClose(
      mach.predict(many),
      many.map((_, i) => once[i % 200]),
      0,
    );
    expect(mach.trainingLosses()[9]).toBeLessThan(0.7 * mach.trainingLosses()[0]);
  });
});
