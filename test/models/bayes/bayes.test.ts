import fc from 'fast-check';
import {
  BernoulliNBClassifier,
  categorical,
  ComplementNBClassifier,
  GaussianNBClassifier,
  LDA,
  machine,
  MultinomialNBClassifier,
  QDA,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { SparseTable } from '../../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';

const known = fixture('bayes');
const { X, counts, wide } = known;
const levels = ['0', '1', '2'];
const labels = (start, end) => categorical(known.y.slice(start, end).map(String), { levels });
const weights = known.weights.slice(0, 50);
const priors = { 0: 1, 1: 2, 2: 7 };

const fit = (model, rows, options = {}, n = 50) =>
  machine(model, rows.slice(0, n), labels(0, n), options).fit();

async function predicted(model, rows, options = {}, n = 50) {
  return (await fit(model, rows, options, n)).predict(rows.slice(n)).probabilities;
}

function sparse(rows) {
  const names = rows[0].map((_, j) => `x${j + 1}`);
  const maps = rows.map((row) => new Map<number, number>(row.entries()));
  return new SparseTable(names, csrFromRows(maps, names.length));
}

describe('against scikit-learn', () => {
  // It smooths by 1e-9 of the largest variance, and we by 1e-9 of each column's own.
  it.each([
    ['gaussian', new GaussianNBClassifier(), X, {}, 1e-7],
    ['gaussianWeighted', new GaussianNBClassifier(), X, { weights }, 1e-7],
    ['gaussianPriors', new GaussianNBClassifier({ priors }), X, {}, 1e-7],
    ['multinomial', new MultinomialNBClassifier(), counts, {}, 1e-10],
    [
      'multinomialWeighted',
      new MultinomialNBClassifier({ alpha: 0.3, priors: 'uniform' }),
      counts,
      { weights },
      1e-10,
    ],
    ['bernoulli', new BernoulliNBClassifier(), counts, {}, 1e-10],
    [
      'bernoulliWeighted',
      new BernoulliNBClassifier({ alpha: 0.3, threshold: 1 }),
      counts,
      { weights },
      1e-10,
    ],
    ['complement', new ComplementNBClassifier(), counts, {}, 1e-10],
    [
      'complementWeighted',
      new ComplementNBClassifier({ alpha: 0.3, normalize: true }),
      counts,
      { weights },
      1e-10,
    ],
    ['lda', new LDA(), X, {}, 1e-9],
    ['ldaPriors', new LDA({ priors }), X, {}, 1e-9],
    ['qda', new QDA(), X, {}, 1e-9],
    ['qdaShrunk', new QDA({ shrinkage: 0.3 }), X, {}, 1e-9],
  ])('%s', async (name, model, rows, options, tolerance) => {
    expectClose(await predicted(model, rows, options), known[name], tolerance);
  });

  it.each([
    ['ldaShrunk', 0.4, X, 50],
    ['ldaAuto', 'auto' as const, X, 50],
    ['ldaWideAuto', 'auto' as const, wide, 15],
  ])('%s', async (name, shrinkage, rows, n) => {
    const mach = await fit(new LDA({ shrinkage }), rows, {}, n);
    expectClose(mach.report().shrinkage, known[name].shrinkage);
    expectClose(mach.predict(rows.slice(n)).probabilities, known[name].probabilities);
  });

  it('LDA on more columns than rows', async () => {
    expectClose(await predicted(new LDA(), wide, {}, 15), known.ldaWide);
  });

  it('the projection of LDA, up to the sign of each axis', async () => {
    const mach = await fit(new LDA(), X);
    const projected = mach.transform(X.slice(50));
    expect(projected.names).toEqual(['x1', 'x2']);
    projected.names.forEach((name, j) => {
      const sign = Math.sign(projected.column(name).at(0) * known.ldaProjected[0][j]);
      expectClose(
        projected.column(name),
        known.ldaProjected.map((row) => sign * row[j]),
      );
    });
    expectClose(mach.report().explainedVarianceRatio, known.ldaRatios);
    expect((await fit(new LDA({ nComponents: 1 }), X)).transform(X).names).toEqual(['x1']);
  });
});

describe.each([
  GaussianNBClassifier,
  MultinomialNBClassifier,
  BernoulliNBClassifier,
  ComplementNBClassifier,
])('$name', (Model) => {
  it('learns the same in two batches as in one, wherever they part', async () => {
    const whole = await predicted(new Model(), counts);
    const inTwo = fc.asyncProperty(fc.integer({ min: 1, max: 49 }), async (n) => {
      const mach = await fit(new Model(), counts, {}, n);
      await mach.ingest(counts.slice(n, 50), labels(n, 50));
      expectClose(mach.predict(counts.slice(50)).probabilities, whole);
    });
    await fc.assert(inTwo, { seed: 1, numRuns: 6, examples: [[1]] });
  });

  it('gives a sparse table the answer of a dense one', async () => {
    const rows = counts.map((row, i) => [
      ...row,
      1e9 * +(Model === GaussianNBClassifier) + (i % 3),
    ]);
    const mach = await machine(new Model(), sparse(rows.slice(0, 50)), labels(0, 50), {
      weights,
    }).fit();
    const dense = await predicted(new Model(), rows, { weights });
    expectClose(mach.predict(sparse(rows.slice(50))).probabilities, dense);
  });

  it('gives exactly 0 to a class whose rows have no weight', async () => {
    const mach = await fit(new Model(), counts, { classWeights: { 0: 0, 1: 1, 2: 1 } });
    expect(new Set(mach.predict(counts).pdf('0'))).toEqual(new Set([0]));
  });
});

describe('hard data', () => {
  const normal = [new GaussianNBClassifier(), new LDA(), new LDA({ shrinkage: 'auto' }), new QDA()];

  it.each(normal)('units, offsets and constant columns change nothing (%#)', async (model) => {
    const changed = X.map(([a, b, c, d]) => [a * 1e9, b * 1e-9, c + 1e7, 14.62, d]);
    expectClose(await predicted(model, changed), await predicted(model, X), 1e-6);
  });

  it('LDA and QDA ignore a collinear column', async () => {
    const collinear = X.map((row) => [...row, row[0] - 2 * row[1]]);
    expectClose(await predicted(new LDA(), collinear), known.lda);
    expectClose(await predicted(new QDA(), collinear), await predicted(new QDA(), X));
    const indicators = X.map((row) => [+(row[0] > row[1] - row[2]), ...row]);
    const both = indicators.map((row) => [1 - row[0], ...row]);
    expectClose(await predicted(new QDA(), both), await predicted(new QDA(), indicators));
  });

  it('QDA asks for shrinkage where a column follows from others only within classes', async () => {
    const shifted = X.map((row, i) => [...row, row[0] + known.y[i]]);
    await expectRejection(fit(new QDA(), shifted), 'NUMERICAL_FAILURE', /singular/, /shrinkage/);
  });

  it('uses a column that varies only between classes', async () => {
    const rows = X.map((row, i) => [row[0], known.y[i]]);
    for (const model of [new GaussianNBClassifier(), new LDA(), new QDA({ shrinkage: 0.1 })]) {
      expect([...(await fit(model, rows)).predictMode(rows)]).toEqual([...labels(0, 60)]);
    }
  });

  it('refuses negative counts, in training and after', async () => {
    const negative = counts.map((row, i) => (i === 7 ? [0, -2, 0, 0, 0, 0] : row));
    for (const model of [new MultinomialNBClassifier(), new ComplementNBClassifier()]) {
      await expectRejection(fit(model, negative), 'INVALID_DATA', /'x2' holds -2 in row 7/);
      const mach = await fit(model, counts);
      expectError(() => mach.predict(sparse(negative)), 'INVALID_DATA', /'x2' holds -2 in row 7/);
    }
  });

  it('refuses numbers that overflow, rather than give NaN', async () => {
    const mach = await fit(new GaussianNBClassifier(), X);
    expectError(() => mach.predict([[1e200, 0, 0, 0]]), 'NUMERICAL_FAILURE', /row 0/);
    const huge = X.map((row) => [row[0] * 1e200]);
    await expectRejection(fit(new LDA(), huge), 'NUMERICAL_FAILURE', /'x1'/);
  });

  it('refuses priors that leave a level out, and too many columns', async () => {
    await expectRejection(fit(new LDA({ priors: { 0: 1 } }), X), 'INVALID_OPTION', /priors/);
    const rows = [new Array(4097).fill(0), new Array(4097).fill(1)];
    await expectRejection(fit(new QDA(), rows, {}, 2), 'LIMIT_EXCEEDED', /4096/);
  });
});
