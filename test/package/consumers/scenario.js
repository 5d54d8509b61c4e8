import { accuracy, brierLoss, evaluate, load, loadIris, machine } from 'mlts';
import { pipeline, RandomForestClassifier, Standardizer, StratifiedCV } from 'mlts';

/** What each test runner checks: the same evaluation, serial and on threads. */
export async function evaluateBothWays() {
  const { X, y } = loadIris();
  const forest = new RandomForestClassifier({ nTrees: 10 });
  const Provided = await load('DecisionTreeClassifier', { pkg: 'ml-cart' });
  const resampling = new StratifiedCV({ rng: 1 });
  const resultsWith = async (acceleration) => {
    const options = { resampling, acceleration };
    const model = pipeline(new Standardizer(), forest);
    const ours = await evaluate(model, X, y, { ...options, measures: [accuracy, brierLoss] });
    const theirs = await evaluate(new Provided(), X, y, { ...options, measures: [accuracy] });
    const mach = await machine(forest, X, y).fit({ acceleration });
    return {
      accuracy: ours.get(accuracy),
      perFold: [...ours.perFold, ...theirs.perFold],
      probabilities: mach.predict(X).toRows(),
    };
  };
  return { serial: await resultsWith('serial'), threaded: await resultsWith('threads') };
}
