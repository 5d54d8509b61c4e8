import { describe, expect, it } from 'vitest';
import {
  FillImputer,
  InteractionTransformer,
  KNNImputer,
  machine,
  MinMaxScaler,
  RobustScaler,
  Standardizer,
  UnivariateBoxCoxTransformer,
  UnivariateDiscretizer,
  UnivariateTimeTypeToContinuous,
} from 'mlts';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';
import { columnsOf, fit, fitTransform, named } from './helpers.js';

const truth = fixture('transformers');

describe('scalers and imputers', () => {
  it.each([
    ['standard', new Standardizer()],
    ['minMax', new MinMaxScaler({ lower: -1, upper: 3 })],
    ['robust', new RobustScaler()],
    ['robustWide', new RobustScaler({ lowerQuantile: 0.1, upperQuantile: 0.8 })],
    ['median', new FillImputer()],
    ['uniform', new KNNImputer({ k: 3 })],
    ['distance', new KNNImputer({ k: 3, weighting: 'distance' })],
  ])('agree with scikit-learn: %s', async (key, model) => {
    const output = (await fit(model, named(truth.train))).transform(named(truth.new));
    const expected = truth[key].map((column) => column.map((value) => value ?? NaN));
    expectClose(Object.values(columnsOf(output)), expected);
  });

  it('give a constant column no spread, and refuse an empty range', async () => {
    expectClose(await fitTransform(new MinMaxScaler({ lower: -1 }), [7, 7]), [-1, -1]);
    expectClose(await fitTransform(new RobustScaler(), [7, 7, 7, 7, 9]), [0, 0, 0, 0, 2]);
    expectError(() => new MinMaxScaler({ lower: 1 }), 'INVALID_OPTION', /upper/);
    expectError(() => new RobustScaler({ upperQuantile: 0.2 }), 'INVALID_OPTION', /upperQuantile/);
  });

  it('KNNImputer rounds counts, prefers exact matches and keeps Infinity', async () => {
    const X = { x: [0, 1, 10, Infinity], n: [2n, 5n, 50n, 99n] };
    const rows = [
      { x: 0, n: null },
      { x: Infinity, n: null },
    ];
    const filled = async (options) =>
      columnsOf((await fit(new KNNImputer(options), X)).transform(rows));
    expect(await filled({ k: 2 })).toEqual({ x: [0, Infinity], n: [4, 39] });
    expect((await filled({ k: 100, weighting: 'distance' })).n).toEqual([2, 39]);
  });
});

describe('UnivariateBoxCoxTransformer', () => {
  it.each([0, 1])('agrees with scipy, and has an inverse (column %d)', async (j) => {
    const mach = await fit(new UnivariateBoxCoxTransformer(), truth.X[j]);
    expectClose(mach.fittedParams().lambda, truth.boxCox[j].lambda);
    expectClose(mach.transform(truth.X[j]), truth.boxCox[j].output);
    expectClose(mach.inverseTransform([...truth.boxCox[j].output, null]), [...truth.X[j], NaN]);
  });

  it('chooses the same power in any unit', async () => {
    const mach = await fit(
      new UnivariateBoxCoxTransformer(),
      truth.X[0].map((x) => x * 1e-9),
    );
    expectClose(mach.fittedParams().lambda, truth.boxCox[0].lambda);
  });

  it('takes zeros only with shift, and never negatives', async () => {
    const shifting = new UnivariateBoxCoxTransformer({ shift: true });
    await expectRejection(fit(new UnivariateBoxCoxTransformer(), [1, 0]), 'INVALID_DATA', /shift/);
    await expectRejection(fit(shifting, [1, -1]), 'INVALID_DATA', /row 1/);
    expect((await fit(shifting, [1, 10])).fittedParams().offset).toBe(0);
    const mach = await fit(shifting, [0, 10]);
    expect(mach.fittedParams()).toEqual({ lambda: 1, offset: 1 });
    expectError(() => mach.transform([-1]), 'INVALID_DATA', /above -1/);
    expectError(() => mach.inverseTransform([-2]), 'INVALID_DATA', /inverse/);
  });
});

it.each([new Standardizer(), new MinMaxScaler(), new RobustScaler()])(
  'a scaler makes a column that is constant but for rounding exactly constant (%#)',
  async (model) => {
    const output = await fitTransform(model, { rate: [0.3, 0.1 + 0.2, 0.3, 0.1 + 0.2] });
    expect([...output.column('rate')]).toEqual([0, 0, 0, 0]);
  },
);

describe('UnivariateDiscretizer', () => {
  it('agrees with scikit-learn', async () => {
    const output = await fitTransform(new UnivariateDiscretizer({ nClasses: 7 }), truth.X[0]);
    expect([...output]).toEqual(truth.bins);
    expect(output.ordered).toBe(true);
  });

  it.each([
    [[30, 70], 2],
    [[70, 30], 2],
    [[1, 99], 2],
    [[10, 80, 10], 3],
    [[5, 5, 90], 30],
    [[3000, 3000, 3000], 512],
  ])('tells tied values apart, with counts %j and %i classes', async (counts, nClasses) => {
    const values = counts.map((_, value) => value);
    const repeated = values.flatMap((value) => new Array(counts[value]).fill(value));
    const model = new UnivariateDiscretizer({ nClasses });
    const mach = await fit(model, repeated);
    expect(new Set(mach.transform(values)).size).toBe(counts.length);
    const restored = mach.inverseTransform(mach.transform(values));
    expect([...mach.transform(restored)]).toEqual([...mach.transform(values)]);
    const weighted = await machine(model, values, undefined, { weights: counts }).fit();
    expect([...weighted.transform(values)]).toEqual([...mach.transform(values)]);
  });

  it('puts a cut in the class below, and inverts to the middle quantile', async () => {
    const mach = await fit(new UnivariateDiscretizer({ nClasses: 2 }), [0, 1, 2, 3, 4]);
    expect([...mach.transform([-9, 2, 2.1, null])]).toEqual([1, 1, 2, null]);
    expectClose(mach.inverseTransform([2, 1, null]), [3, 1, NaN]);
  });
});

describe('UnivariateTimeTypeToContinuous', () => {
  const dates = [new Date('2020-03-01T12:00Z'), null, new Date('2020-02-28T00:00Z')];

  it('counts days from the earliest date, and back', async () => {
    const mach = await fit(new UnivariateTimeTypeToContinuous(), dates);
    expectClose(mach.transform(dates), [2.5, NaN, 0]);
    expect([...mach.inverseTransform([2.5, null, 0])]).toEqual(dates);
  });

  it('takes another start and step', async () => {
    const model = new UnivariateTimeTypeToContinuous({ zeroTime: dates[0], step: 3_600_000 });
    expectClose(await fitTransform(model, dates), [0, NaN, -60]);
  });
});

describe('InteractionTransformer', () => {
  const apply = (options, X) => machine(new InteractionTransformer(options)).transform(X);
  const X = { a: [2, null], b: Int32Array.of(3, 1), note: ['p', 'q'], c: [5, 7] };

  it('appends products of distinct columns', () => {
    const products = apply({ order: 9 }, X).drop(Object.keys(X));
    expect(Object.entries(columnsOf(products))).toEqual([
      ['a_b', [6, NaN]],
      ['a_c', [10, NaN]],
      ['b_c', [15, 7]],
      ['a_b_c', [30, NaN]],
    ]);
    expect(apply({ features: ['c', 'b'] }, { ...X, c_b: X.c }).names.at(-1)).toBe('c_b_');
  });

  it('refuses what has no product, and too many products', () => {
    expectError(() => apply({ features: ['a', 'note'] }, X), 'SCITYPE_MISMATCH', /'note'/);
    expectError(() => apply({}, { a: [0], b: [Infinity] }), 'NON_FINITE_VALUES', /'a_b'/);
    expectError(() => apply({ order: 5 }, named(Array(100).fill([1]))), 'LIMIT_EXCEEDED', /order/);
  });
});
