import { autoPipeline, compare, loadPenguins, LogisticClassifier, machine, models } from 'mlts';
import { range, RidgeRegressor } from 'mlts';

const { X, y } = loadPenguins();
const auto = autoPipeline(new LogisticClassifier(), X);
auto.model.lambda satisfies number;
auto.encode?.dropLast satisfies boolean | undefined;
range(auto, 'model.lambda', { lower: 0.1, upper: 1 });
// @ts-expect-error The model has no such option.
range(auto, 'model.lamda', { lower: 0.1, upper: 1 });

const mach = await machine(auto, X, y).fit();
mach.predict(X).pdf('Adelie') satisfies Float64Array;
mach.report().clean?.dropped[0].reason satisfies string | undefined;
machine(autoPipeline(new RidgeRegressor(), X), X, y).predict(X) satisfies Float64Array;

const { best } = await compare([new LogisticClassifier()], X, y);
machine(best.model, X, y).predict(X).pdf('Adelie') satisfies Float64Array;
// @ts-expect-error It may be a pipeline.
best.model.lambda satisfies number;
(await compare([auto.model], X, y, { adapt: false })).best.model.lambda satisfies number;
await compare(models('tree'), X, y);
