// Compiled by test/compile.test.ts and never run. Each @ts-expect-error line must fail to compile.
import * as mlts from 'mlts';
import { defineWrapper, machine, param } from 'mlts';
import { expectTypeOf } from 'vitest';

const { X, y } = mlts.loadIris();
const tree = new mlts.DecisionTreeClassifier();

const Plain = defineWrapper({ name: 'Plain', doc: 'Wraps.' });
const plain = machine(new Plain({ model: new mlts.LogisticClassifier() }), X, y);
expectTypeOf(plain.predict(X)).toEqualTypeOf<mlts.UnivariateFiniteVector>();
expectTypeOf(plain.report().converged).toEqualTypeOf<boolean>();
plain.model.model.lambda = 2;
mlts.range(plain.model, 'model.lambda', { lower: 1, upper: 2 });
// @ts-expect-error no inner model
new Plain({});
// @ts-expect-error not an option of the inner model
plain.model.model.depth = 2;

const Labelled = defineWrapper({
  name: 'Labelled',
  doc: 'Predicts the likeliest class.',
  kind: 'deterministic',
  params: { note: param.string({ doc: 'A note.', default: '' }) },
  fit: async ({ model, note }, data, context) => ({
    fitted: { inner: await context.train(model, data), length: note.length },
    report: { note },
  }),
  predict: (_fitted, yhat: mlts.UnivariateFiniteVector) => yhat.mode(),
});
const labelled = machine(new Labelled({ model: tree, note: 'a' }), X, y);
expectTypeOf(labelled.predict(X)).toEqualTypeOf<mlts.Categorical>();
expectTypeOf(labelled.report().note).toEqualTypeOf<string>();
expectTypeOf(labelled.fittedParams().length).toEqualTypeOf<number>();
expectTypeOf(labelled.fittedParams().inner).toEqualTypeOf<mlts.FittedParamsOf<typeof tree>>();
// @ts-expect-error a number for a string
new Labelled({ model: tree, note: 1 });
// @ts-expect-error an unknown option
new Labelled({ model: tree, notes: 'a' });

defineWrapper({
  name: 'Typed',
  doc: 'Has typed data.',
  input: mlts.tableOf(mlts.Unknown),
  target: mlts.vectorOf(mlts.Continuous),
  trainOn: (_model, data) => ({ ...data, weights: new Float64Array(data.X.nRows).fill(2) }),
  async fit({ model }, data, context) {
    const inner = await context.train(model, data);
    const held = context.take(data, [0, 1]);
    expectTypeOf(held.y).toEqualTypeOf<Float64Array>();
    return {
      fitted: { inner, error: mlts.rms(context.predict<Float64Array>(inner, held.X), held.y) },
    };
  },
});
