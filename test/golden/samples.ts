// By path, as outside the test runner the package's name means the built files.
import * as mlts from '../../src/index.js';
import * as nn from '../../src/nn/index.js';

/** What a golden file is made of. Left out, the model has its defaults and the data is generated. */
export interface GoldenSample {
  readonly model?: mlts.Model;
  readonly X?: mlts.DataSource;
  readonly y?: mlts.DataSource;
}

const booster = () => new mlts.GradientBoostingRegressor({ maxDepth: 2 });
const stump = () => new mlts.DecisionTreeRegressor({ maxDepth: 1 });

/** By `package/Name`: every wrapper, and each model whose defaults give no file or a large one. */
export const SAMPLES: Record<string, () => GoldenSample> = {
  'mlts/BalancedBaggingClassifier': () => ({
    model: new mlts.BalancedBaggingClassifier({
      model: new mlts.DecisionTreeClassifier({ maxDepth: 2 }),
      n: 2,
    }),
  }),
  'mlts/BalancedModel': () => ({
    model: new mlts.BalancedModel({
      model: new mlts.DecisionTreeClassifier({ maxDepth: 2 }),
      smote: new mlts.SMOTE({ ratios: { no: 1 } }),
      clean: new mlts.TomekUndersampler(),
    }),
  }),
  'mlts/BatchBaggingModel': () => ({
    model: new mlts.BatchBaggingModel({
      model: new mlts.DecisionTreeClassifier({ maxDepth: 2 }),
      downsample: { no: 0.5 },
    }),
  }),
  'mlts/BinaryThresholdPredictor': () => ({
    model: new mlts.BinaryThresholdPredictor({
      model: new mlts.DecisionTreeClassifier({ maxDepth: 2 }),
      threshold: 0.3,
    }),
  }),
  'mlts/CalibratedModel': () => ({
    model: new mlts.CalibratedModel({ model: new mlts.DecisionTreeClassifier({ maxDepth: 2 }) }),
  }),
  'mlts/ConformalModel': () => ({
    model: new mlts.ConformalModel({
      model: new mlts.DecisionTreeRegressor({ maxDepth: 2 }),
      coverage: 0.8,
    }),
  }),
  'mlts/ColumnTransformer': () => ({
    model: new mlts.ColumnTransformer({
      scale: mlts.onColumns(mlts.Continuous, new mlts.Standardizer()),
      bins: mlts.onColumns(mlts.Count, new mlts.UnivariateDiscretizer({ nClasses: 2 })),
    }),
  }),
  'mlts/EnsembleModel': () => ({
    model: new mlts.EnsembleModel({
      model: new mlts.ConstantRegressor(),
      n: 2,
      outOfBagMeasure: mlts.rms,
    }),
  }),
  'mlts/ExtraTreesRegressor': () => ({ model: new mlts.ExtraTreesRegressor({ nTrees: 2 }) }),
  'mlts/IForestDetector': () => ({ model: new mlts.IForestDetector({ nTrees: 3 }) }),
  'mlts/ImageClassifier': () => ({
    model: new nn.ImageClassifier({
      builder: new nn.Convolutional({ filters: [3, 4] }),
      epochs: 5,
    }),
  }),
  'mlts/InteractionTransformer': () => ({ X: mlts.table({ a: [1, 2], b: [3, 5], c: [-1, 0.5] }) }),
  'mlts/IteratedModel': () => ({
    model: new mlts.IteratedModel({
      model: booster(),
      controls: [new mlts.Step(1), new mlts.NumberLimit(3), new mlts.Callback(() => undefined)],
      measure: mlts.rms,
    }),
  }),
  'mlts/OneVsRestClassifier': () => ({
    model: new mlts.OneVsRestClassifier({
      model: new mlts.DecisionTreeClassifier({ maxDepth: 1 }),
    }),
  }),
  'mlts/Pipeline': () => ({
    model: mlts.pipeline({
      encode: new mlts.ContinuousEncoder(),
      tree: new mlts.DecisionTreeClassifier({ maxDepth: 2 }),
    }),
  }),
  'mlts/RecursiveFeatureElimination': () => ({
    model: new mlts.RecursiveFeatureElimination({ model: stump() }),
  }),
  'mlts/Stack': () => ({
    model: new mlts.Stack({
      metalearner: new mlts.RidgeRegressor(),
      stump: stump(),
      resampling: new mlts.CV({ nFolds: 2 }),
      measures: [mlts.rms],
    }),
  }),
  'mlts/TransformedTargetModel': () => ({
    model: new mlts.TransformedTargetModel({
      model: new mlts.RidgeRegressor(),
      transformer: new mlts.Standardizer(),
    }),
    X: mlts.table({ x: [1, 2, 3, 4, 6] }),
    y: [2, 3, 7, 8, 13],
  }),
  'mlts/VotingModel': () => ({
    model: new mlts.VotingModel({
      stump: stump(),
      ridge: new mlts.RidgeRegressor(),
      weights: [1, 2],
    }),
  }),
  'mlts/TunedModel': () => {
    const model = new mlts.DecisionTreeRegressor();
    const range = mlts.range(model, 'maxDepth', { lower: 1, upper: 2 });
    return { model: new mlts.TunedModel({ model, range, tuning: new mlts.Grid() }) };
  },
  'mlts/UnivariateDiscretizer': () => ({ model: new mlts.UnivariateDiscretizer({ nClasses: 4 }) }),
};
