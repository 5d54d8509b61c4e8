// Jobs that train, predict and read. peers/jobs.py has their counterparts.
import {
  auc,
  FillImputer,
  GradientBoostingClassifier,
  KMeans,
  machine,
  misclassificationRate,
  PCA,
  pipeline,
  readCsv,
  rms,
  Standardizer,
  table,
  toMatrix,
} from 'mlts';
import type { Request } from '../protocol.js';
import { isRegression, modelOf, testData, trainingData } from './data.js';
import type { Work } from './work.js';

async function supervised(request: Request) {
  const model = await modelOf(request);
  const { X, y } = await trainingData(request);
  const test = await testData(request);
  const [name, measure] = isRegression(request)
    ? ['RMS', rms]
    : request.model === 'SVC'
      ? ['error', misclassificationRate]
      : ['AUC', auc];
  return {
    train: () => machine(model, X, y).fit(),
    predict: (mach) => mach.predict(test.X),
    describe: (yhat) => ({ score: { name, value: measure(yhat, test.y) } }),
  };
}

export async function fit(request: Request): Promise<Work> {
  const { train, predict, describe } = await supervised(request);
  return { run: train, describe: (mach) => describe(predict(mach)) };
}

export async function predict(request: Request): Promise<Work> {
  const { train, predict, describe } = await supervised(request);
  const mach = await train();
  return { run: () => predict(mach), describe };
}

export async function fitAndPredict(request: Request): Promise<Work> {
  const { train, predict, describe } = await supervised(request);
  return { run: async () => predict(await train()), describe };
}

export async function oneRow(request: Request): Promise<Work> {
  const { X, y } = await trainingData(request);
  const test = await testData(request);
  const model = pipeline(new FillImputer(), new Standardizer(), new GradientBoostingClassifier());
  const mach = await machine(model, X, y).fit();
  const rows = table(test.X).toRows().slice(0, request.calls);
  return {
    run: () => rows.map((row) => mach.predict([row]).pdf(true)[0]),
    repeats: rows.length,
    describe: () => ({ score: { name: 'AUC', value: auc(mach.predict(test.X), test.y) } }),
  };
}

function meanOverRows(rows: number[][], value: (row: number[]) => number): number {
  return rows.reduce((total, row) => total + value(row), 0) / rows.length;
}

export async function kMeans(request: Request): Promise<Work> {
  const { X } = await trainingData(request);
  const test = await testData(request);
  const model = new KMeans({ k: 10, nStarts: 1, maxIterations: 50, tolerance: 0 });
  const describe = (mach) => {
    const value = meanOverRows(toMatrix(mach.transform(test.X)), (row) => Math.min(...row) ** 2);
    return { score: { name: 'inertia', value }, note: `${mach.report().iterations} iterations` };
  };
  return { run: () => machine(model, X).fit(), describe };
}

export async function pca(request: Request): Promise<Work> {
  const { X } = await trainingData(request);
  const test = await testData(request);
  const residual = (row: number[]) => Math.hypot(...row.slice(10)) ** 2;
  const describe = (mach) => ({
    score: { name: 'residual', value: meanOverRows(toMatrix(mach.transform(test.X)), residual) },
  });
  return { run: () => machine(new PCA(), X).fit(), describe };
}

export function csv({ path }: Request): Work {
  return { run: () => readCsv(path as string) };
}
