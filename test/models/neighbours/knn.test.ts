import { categorical, KNNClassifier, KNNRegressor, machine, MultitargetKNNRegressor } from 'mlts';
import { expect, it } from 'vitest';
import { expectClose, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const data = fixture('kernel-models');
const line = { x: [0, 1, 2, 10] };
const heights = [0, 10, 20, 100];

it.each<{ options; probabilities; means }>(data.knn)(
  'agrees with scikit-learn to 1e-10: $options',
  async (wanted) => {
    const { options } = wanted;
    const classifier = await machine(
      new KNNClassifier(options),
      data.X,
      categorical(data.classes),
    ).fit();
    expectClose(classifier.predict(data.new).probabilities, wanted.probabilities, 1e-10);
    const regressor = await machine(new KNNRegressor(options), data.X, data.y).fit();
    expectClose(regressor.predict(data.new), wanted.means, 1e-10);
    const targets = { a: data.y.map(() => 1), b: data.y };
    const both = await machine(new MultitargetKNNRegressor(options), data.X, targets).fit();
    expectClose(both.predict(data.new).column('b'), wanted.means, 1e-10);
  },
);

it('multiplies votes by row weights, and passes over rows of weight 0', async () => {
  const mach = machine(new KNNRegressor({ k: 2 }), line, heights, { weights: [3, 0, 1, 1] });
  expectClose((await mach.fit()).predict({ x: [1] }), [5]);
});

it('lets an exact match decide alone under distance weighting', async () => {
  const mach = await machine(
    new KNNRegressor({ k: 3, weighting: 'distance' }),
    line,
    heights,
  ).fit();
  expectClose(mach.predict({ x: [2] }), [20]);
});

it('warns and uses all rows if there are fewer than k', async () => {
  const mach = await machine(new KNNRegressor(), line, heights).fit();
  expect(takeWarnings().join()).toMatch(/k = 5, but only 4 rows/);
  expectClose(mach.predict({ x: [0] }), [32.5]);
});

it('refuses values whose squares overflow', async () => {
  const mach = machine(new KNNRegressor({ k: 1 }), { far: [0, 1e200] }, [0, 1]);
  await expectRejection(mach.fit(), 'INVALID_DATA', /far.*Rescale/);
});
