// Jobs that cross-validate a model, with the request's `kind` as the acceleration.
import { auc, CV, DecisionTreeClassifier, evaluate, makeMoons } from 'mlts';
import type { Request } from '../protocol.js';
import { modelOf, trainingData } from './data.js';
import type { Work } from './work.js';

function crossValidate(model, X, y, acceleration) {
  const resampling = new CV({ nFolds: 6, rng: 0 });
  return evaluate(model, X, y, {
    resampling,
    measures: [auc],
    acceleration,
  });
}

export async function evaluateLarge(request: Request): Promise<Work> {
  const model = await modelOf(request);
  const { X, y } = await trainingData(request);
  return { run: () => crossValidate(model, X, y, request.kind) };
}

export function evaluateSmall({ kind, scale }: Request): Work {
  const { X, y } = makeMoons({ n: 150 });
  const repeats = Math.ceil(40 * scale);
  const run = async () => {
    for (let i = 0; i < repeats; i++) {
      await crossValidate(new DecisionTreeClassifier(), X, y, kind);
    }
  };
  return { run, repeats };
}
