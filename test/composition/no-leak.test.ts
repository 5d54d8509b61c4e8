import * as mlts from 'mlts';
import { balancedAccuracy, evaluate, machine, pipeline } from 'mlts';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/support/random.js';

// Features are drawn without regard to the labels. A model that never saw the test rows therefore
// has an expected balanced accuracy of 1/2 on them, and that score is a weighted sum of independent
// hits and misses. By Hoeffding's inequality it exceeds 1/2 + √(ln(1/p) · Σ weight² / 2) with a
// chance below p. One holdout of each of several data sets keeps the rows independent, as folds would not.
const P = 0.001;
const N_DATA_SETS = 10;
const N_ROWS = 80;

function bound(everyNth) {
  const positives = N_ROWS / 2 / everyNth;
  const negatives = N_ROWS / 2 - positives;
  const squaredWeights = (1 / positives + 1 / negatives) / 4 / N_DATA_SETS;
  return 0.5 + Math.sqrt((Math.log(1 / P) * squaredWeights) / 2);
}

const column = (value) => Array.from({ length: N_ROWS }, (_, i) => value(i));

function numbers(nColumns) {
  return (random) =>
    mlts.table(column(() => Array.from({ length: nColumns }, () => random.uniform())));
}

function manyLevels(random) {
  return mlts.table({ id: mlts.categorical(column(() => random.integer(60))) });
}

const resampling = new mlts.Holdout({ fractionTrain: 0.5 });
const scoring = { resampling, measure: balancedAccuracy };
const serial = { acceleration: 'serial' };
const tree = new mlts.DecisionTreeClassifier();
const ridge = new mlts.RidgeClassifier();

async function score(model, X, y, options = {}) {
  const e = await evaluate(model, X, y, { ...scoring, ...serial, ...options });
  return e.get(balancedAccuracy);
}

/** The mistake of fitting `step` on all rows, and evaluating only the model that follows it. */
function fittedFirst(step, model) {
  return async (X, y) => score(model, (await machine(step, X, y).fit(serial)).transform(X), y);
}

const encoder = new mlts.TargetEncoder({ unseen: 'ignore' });
const selector = new mlts.UnivariateFeatureSelector({ k: 10 });
const eliminator = new mlts.RecursiveFeatureElimination({ model: ridge, nFeatures: 10, step: 0.3 });
const oversampler = new mlts.RandomOversampler();
const metalearner = new mlts.LogisticClassifier();
const guesser = new mlts.DecisionTreeClassifier({ maxFeatures: 1 });
const tuned = new mlts.TunedModel({
  models: Array.from({ length: 25 }, (_, rng) => guesser.with({ rng })),
  tuning: new mlts.Explicit(),
  ...scoring,
});

const CASES = [
  {
    name: 'target encoding',
    features: manyLevels,
    model: pipeline(encoder, tree),
    leaky: fittedFirst(encoder, tree),
  },
  {
    name: 'univariate selection',
    features: numbers(200),
    model: pipeline(selector, ridge),
    leaky: fittedFirst(selector, ridge),
  },
  {
    name: 'recursive elimination',
    features: numbers(100),
    model: eliminator,
    leaky: fittedFirst(eliminator, ridge),
  },
  {
    name: 'oversampling',
    features: numbers(5),
    everyNth: 4,
    model: new mlts.BalancedModel({ model: tree, oversampler }),
    leaky(X, y) {
      const [XMore, yMore] = machine(oversampler).transform(X, y);
      return score(tree, XMore, yMore, { resampling: resampling.with({ shuffle: true }) });
    },
  },
  {
    name: 'stacking',
    features: numbers(5),
    model: new mlts.Stack({ metalearner, tree, guesser, resampling: new mlts.CV({ nFolds: 3 }) }),
    async leaky(X, y) {
      const chances = async (base) => (await machine(base, X, y).fit()).predict(X).pdf('yes');
      return score(metalearner, { a: await chances(tree), b: await chances(guesser) }, y);
    },
  },
  {
    name: 'tuning',
    features: numbers(20),
    model: tuned,
    leaky: async (X, y) =>
      (await machine(tuned, X, y).fit(serial)).report().bestHistoryEntry.measurement[0],
  },
];

describe.each(CASES)('$name on noise', ({ features, everyNth = 2, model, leaky }) => {
  async function meanOver(scoreOf) {
    const y = mlts.categorical(column((i) => (i % everyNth === 0 ? 'yes' : 'no')));
    let total = 0;
    for (let seed = 0; seed < N_DATA_SETS; seed++) {
      total += await scoreOf(features(new Random(seed, 'noise')), y);
    }
    return total / N_DATA_SETS;
  }

  it('stays at chance under evaluate', async () => {
    expect(await meanOver((X, y) => score(model, X, y))).toBeLessThan(bound(everyNth));
  });

  it('beats chance when it has seen the test rows', async () => {
    expect(await meanOver(leaky)).toBeGreaterThan(bound(everyNth));
  });
});
