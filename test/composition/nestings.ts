// Random nestings of every wrapper, pipelines and networks, for the property test beside this file.
import * as mlts from 'mlts';
import { Random } from '../../src/support/random.js';

export const N_ROWS = 192;
const N_GROUPS = 48;

const random = new Random('nestings');
const draw = (value) => Array.from({ length: N_ROWS }, (_, row) => value(row));

/** The rows of a group lie far apart, so that any split of rows parts them. */
export const GROUPS = draw((row) => row % N_GROUPS);
const a = draw(() => random.normal());
export const X = mlts.table({
  id: draw((row) => row),
  a,
  b: draw(() => random.normal()),
  // Encoded in sample, a level of one row would be that row's very target.
  tag: mlts.categorical(draw((row) => `t${row}`)),
  patient: mlts.categorical(GROUPS.map((group) => `p${group}`)),
});
const numbers = Float64Array.from(a, (x) => 20 + x + random.normal());
export const TARGETS = {
  regression: numbers,
  classification: mlts.categorical(
    Array.from(numbers, (x) => x > 20.4),
    { ordered: true },
  ),
};

/** The three ways to say which rows belong together. */
export const GROUPINGS = {
  data: {
    options: { groups: GROUPS },
    folds: () => new mlts.CV({ nFolds: 2, rng: 1 }),
    holdout: () => new mlts.Holdout({ rng: 2 }),
  },
  vector: {
    options: {},
    folds: () => new mlts.GroupCV({ groups: GROUPS, nFolds: 2 }),
    holdout: () => new mlts.GroupHoldout({ groups: GROUPS, rng: 2 }),
  },
  column: {
    options: {},
    folds: () => new mlts.GroupCV({ groups: 'patient', nFolds: 2, rng: 1 }),
    holdout: () => new mlts.GroupHoldout({ groups: 'patient' }),
  },
};

const Network = mlts.defineComposite({
  name: 'NestedNetwork',
  kind: 'deterministic',
  doc: 'Encodes the features, copies them, and trains a model on them.',
  params: { model: mlts.param.model({ doc: 'The model.' }) },
  traits: ({ model }) => ({
    ...mlts.traits(model),
    operations: ['predict'],
    iterationParameter: null,
  }),
  network({ model }, { X, y, weights }) {
    const encoded = mlts.machine(new mlts.TargetEncoder(), X, y, { weights }).transform(X);
    const copied = mlts.node((table) => table.selectRows([...Array(table.nRows).keys()]), encoded);
    return { predict: mlts.machine(model, copied, y, { weights }).predict(copied) };
  },
});
mlts.registerModel(Network);

const Plain = mlts.defineWrapper({ name: 'PlainWrapper', doc: 'Does what its model does.' });
mlts.registerModel(Plain);

const scale = () => new mlts.Standardizer({ features: ['b'] });
const controls = () => [new mlts.Step(), new mlts.NumberLimit(2)];

/** Each builds a composite around `model`. `leaf` gives further simple models. */
export const WRAPPERS = {
  scaled: (model) => mlts.pipeline({ scale: scale(), model }),
  encoded: (model) => mlts.pipeline({ encode: new mlts.TargetEncoder(), model }),
  columns: (model) => {
    const part = mlts.onColumns(mlts.Multiclass, new mlts.TargetEncoder());
    return mlts.pipeline({ columns: new mlts.ColumnTransformer({ part }), model });
  },
  network: (model) => new Network({ model }),
  plain: (model) => new Plain({ model }),
  tuned: (model, { leaf, folds }) =>
    new mlts.TunedModel({ models: [model, leaf()], resampling: folds() }),
  iterated: (model, { holdout }) =>
    new mlts.IteratedModel({ model, resampling: holdout(), controls: controls() }),
  stack: (model, { leaf, folds }) =>
    new mlts.Stack({ metalearner: leaf(), resampling: folds(), model, other: leaf() }),
  voting: (model, { leaf }) => new mlts.VotingModel({ model, other: leaf() }),
  ensemble: (model, { options }) => {
    const measure = mlts.traits(model).kind === 'probabilistic' ? mlts.logLoss : mlts.rms;
    return new mlts.EnsembleModel({ model, n: 2, outOfBagMeasure: options.groups ? measure : [] });
  },
  conformal: (model, { holdout }) =>
    new mlts.ConformalModel({ model, coverage: 0.6, resampling: holdout() }),
  eliminating: (model) => {
    // A transformer inside would have to make do without the dropped column.
    const inner = 'nRounds' in model ? model : undefined;
    return new mlts.RecursiveFeatureElimination({ model: inner, nFeatures: 0.9 });
  },
  logged: (model) => new mlts.TransformedTargetModel({ model, transformer: 'sqrt' }),
  standardised: (model) =>
    new mlts.TransformedTargetModel({ model, transformer: new mlts.MinMaxScaler() }),
  calibrated: (model, { folds }) => new mlts.CalibratedModel({ model, resampling: folds() }),
  balanced: (model) => new mlts.BalancedModel({ model, over: new mlts.RandomOversampler() }),
  balancedBag: (model) => new mlts.BalancedBaggingClassifier({ model, n: 2 }),
  oneVsRest: (model) => new mlts.OneVsRestClassifier({ model }),
  threshold: (model) => new mlts.BinaryThresholdPredictor({ model }),
};

const ONLY_FOR = { logged: 'regression', standardised: 'regression', balanced: 'classification' };

/** Three wrappers around a leaf. A wrapper that refuses what it is given is drawn again. */
export function nesting(seed, task, setting) {
  const stream = new Random(seed, task);
  const names = Object.keys(WRAPPERS).filter((name) => (ONLY_FOR[name] ?? task) === task);
  let model = setting.leaf();
  const path = [];
  while (path.length < 3) {
    const name = names[stream.integer(names.length)];
    // Bare labels can only be the outermost prediction, and a square root takes no negative target.
    const isLast = path.length === 2;
    if ((name === 'threshold' && !isLast) || (name === 'standardised' && path.includes('logged'))) {
      continue;
    }
    try {
      model = WRAPPERS[name](model, setting);
      path.unshift(name);
    } catch (error) {
      if (error.code !== 'INVALID_OPTION') {
        throw error;
      }
    }
  }
  return { model, path };
}

/** A bundled leaf, which can go to threads and into files. */
export function booster(task) {
  const type =
    task === 'regression' ? mlts.GradientBoostingRegressor : mlts.GradientBoostingClassifier;
  return () => new type({ nRounds: 3, maxDepth: 2, learningRate: 0.3, minChildWeight: 0 });
}

/**
 * A leaf that learns its training rows by heart, and notes each breach that it sees: a test on a row
 * or group that it trained on, a row's own target among its features, or a weight that is not its own.
 */
export function probe(task, weights) {
  const breaches = new Set<string>();
  const counts = { fits: 0, tests: 0 };
  const isRegression = task === 'regression';
  const truthOf = (y, row) => (isRegression ? y[row] : Number(y.codes[row] === 0));
  const Probe = mlts.defineModel({
    name: 'Probe',
    kind: isRegression ? 'deterministic' : 'probabilistic',
    doc: 'Learns by heart.',
    params: { nRounds: mlts.param.integer({ doc: 'Has no effect.', default: 1 }) },
    iterationParameter: 'nRounds',
    input: mlts.tableOf(mlts.Continuous, mlts.Finite),
    target: mlts.vectorOf(isRegression ? mlts.Continuous : mlts.Finite),
    supportsWeights: true,
    fit(_model, data) {
      counts.fits++;
      const rows = Array.from(data.origin.rows);
      const ids = data.X.names.includes('id') ? [...data.X.column('id')] : undefined;
      if (ids && String(ids) !== String(rows)) {
        breaches.add('rows that do not match their origin');
      }
      if (rows.some((row, i) => data.weights?.[i] !== weights[row])) {
        breaches.add('a weight of another row');
      }
      const made = data.X.names.filter((name) => !['id', 'a', 'b'].includes(name));
      for (const column of made.map((name) => data.X.column(name))) {
        const isOwn = (row, i) =>
          [truthOf(data.y, i), truthOf(TARGETS[task], row)].some(
            (y) => Math.abs(column[i] - y) < 1e-9,
          );
        if (rows.every(isOwn)) {
          breaches.add('its own target among the features');
        }
      }
      const known = new Map(rows.map((row, i) => [row, truthOf(data.y, i)]));
      const mean = [...known.values()].reduce((sum, y) => sum + y) / known.size;
      return { fitted: { known, mean, names: data.X.names, levels: data.y.levels } };
    },
    predict({ known, mean, levels }, Xnew) {
      const ids = Xnew.names.includes('id') ? [...Xnew.column('id')] : Array(Xnew.nRows).fill(-1);
      const trained = new Set([...known.keys()].map((row) => GROUPS[row]));
      counts.tests += Number(ids[0] >= 0);
      if (ids.some((id) => trained.has(GROUPS[id]))) {
        breaches.add('a group on both sides');
      }
      const values = ids.map((id) => known.get(id) ?? mean);
      return isRegression
        ? Float64Array.from(values)
        : mlts.univariateFinite(
            levels,
            values.map((p) => [p, 1 - p]),
            { ordered: true },
          );
    },
    featureImportances: ({ names }) => names.map((name) => Number(name !== 'a')),
  });
  return { leaf: () => new Probe(), breaches, counts };
}
