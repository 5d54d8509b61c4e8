// Jobs that train, predict and read. peers/jobs.py has their counterparts.
import {
  auc,
  FillImputer,
  GradientBoostingClassifier,
  machine,
  misclassificationRate,
  PCA,
  pipeline,
  readCsv,
  rms,
  Standardizer,
  table,
  toMatrix,
  traits,
} from 'mlts';
import type { Measurement, Request } from '../protocol.js';
import { isRegression, modelOf, testData, trainingData } from './data.js';
import type { Work } from './work.js';

async function supervised(request: Request) {
  const model = await modelOf(request);
  const { X, y } = await trainingData(request);
  const test = await testData(request);
  const [name, measure] = isRegression(request)
    ? ['RMS', rms]
    : traits(model).kind === 'deterministic' || request.shape === 'digits'
      ? ['error', misclassificationRate]
      : ['AUC', auc];
  return {
    train: () => machine(model, X, y).fit(),
    predict: (mach) => mach.predict(test.X),
    describe: (yhat) => ({
      score: { name, value: measure(name === 'error' ? (yhat.mode?.() ?? yhat) : yhat, test.y) },
    }),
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

function average(values: number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

export async function pca(request: Request): Promise<Work> {
  const { X } = await trainingData(request);
  const test = await testData(request);
  const leftOver = (row: number[]) => Math.hypot(...row.slice(10)) ** 2;
  const describe = (mach) => ({
    score: { name: 'residual', value: average(toMatrix(mach.transform(test.X)).map(leftOver)) },
  });
  return { run: () => machine(new PCA(), X).fit(), describe };
}

/** What is left of the mean squared length of the rows, outside the span of the components. */
function residual(mach, X): Partial<Measurement> {
  const data = table(X);
  const sample = data.selectRows([...Array(Math.min(200, data.nRows)).keys()]);
  const rebuilt = toMatrix(mach.inverseTransform(mach.transform(sample)));
  const errors = toMatrix(sample).map((row, i) =>
    row.reduce((total, x, j) => total + (x - rebuilt[i][j]) ** 2, 0),
  );
  return { score: { name: 'residual', value: average(errors) } };
}

function inertia(mach, X): Partial<Measurement> {
  const value = average(toMatrix(mach.transform(X)).map((row) => Math.min(...row) ** 2));
  const { iterations } = mach.report();
  return { score: { name: 'inertia', value }, note: iterations && `${iterations} iterations` };
}

const DESCRIPTIONS = {
  KMeans: inertia,
  MiniBatchKMeans: inertia,
  PCA: residual,
  TSVDTransformer: residual,
  GaussianMixtureClusterer: (mach) => ({
    score: {
      name: '−log likelihood',
      value: -mach.report().logLikelihood / mach.report().labels.length,
    },
    note: `${mach.report().iterations} iterations`,
  }),
  DBSCAN: (mach) => ({
    score: { name: 'noise', value: [...mach.report().labels].filter((x) => x === -1).length },
  }),
  LOFDetector: (mach) => ({
    score: { name: 'mean factor', value: average([...mach.report().scores]) },
  }),
};

export async function unsupervised(request: Request): Promise<Work> {
  const model = await modelOf(request);
  const { X } = await trainingData(request);
  const test = await testData(request);
  const describe = DESCRIPTIONS[request.model as string];
  return { run: () => machine(model, X).fit(), describe: (mach) => describe(mach, test.X) };
}

export function csv({ path }: Request): Work {
  return { run: () => readCsv(path as string) };
}
