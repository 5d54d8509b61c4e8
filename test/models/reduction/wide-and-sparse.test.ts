import {
  categorical,
  FactorAnalysis,
  ICA,
  KernelPCA,
  LDA,
  machine,
  PCA,
  pipeline,
  RidgeCVRegressor,
  sparseTable,
  Standardizer,
  table,
  TSVDTransformer,
} from 'mlts';
import { describe, test } from 'vitest';
import { expectClose, expectRejection, fixture } from '../../helpers/expect.js';
import { CASES, ROWS, sparseOfRows, targetsOf, uniformRows } from '../shape-data.js';

const columnsOf = (output) => output.names.map((name) => Array.from(output.column(name)));

function expectUpToSign(output, columns, tolerance) {
  const aligned = columnsOf(output).map((column, k) =>
    column.map((value) => value * Math.sign(column[0] * columns[k][0])),
  );
  expectClose(aligned, columns, tolerance);
}

describe.each(CASES)('on %s data, stored %s, scikit-learn agrees', (name, _, store) => {
  const known = fixture('linear-shapes')[name];
  const X = store(ROWS[name]);
  const head = ROWS[name].slice(0, 6);

  test.each([
    ['pca', PCA],
    ['tsvd', TSVDTransformer],
  ])('with %s', async (key, Model) => {
    const mach = await machine(new Model({ nComponents: 6 }), X).fit();
    expectUpToSign(mach.transform(table(head)), known[key].scores, 1e-7);
    expectUpToSign(mach.transform(sparseOfRows(head)), known[key].scores, 1e-7);
    expectClose(mach.report().explainedVarianceRatio, known[key].ratio);
  });

  test('with kernel PCA and factor analysis', async () => {
    const kernel = await machine(new KernelPCA({ nComponents: 3, gamma: 0.01 }), X).fit();
    expectUpToSign(kernel.transform(table(head)), known.kernel, 1e-7);
    const factors = await machine(new FactorAnalysis({ tolerance: 1e-9 }), X).fit();
    expectClose(factors.report().logLikelihood, known.logLikelihood, 1e-8);
  });
});

test('LDA agrees with scikit-learn on wide data', async () => {
  const y = categorical(ROWS.wide.map((_, i) => `class ${i % 3}`));
  const mach = await machine(new LDA(), table(ROWS.wide), y).fit();
  const moved = uniformRows(7, 6, 230).map((row, i) =>
    row.map((u, j) => ROWS.wide[i][j] + 0.3 * u),
  );
  expectClose(mach.predict(table(moved)).probabilities, fixture('linear-shapes').lda, 1e-8);
});

test.each([PCA, TSVDTransformer])(
  'weights and fills act on sparse as on dense data',
  async (Model) => {
    const model = pipeline(new Standardizer(), new Model({ nComponents: 4 }));
    const { weights } = targetsOf(ROWS.sparse);
    const outputs = [];
    for (const store of [table, sparseOfRows]) {
      const mach = await machine(model, store(ROWS.sparse), undefined, { weights }).fit();
      outputs.push(columnsOf(mach.transform(store(ROWS.sparse.slice(0, 5)))));
    }
    expectClose(outputs[0], outputs[1], 1e-7);
  },
);

test.each([
  ['LDA', new LDA()],
  ['shrunk LDA', new LDA({ shrinkage: 'auto' })],
  ['ICA', new ICA({ contrast: 'cube' })],
  ['factor analysis', new FactorAnalysis({ nComponents: 1 })],
  ['whitened PCA', pipeline(new Standardizer(), new PCA({ nComponents: 3, whiten: true }))],
])('%s ignores a column that is constant but for rounding', async (_, model) => {
  const rows = uniformRows(11, 90, 4).map(([a, b, c, d]) => [a + d, b + d, c + d]);
  const y = model instanceof LDA ? categorical(rows.map((row, i) => `class ${i % 2}`)) : undefined;
  const outputs = [];
  // The noise follows the class in one table, and varies within classes in the other.
  for (const period of [1, 2, 3]) {
    const X = table(rows.map((row, i) => [...row, i % period ? 0.1 + 0.2 : 0.3]));
    const mach = await machine(model, X, y).fit();
    outputs.push(columnsOf(mach.transform(table([[0.5, 1, 1.5, 0.31]]))));
  }
  expectClose(outputs.slice(1), [outputs[0], outputs[0]]);
});

test('too many components of a large table are refused before any work', async () => {
  const X = sparseTable({
    rowStarts: new Int32Array(10_001),
    columns: [],
    values: [],
    nColumns: 10_000,
  });
  await expectRejection(machine(new PCA(), X).fit(), 'LIMIT_EXCEEDED', /Set nComponents/);
});

test('threads change no bit of a decomposition', async () => {
  const rows = uniformRows(12, 330, 420);
  const X = table(rows);
  const { y } = targetsOf(rows);
  const results = [];
  for (const acceleration of ['serial', 'threads', 'threads'] as const) {
    const pca = await machine(new PCA({ nComponents: 9 }), X).fit({ acceleration });
    const ridge = await machine(new RidgeCVRegressor(), X, y).fit({ acceleration });
    results.push([columnsOf(pca.transform(X)), ridge.report().losses, ridge.predict(X)]);
  }
  expectClose(results.slice(1), [results[0], results[0]], 0);
});
