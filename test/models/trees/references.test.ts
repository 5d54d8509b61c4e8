import * as mlts from 'mlts';
import { describe, expect, it } from 'vitest';
import { mean } from '../../../src/numerics/statistics/statistics.js';
import { expectClose, fixture } from '../../helpers/expect.js';
import { fit, numbers } from './data.js';

const known = fixture('forests');
const N_SEEDS = 3;
/** In standard errors. Some 400 numbers are compared, so chance alone would exceed 3. */
const MAX_DEVIATIONS = 5;

const tableOf = (cells) => (cells.rowStarts ? mlts.sparseTable(cells) : mlts.table(cells));

async function trained({ model, options, data }, { rng = 0, isWeighted = false } = {}) {
  const set = known.sets[data];
  const X = tableOf(set.X);
  const y = model.endsWith('Regressor') ? set.number : mlts.categorical(set.label);
  const weights = isWeighted ? set.weights : undefined;
  const mach = await fit(new mlts[model]({ ...options, rng }), X, y, { weights });
  const byName = new Map(mach.featureImportances().map((own) => [own.feature, own.importance]));
  return { mach, unseen: tableOf(set.new), importances: X.names.map((name) => byName.get(name)) };
}

/** The numbers that forests.py takes of a forest. */
async function summary(answer, rng) {
  const { mach, unseen, importances } = await trained(answer, { rng });
  const { outOfBag } = mach.report();
  return [
    ...numbers(mach.predict(unseen)),
    ...importances.slice(0, 4),
    mean(mach.fittedParams().trees.map((tree) => tree.nLeaves)),
    ...(outOfBag ? [outOfBag.accuracy ?? outOfBag.rSquared] : []),
  ];
}

/** The most standard errors by which our means over seeds lie from those of the reference. */
async function distance({ means, deviations }, sample) {
  const samples = [];
  for (let rng = 0; rng < N_SEEDS; rng++) {
    samples.push(await sample(rng));
  }
  expect(samples[0]).toHaveLength(means.length);
  const factor = Math.sqrt(1 / N_SEEDS + 1 / known.nSeeds);
  const errors = means.map((wanted, i) => {
    const difference = Math.abs(mean(samples.map((own) => own[i])) - wanted);
    // The fixture has five decimals.
    return difference / (factor * deviations[i] + 1e-5);
  });
  return Math.max(...errors);
}

describe("scikit-learn's answers, where nothing is left to chance", () => {
  it.each(known.exact)('$model on $data data', async (answer) => {
    const { mach, unseen, importances } = await trained(answer, { isWeighted: true });
    const isVote = answer.model === 'AdaBoostClassifier';
    expectClose(
      numbers(isVote ? mach.predictMode(unseen) : mach.predict(unseen)),
      answer.predictions,
      1e-8,
    );
    expectClose(importances, answer.importances, 1e-8);
  });
});

describe("scikit-learn's distribution over seeds", () => {
  it.each(known.random)('$model on $data data, $options', async (answer) => {
    expect(await distance(answer, (rng) => summary(answer, rng))).toBeLessThan(MAX_DEVIATIONS);
  });

  it.each(known.isolation)('IForestDetector on $data data', async (answer) => {
    const set = known.sets[answer.data];
    const scores = async (rng) => {
      const model = new mlts.IForestDetector({ ...answer.options, rng });
      const mach = await mlts.machine(model, tableOf(set.X)).fit();
      return mach.transform(tableOf(set.new)).column('score');
    };
    expect(await distance(answer, scores)).toBeLessThan(MAX_DEVIATIONS);
  });

  it.each([{ maxFeatures: 3 }, { samplingFraction: 0.9 }])('is not met with %o', async (change) => {
    const [answer] = known.random;
    const other = { ...answer, options: { ...answer.options, ...change } };
    expect(await distance(answer, (rng) => summary(other, rng))).toBeGreaterThan(MAX_DEVIATIONS);
  });
});
