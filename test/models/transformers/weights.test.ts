import { describe, expect, it } from 'vitest';
import * as mlts from 'mlts';
import { SparseTable } from '../../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { Random } from '../../../src/support/random.js';
import { expectClose } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';
import { fitWeighted, laterStepsSee, named } from './helpers.js';

const { categorical, pipeline } = mlts;
const N = 40;
const random = new Random(7);
const draw = (next, length = N) => Array.from({ length }, (_, row) => next(row));
const whole = (below) => random.integer(below);
const counts = draw(() => 1 + whole(5));
const allOf = (n) => draw((row) => row, n);
const copies = counts.flatMap((count, row) => draw(() => row, count));

const skewed = () => draw(() => Math.exp(random.normal()));
const mostlyZero = () => draw(() => (random.uniform() < 0.3 ? random.uniform() : 0));
const withGaps = (values) => values.map((value) => (random.uniform() < 0.2 ? null : value));
const tall = draw(skewed, 4);
const wide = draw(mostlyZero, 150);
const gapped = tall.map(withGaps);
const ties = withGaps(draw(() => whole(6) / 2));
const letters = withGaps(draw(() => 'abcdefgh'[whole(8)]));
const texts = draw(() => draw(() => `w${whole(12)}`, whole(6)).join(' '));
const classes = draw((row) => 'pqr'[row % 3]);
const numbers = tall[0].map((value) => value + random.normal());

// Each gives the data of some rows.
const at = (values) => (rows) => rows.map((row) => values[row]);
const dense = (columns) => (rows) => named(columns.map((values) => at(values)(rows)));
const sparse = (columns) => (rows) => {
  const entries = rows.map(
    (row) => new Map<number, number>(columns.map((values, j) => [j, values[row]])),
  );
  return new SparseTable(Object.keys(named(columns)), csrFromRows(entries, columns.length));
};
const labels = (values) => (rows) => categorical(at(values)(rows));
const levels = (rows) => ({ c: labels(letters)(rows) });
const mixed = (rows) => ({ ...dense([...gapped, ties])(rows), ...levels(rows) });

const CASES = [
  ['Standardizer', {}, mixed],
  ['RobustScaler', { lowerQuantile: 0.13 }, mixed],
  ['FillImputer', {}, mixed],
  ['FillImputer', { continuousFill: 'mean' }, mixed],
  ['FillImputer', { continuousFill: 'mode' }, mixed],
  ['UnivariateFillImputer', {}, at(gapped[0])],
  ['KNNImputer', {}, mixed],
  ['KNNImputer', { k: 45, weighting: 'distance' }, mixed],
  ['UnivariateBoxCoxTransformer', { shift: true }, at(gapped[0].with(0, 0))],
  ['UnivariateDiscretizer', { nClasses: 9 }, at(gapped[0])],
  ['UnivariateFeatureSelector', { k: 2 }, mixed, labels(classes)],
  ['UnivariateFeatureSelector', { k: 2 }, mixed, at(numbers)],
  ['UnivariateFeatureSelector', { score: 'chiSquared' }, mixed, labels(classes)],
  ['UnivariateFeatureSelector', { score: 'mutualInformation' }, levels, labels(classes)],
  ['TargetEncoder', { m: 3 }, levels, labels(classes)],
  ['TargetEncoder', { m: 'auto' }, levels, at(numbers)],
  ['FrequencyEncoder', {}, levels],
  ['FrequencyEncoder', { normalize: true }, levels],
  ['CardinalityReducer', { minFrequency: 10 }, levels],
  ['CardinalityReducer', { minFrequency: 0.06 }, levels],
  ['CountTransformer', { minDocFreq: 6, maxTerms: 5 }, at(texts)],
  ['TfidfTransformer', { maxDocFreq: 0.22 }, at(texts)],
  ['BM25Transformer', {}, at(texts)],
  ['PCA', { whiten: true }, dense(tall)],
  ['PCA', { nComponents: 3 }, dense(wide)],
  ['PCA', { nComponents: 3 }, sparse(wide)],
  ['PCA', { varianceRatio: 0.8 }, sparse(wide.slice(0, 8))],
  ['TSVDTransformer', {}, dense(tall)],
  ['TSVDTransformer', {}, sparse(wide)],
  ['FactorAnalysis', { nComponents: 1, tolerance: 1e-3 }, dense(tall)],
  ['ICA', { nComponents: 2 }, dense(tall)],
  ['KernelPCA', {}, dense(tall)],
  ['KernelPCA', { kernel: 'linear' }, dense(tall)],
  ['LDA', { shrinkage: 'auto' }, dense(tall), labels(classes)],
  ['LDA', { shrinkage: 'auto' }, sparse(wide), labels(classes)],
  ['QDA', {}, dense(tall), labels(classes)],
].map(([name, options, X, y]) => ({ name, options, model: new mlts[name](options), X, y }));

/** All that is in `value`, with numbers as they are and the rest as a code for each character. */
function numbersIn(value) {
  if (typeof value === 'number') {
    return [value];
  }
  if (typeof value !== 'object' || value === null) {
    return Array.from(String(value), (character) => character.charCodeAt(0));
  }
  return (Symbol.iterator in value ? [...value] : Object.values(value)).flatMap(numbersIn);
}

/** What a fit on these rows makes of all rows, and what it reports. */
async function outcome({ model, X, y }, weights, rows = allOf(N)) {
  const mach = await fitWeighted(model, weights, X(rows), y?.(rows));
  if (model instanceof mlts.QDA) {
    return numbersIn(mach.predict(X(allOf(N))).pdf('p'));
  }
  const output = mach.transform(X(allOf(N)));
  return numbersIn([output.names, output.columns?.() ?? output, mach.report()]);
}

describe.each(CASES)('$name $options', (one) => {
  it('reads whole weights as repeated rows', async () => {
    const found = await outcome(one, counts);
    expectClose(found, await outcome(one, undefined, copies), 1e-6);
    expect(found).not.toEqual(await outcome(one, undefined));
  });

  it('reads equal weights of 1 or less as none', async () => {
    const plain = await outcome(one, undefined);
    for (const weight of [1, 1 / N, 1e-300]) {
      expectClose(
        await outcome(
          one,
          draw(() => weight),
        ),
        plain,
        1e-6,
      );
    }
  });

  it('scales light weights up to a mean of 1', async () => {
    const shares = counts.map((count) => count / copies.length);
    const wanted = await outcome(
      one,
      shares.map((share) => share * N),
    );
    expectClose(await outcome(one, shares), wanted, 1e-6);
  });
});

describe('weights', () => {
  it('reach every step of a pipeline', async () => {
    const model = pipeline(
      new mlts.FillImputer(),
      new mlts.FrequencyEncoder(),
      new mlts.Standardizer(),
      new mlts.PCA({ nComponents: 3 }),
      new mlts.LDA(),
    );
    const predicted = async (weights, rows) => {
      const mach = await fitWeighted(model, weights, mixed(rows), labels(classes)(rows));
      return mach.predict(mixed(allOf(N))).pdf('p');
    };
    expectClose(await predicted(counts, allOf(N)), await predicted(undefined, copies));
  });

  it('count in tall data, which is read in blocks', async () => {
    const rows = draw((row) => row % N, 20_000);
    const weights = rows.map((row) => counts[row]);
    for (const model of [new mlts.PCA(), new mlts.ICA({ nComponents: 2 })]) {
      const projection = async (...data) =>
        (await fitWeighted(model, ...data)).fittedParams().projection.columns();
      const wanted = await projection(counts, dense(tall)(allOf(N)));
      expectClose(await projection(weights, dense(tall)(rows)), wanted, 1e-6);
    }
  });

  it('say whether text repeats enough to be classes', async () => {
    const X = { x: [0.5, 1.5, 2.5], t: ['a', 'b', null] };
    const kept = async (weights) =>
      (await fitWeighted(new mlts.ColumnCleaner({ maxLevels: 1 }), weights, X)).transform(X).names;
    expect(await kept([4, 6, 1])).toEqual(['x', 't']);
    expect(await kept([4, 5, 100])).toEqual(['x']);
    expect(takeWarnings()).toEqual([expect.stringMatching(/drops 't'/)]);
  });

  it('leave the extremes as they are', async () => {
    const one = { model: new mlts.MinMaxScaler(), X: mixed, y: undefined };
    expect(await outcome(one, counts)).toEqual(await outcome(one, undefined));
  });

  it('of the rows that have a value are scaled on their own', async () => {
    const x = [1, 3, null];
    const weights = [1e-9, 1e-9, 50];
    const scaled = (await fitWeighted(new mlts.Standardizer(), weights, x)).transform([3]);
    expectClose(scaled, [Math.SQRT1_2]);
    const robust = (await fitWeighted(new mlts.RobustScaler(), weights, x)).transform([3]);
    expectClose(robust, [1]);
  });

  it('of a light class change its prior, and leave its covariance', async () => {
    const [X, y] = [dense(tall)(allOf(N)), categorical(classes)];
    const predicted = async (weights) =>
      (await fitWeighted(new mlts.QDA({ priors: 'uniform' }), weights, X, y)).predict(X).pdf('p');
    const weights = classes.map((label) => (label === 'p' ? 1e-3 : 3));
    expectClose(await predicted(weights), await predicted(weights.map((w) => Math.max(1, w))));
  });

  it('move a median smoothly between whole numbers', async () => {
    const median = async (weights) =>
      (await fitWeighted(new mlts.UnivariateFillImputer(), weights, [0.5, 8.5])).fittedParams()
        .fill;
    expectClose(
      await Promise.all([1, 1.25, 1.5, 2].map((w) => median([1, w]))),
      [4.5, 5.5, 6.5, 8.5],
    );
  });

  it('do not drop a light term or level that need only occur', async () => {
    const weights = [0.01, 5];
    const text = await fitWeighted(new mlts.CountTransformer(), weights, ['rare', 'common']);
    expect(text.transform(['rare']).names).toEqual(['common', 'rare']);
    const X = { c: categorical(['rare', 'common']) };
    const reducer = await fitWeighted(new mlts.CardinalityReducer({ minFrequency: 1 }), weights, X);
    expect([...reducer.transform(X).column('c')]).toEqual(['rare', 'common']);
  });

  it('draw on as many light neighbours as fill k places', async () => {
    const X = { a: [0.1, 0.2, 0.3, 0.4], b: [1.5, 2.5, 4.5, 100.5] };
    const mach = await fitWeighted(new mlts.KNNImputer({ k: 1 }), [0.25, 0.25, 2, 9], X);
    expectClose(mach.transform({ a: [0], b: [NaN] }).column('b'), [3.25]);
  });

  it('in the billions cost Box-Cox no more than its rows', async () => {
    const lambda = async (factor) => {
      const model = new mlts.UnivariateBoxCoxTransformer({ n: 35 });
      const weights = counts.map((count) => count * factor);
      return (await fitWeighted(model, weights, tall[0])).fittedParams().lambda;
    };
    expect(await lambda(1e9)).toBe(await lambda(100));
  });

  it('go to a fill function, beside the values that are there', async () => {
    const seen: unknown[] = [];
    const fill = (observed, ...rest) => {
      seen.push(rest.map((weights) => [...weights]));
      return observed.at(0);
    };
    const model = new mlts.FillImputer({ continuousFill: fill, finiteFill: fill });
    const X = { x: [0.5, null, 1.5], c: categorical([null, 'a', 'b']) };
    await fitWeighted(model, [2, 3, 4], X);
    await fitWeighted(model, undefined, X);
    expect(seen).toEqual([[[2, 4]], [[3, 4]], [], []]);
  });
});

describe('cross-fitting with weights', () => {
  const encoded = async (X, y, weights) =>
    (await laterStepsSee(new mlts.TargetEncoder(), X, y, weights)).column('c');
  const same = { c: categorical([...'aaa']) };

  it('holds out one observation of a count, and spreads the rest over the folds', async () => {
    // Each row is a fold. Of 4 observations, 3 are spread over 3 folds: 2 lie outside the row's own.
    const X = { c: categorical([...'aab']) };
    expectClose(await encoded(X, categorical([...'pqp']), [4, 1, 1]), [2 / 3, 1, 3 / 4]);
  });

  it('holds out the whole of a whole weight, unless the data is a table of counts', async () => {
    expectClose(await encoded(same, [0.5, 10.5, 20.5], [4, 1, 1]), [15.5, 4.5, 2.5]);
    expectClose(await encoded(same, categorical([...'pqp']), [4, 1, 1]), [0.5, 1, 0.8]);
    const apart = { ...same, x: [1, 2, 3] };
    expectClose(await encoded(apart, categorical([...'pqp']), [4, 1, 1]), [0.5, 1, 0.8]);
  });

  it('holds out the whole of a fractional weight', async () => {
    expectClose(await encoded(same, [0.5, 10.5, 20.5], [4.5, 1.5, 0.5]), [13, 2.5, 3]);
  });

  it('holds out the whole of a class weight', async () => {
    const y = categorical([...'ppq']);
    expectClose(await encoded(same, y, [9, 9, 1]), [0.9, 0.9, 1]);
  });

  it('lets an automatic pipeline learn rates from a table of counts', async () => {
    const rates = draw(() => 0.1 + 0.8 * random.uniform(), 25);
    const towns = rates.map((_, town) => `town ${town}`);
    const X = { town: categorical([...towns, ...towns]) };
    const y = draw((row) => row < 25, 50);
    const wins = rates.map((rate) => Math.round(400 * rate));
    const model = mlts.autoPipeline(new mlts.LogisticClassifier(), X);
    const mach = await fitWeighted(model, [...wins, ...wins.map((n) => 400 - n)], X, y);
    expectClose(mach.predict({ town: towns }).pdf(true), rates, 0.05);
  });
});
