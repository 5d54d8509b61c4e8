import { FactorAnalysis, ICA, KernelPCA, machine, PCA, table, TSVDTransformer } from 'mlts';
import { describe, expect, it, vi } from 'vitest';
import { SparseTable } from '../../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { expectClose, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const known = fixture('reduction');
const { X, wide, counts, mixed } = known;
const fit = (model, data) => machine(model, data).fit();
const rowsOf = (t) => t.toRows().map(Object.values);
const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);

function expectColumnsUpToSign(found, columns, tolerance) {
  const aligned = found.names.map((name, k) => {
    const column = found.column(name);
    return column.map((x) => x * Math.sign(dot(column, columns[k])));
  });
  expectClose(aligned, columns, tolerance);
}

function expectLinear(mach, data, wanted) {
  const scores = mach.transform(table(data).selectRows([0, 1, 2, 3, 4, 5]));
  expectColumnsUpToSign(scores, wanted.scores, 1e-8);
  expectClose(rowsOf(mach.inverseTransform(scores)), wanted.restored, 1e-8);
  expectClose(mach.report().explainedVarianceRatio, wanted.ratio, 1e-8);
}

describe('PCA', () => {
  it.each([
    ['pca', { nComponents: 3 }, X],
    ['whitened', { nComponents: 3, whiten: true }, X],
    ['widePca', { nComponents: 5 }, wide],
  ])('agrees with scikit-learn to 1e-8: %s', async (name, options, data) => {
    const mach = await fit(new PCA(options), data);
    expectLinear(mach, data, known[name]);
    expectClose(mach.report().explainedVariance, known[name].variance, 1e-8);
  });

  it('keeps the fewest components that reach varianceRatio, within nComponents', async () => {
    const count = async (options) => (await fit(new PCA(options), X)).report().nComponents;
    expect(await count({ varianceRatio: 0.9 })).toBe(known.countFor90);
    expect(await count({ varianceRatio: 0.9, nComponents: 1 })).toBe(1);
    expect(await count({ varianceRatio: 1 })).toBe(6);
  });

  it('gives orthonormal axes, largest entry positive, also beyond the rank of wide data', async () => {
    const data = [...wide, ...wide];
    const mach = await fit(new PCA(), data);
    const axes = rowsOf(mach.fittedParams().loadings);
    expectClose(
      axes.map((a) => axes.map((b) => dot(a, b))),
      axes.map((a) => axes.map((b) => Number(a === b))),
    );
    expect(axes.every((axis) => Math.max(...axis) > -Math.min(...axis))).toBe(true);
    expectClose(rowsOf(mach.inverseTransform(mach.transform(data))), data);
  });

  it('does not whiten rounding error, and refuses too many components', async () => {
    const collinear = X.map(([a, b]) => [a, b, a + b]);
    const mach = await fit(new PCA({ whiten: true }), collinear);
    expect(takeWarnings()).toEqual([expect.stringContaining('cannot whiten x3')]);
    expect(
      mach
        .transform(collinear)
        .column('x3')
        .every((x) => x === 0),
    ).toBe(true);
    await expectRejection(fit(new PCA({ nComponents: 7 }), X), 'INVALID_DATA', /6 or less/);
  });
});

describe('sparse tables', () => {
  const csr = csrFromRows(
    counts.map((row) => new Map(row.entries())),
    40,
  );
  const sparse = new SparseTable(table(counts).names, csr);

  it('TSVDTransformer agrees with scikit-learn to 1e-8, dense or sparse', async () => {
    for (const data of [counts, sparse]) {
      expectLinear(await fit(new TSVDTransformer({ nComponents: 4 }), data), data, known.tsvd);
    }
  });

  it.each([TSVDTransformer, PCA])('are never read by column', async (Model) => {
    const model = new Model({ nComponents: 3 });
    const spy = vi.spyOn(SparseTable.prototype, 'columnAt');
    const found = (await fit(model, sparse)).transform(sparse);
    const reads = spy.mock.calls.length;
    spy.mockRestore();
    expect(reads).toBe(0);
    expectClose(rowsOf(found), rowsOf((await fit(model, counts)).transform(counts)), 1e-7);
  });
});

describe('ICA', () => {
  it.each(['logcosh', 'exp', 'cube'] as const)(
    'agrees with scikit-learn to 1e-5: %s',
    async (contrast) => {
      const mach = await fit(new ICA({ contrast, tolerance: 1e-14 }), mixed);
      const sources = mach.transform(mixed.slice(0, 10));
      expectColumnsUpToSign(sources, known.ica[contrast], 1e-5);
      expectClose(rowsOf(mach.inverseTransform(sources)), mixed.slice(0, 10));
    },
  );

  it('finds as many sources as the rank, and warns if it stops early', async () => {
    const data = mixed.map(([a, b, c]) => [a * 1e9, b * 1e-9, c, 2 * c]);
    expect((await fit(new ICA(), data)).transform(data).names).toHaveLength(3);
    await expectRejection(fit(new ICA({ nComponents: 4 }), data), 'INVALID_DATA', /rank 3/);
    await fit(new ICA({ maxIterations: 1 }), mixed);
    expect(takeWarnings()).toEqual([expect.stringContaining('did not converge')]);
  });
});

describe('FactorAnalysis', () => {
  it.each([[[1, 1, 1]], [[1e9, 1e-9, 1]]])(
    'agrees with scikit-learn to 1e-4 in units of %j',
    async (units) => {
      const data = X.map((row) => row.map((x, j) => x * units[j % 3]));
      const mach = await fit(new FactorAnalysis({ tolerance: 1e-13 }), data);
      const { noiseVariance, logLikelihood } = mach.report();
      expectColumnsUpToSign(mach.transform(data.slice(0, 6)), known.factors.scores, 1e-4);
      expectClose(
        noiseVariance.map((x, j) => x / units[j % 3] ** 2),
        known.factors.noise,
        1e-4,
      );
      expectClose(logLikelihood, known.factors.logLikelihood);
    },
  );
});

describe('KernelPCA', () => {
  it.each(['linear', 'polynomial', 'rbf', 'sigmoid'] as const)(
    'agrees with scikit-learn to 1e-6: %s',
    async (kernel) => {
      const mach = await fit(
        new KernelPCA({ nComponents: 3, kernel, gamma: 0.02 }),
        X.slice(0, 120),
      );
      expectColumnsUpToSign(mach.transform(X.slice(115)), known.kernel[kernel].scores, 1e-6);
      expectClose(mach.report().explainedVariance, known.kernel[kernel].variance, 1e-6);
    },
  );

  it('refuses more rows than it states', async () => {
    await expectRejection(
      fit(new KernelPCA(), { x: new Float64Array(5001) }),
      'LIMIT_EXCEEDED',
      /5,000/,
    );
  });
});
