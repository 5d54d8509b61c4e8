import {
  CalibratedModel,
  ConformalModel,
  DecisionTreeClassifier,
  GradientBoostingCountRegressor,
  type Label,
  LinearRegressor,
  machine,
  type PoissonVector,
  table,
} from 'mlts';
import { expectTypeOf } from 'vitest';

const X = table({ x: [1, 2] });

const line = machine(new ConformalModel({ model: new LinearRegressor() }), X, [1, 2]);
expectTypeOf(line.predict(X).lower).toEqualTypeOf<Float64Array>();
expectTypeOf(line.predictMean(X)).toEqualTypeOf<Float64Array>();
// @ts-expect-error A regressor has no label sets.
line.predict(X).sets();

const counts = machine(new ConformalModel({ model: new GradientBoostingCountRegressor() }), X, [
  1n,
  2n,
]);
expectTypeOf(counts.predict(X).prediction).toEqualTypeOf<PoissonVector>();

const model = new ConformalModel({
  model: new CalibratedModel({ model: new DecisionTreeClassifier() }),
});
model.model.model.maxDepth = 2;
expectTypeOf(machine(model, X, [true, false]).predict(X).sets()).toEqualTypeOf<Label[][]>();
