import { accuracy, brierLoss, deserialize, evaluate, loadIris, machine, serialize } from 'mlts';
import { GradientBoostingClassifier, LogisticClassifier, RandomForestClassifier } from 'mlts';
import { pipeline, Standardizer, StratifiedCV } from 'mlts';

/** Trains, evaluates, saves and loads three kinds of model, wherever it runs. */
export async function useModels(acceleration) {
  const { X, y } = loadIris();
  const models = {
    booster: new GradientBoostingClassifier({ nRounds: 20 }),
    linear: new LogisticClassifier(),
    pipeline: pipeline(new Standardizer(), new RandomForestClassifier({ nTrees: 10 })),
  };
  const resampling = new StratifiedCV({ rng: 1 });
  const options = { resampling, measures: [accuracy, brierLoss], acceleration };
  const results = {};
  for (const [name, model] of Object.entries(models)) {
    const evaluation = await evaluate(model, X, y, options);
    const mach = await machine(model, X, y).fit({ acceleration });
    const restored = await deserialize(serialize(mach));
    results[name] = {
      accuracy: evaluation.get(accuracy),
      brierLoss: evaluation.get(brierLoss),
      before: [...mach.predict(X).pdf('virginica')],
      after: [...restored.predict(X).pdf('virginica')],
    };
  }
  return results;
}
