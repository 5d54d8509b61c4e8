// The same work in mlts and in a peer.
import { duration, figure, megabytes, verdict } from './format.js';
import type { Measurement, Score, Task } from './protocol.js';
import type { Group, Row } from './row.js';
import type { Runner } from './runner.js';

export interface Peer {
  name: string;
  /** Gives what measures it once. */
  side(runner: Runner, task: Task): () => Measurement;
}

export const python = (name: string): Peer => ({
  name,
  side: (runner, task) => () => runner.python(task),
});
const provider = (pkg: string): Peer => ({
  name: pkg,
  side: (runner, task) => () => runner.ours({ ...task, pkg }),
});
export const SKLEARN = python('scikit-learn');
export const XGBOOST = python('XGBoost');
export const BLAS: Peer = { ...SKLEARN, side: (runner, task) => runner.pythonWithBestBlas(task) };

/** Ours may be better by any amount, and worse by 0.003 of AUC or by 1% of an error. */
function isAsGood({ name, value }: Score, peer: Score): boolean {
  if (name === 'AUC') {
    return value >= peer.value - 0.003;
  }
  return value <= 1.01 * peer.value;
}

function scoreCells(ours?: Score, peer?: Score): string[] {
  if (!ours || !peer) {
    return ['', ''];
  }
  const both = `${ours.name} ${figure(ours.value, 4)} / ${figure(peer.value, 4)}`;
  return [both, verdict(isAsGood(ours, peer))];
}

export function compare(
  name: string,
  title: string,
  peer: Peer,
  target: number | null,
  task: Task,
): Row {
  const noted = (text: string, { note }: Measurement) => (note ? `${text} (${note})` : text);
  const measure = (runner: Runner) => {
    const [ours, theirs] = runner.inTurns(() => runner.ours(task), peer.side(runner, task));
    const ratio = ours.seconds / theirs.seconds;
    const cells = [
      noted(title, ours),
      noted(peer.name, theirs),
      ...[ours.seconds, ours.coldSeconds, theirs.seconds].map(duration),
      figure(ratio),
      ...(target === null ? ['', ''] : [String(target), verdict(ratio <= target)]),
      `${megabytes(ours.peakBytes)} / ${megabytes(theirs.peakBytes)}`,
      ...scoreCells(ours.score, theirs.score),
    ];
    return [cells];
  };
  return { name, measure };
}

function fit(model: string, more: Partial<Task> = {}): Task {
  return { job: 'fit', model, ...more };
}

export const K_MEANS = { k: 10, nStarts: 1, maxIterations: 50, tolerance: 0 };

const TREE_FAMILIES = [
  ['tree', 'Decision tree, full depth', SKLEARN, 0.33, 'DecisionTree'],
  ['forest', 'Random forest, 100 trees', SKLEARN, 0.15, 'RandomForest'],
  ['extra-trees', 'Extra trees, 100', SKLEARN, 0.75, 'ExtraTrees'],
  ['boosting', 'Boosting, 100 rounds, depth 6', XGBOOST, 1, 'GradientBoosting'],
] as const;

const generatedTrees = TREE_FAMILIES.map(([name, title, peer, target, family]) =>
  compare(name, title, peer, name === 'boosting' ? 0.6 : target, fit(`${family}Classifier`)),
);

const realTrees = Object.entries({ adult: 'Classifier', diamonds: 'Regressor' }).flatMap(
  ([data, kind]) =>
    TREE_FAMILIES.map(([name, title, peer, target, family]) => {
      const task = fit(family + kind, { file: `${data}.csv` });
      return compare(`${data}-${name}`, `${title}: ${data}`, peer, target, task);
    }),
);

const csvFiles = Object.entries({
  short: 'short numbers',
  full: 'full-precision numbers',
  words: 'numbers and words',
}).map(([kind, cells]) =>
  compare(`csv-${kind}`, `100 MB of CSV, ${cells}`, python('pandas'), 1, { job: 'csv', kind }),
);

// V8 has compiled the whole path only after a few thousand calls.
const singleRows = (
  [
    ['one-row', 'One plain object, pipeline and booster', 4000],
    ['one-row-early', 'The same, in the first 800 calls', 200],
  ] as const
).map(([name, title, calls]) =>
  compare(name, title, python('scikit-learn, XGBoost'), 0.1, {
    job: 'oneRow',
    rows: 20_000,
    calls,
  }),
);

const rows = [
  ...generatedTrees,
  compare('predict-forest', 'Forest prediction, 20,000 rows', SKLEARN, 0.5, {
    job: 'predict',
    model: 'RandomForestClassifier',
  }),
  compare('predict-boosting', 'Boosting prediction, 20,000 rows', XGBOOST, 1, {
    job: 'predict',
    model: 'GradientBoostingClassifier',
  }),
  ...singleRows,
  compare('logistic', 'Logistic regression', BLAS, 1, fit('LogisticClassifier')),
  compare('knn', 'KNN, 20,000 by 20,000', BLAS, 1, {
    job: 'fitAndPredict',
    model: 'KNNClassifier',
    rows: 20_000,
  }),
  compare('kmeans', 'KMeans, k = 10', BLAS, 1, {
    job: 'unsupervised',
    model: 'KMeans',
    options: K_MEANS,
  }),
  compare('pca', 'PCA', BLAS, 0.5, { job: 'pca' }),
  compare('svc', 'SVC, 5,000 rows', BLAS, 1, fit('SVC', { rows: 5000 })),
  compare('mlp', 'MLP 64-32, 20,000 rows, 3 epochs', BLAS, 1, {
    ...fit('MLPClassifier', { rows: 20_000 }),
    options: { hidden: [64, 32], epochs: 3, batchSize: 32, standardize: false },
  }),
  compare('search', 'Telco, 40 candidates × 6 folds', python('RandomizedSearchCV, XGBoost'), 0.5, {
    job: 'search',
    file: 'telco.csv',
  }),
  ...csvFiles,
];

const providers = [
  compare('ml-cart', 'Decision tree, 1,000 rows', provider('ml-cart'), null, {
    ...fit('DecisionTreeClassifier', { rows: 1000 }),
    options: { minSamplesSplit: 2 },
  }),
  compare('ml-random-forest', 'Forest, 10 trees, 300 rows', provider('ml-random-forest'), null, {
    ...fit('RandomForestClassifier', { rows: 300 }),
    options: { nTrees: 10, maxFeatures: 'all', minSamplesSplit: 2 },
  }),
];

export const headings = [
  ...['Work', 'Peer', 'Ours', 'Ours, cold', 'Theirs', 'Ratio', 'At most', 'Met'],
  ...['Memory, ours / theirs', 'Score, ours / theirs', 'As good'],
];

export const comparisons: Group = { name: 'comparisons', headings, rows };

export const moreTrees: Group = {
  name: 'more-trees',
  headings,
  rows: [...providers, ...realTrees],
};
