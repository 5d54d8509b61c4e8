// Any model of the catalogue: it trains, and then predicts or transforms the held-out rows.
import { machine, traits } from 'mlts';
import type { Request } from '../protocol.js';
import { modelOf, testData, trainingData } from './data.js';
import type { Work } from './work.js';

/** The peers of these have no operation on new rows. */
const ONLY_TRAINED = /DBSCAN|LOF|Hierarchical|Spectral/;

function withoutSigns(X) {
  return Object.fromEntries(
    Object.entries<Float64Array>(X).map(([name, x]) => [name, x.map(Math.abs)]),
  );
}

export async function sweep(request: Request): Promise<Work> {
  const model = await modelOf(request);
  const { isResampler, needsNonNegative, operations, targetInFit } = traits(model);
  const name = request.model as string;
  const parts = [await trainingData(request), await testData(request)];
  const isSigned = needsNonNegative && request.shape !== 'text';
  const [X, XTest] = parts.map((part) => (isSigned ? withoutSigns(part.X) : part.X));
  const y = name.includes('Count') ? Int32Array.from(parts[0].y, Math.abs) : parts[0].y;
  if (isResampler) {
    y.fill(false, 0, y.length / 2);
    return { run: () => machine(model).transform(X, y) };
  }
  const use = operations.includes('predict') ? 'predict' : 'transform';
  const run = async () => {
    const mach = await machine(model, X, targetInFit ? y : undefined).fit();
    return ONLY_TRAINED.test(name) || mach[use](XTest);
  };
  return { run };
}
