// Jobs that tune and iterate a pipeline of imputer, encoder and booster.
import {
  auc,
  brierLoss,
  ContinuousEncoder,
  FillImputer,
  GradientBoostingClassifier,
  Grid,
  Holdout,
  IteratedModel,
  machine,
  NumberLimit,
  NumberSinceBest,
  partition,
  pipeline,
  RandomSearch,
  range,
  Step,
  StratifiedCV,
  TunedModel,
} from 'mlts';
import type { Request } from '../protocol.js';
import { readReal } from './data.js';
import type { Work } from './work.js';

const RATES = [0.01, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3];
const DEPTHS = [2, 3, 4, 5, 6];
const resampling = new StratifiedCV({ nFolds: 6, rng: 0 });

function boosted(options = {}) {
  const booster = new GradientBoostingClassifier(options);
  return pipeline({ impute: new FillImputer(), encode: new ContinuousEncoder(), booster });
}

function iterated(stop: NumberLimit | NumberSinceBest, options = {}) {
  return new IteratedModel({
    model: boosted(),
    controls: [new Step(1), stop],
    measure: brierLoss,
    resampling: new Holdout({ fractionTrain: 0.7 }),
    ...options,
  });
}

export async function search(request: Request): Promise<Work> {
  const { X, y } = await readReal(request, (row) => row % 5 !== 0);
  const test = await readReal(request, (row) => row % 5 === 0);
  const model = boosted();
  const rates = RATES.slice(0, Math.ceil(RATES.length * request.scale));
  const ranges = [
    range(model, 'booster.learningRate', { values: rates }),
    range(model, 'booster.maxDepth', { values: DEPTHS }),
  ];
  const tuned = new TunedModel({ model, ranges, tuning: new Grid(), resampling, measures: [auc] });
  return {
    run: () => machine(tuned, X, y).fit(),
    describe: (mach) => ({ score: { name: 'AUC', value: auc(mach.predict(test.X), test.y) } }),
  };
}

export async function iteratedSearch(request: Request): Promise<Work> {
  const { X, y } = await readReal(request);
  const model = iterated(new NumberSinceBest(4));
  const tuned = new TunedModel({
    model,
    ranges: [
      range(model, 'model.booster.learningRate', { lower: 0.01, upper: 0.3, scale: 'log' }),
      range(model, 'model.booster.maxDepth', { lower: 2, upper: 6 }),
    ],
    tuning: new RandomSearch({ rng: 0 }),
    n: Math.ceil(40 * request.scale),
    resampling,
    measures: [brierLoss, auc],
  });
  return { run: () => machine(tuned, X, y).fit() };
}

export async function singleSteps(request: Request): Promise<Work> {
  const { X, y } = await readReal(request);
  const model = iterated(new NumberLimit(500), { retrain: false });
  return { run: () => machine(model, X, y).fit() };
}

/** One fit on the rows that `singleSteps` trains on. */
export async function allRounds(request: Request): Promise<Work> {
  const { X, y } = await readReal(request);
  const [rows] = partition(X.nRows, 0.7);
  return { run: () => machine(boosted({ nRounds: 500 }), X, y).fit({ rows }) };
}
