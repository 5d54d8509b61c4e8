// Compiled by test/compile.test.ts and never run. Each @ts-expect-error line must fail to compile.
import * as mlts from 'mlts';
import { machine, range, TunedModel } from 'mlts';
import { expectTypeOf } from 'vitest';

const { X, y } = mlts.loadIris();
const tree = new mlts.DecisionTreeClassifier();
const pipe = mlts.pipeline({
  impute: new mlts.FillImputer(),
  booster: new mlts.GradientBoostingClassifier(),
});
const iterated = new mlts.IteratedModel({ model: pipe });

const tuned = new TunedModel({
  model: iterated,
  ranges: [
    range(iterated, 'model.booster.learningRate', { lower: 0.01, upper: 0.3, scale: 'log' }),
    range(iterated, 'model.booster.maxDepth', { lower: 2, upper: 6 }),
    range(iterated, 'retrain', { values: [true, false] }),
  ],
  tuning: new mlts.RandomSearch({ rng: 123 }),
  measures: [mlts.brierLoss, mlts.auc],
});
range(tuned, 'model.model.booster.maxDepth', { values: [2, 3] });
range(tree, 'maxFeatures', { lower: 1, upper: 3 });
range(tree, 'criterion', { values: ['gini'] });
range(tree as mlts.Model, 'known.at.run.time', { lower: 1, upper: 3 });

// @ts-expect-error a mistyped path
range(iterated, 'model.booster.maxDept', { lower: 2, upper: 6 });
// @ts-expect-error a mistyped step
range(iterated, 'model.boster.maxDepth', { lower: 2, upper: 6 });
// @ts-expect-error a method is no option
range(tree, 'with', { values: [] });
// @ts-expect-error bounds for an option that is not a number
range(tree, 'criterion', { lower: 1, upper: 2 });
// @ts-expect-error not one of the choices
range(tree, 'criterion', { values: ['luck'] });
// @ts-expect-error values of another type
range(tree, 'maxDepth', { values: ['2'] });
// @ts-expect-error both bounds and values
range(tree, 'maxDepth', { lower: 1, upper: 2, values: [1] });
// @ts-expect-error an unknown option
new TunedModel({ model: tree, budget: 3 });
// @ts-expect-error no model
new TunedModel({ n: 3 });

const mach = machine(tuned, X, y);
expectTypeOf(mach.report().bestModel.model.booster.learningRate).toEqualTypeOf<number>();
expectTypeOf(mach.report().history[0].model.model.booster.maxDepth).toEqualTypeOf<number>();
expectTypeOf(mach.predict(X).pdf('setosa')).toExtend<Float64Array>();
expectTypeOf(tuned.with({ n: 20 }).model.model.booster.maxDepth).toEqualTypeOf<number>();
const regression = machine(new TunedModel({ model: new mlts.DecisionTreeRegressor() }), X, y);
// @ts-expect-error a deterministic prediction has no pdf
regression.predict(X).pdf('setosa');

const listed = new TunedModel({ models: [tree, new mlts.RandomForestClassifier()] });
expectTypeOf(machine(listed, X, y).report().bestModel.minSamplesLeaf).toEqualTypeOf<number>();
expectTypeOf(
  (await mlts.compare({ tree }, X, y, { adapt: false })).best.model.maxDepth,
).toEqualTypeOf<number>();
expectTypeOf(
  (await mlts.compare([tree], X, y, { adapt: false })).best.model.maxDepth,
).toEqualTypeOf<number>();
