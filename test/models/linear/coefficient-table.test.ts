import * as mlts from 'mlts';
import { categorical, LinearCountRegressor, LinearRegressor, machine, table } from 'mlts';
import { describe, expect, it } from 'vitest';
import { studentTails } from '../../../src/numerics/statistics/special.js';
import { expectClose, expectError, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const truth = fixture('inference');
const { y, counts, weights, exposure } = truth;
const X = table(truth.X);
const classes = categorical(truth.classes);
const binary = truth.classes.map((label) => label > 0);
const rates = counts.map((count, row) => count / exposure[row]);
const shares = weights.map((weight) => weight / 1000);
const logistic = new mlts.LogisticClassifier({ lambda: 0 });
const [linear, poisson] = [new LinearRegressor(), new LinearCountRegressor()];

async function paramsOf(model, features, target, options = {}) {
  return (await machine(model, features, target, options).fit()).fittedParams();
}

async function tableOf(model, features, target, options = {}) {
  return (await paramsOf(model, features, target, options)).coefficientTable();
}

function numbersOf({ rows }) {
  return rows.map((row) =>
    ['estimate', 'standardError', 'statistic', 'pValue', 'lower', 'upper'].map((key) => row[key]),
  );
}

/** Relative to each number, as p-values and standard errors can be tiny. */
function expectDigits(found, wanted, tolerance) {
  const ratios = found.flat().map((value, i) => value / wanted.flat()[i]);
  expectClose(
    ratios,
    wanted.flat().map(() => 1),
    tolerance,
  );
}

const statuses = ({ rows }) => rows.map(({ status }) => status[0]).join('');
const withColumn = (make) => truth.X.map((row, i) => [...row, make(row, i)]);
const ALL = [
  [linear, y],
  [logistic, binary],
  [poisson, counts],
];

describe('agrees with statsmodels', () => {
  it.each([
    ['linear', linear, y, undefined],
    ['linearThroughZero', new LinearRegressor({ fitIntercept: false }), y, undefined],
    ['linearRepeated', linear, y, weights],
    ['linearWeighted', linear, y, shares],
    ['logistic', logistic, binary, undefined],
    ['logisticRepeated', logistic, binary, weights],
    ['multinomial', logistic, classes, undefined],
    ['multinomialRepeated', logistic, classes, weights],
    ['poisson', poisson, counts, undefined],
    ['poissonRepeated', poisson, counts, weights],
    ['poissonExposure', poisson, rates, exposure],
  ])('%s', async (name, model, target, given) => {
    const found = await tableOf(model, X, target, { weights: given });
    expectDigits(numbersOf(found), truth[name], 1e-5);
  });

  it('at another level, and for each of several targets', async () => {
    const params = await paramsOf(new mlts.MultitargetLinearRegressor(), X, { counts, y });
    const rows = params
      .coefficientTable({ level: 0.8 })
      .rows.filter(({ output }) => output === 'y');
    expectDigits(numbersOf({ rows }), truth.linear80, 1e-9);
    expectError(() => params.coefficientTable({ level: 95 }), 'INVALID_OPTION', /0\.95/);
  });

  it("in the tails of Student's t", () => {
    const found = truth.studentT.map(([freedom, t]) => studentTails(t, freedom));
    expectDigits(
      found,
      truth.studentT.map(([, , p]) => p),
      1e-8,
    );
  });

  it('where the fit is all but perfect', async () => {
    const sharp = y.map((value, i) => 1e-7 * value + truth.X[i][0]);
    const { rows } = await tableOf(linear, X, sharp);
    const errors = rows.map(({ standardError }) => standardError * 1e7);
    expectDigits(
      errors,
      truth.linear.map(([, error]) => error),
      1e-6,
    );
  });
});

describe.each(ALL)('awkward columns (%#)', (model, target) => {
  it('withholds tests of aliased terms, and keeps the others', async () => {
    const plain = numbersOf(await tableOf(model, X, target));
    const found = await tableOf(
      model,
      withColumn(([a, , c]) => a - 3 * c),
      target,
    );
    expect(statuses(found)).toBe('eaeaa');
    expectDigits(
      [0, 2].map((j) => numbersOf(found)[j]),
      [plain[0], plain[2]],
      1e-5,
    );
    expect(found.rows[1].pValue).toBeNaN();
    expect(String(found)).toMatch(/aliased 'x1', 'x3', 'x4'.*dropLast/);
    expect(
      statuses(
        await tableOf(
          model,
          withColumn(([, year]) => year - 1),
          target,
        ),
      ),
    ).toBe('aeaea');
    expect(
      statuses(
        await tableOf(
          model,
          withColumn(() => 7),
          target,
        ),
      ),
    ).toBe('eeeea');
  });

  it('gives the same on a sparse table, in a pipeline, and after saving', async () => {
    const sparse = mlts.sparseTable({
      rowStarts: Array.from({ length: X.nRows + 1 }, (_, row) => 3 * row),
      columns: truth.X.flatMap(() => [0, 1, 2]),
      values: truth.X.flat(),
      nColumns: 3,
    });
    const plain = numbersOf(await tableOf(model, X, target));
    expectDigits(numbersOf(await tableOf(model, sparse, target)), plain, 1e-5);
    const mach = await machine(
      mlts.pipeline({ scale: new mlts.Standardizer(), model }),
      X,
      target,
    ).fit();
    const loaded = await mlts.deserialize(mlts.serialize(mach));
    const { rows } = loaded.fittedParams().model.coefficientTable();
    expectDigits(
      rows.slice(1).map(({ pValue }) => pValue),
      plain.slice(1).map((row) => row[3]),
      1e-5,
    );
  });
});

describe('separation', () => {
  it.each([
    [logistic, binary],
    [poisson, counts],
  ])('of one level leaves the tests that the other rows give (%#)', async (model, target) => {
    const isRare = (i) => !target[i] && i < 30;
    const found = await tableOf(
      model,
      withColumn((_, i) => +isRare(i)),
      target,
    );
    expect(statuses(found)).toBe('eeees');
    const others = [truth.X, target].map((values) => values.filter((_, i) => !isRare(i)));
    const wanted = numbersOf(await tableOf(model, others[0], others[1]));
    expectDigits(numbersOf(found).slice(0, 4), wanted, 1e-5);
  });

  it('of a level in one of three classes leaves no test of that level', async () => {
    const features = withColumn((_, i) => +(truth.classes[i] === 1 && i < 20));
    expect(statuses(await tableOf(logistic, features, classes))).toBe('eeeeseeees');
  });

  it('is not seen in one far row that is predicted perfectly', async () => {
    const far = [...truth.X, [1e5, 2000, 0]];
    const found = await tableOf(logistic, far, [...binary, true]);
    expect(statuses(found)).toBe('eeee');
  });

  it('of all rows leaves no test', async () => {
    const found = await tableOf(
      logistic,
      X,
      truth.X.map(([a, , c]) => a + c > 0.2),
    );
    expect(statuses(found)).toBe('ssss');
    expect(takeWarnings()).toEqual([expect.stringMatching(/separable/)]);
  });
});

it.each([
  [new mlts.LogisticClassifier(), X, binary, /lambda: 1.*lambda: 0/],
  [new LinearCountRegressor({ lambda: 0.1 }), X, counts, /lambda: 0.1/],
  [new mlts.RidgeRegressor(), X, y, /penalty.*LinearRegressor/],
  [linear, truth.X.slice(0, 4), y.slice(0, 4), /more rows/],
])('says why a fit has none (%#)', async (model, features, target, reason) => {
  const params = await paramsOf(model, features, target);
  expectError(() => params.coefficientTable(), 'UNSUPPORTED_OPERATION', reason);
});

it('prints', async () => {
  const found = await tableOf(linear, { x: [1, 2, 3, 4] }, [1, 3, 2, 5]);
  expect(String(found).split('\n').at(3)).toMatch(
    /^x +1\.1 +0\.5196 +2\.12 +0\.168 +-1\.136 +3\.336$/,
  );
  expect(String(await tableOf(logistic, X, classes))).toMatch(/^output +term .* z .*against 0\.$/s);
});
