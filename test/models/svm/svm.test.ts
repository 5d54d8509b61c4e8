import {
  categorical,
  EpsilonSVR,
  LinearSVC,
  machine,
  OneClassSVM,
  ProbabilisticSVC,
  SVC,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { SparseTable } from '../../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { expectClose, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const data = fixture('kernel-models');
const { X, y, weights } = data;
const classes = categorical(data.classes);
const signs: boolean[] = y.map((value) => value > 0);

// scikit-learn keeps kernel values in float32, which limits the agreement.
describe.each<{ options; labels; supportRows; intercept; values }>(data.svm)(
  'the $options.kernel kernel',
  (wanted) => {
    it('classifies as scikit-learn does', async () => {
      const several = await machine(new SVC(wanted.options), X, classes, { weights }).fit();
      expect([...several.predict(data.new)]).toEqual(wanted.labels);
      const two = await machine(new SVC(wanted.options), X, signs, { weights }).fit();
      expect([...two.report().supportRows]).toEqual(wanted.supportRows);
      expectClose(two.fittedParams().machines[0].intercept, wanted.intercept, 1e-4);
    });

    it('regresses as scikit-learn does, to 1e-4', async () => {
      const mach = await machine(new EpsilonSVR(wanted.options), X, y, { weights }).fit();
      expectClose(mach.predict(data.new), wanted.values, 1e-4);
    });
  },
);

describe('the dual solver', () => {
  it("has scikit-learn's default gamma, and the same answer from a cache of two rows", async () => {
    const model = new EpsilonSVR({ tolerance: 1e-7 });
    const roomy = await machine(model, X, y).fit();
    expectClose(roomy.predict(data.new), data.defaultSvr, 1e-5);
    const tight = await machine(model.with({ cacheSize: 1e-9 }), X, y).fit();
    expect(tight.predict(data.new)).toEqual(roomy.predict(data.new));
  });

  it('takes weights as repeat counts', async () => {
    const counts = weights.map((weight) => weight - 1);
    const repeat = (items) => items.flatMap((item, i) => Array(counts[i]).fill(item));
    const model = new EpsilonSVR({ tolerance: 1e-8 });
    const weighted = await machine(model, X, y, { weights: counts }).fit();
    const repeated = await machine(model, repeat(X), repeat(y)).fit();
    expectClose(weighted.predict(data.new), repeated.predict(data.new), 1e-6);
  });

  it('finds the one-class boundary of scikit-learn, to 1e-5', async () => {
    const mach = await machine(new OneClassSVM({ nu: 0.25, tolerance: 1e-7 }), X).fit();
    expectClose(mach.transform(data.new).column('score'), data.oneClass, 1e-5);
  });

  it('warns when it stops early, and refuses a kernel that overflows', async () => {
    const mach = await machine(new SVC({ maxIterations: 2 }), X, signs).fit();
    expect(mach.report()).toMatchObject({ converged: false, iterations: 2 });
    expect(takeWarnings().join()).toMatch(/SVC did not converge/);
    const wild = new SVC({ kernel: 'polynomial', gamma: 1e9, degree: 50 });
    await expectRejection(machine(wild, X, signs).fit(), 'NUMERICAL_FAILURE', /overflows/);
  });
});

it("ProbabilisticSVC is near scikit-learn's mean over random folds", async () => {
  const mach = await machine(new ProbabilisticSVC(), X, classes).fit();
  expectClose(mach.predict(data.new).probabilities, data.platt, 0.06);
});

describe('LinearSVC', () => {
  const sparse = (rows: number[][]) =>
    new SparseTable(
      ['x1', 'x2', 'x3', 'x4', 'x5'],
      csrFromRows(
        rows.map((row) => new Map(row.entries())),
        5,
      ),
    );

  it.each([
    ['dense', (rows) => rows],
    ['sparse', sparse],
  ])('agrees with scikit-learn to 1e-5 on %s data', async (_, form) => {
    const model = new LinearSVC({ cost: 0.5, tolerance: 1e-8 });
    const mach = await machine(model, form(X), classes, { weights }).fit();
    const { planes } = mach.fittedParams();
    expectClose(
      planes.map((plane) => plane.coefficients),
      data.linear.coefficients,
      1e-5,
    );
    expectClose(
      planes.map((plane) => plane.intercept),
      data.linear.intercepts,
      1e-5,
    );
    expect([...mach.predict(form(data.new))]).toEqual(data.linear.labels);
  });

  it('has one plane for two classes, through the origin if asked', async () => {
    const mach = await machine(new LinearSVC({ fitIntercept: false }), X, signs).fit();
    const [plane] = mach.fittedParams().planes;
    expectClose([plane.coefficients, plane.intercept], [data.throughOrigin, 0], 1e-4);
    expect([
      ...mach.predict([
        [0, 1, 0, 0, 0],
        [0, -1, 0, 0, 0],
      ]),
    ]).toEqual([true, false]);
  });

  it('converges on badly scaled columns', async () => {
    const scaled = X.map((row) => row.map((x, j) => x * [1e9, 1, 1e-9][j % 3]));
    const mach = await machine(new LinearSVC(), scaled, signs).fit();
    expect(mach.report().converged).toBe(true);
    expect(
      [...mach.predict(scaled)].filter((label, i) => label === signs[i]).length,
    ).toBeGreaterThan(120);
  });
});
