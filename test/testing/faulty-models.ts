import {
  Categorical,
  categorical,
  Continuous,
  Count,
  DecisionScores,
  defineModel,
  defineWrapper,
  LinearRegressor,
  machine,
  pipeline,
  TargetEncoder,
  Finite,
  Infinite,
  Missing,
  param,
  table,
  tableOf,
  union,
  UnivariateFiniteVector,
  vectorOf,
} from 'mlts';
import { aFunction } from '../../src/core/rules.js';
import { levelCounts } from '../../src/data/columns/categorical.js';
import { numbersIn } from '../../src/data/columns/column.js';
import { isSparse } from '../../src/data/tables/sparse-table.js';
import { mean, standardDeviation, sum } from '../../src/numerics/statistics/statistics.js';

const first = (X) => numbersIn(X.column(X.names[0]));
const filled = (X, value) => new Float64Array(X.nRows).fill(value);
const variant = (sound) => (changes) => defineModel({ ...sound, ...changes });

// Each of these is sound as it stands. A test replaces one part with a faulty one.

export const regressor = variant({
  name: 'Regressor',
  kind: 'deterministic',
  doc: 'Predicts the mean.',
  params: {},
  input: tableOf(Continuous),
  target: vectorOf(Continuous),
  fit: (_, { y, weights }) => ({ fitted: { mean: mean(y, weights) } }),
  predict: (fitted, X) => filled(X, fitted.mean),
});

const classShares = (y, prior = 0) => {
  const counts = levelCounts(y).map((count) => count + prior);
  return { levels: y.levels, ordered: y.ordered, shares: counts.map((n) => n / sum(counts)) };
};

export const classifier = variant({
  name: 'Classifier',
  kind: 'probabilistic',
  doc: 'Predicts the class shares.',
  params: {},
  input: tableOf(Continuous),
  target: vectorOf(Finite),
  fit: (_, { y }) => ({ fitted: classShares(y) }),
  predict(fitted, X) {
    const flat = Array.from({ length: X.nRows }, () => [...fitted.shares]).flat();
    return new UnivariateFiniteVector(Float64Array.from(flat), fitted);
  },
});

export const transformer = variant({
  name: 'Transformer',
  kind: 'unsupervised',
  doc: 'Centres a vector.',
  params: {},
  input: vectorOf(Continuous),
  output: vectorOf(Continuous),
  fit: (_, { X }) => ({ fitted: { mean: mean(X) } }),
  transform: (fitted, x) => x.map((value) => value - fitted.mean),
  inverseTransform: (fitted, z) => z.map((value) => value + fitted.mean),
});

export const labeller = variant({
  name: 'Labeller',
  kind: 'unsupervised',
  doc: 'Labels its training rows.',
  params: {},
  input: tableOf(Continuous),
  fit: (_, { X }) => ({ fitted: {}, report: { labels: Int32Array.from(first(X), (x) => x > 2) } }),
});

export const resampler = variant({
  name: 'Resampler',
  kind: 'static',
  doc: 'Keeps the first row.',
  params: {},
  input: tableOf(Continuous),
  target: vectorOf(Finite),
  transform: (_, X, y) => [X.selectRows([0]), y.selectRows([0])],
});

const stepsTo = (y, from, count) => [
  ...from,
  ...Array.from({ length: count - from.length }, (_, i) => mean(y) / 2 ** (from.length + i + 1)),
];

export const iterative = variant({
  name: 'Iterative',
  kind: 'deterministic',
  doc: 'Halves its distance to the mean each round.',
  params: { nRounds: param.integer({ doc: 'Rounds.', default: 1e9, min: 1 }) },
  input: tableOf(Continuous),
  target: vectorOf(Continuous),
  iterationParameter: 'nRounds',
  fit: (model, { y }) => ({ fitted: { steps: stepsTo(y, [], model.nRounds) } }),
  update: (model, { y }, { fitted }) => ({
    fitted: { steps: stepsTo(y, fitted.steps.slice(0, model.nRounds), model.nRounds) },
  }),
  predict: (fitted, X) => filled(X, sum(fitted.steps)),
  trainingLosses: (fitted) => fitted.steps,
});

/** A regressor whose prediction is what `statistic` makes of the training data. */
const predicting = (statistic, changes = {}) =>
  regressor({ ...changes, fit: (_, data) => ({ fitted: { mean: statistic(data) } }) });

class Holder {
  mean = 1;
}

const SHRINK = param.number({ doc: 'Shrinkage.', default: 0, max: 1, tune: { values: [0, 1] } });
const finiteColumn = (X) => X.column(X.names[0], Finite);
let calls = 0;

/** The check that must fail, the fault, the model, and what the message must say. */
const wrapping = (fit) =>
  new (defineWrapper({ name: 'Wrapper', doc: 'Wraps a model.', fit }))({
    model: new LinearRegressor(),
  });

const uniqueLevels = (X) => ({ row: categorical([...Array(X.nRows).keys()]) });

/** Predicts the mean target on each side of the first threshold that `isCandidate` allows. */
const stump = (isCandidate) =>
  regressor({
    supportsWeights: true,
    fit(_, { X, y, weights }) {
      const x = first(X);
      const order = [...x.keys()].sort((a, b) => x[a] - x[b]);
      const at = order.findIndex((row, i) => {
        const last = order[i - 1];
        return x[last] < x[row] && isCandidate(y[last], y[row], weights);
      });
      const sides = at < 0 ? [order, order] : [order.slice(0, at), order.slice(at)];
      const means = sides.map((rows) => mean(rows.map((row) => y[row])));
      return { fitted: { threshold: x[order[at]] ?? 0, means } };
    },
    predict: ({ threshold, means }, X) => first(X).map((x) => means[+(x >= threshold)]),
  });

export const FAULTS = [
  [
    'decisionScores',
    'NaN',
    classifier({
      decisionScores: (fitted, X) =>
        new DecisionScores(new Float64Array(X.nRows * fitted.levels.length).fill(NaN), fitted),
    }),
    /A score is NaN/,
  ],
  [
    'a column that is constant but for rounding',
    'a division by any spread above 0',
    transformer({
      fit: (_, { X }) => ({ fitted: { mean: mean(X), spread: standardDeviation(X) || 1 } }),
      transform: (fitted, x) => x.map((value) => (value - fitted.mean) / fitted.spread),
    }),
    /0.1 \+ 0.2 for a spread/,
  ],
  [
    'the order of tied rows',
    'thresholds only where neighbours differ in target',
    stump((before, after) => before !== after),
    /column of two values/,
  ],
  [
    'weights that sum to 1',
    'a least weight for a split',
    stump((_before, _after, weights) => !weights || sum(weights) >= 2),
    /no warning/,
  ],
  [
    'the order of levels',
    'probabilities in the order of sorted labels',
    classifier({
      fit: (_, { y }) => {
        const shares = y.levels.toSorted().map((level) => +(level === y.at(1)));
        return { fitted: { ...classShares(y), shares } };
      },
    }),
    /reversed, 100%/,
  ],
  [
    'a sparse table equals its dense copy',
    'a mean of the stored cells',
    regressor({
      fit: (_, { X }) => ({
        fitted: { mean: mean(first(X).filter((x) => x !== 0 || !isSparse(X))) },
      }),
    }),
    /After training on sparse rows/,
  ],
  ['a well-formed fit', 'NaN', predicting(() => NaN), /predict\[0\] is NaN/],
  [
    'a well-formed fit',
    'probabilities that do not add up',
    classifier({ fit: (_, { y }) => ({ fitted: { ...classShares(y), shares: [1, 1, 1] } }) }),
    /add up to 1/,
  ],
  [
    'a well-formed fit',
    'lost rows',
    transformer({ transform: (_, x) => x.slice(1) }),
    /51 rows for 52/,
  ],
  [
    'a well-formed fit',
    'an uneven pair',
    resampler({ transform: (_, X, y) => [X, y.selectRows([0])] }),
    /42 rows of X, but 1 of y/,
  ],
  [
    'a well-formed fit',
    'no care for the missing values it declares',
    predicting(({ X }) => mean(first(X)), { input: tableOf(Continuous, Missing) }),
    /NaN/,
  ],
  [
    'a well-formed fit',
    'columns kept in a plain object',
    predicting(({ X }) => {
      const means = {};
      X.names.forEach((name) => (means[name] = mean(X.column(name))));
      return sum(X.names.map((name) => means[name]));
    }),
    /NaN/,
  ],
  ['same seed, same fit', 'unseeded numbers', predicting(() => Math.random()), /second fit/],
  [
    'same seed, same fit',
    'unseeded labels',
    labeller({ fit: () => ({ fitted: {}, report: { labels: [Math.random()] } }) }),
    /report.labels\[0\]/,
  ],
  ['nothing is mutated', 'a sorted target', predicting(({ y }) => y.sort()[0]), /After fit, y\[/],
  [
    'nothing is mutated',
    'normalised weights',
    predicting(({ y, weights }) => mean(y, weights?.fill(1)), { supportsWeights: true }),
    /After fit, weights\[1\] is 1, not 2/,
  ],
  [
    'nothing is mutated',
    'a changed option',
    regressor({
      params: { shrink: SHRINK },
      fit: (model) => ({ fitted: { mean: (model.shrink = 0.5) } }),
    }),
    /model.shrink is 0.5, not 0/,
  ],
  [
    'nothing is mutated',
    'new data used as scratch space',
    regressor({ predict: (fitted, X) => first(X).fill(fitted.mean) }),
    /was used, newData.columns/,
  ],
  [
    'nothing is mutated',
    'a predict that writes to fitted',
    regressor({ predict: (fitted, X) => filled(X, (fitted.last = 1)) }),
    /fitted.last is 1, not undefined/,
  ],
  [
    'nothing is mutated',
    'an update that appends in place',
    iterative({
      update(model, { y }, { fitted }) {
        fitted.steps.splice(0, Infinity, ...stepsTo(y, [], model.nRounds));
        return { fitted };
      },
    }),
    /After update, fitted.steps has length 8, not 5/,
  ],
  [
    'nothing is mutated',
    'a resampler that sorts its target',
    resampler({ transform: (_, X, y) => [X, new Categorical(y.codes.sort(), y)] }),
    /y.labels/,
  ],
  [
    'a fit on some rows learns from no others',
    'a prepare that leaks',
    predicting(({ prepared }) => prepared, { prepare: (X) => mean(first(X)) }),
    /those rows alone, predict\[0\]/,
  ],
  [
    'a saved fit loads and works',
    'a trainingOnly function that predict calls',
    regressor({
      params: { link: param.of(aFunction(), { default: Math.abs, trainingOnly: true, doc: 'f' }) },
      predict: (_, X, { model }) => new Float64Array(X.nRows).fill(model.link(1)),
    }),
    /link is not a function/,
  ],
  [
    'fitted and report are plain data',
    'a class instance',
    regressor({ fit: () => ({ fitted: new Holder() }) }),
    /'fitted' is a Holder/,
  ],
  [
    'fitted and report are plain data',
    'a table in the report',
    regressor({ fit: (_, { X }) => ({ fitted: { mean: 1 }, report: { X } }) }),
    /'report.X'/,
  ],
  [
    'fitted and report are plain data',
    'state that a copy loses',
    regressor({
      fit: () => ({ fitted: Object.defineProperty({}, 'mean', { value: 1 }) }),
    }),
    /With a copy of the state, predict\[0\] is NaN, not 1/,
  ],
  [
    'column order and extra columns',
    'numbers expected in the first column',
    predicting(({ X }) => mean(first(X)), { input: tableOf(Continuous, Finite) }),
    /training columns reversed/,
  ],
  [
    'plain JSON rows',
    'an answer that depends on earlier calls',
    regressor({ predict: (_, X) => filled(X, calls++) }),
    /With rows from JSON, predict\[0\]/,
  ],
  [
    'each row stands alone',
    'centring on the new rows',
    transformer({ transform: (_, x) => x.map((value) => value - mean(x)) }),
    /row 0 alone/,
  ],
  [
    'each row stands alone',
    'a first row taken for granted',
    regressor({ predict: (_, X) => filled(X, first(X)[0].toFixed().length > 0) }),
    /With no rows/,
  ],
  [
    'an unseen level',
    'a look-up past its table',
    regressor({
      input: tableOf(Finite),
      unseenLevels: 'handled',
      fit: (_, { X }) => ({ fitted: { counts: levelCounts(finiteColumn(X)) } }),
      predict: ({ counts }, X) => Float64Array.from(finiteColumn(X).codes, (code) => counts[code]),
    }),
    /predict\[0\] is NaN/,
  ],
  [
    'an absent class',
    'smoothing over all levels',
    classifier({ fit: (_, { y }) => ({ fitted: classShares(y, 1) }) }),
    /gives 'sí' a chance/,
  ],
  [
    'a single class or target value',
    'a crash',
    classifier({
      fit: (_, { y }) => ({ fitted: classShares(y), report: [...new Set(y)][1].length }),
    }),
    /rows of one class: Classifier failed to train/,
  ],
  [
    'a single class or target value',
    'a division by the range',
    predicting(({ y }) => 1 / (Math.max(...y) - Math.min(...y))),
    /constant target: predict\[0\] is Infinity/,
  ],
  [
    'constant columns',
    'a division by the spread',
    predicting(({ X }) => 1 / standardDeviation(first(X))),
    /a constant column: predict\[0\] is Infinity/,
  ],
  [
    'one or two rows',
    'a spread of one row',
    predicting(({ y }) => standardDeviation(y)),
    /one row/,
  ],
  [
    'duplicate columns',
    'a singular system',
    predicting(({ X }) => 1 / (first(X)[0] - X.column(X.names.at(-1))[0])),
    /a column twice/,
  ],
  [
    'more columns than rows',
    'negative degrees of freedom',
    predicting(({ X }) => Math.sqrt(X.nRows - X.names.length)),
    /wide data/,
  ],
  [
    'scales from 1e-9 to 1e9',
    'an overflow',
    predicting(({ X }) => Math.exp(first(X)[0])),
    /scaled by 1e\+9/,
  ],
  [
    'infinite values',
    'a mean of them',
    predicting(({ X }) => mean(first(X)), { supportsInfinity: true }),
    /±Infinity: predict\[0\] is NaN/,
  ],
  [
    'weights of 1 equal none',
    'another formula with weights',
    predicting(({ y, weights }) => mean(y, weights) * (weights ? 1.0001 : 1), {
      supportsWeights: true,
    }),
    /With weights of 1/,
  ],
  [
    'uneven weights change the fit',
    'ignored weights',
    predicting(({ y }) => mean(y), { supportsWeights: true }),
    /same as with no weights/,
  ],
  [
    'a row of weight 0 equals a dropped row',
    'a start from the whole table',
    predicting(({ y, weights, prepared }) => mean(y, weights) + prepared, {
      supportsWeights: true,
      prepare: (whole) => whole.nRows,
    }),
    /rows of weight 0/,
  ],
  [
    'a warm restart equals a cold fit',
    'a schedule that starts again',
    iterative({
      update: (model, { y }, { fitted: { steps } }) => ({
        fitted: { steps: [...steps, ...stepsTo(y, [], model.nRounds - steps.length)] },
      }),
    }),
    /raising nRounds from 5 to 8, predict\[0\]/,
  ],
  [
    'a warm restart equals a cold fit',
    'no way back',
    iterative({
      update: (model, { y }, { fitted }) => ({
        fitted: { steps: stepsTo(y, fitted.steps, model.nRounds) },
      }),
    }),
    /lowering it again/,
  ],
  [
    'a refit after each tunable option changes',
    'an update with no cache',
    regressor({ params: { shrink: SHRINK }, update: (_, __, { cache }) => cache.result }),
    /shrink changed to 1: Regressor failed to train/,
  ],
  [
    'a refit after each tunable option changes',
    'a hint out of bounds',
    regressor({ params: { shrink: { ...SHRINK, tune: { lower: 2, upper: 4 } } } }),
    /tune hint of shrink gives 3/,
  ],
  [
    'a memo changes no result',
    'a memo trusted blindly',
    regressor({
      predict: (fitted, X, { memo = {} }) => (memo.value ??= filled(X, fitted.mean)).slice(),
    }),
    /predict\[1\]\[0\]/,
  ],
  [
    'ingest',
    'a write to the last fit',
    regressor({ ingest: (_, __, { fitted }) => ({ fitted: Object.assign(fitted, { mean: 0 }) }) }),
    /started from, fitted.mean is 0/,
  ],
  [
    'every declared kind of input and target',
    'counts taken for a bare array',
    transformer({ input: vectorOf(Infinite) }),
    /a vector of Count/,
  ],
  [
    'every declared kind of input and target',
    'a table of targets taken for a vector',
    regressor({ target: union(vectorOf(Continuous), tableOf(Continuous)) }),
    /several targets/,
  ],
  [
    'the declared output scitype',
    'a wrong promise',
    transformer({ output: vectorOf(Count) }),
    /gives Vector\(Continuous\), but output is Vector\(Count\)/,
  ],
  [
    'inverseTransform',
    'a table for a vector',
    transformer({ inverseTransform: (_, z) => table({ z }) }),
    /Against the input, names/,
  ],
  [
    'featureImportances',
    'too few',
    regressor({ featureImportances: () => [1] }),
    /not one each for/,
  ],
  ['trainingLosses', 'none', iterative({ trainingLosses: () => [] }), /There are none/],
  [
    'trainingLosses',
    'too many',
    iterative({ trainingLosses: ({ steps }) => [...steps, ...steps] }),
    /10 for 5 iterations/,
  ],
  [
    'no group is on both sides of an inner split',
    'a split of its own',
    wrapping(async ({ model }, data, context) => {
      const rows = [...Array(data.X.nRows).keys()];
      const part = await context.train(
        model,
        context.take(
          data,
          rows.filter((row) => row % 2 === 0),
        ),
      );
      context.predict(
        part,
        context.take(
          data,
          rows.filter((row) => row % 2 === 1),
        ).X,
      );
      return { fitted: await context.train(model, data) };
    }),
    /LinearRegressor was tested on a group/,
  ],
  [
    'no group is on both sides of an inner split',
    'data that is built anew',
    wrapping(async ({ model }, { X, y, weights }, context) => ({
      fitted: await context.train(model, { X, y, weights }),
    })),
    /lost their groups/,
  ],
  [
    "a row's own target never reaches its features",
    'a stack whose metalearner trains in sample',
    wrapping(async ({ model }, data, context) => {
      const inner = await context.train(model, data);
      const X = table({ base: context.predict(inner, data.X) });
      return { fitted: { inner, meta: await context.train(model, { ...data, X }) } };
    }),
    /LinearRegressor trains on the column 'base'/,
  ],
  [
    "a row's own target never reaches its features",
    'an encoder that is applied to its training rows',
    new (defineModel({
      name: 'Encoding',
      kind: 'unsupervised',
      doc: 'Hides the cross-fitted output of its encoder.',
      params: { encoder: param.model({ doc: 'The encoder.' }) },
      input: tableOf(Finite),
      target: vectorOf(Continuous),
      targetInFit: true,
      fit: async ({ encoder }, { X, y }) => ({
        fitted: { mach: await machine(encoder, uniqueLevels(X), y).fit() },
      }),
      transform: ({ mach }, X) => mach.transform(uniqueLevels(X)),
    }))({ encoder: new TargetEncoder({ unseen: 'ignore' }) }),
    /A later step trains on the column/,
  ],
  [
    'threads equal a serial run, also on a refit',
    'a refit that depends on where it runs',
    pipeline(
      new (iterative({
        update: (model, { y }, _last, { acceleration }) => ({
          fitted: { steps: stepsTo(y, [], model.nRounds - Number(acceleration === 'threads')) },
        }),
      }))(),
    ),
    /On threads, refit/,
  ],
];
