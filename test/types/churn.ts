// A churn study as a user writes it. It is compiled here, and run by test/real/churn.test.ts.
import * as mlts from 'mlts';
import { accuracy, auc, brierLoss, coerce, range } from 'mlts';

async function readCustomers(path: string) {
  const file = await mlts.readCsv(path);
  const labelled = coerce(file, { Churn: mlts.OrderedFactor }).drop(['customerID']);
  const [y, X] = mlts.unpack(coerce(labelled, [mlts.Textual, mlts.Multiclass]), 'Churn');
  return { X, y };
}

export async function studyChurn(path: string, savePath: string, n: number) {
  const { X, y } = await readCustomers(path);
  const matches: string[] = mlts.models(mlts.matching(X, y)).map(({ name }) => name);

  const pipe = mlts.pipeline({
    impute: new mlts.FillImputer(),
    encode: new mlts.ContinuousEncoder(),
    booster: new mlts.GradientBoostingClassifier({ maxDepth: 3 }),
  });
  const resampling = new mlts.StratifiedCV({ nFolds: 6, rng: 123 });
  const measures = [brierLoss, auc, accuracy];
  const evaluation = await mlts.evaluate(pipe, X, y, { resampling, measures, repeats: 3 });
  evaluation.get(auc) satisfies number;

  const stopping = new mlts.IteratedModel({
    model: pipe,
    controls: [
      new mlts.Step(1),
      new mlts.NumberSinceBest(4),
      new mlts.TimeLimit({ seconds: 2 }),
      new mlts.InvalidValue(),
    ],
    measure: brierLoss,
    resampling: new mlts.Holdout({ fractionTrain: 0.7 }),
  });
  const rate = range(stopping, 'model.booster.learningRate', {
    lower: 0.01,
    upper: 0.3,
    scale: 'log',
  });
  const depth = range(stopping, 'model.booster.maxDepth', { lower: 2, upper: 6 });
  const tuned = new mlts.TunedModel({
    model: stopping,
    ranges: [rate, depth],
    tuning: new mlts.RandomSearch({ rng: 123 }),
    n,
    resampling,
    measures: [brierLoss, auc],
  });
  const mach = await mlts.machine(tuned, X, y).fit();
  const bestDepth: number = mach.report().bestModel.model.booster.maxDepth;

  await mlts.saveMachine(mach, savePath);
  const restored = await mlts.loadMachine(savePath);
  const risksOf = (rows: Record<string, unknown>[]): Float64Array =>
    restored.predict(rows).pdf('Yes');
  const mistakes = () => {
    // @ts-expect-error A mistyped path does not compile.
    range(stopping, 'model.booster.maxDeph', { lower: 2, upper: 6 });
    // @ts-expect-error Nor does a mistyped option of the winner.
    return mach.report().bestModel.model.booster.maxDeph;
  };
  return { X, matches, evaluation, mach, bestDepth, risksOf, mistakes };
}
