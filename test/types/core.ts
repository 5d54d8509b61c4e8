// Compiled by test/compile.test.ts and never run. Each @ts-expect-error line must fail to compile.
import * as mlts from 'mlts';
import { machine, pipeline } from 'mlts';
import { expectTypeOf } from 'vitest';

const { X, y } = mlts.loadIris();
const forest = new mlts.RandomForestClassifier({ nTrees: 5 });
const regressor = new mlts.DecisionTreeRegressor();

// @ts-expect-error an unknown option
new mlts.RandomForestClassifier({ trees: 5 });
// @ts-expect-error a string for a number
new mlts.RandomForestClassifier({ nTrees: '5' });
// @ts-expect-error not one of the choices
new mlts.DecisionTreeClassifier({ criterion: 'chance' });
// @ts-expect-error an unknown option in a copy
forest.with({ depth: 2 });
// @ts-expect-error an unknown option of a strategy
new mlts.StratifiedCV({ folds: 3 });
// @ts-expect-error a required option is left out
new mlts.GroupCV({ nFolds: 3 });
// @ts-expect-error a class is not a model
machine(mlts.Standardizer, X);

expectTypeOf(machine(forest, X, y).predict(X).pdf('setosa')).toExtend<Float64Array>();
expectTypeOf(machine(forest, X, y).predictMode(X)).toEqualTypeOf<mlts.Categorical>();
expectTypeOf(machine(regressor, X, [1]).predict(X)).toExtend<Float64Array>();
// @ts-expect-error a deterministic prediction has no pdf
machine(regressor, X, [1]).predict(X).pdf('setosa');
// @ts-expect-error nor has that of a deterministic classifier
machine(new mlts.DeterministicConstantClassifier(), X, y).predict(X).pdf('setosa');
// @ts-expect-error a transformer has no predictions
machine(new mlts.Standardizer(), X).predict(X).at(0);

const scaler = machine(new mlts.Standardizer(), X);
expectTypeOf(scaler.transform(X)).toEqualTypeOf<mlts.Table>();
expectTypeOf(scaler.transform([1, 2])).toExtend<Float64Array>();

const pipe = pipeline({ pick: (t) => t.drop('id'), scale: new mlts.Standardizer(), forest });
pipe.forest.maxDepth = 3;
// @ts-expect-error a nested option of the wrong type
pipe.forest.maxDepth = 'deep';
// @ts-expect-error no such step
pipe.booster.maxDepth = 3;
machine(pipe, X, y).predict(X).pdf('setosa');
expectTypeOf(machine(pipe, X, y).report()).toHaveProperty('forest');
expectTypeOf(machine(pipe, X, y).report()).not.toHaveProperty('pick');
// @ts-expect-error a pipeline is as deterministic as its predictor
machine(pipeline({ regressor }), X, [1]).predict(X).pdf('setosa');

const labels = pipeline({ forest, mode: (yhat: mlts.UnivariateFiniteVector) => yhat.mode() });
expectTypeOf(machine(labels, X, y).predict(X)).toEqualTypeOf<mlts.Categorical>();

const listed = pipeline(
  new mlts.Standardizer(),
  (t) => t.drop('id'),
  new mlts.Standardizer(),
  forest,
);
expectTypeOf(listed.standardizer2).toEqualTypeOf<mlts.Standardizer>();
expectTypeOf(listed.randomForestClassifier.nTrees).toBeNumber();
expectTypeOf(
  machine(pipeline(new mlts.Standardizer()), X).transform(X),
).toEqualTypeOf<mlts.Table>();

const e = await mlts.evaluate(pipe, X, y, { measures: [mlts.accuracy, mlts.confusionMatrix] });
expectTypeOf(e.get(mlts.accuracy)).toBeNumber();
expectTypeOf(e.get(mlts.confusionMatrix)).toEqualTypeOf<mlts.ConfusionMatrix>();
expectTypeOf((await mlts.evaluate(machine(forest, X, y))).measurement[0]).toBeNumber();
// @ts-expect-error an unknown option of evaluate
await mlts.evaluate(forest, X, y, { folds: 3 });

const Provided = await mlts.load('RandomForestClassifier', { pkg: 'ml-random-forest' });
// @ts-expect-error a loaded class is typed too
new Provided({ trees: 5 });

const Shrunk = mlts.defineModel({
  name: 'Shrunk',
  kind: 'deterministic',
  doc: 'Predicts the first target, shrunk.',
  params: { shrink: mlts.param.number({ default: 0, doc: 'The share taken off.' }) },
  input: mlts.tableOf(mlts.Infinite),
  target: mlts.vectorOf(mlts.Continuous),
  fit: (model, data) => ({ fitted: { value: (1 - model.shrink) * data.y[0] } }),
  predict: (fitted, Xnew) => new Float64Array(Xnew.nRows).fill(fitted.value),
});
expectTypeOf(machine(new Shrunk(), X, [1]).fittedParams()).toEqualTypeOf<{ value: number }>();
// @ts-expect-error a user's model is checked as ours are
new Shrunk({ shrink: true });
