import { existsSync } from 'node:fs';
import fc from 'fast-check';
import * as mlts from 'mlts';
import { machine, measureChunks, predictChunks, readCsv } from 'mlts';
import { describe, expect, it } from 'vitest';
import { RunningMeasure } from '../../src/measures/running.js';
import { expectClose, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';
import { once, payments, scratchFiles } from './files.js';

const { newPath, scan } = scratchFiles();
const data = payments(900).withColumn(
  'id',
  Array.from({ length: 900 }, (_, i) => `k${i}`),
);
const file = await scan(data, 9000);
const X = data.select(['a', 'b']);
const [fraud, amount] = [data.column('fraud'), data.column('amount')];
const classifier = await machine(new mlts.LogisticClassifier(), X, fraud).fit();
const regressor = await machine(new mlts.RidgeRegressor(), X, amount).fit();
const conformal = new mlts.ConformalModel({ model: new mlts.RidgeRegressor() });
const intervals = await machine(conformal, X, amount).fit();
const numbersOf = (value) =>
  value.counts ?? (typeof value === 'number' ? value : Object.values(value));

describe('measureChunks', () => {
  it('gives what each bundled measure gives in memory, or refuses it', async () => {
    const cases = [
      [classifier, 'fraud', classifier.predictMode(X)],
      [regressor, 'amount', regressor.predict(X)],
      [intervals, 'amount', intervals.predict(X)],
    ];
    const chunks = [0, 1, 2].map((k) =>
      data.selectRows([...Array(900).keys()].filter((i) => (i % 7) % 3 === k)),
    );
    const [compared, refused] = [new Set(), new Set()];
    for (const measure of mlts.measures((known) => mlts[known.name] === known)) {
      for (const [mach, target, points] of cases) {
        let expected;
        try {
          expected = measure(
            measure.predictionKind === 'point' ? points : mach.predict(X),
            data.column(target),
          );
        } catch {
          continue;
        }
        const scores = await measureChunks(mach, chunks, { target, measure }).catch((error) => {
          expect(error.message).toMatch('needs all rows at once');
          refused.add(measure.name);
        });
        if (scores) {
          expectClose(
            numbersOf(scores.get(measure)),
            numbersOf(expected),
            1e-10 + scores.errorBound[0],
          );
          expect(scores.errorBound[0]).toBeLessThan(1e-3);
          compared.add(measure.name);
        }
      }
    }
    expect(compared.size).toBeGreaterThan(50);
    expect([...refused].sort()).toEqual([
      'adjustedRand',
      'continuousBoyceIndex',
      'precisionAtFixedRecall',
      'willmottD',
    ]);
  });

  it('follows the options that order the classes, and leaves out missing labels', async () => {
    const labels = [...fraud].map((label, i) => (i < 200 || i % 9 === 0 ? null : label));
    const y = mlts.categorical(labels, { levels: ['no', 'yes'], ordered: true });
    const measures = [
      mlts.recall.with({ rev: true }),
      mlts.averagePrecision.with({ rev: true }),
      mlts.logLoss,
    ];
    const gappy = await scan(data.withColumn('fraud', y), 9000);
    const scores = await measureChunks(classifier, gappy, { target: 'fraud', measures });
    const yhat = classifier.predict(X);
    expectClose(
      scores.measurement,
      [measures[0](yhat.mode(), y), measures[1](yhat, y), measures[2](yhat, y)],
      1e-5,
    );
    expect(String(scores)).toMatch(`900 rows in ${gappy.nChunks} batches`);
  });

  it('keeps ranking measures within their bounds when bins hide the order', () => {
    const row = fc.tuple(fc.constantFrom(0, 1e-200, 0.3, 0.9, 1), fc.nat(3), fc.boolean());
    const property = fc.property(fc.array(row, { minLength: 6, maxLength: 30 }), (drawn) => {
      const rows = [...drawn, [0.3, 0, true], [0.3, 1, false]];
      const scores = rows.map(([p, step]) => p * (1 - step * 1e-9));
      const yhat = mlts.univariateFinite(
        [false, true],
        scores.map((p) => [1 - p, p]),
        { ordered: true },
      );
      const y = mlts.categorical(
        rows.map((one) => one[2]),
        { ordered: true },
      );
      for (const measure of [mlts.auc, mlts.gini, mlts.averagePrecision]) {
        const running = new RunningMeasure(measure);
        running.add(yhat, y);
        const { value, errorBound } = running.read();
        expect(Math.abs(value - measure(yhat, y))).toBeLessThanOrEqual(errorBound + 1e-12);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('is exact for scores with few values, and warns once of unordered classes', async () => {
    const y = mlts.categorical([...fraud]);
    const tree = await machine(new mlts.DecisionTreeClassifier({ maxDepth: 3 }), X, y).fit();
    const part = data.withColumn('fraud', y);
    const options = { target: 'fraud', measures: [mlts.auc, mlts.recall] };
    const scores = await measureChunks(tree, once([part, part]), options);
    expectClose(scores.get(mlts.auc), mlts.auc(tree.predict(X), y), 1e-12);
    expect(scores.errorBound).toEqual([0, 0]);
    expect(takeWarnings()).toEqual([expect.stringContaining('no order')]);
  });

  it('refuses a measure of your own on whole vectors, and no data', async () => {
    const measure = mlts.defineMeasure({
      name: 'worstInChunks',
      doc: 'The largest error.',
      orientation: 'loss',
      predictionKind: 'point',
      target: mlts.vectorOf(mlts.Continuous),
      compute: (yhat, y) => Math.max(...yhat.map((x, i) => Math.abs(x - y[i]))),
    });
    const target = 'amount';
    await expectRejection(
      measureChunks(regressor, file, { target, measure }),
      'UNSUPPORTED_OPERATION',
      'worstInChunks',
    );
    await expectRejection(measureChunks(regressor, [], { target }), 'EMPTY_DATA');
  });
});

describe('predictChunks', () => {
  const written = async (mach, options) => {
    const path = newPath();
    await predictChunks(mach, file, path, options);
    return readCsv(path);
  };

  it.each(['serial', 'threads'])(
    'writes every row in order, with its key (%s)',
    async (acceleration) => {
      const found = await written(classifier, { keep: 'id', acceleration });
      expect(found.names).toEqual(['id', 'prediction', 'probability.no', 'probability.yes']);
      expect([...found.column('id')]).toEqual([...data.column('id')]);
      expect([...found.column('prediction')]).toEqual([...classifier.predictMode(X)]);
      expect(found.column('probability.yes')).toEqual(classifier.predict(X).pdf('yes'));
    },
  );

  it('writes numbers, intervals and distributions', async () => {
    expect((await written(regressor)).column('prediction')).toEqual(regressor.predict(X));
    expect((await written(intervals)).column('upper')).toEqual(intervals.predict(X).upper);
    const bag = await mlts.bagChunks(new mlts.ConstantRegressor(), file, { target: 'amount' });
    expectClose((await written(bag)).column('std'), bag.predict(data).std());
  });

  it('leaves no file when a chunk fails', async () => {
    const path = newPath();
    await expectRejection(
      predictChunks(regressor, [X, X.drop('a')], path),
      'UNKNOWN_COLUMN',
      'Chunk 1',
    );
    expect(existsSync(path)).toBe(false);
  });
});
