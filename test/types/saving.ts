import { accuracy, DecisionTreeClassifier, loadMachine, pipeline, saveMachine } from 'mlts';

const model = pipeline({ tree: new DecisionTreeClassifier() });
const rows = [{ tenure: 3 }];

const untyped = await loadMachine('a.mlts');
untyped.predict(rows).pdf('Yes') satisfies Float64Array;
untyped.predict(rows)[0] satisfies number;
untyped.predictMean(rows)[0] satisfies number;
untyped.transform(rows).names satisfies readonly string[];
accuracy(untyped.predictMode(rows), ['Yes']);
// @ts-expect-error No prediction has this.
untyped.predict(rows).pfd('Yes');

const typed = await loadMachine<typeof model>('a.mlts');
typed.model.tree.maxDepth satisfies number;
// @ts-expect-error Classes have no mean.
typed.predict(rows).mean();
await saveMachine(typed, new URL('file:///a.mlts'));

(await loadMachine('a.mlts', { model })).model.tree.maxDepth satisfies number;
(await loadMachine('a.mlts', { model: DecisionTreeClassifier })).model.maxDepth satisfies number;
