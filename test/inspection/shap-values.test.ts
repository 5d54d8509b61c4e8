import fc from 'fast-check';
import {
  categorical,
  ContinuousEncoder,
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  deserialize,
  ExtraTreesRegressor,
  GradientBoostingClassifier,
  GradientBoostingCountRegressor,
  GradientBoostingRegressor,
  Grid,
  IteratedModel,
  LinearRegressor,
  machine,
  NumberLimit,
  pipeline,
  RandomForestClassifier,
  range,
  serialize,
  shapValues,
  Step,
  table,
  TunedModel,
} from 'mlts';
import { expect, test } from 'vitest';
import { TreeShap } from '../../src/inspection/tree-shap.js';
import { featureCells } from '../../src/models/shared/trees/features.js';
import { childFor, featureOf, leftOf } from '../../src/models/shared/trees/tree.js';
import { Random } from '../../src/support/random.js';
import { expectClose, expectError } from '../helpers/expect.js';
import { classes, numbers, REFERENCE, X } from '../helpers/explanation.js';

const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const total = (values) => values.reduce((a, b) => a + b, 0);
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const mixed = X.withColumn('a', REFERENCE.holed).withColumn('c', categorical(REFERENCE.X[2]));

function sums(shap, level?) {
  return shap
    .values(level)
    .toRows()
    .map((row) => shap.baseValue(level) + total(Object.values(row)));
}

/** The tree's output when only the features in the bit mask `known` are known. */
function worth(tree, row, known, output, node = 0) {
  const split = tree.nodes[node];
  if (split < 0) {
    return tree.values[~split * tree.width + output];
  }
  const feature = featureOf(tree, split);
  if (known & (1 << feature)) {
    return worth(tree, row, known, output, childFor(tree, split, row[feature]));
  }
  const children = [leftOf(split), leftOf(split) + 1];
  return (
    total(children.map((child) => tree.weights[child] * worth(tree, row, known, output, child))) /
    tree.weights[node]
  );
}

function bruteForce(tree, row, output) {
  const p = row.length;
  const worths = upTo(1 << p).map((known) => worth(tree, row, known, output));
  const gain = (known, j) => {
    const size = total(upTo(p).map((i) => (known >> i) & 1));
    return (
      (factorial(size) * factorial(p - size - 1) * (worths[known | (1 << j)] - worths[known])) /
      factorial(p)
    );
  };
  return upTo(p).map((j) => total(upTo(1 << p).map((known) => gain(known, j))));
}

test('they equal Shapley values by brute force, with levels, gaps, weights and classes', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.integer({ min: 1, max: 8 }),
    async (seed, maxDepth) => {
      const random = new Random(seed);
      const draw = (k) => upTo(50).map(() => random.integer(k));
      const gapped = (k) => draw(k).map((value) => (random.uniform() < 0.15 ? null : value));
      const data = table({
        p: gapped(9),
        q: categorical(gapped(5)),
        r: draw(2),
        s: draw(20),
        t: draw(4),
      });
      const y = categorical(draw(3), { levels: [0, 1, 2] });
      const mach = await machine(new DecisionTreeClassifier({ maxDepth }), data, y, {
        weights: draw(4),
      }).fit();
      const { trees, features } = mach.requireFit('test').fitted as never as { trees; features };
      const columns = featureCells(data, features) as Float64Array[];
      const shap = shapValues(mach, data.selectRows(upTo(4)));
      for (const level of upTo(3)) {
        const wanted = upTo(4).map((row) =>
          bruteForce(
            trees[0],
            columns.map((column) => column[row]),
            level,
          ),
        );
        expectClose(shap.values(level).toRows().map(Object.values), wanted, 1e-12);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test("they equal XGBoost's contributions", async () => {
  const data = X.withColumn('a', REFERENCE.holed);
  const model = new GradientBoostingRegressor({ nRounds: 6, maxDepth: 3, learningRate: 0.3 });
  const shap = shapValues(await machine(model, data, numbers).fit(), data.selectRows(upTo(30)));
  const found = shap
    .values()
    .toRows()
    .map((row) => [...Object.values(row), shap.baseValue()]);
  expectClose(found, REFERENCE.contributions, 1e-5);
});

test("they add up to a forest's probabilities and numbers", async () => {
  const forest = await machine(new RandomForestClassifier({ nTrees: 4 }), mixed, classes(3)).fit();
  const shap = shapValues(await deserialize(serialize(forest)), mixed);
  expectClose(
    upTo(3).map((k) => sums(shap, k)),
    upTo(3).map((k) => forest.predict(mixed).pdf(k)),
  );
  expect(String(shap)).toMatch(/240 rows, on the scale of the probability/);
  const extra = await machine(new ExtraTreesRegressor({ nTrees: 3 }), mixed, numbers).fit();
  expectClose(sums(shapValues(extra, mixed)), extra.predict(mixed));
});

test("they add up to a booster's margins", async () => {
  const fit = (y) =>
    machine(new GradientBoostingClassifier({ nRounds: 4, samplingFraction: 0.7 }), mixed, y).fit();
  const two = await fit(categorical(REFERENCE.classes[2], { levels: [0, 1, 7] }));
  expect(shapValues(two, mixed)).toMatchObject({ space: 'margin', classes: [1] });
  expectClose(
    sums(shapValues(two, mixed)),
    two
      .predict(mixed)
      .pdf(1)
      .map((p) => Math.log(p / (1 - p))),
  );
  const three = await fit(classes(3));
  const odds = upTo(3).map((k) => sums(shapValues(three, mixed), k).map(Math.exp));
  expectClose(
    odds[2].map((own, row) => own / total(odds.map((all) => all[row]))),
    three.predict(mixed).pdf(2),
  );
  const counts = await machine(
    new GradientBoostingCountRegressor({ nRounds: 3 }),
    mixed,
    Int32Array.from(REFERENCE.X[1]),
  ).fit();
  expectClose(sums(shapValues(counts, mixed)).map(Math.exp), counts.predictMean(mixed));
});

test('wrappers lead to the trees, and to the columns that those saw', async () => {
  const data = mixed.drop('a');
  const controls = [new Step(2), new NumberLimit(2)];
  const boost = new IteratedModel({ model: new GradientBoostingRegressor(), controls });
  const model = pipeline({ encode: new ContinuousEncoder(), boost });
  const depths = range(model, 'boost.model.maxDepth', { values: [1, 2] });
  const mach = await machine(
    new TunedModel({ model, range: depths, tuning: new Grid() }),
    data,
    numbers,
  ).fit();
  const shap = shapValues(mach, data);
  expect(shap.values().names).toHaveLength(4);
  expectClose(sums(shap), mach.predict(data));
});

test('a tree of one leaf has only a base value, and other models are refused', async () => {
  const shap = shapValues(
    await machine(
      new DecisionTreeRegressor(),
      X,
      numbers.map(() => 3),
    ).fit(),
    X,
  );
  expectClose([shap.baseValue(), shap.importances()[0].importance], [3, 0]);
  const linear = await machine(new LinearRegressor(), X, numbers).fit();
  expectError(() => shapValues(linear, X), 'UNSUPPORTED_OPERATION', /LinearRegressor/);
});

test.each([
  [20_000, 3],
  [300, 150],
])('a chain of %i splits on %i features adds up', (depth, p) => {
  // Each split has a leaf of weight 1 on its left, and the rest of the chain on its right.
  const tree = {
    nodes: Int32Array.from([
      0,
      ...upTo(depth).flatMap((s) => [~s, s + 1 < depth ? s + 1 : ~depth]),
    ]),
    weights: Float64Array.from([depth + 1, ...upTo(depth).flatMap((s) => [1, depth - s])]),
    tests: Int32Array.from(upTo(depth), (s) => 4 * (s % p)),
    thresholds: Float64Array.from(upTo(depth)),
    levelSets: new Int32Array(0),
    width: 1,
    values: Float64Array.from(upTo(depth + 1)),
  };
  const totals = upTo(p).map(() => new Float64Array(1));
  new TreeShap(tree).add(() => depth - 7, 0, [totals]);
  expectClose(depth / 2 + total(totals.map(([value]) => value)), depth - 7);
});
