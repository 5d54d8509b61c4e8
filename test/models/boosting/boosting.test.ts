import fc from 'fast-check';
import {
  categorical,
  GradientBoostingClassifier,
  GradientBoostingCountRegressor,
  GradientBoostingGaussianRegressor,
  GradientBoostingRegressor,
  machine,
  rms,
  table,
} from 'mlts';
import { describe, expect, test } from 'vitest';
import { run } from '../../../src/execution/run.js';
import { predictWith } from '../../../src/machines/operations.js';
import { train } from '../../../src/machines/train.js';
import { binColumn } from '../../../src/models/boosting/bins.js';
import { Random } from '../../../src/support/random.js';
import { expectClose, expectError, expectRejection } from '../../helpers/expect.js';
import { fit, mixedData, numbers } from '../trees/data.js';

const { X, number, two, three } = mixedData(300);
const SAMPLED = { samplingFraction: 0.7, featureFraction: 0.8, maxFeatures: 3, maxDepth: 4 };
const draw = (n, value) => Array.from({ length: n }, (_, i) => value(i));
const outcome = (mach) => [
  numbers(mach.predict(X)),
  mach.featureImportances(),
  Array.from(mach.trainingLosses()),
];

describe('warm restarts', () => {
  test.each([
    ['two classes', new GradientBoostingClassifier(SAMPLED), two],
    ['three classes', new GradientBoostingClassifier(SAMPLED), three],
    ['Huber', new GradientBoostingRegressor({ ...SAMPLED, loss: 'huber' }), number],
  ])('up, down and up again equal cold fits exactly: %s', async (_, base, y) => {
    const model = base.with({});
    const rows = draw(260, (i) => (7 * i) % 250);
    const mach = machine(model, X, y);
    for (const nRounds of [0, 1, 2, 9, 4, 7]) {
      model.nRounds = nRounds;
      await mach.fit({ rows });
      expect(outcome(mach)).toEqual(outcome(await machine(model.with({}), X, y).fit({ rows })));
    }
  });

  test('only new rounds are grown, and a new rate applies to them alone', async () => {
    const model = new GradientBoostingRegressor({ nRounds: 3 });
    const mach = await fit(model, X, number);
    const before = numbers(mach.predict(X));
    const slow = numbers((await fit(model.with({ nRounds: 4 }), X, number)).predict(X));
    Object.assign(model, { nRounds: 4, learningRate: 0.3 });
    const done = [];
    await mach.fit({ onProgress: (event) => done.push(event.done) });
    expect(done).toEqual([4]);
    expectClose(
      mach.predict(X),
      before.map((value, i) => value + 3 * (slow[i] - value)),
    );
    model.learningRate = 0.2;
    await mach.fit();
    expect(outcome(mach)).toEqual(outcome(await fit(model.with({}), X, number)));
  });

  test('a memo serves any sequence of fits, and earlier fits stay as they were', async () => {
    await run('test', {}, async (context) => {
      const memo = {};
      const data = { X, y: three };
      const seen = [];
      let last;
      for (const options of [
        { nRounds: 2 },
        { nRounds: 3 },
        { nRounds: 9 },
        { nRounds: 5 },
        { nRounds: 11, learningRate: 0.5 },
        { nRounds: 12, lambda: 9 },
      ]) {
        last = await train(new GradientBoostingClassifier(options), data, context, last);
        seen.push([last.fit, numbers(predictWith(last.fit, X, { memo }))]);
      }
      seen.forEach(([made, expected]) => expect(numbers(predictWith(made, X))).toEqual(expected));
    });
  });
});

test('one row, a few rows and many rows get the same bits', async () => {
  const model = new GradientBoostingClassifier({ nRounds: 8, levelPenalty: 0, unseen: 'missing' });
  const mach = await fit(model, X, three);
  const rows = mixedData(301, 2)
    .X.toRows()
    .map((row, i) => (i % 9 ? row : { ...row, colour: 'new' }));
  const all = numbers(mach.predict(rows));
  expect(rows.flatMap((row) => numbers(mach.predict([row])))).toEqual(all);
  expect(numbers(mach.predict(rows.slice(0, 20)))).toEqual(all.slice(0, 60));
});

test.each([
  ['few levels', 5, 6],
  ['as many levels as the kernel holds', 128, 7],
  ['more levels', 200, 4],
  ['more nodes than a byte counts', 5, 10],
])('blocks of rows get the bits of single rows, with %s', async (_, nLevels, maxDepth) => {
  const random = new Random(nLevels);
  const sometimes = (value) => (random.uniform() < 0.1 ? null : value);
  const wide = table({
    level: categorical(draw(1100, (i) => sometimes(i % nLevels))),
    gappy: draw(1100, () => sometimes(random.uniform())),
    full: draw(1100, () => random.uniform()),
  });
  const y = Float64Array.from(draw(1100, (i) => Math.sin(i % nLevels) + random.uniform()));
  const model = new GradientBoostingRegressor({ nRounds: 12, maxDepth, levelPenalty: 0 });
  const mach = await fit(model, wide, y);
  const singly = wide.toRows().map((row) => mach.predict([row])[0]);
  expect(Array.from(mach.predict(wide))).toEqual(singly);
});

test('fits that share their bins equal fits that do not', async () => {
  const uneven = Float64Array.from(draw(300, (i) => 1 + (i % 3)));
  const y = Float64Array.from(number);
  await run('test', {}, async (context) => {
    for (const [maxBins, weights] of [[16], [16], [4], [16, uneven], [16]] as const) {
      const model = new GradientBoostingRegressor({ nRounds: 3, maxBins });
      const shared = await train(model, { X, y, weights }, context.with({ isInSearch: true }));
      expect(shared.fit.fitted).toEqual(
        (await train(model, { X, y, weights }, context)).fit.fitted,
      );
    }
  });
});

test('the last training loss is that of the predictions, also with rows left out of rounds', async () => {
  const mach = await fit(
    new GradientBoostingRegressor({ ...SAMPLED, nRounds: 20, maxBins: 4 }),
    X,
    number,
  );
  expectClose(mach.trainingLosses()[19], rms(mach.predict(X), number) ** 2);
});

test('a fold learns nothing from the other rows', async () => {
  const rows = draw(150, (i) => 2 * i);
  const model = new GradientBoostingRegressor({ nRounds: 5, maxBins: 16 });
  const alone = await fit(
    model,
    X.selectRows(rows),
    rows.map((row) => number[row]),
  );
  expect(outcome(await machine(model, X, number).fit({ rows }))).toEqual(outcome(alone));
});

test.each(['squared', 'absolute', 'huber'] as const)(
  'weights are repeat counts for %s loss',
  async (loss) => {
    const weights = draw(300, (i) => i % 4);
    const rows = weights.flatMap((weight, row) => draw(weight, () => row));
    const model = new GradientBoostingRegressor({ loss, nRounds: 5, maxDepth: 3, maxBins: 32 });
    const repeated = await machine(model, X, number).fit({ rows });
    expectClose((await fit(model, X, number, { weights })).predict(X), repeated.predict(X));
  },
);

test('predictions are monotone, whatever the loss and the other columns', async () => {
  const losses = fc.constantFrom('squared', 'absolute', 'huber', 'quantile');
  const property = fc.asyncProperty(fc.nat(), losses, fc.boolean(), async (seed, loss, rises) => {
    const data = mixedData(120, seed);
    const monotone = { noise: rises ? 'increasing' : 'decreasing' } as const;
    const y = data.number.map(
      (value, i) => value + 2 * Math.sin(3 * Number(data.X.column('noise').at(i))),
    );
    const model = new GradientBoostingRegressor({
      ...SAMPLED,
      loss,
      monotone,
      nRounds: 12,
      learningRate: 0.5,
    });
    const mach = await fit(model, data.X, y);
    const curves = draw(13, (i) =>
      numbers(
        mach.predict(
          data.X.withColumn(
            'noise',
            draw(120, () => (rises ? 1 : -1) * (i / 3 - 2)),
          ),
        ),
      ),
    );
    expect(
      curves.every(
        (curve, i) => i === 0 || curve.every((value, row) => value >= curves[i - 1][row]),
      ),
    ).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 16 });
});

test('every value lies between the cuts of its bin', () => {
  const values = fc.array(
    fc.oneof(fc.double({ noDefaultInfinity: true }), fc.integer({ min: -9, max: 9 })),
    { minLength: 1, size: 'large' },
  );
  const property = fc.property(values, fc.integer({ min: 2, max: 255 }), (column, maxBins) => {
    const { binning, codes } = binColumn(
      Float64Array.from(column),
      { kind: 'continuous' },
      maxBins,
    );
    expect(binning.nBins).toBeLessThanOrEqual(maxBins);
    const bins = column.map((value) =>
      Number.isNaN(value) ? binning.nBins : binning.cuts.findIndex((cut) => value <= cut),
    );
    expect(Array.from(codes)).toEqual(bins);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('bins of a long column with a spike and holes hold about equal numbers of the other rows', () => {
  const random = new Random(1);
  const column = Float64Array.from(draw(60000, (i) => [0, NaN, Math.exp(random.normal())][i % 3]));
  const counts = new Int32Array(21);
  binColumn(column, { kind: 'continuous' }, 20).codes.forEach((code) => counts[code]++);
  expect([counts[0], counts[20]]).toEqual([20000, 20000]);
  expectClose(
    Array.from(counts.slice(1, 20), (count) => (19 * count) / 20000),
    draw(19, () => 1),
    0.15,
  );
});

describe('levels and missing values', () => {
  const exact = new GradientBoostingRegressor({
    nRounds: 1,
    maxDepth: 1,
    learningRate: 1,
    lambda: 0,
  });

  test('one split parts missing values from the rest', async () => {
    const features = { x: [0, 0, 0, NaN, NaN] };
    expectClose((await fit(exact, features, [1, 1, 1, 5, 5])).predict(features), [1, 1, 1, 5, 5]);
  });

  test('one split finds any subset of levels, and prints it', async () => {
    const features = { c: categorical(draw(400, (i) => `c${i % 40}`)) };
    const y = draw(400, (i) => Number((i % 40) % 3 === 1));
    const mach = await fit(exact, features, y);
    expectClose(mach.predict(features), y);
    expect(String(mach.fittedParams().trees[0])).toContain('c in {c1, c10, c13');
    expectError(() => mach.predict([{ c: 'new' }]), 'UNSEEN_LEVEL', 'new');
  });

  test('a column of many meaningless levels does little harm', async () => {
    const random = new Random(1);
    const x = draw(2000, () => random.normal());
    const features = table({ x, id: categorical(draw(2000, () => random.integer(300))) });
    const y = x.map((value) => value + random.normal());
    const error = async (levelPenalty) => {
      const model = new GradientBoostingRegressor({ levelPenalty, nRounds: 40, maxDepth: 3 });
      const mach = await machine(model, features, y).fit({ rows: draw(1000, (i) => i) });
      return rms(mach.predictRows(draw(1000, (i) => 1000 + i)), y.slice(1000));
    };
    expect(await error(1)).toBeLessThan((await error(0)) - 0.05);
  });

  test.each([[['a', 'c']], [['b']]])(
    'classes other than %j, which training lacks, get 0',
    async (seen) => {
      const y = categorical(
        draw(300, (i) => seen[i % seen.length]),
        { levels: ['a', 'b', 'c'] },
      );
      const yhat = (await fit(new GradientBoostingClassifier({ nRounds: 2 }), X, y)).predict(X);
      expect(['a', 'b', 'c'].filter((level) => yhat.pdf(level)[0] > 0)).toEqual(seen);
    },
  );
});

test('the Gaussian booster learns mean and spread, in any unit', async () => {
  const random = new Random(1);
  const features = { a: draw(2000, (i) => i % 2), b: draw(2000, (i) => (i >> 1) % 2) };
  const y = draw(2000, (i) => 3 * features.a[i] + (features.b[i] ? 2 : 0.5) * random.normal());
  for (const unit of [1e-6, 1e6]) {
    const mach = await fit(
      new GradientBoostingGaussianRegressor(),
      features,
      y.map((value) => value * unit),
    );
    const yhat = mach.predict(features);
    expectClose(
      draw(4, (i) => yhat.at(i).mean / unit),
      [0, 3, 0, 3],
      0.2,
    );
    expectClose(
      draw(4, (i) => yhat.at(i).std / unit),
      [0.5, 0.5, 2, 2],
      0.07,
    );
  }
});

test('a constant target is predicted', async () => {
  const zeros = new Int32Array(300);
  for (const model of [
    new GradientBoostingGaussianRegressor(),
    new GradientBoostingCountRegressor(),
  ]) {
    expectClose((await fit(model, X, zeros)).predictMean(X), zeros);
  }
});

test('mistakes are named', async () => {
  const constrained = (monotone) => new GradientBoostingClassifier({ monotone });
  expectError(() => constrained({ x: 1 }), 'INVALID_OPTION', 'increasing');
  await expectRejection(
    fit(constrained({ nois: 'increasing' }), X, two),
    'INVALID_OPTION',
    'noise',
  );
  await expectRejection(
    fit(constrained({ colour: 'increasing' }), X, two),
    'INVALID_OPTION',
    'no order',
  );
  await expectRejection(
    fit(constrained({ x: 'increasing' }), X, three),
    'INVALID_OPTION',
    'two classes',
  );
  expectError(
    () => new GradientBoostingRegressor({ quantile: 0.9 }),
    'INVALID_OPTION',
    "loss: 'quantile'",
  );
  await expectRejection(
    fit(new GradientBoostingCountRegressor(), X, new Int32Array(300).fill(-2)),
    'INVALID_DATA',
    '-2',
  );
  await expectRejection(
    fit(new GradientBoostingRegressor({ learningRate: 1e9 }), X, number),
    'FIT_FAILED',
    'learningRate',
  );
});

test('an aborted warm restart leaves a machine that can be fitted again', async () => {
  const model = new GradientBoostingClassifier({ nRounds: 3 });
  const mach = await fit(model, X, two);
  const controller = new AbortController();
  model.nRounds = 8;
  await expectRejection(
    mach.fit({ signal: controller.signal, onProgress: () => controller.abort() }),
    'ABORTED',
  );
  expect(outcome(await mach.fit())).toEqual(outcome(await fit(model.with({}), X, two)));
});
