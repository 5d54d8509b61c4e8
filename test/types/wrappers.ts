// Compiled by test/compile.test.ts and never run. Each @ts-expect-error line must fail to compile.
import * as mlts from 'mlts';
import { machine, onColumns, range } from 'mlts';
import { expectTypeOf } from 'vitest';

const { X, y } = mlts.loadIris();
const tree = new mlts.DecisionTreeClassifier();
const ridge = new mlts.RidgeRegressor();
const bounds = { lower: 1, upper: 3 };

const stack = new mlts.Stack({
  metalearner: new mlts.LogisticClassifier(),
  tree,
  measures: [mlts.logLoss],
});
expectTypeOf(machine(stack, X, y).predict(X)).toEqualTypeOf<mlts.UnivariateFiniteVector>();
expectTypeOf(machine(stack, X, y).report().evaluations.tree?.measurement[0]).toEqualTypeOf<
  number | undefined
>();
range(stack, 'tree.maxDepth', bounds);
range(stack, 'metalearner.lambda', bounds);
// @ts-expect-error no such base model
range(stack, 'forest.maxDepth', bounds);
// @ts-expect-error no metalearner
new mlts.Stack({ tree });
// @ts-expect-error a misspelt option is no model
new mlts.Stack({ metalearner: tree, tree, resample: new mlts.CV() });

const bag = new mlts.EnsembleModel({ model: new mlts.ConstantRegressor() });
expectTypeOf(machine(bag, X, y).predict(X)).toEqualTypeOf<mlts.MixtureVector>();
expectTypeOf(machine(bag, X, y).predictMedian(X)).toEqualTypeOf<Float64Array>();
mlts.logLoss(machine(bag, X, y).predict(X), [1]);
// @ts-expect-error an unknown option
new mlts.EnsembleModel({ model: tree, members: 3 });

const voting = new mlts.VotingModel({
  ridge,
  tree: new mlts.DecisionTreeRegressor(),
  weights: [1, 2],
});
expectTypeOf(machine(voting, X, y).predict(X)).toEqualTypeOf<Float64Array>();
voting.weights = [2, 1];
// @ts-expect-error weights are numbers
new mlts.VotingModel({ ridge, weights: ['1'] });

const logged = new mlts.TransformedTargetModel({ model: voting, transformer: 'log' });
range(logged, 'model.ridge.lambda', bounds);
logged.transformer = 'sqrt';
new mlts.TransformedTargetModel({
  model: ridge,
  transformer: (z) => z.map(Math.cbrt),
  inverse: (z) => z.map((x) => x ** 3),
});
range(
  new mlts.TransformedTargetModel({ model: tree, transformer: new mlts.UnivariateDiscretizer() }),
  'transformer.nClasses',
  bounds,
);
// @ts-expect-error not a named transform
new mlts.TransformedTargetModel({ model: ridge, transformer: 'exp' });

const columns = new mlts.ColumnTransformer({
  bins: onColumns((name) => name.startsWith('petal'), new mlts.UnivariateDiscretizer()),
  scale: onColumns(mlts.Continuous, new mlts.Standardizer()),
  remainder: 'drop',
});
columns.remainder = 'keep';
range(mlts.pipeline({ columns, tree }), 'columns.bins.transformer.nClasses', bounds);
// @ts-expect-error not an option of that part
range(columns, 'scale.transformer.nClasses', bounds);
// @ts-expect-error a part needs its columns
new mlts.ColumnTransformer({ scale: new mlts.Standardizer() });

const rfe = new mlts.RecursiveFeatureElimination({ model: ridge });
expectTypeOf(machine(rfe, X, y).transform(X)).toEqualTypeOf<mlts.Table>();
range(new mlts.OneVsRestClassifier({ model: tree }), 'model.maxDepth', bounds);
