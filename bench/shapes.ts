// Comparisons on wide, sparse and low-dimensional data.
import {
  BLAS,
  compare,
  headings,
  K_MEANS,
  type Peer,
  python,
  SKLEARN,
  XGBOOST,
} from './comparisons.js';
import type { Task } from './protocol.js';
import type { Group, Row } from './row.js';

type Work = [title: string, task: Task, peer?: Peer];

const fit = (model: string, options = {}, peerOptions = {}): Task => ({
  job: 'fit',
  model,
  options,
  peerOptions,
});
const unsupervised = (model: string, options = {}, peerOptions = {}): Task => ({
  ...fit(model, options, peerOptions),
  job: 'unsupervised',
});

const WORK = {
  forest: ['Random forest', fit('RandomForestClassifier'), SKLEARN],
  boosting: ['Boosting', fit('GradientBoostingClassifier'), XGBOOST],
  kmeans: ['KMeans, k = 10', unsupervised('KMeans', K_MEANS), SKLEARN],
  'mini-batch': ['MiniBatchKMeans, k = 10', unsupervised('MiniBatchKMeans', { k: 10 }), SKLEARN],
  'linear-svc': ['LinearSVC', fit('LinearSVC'), SKLEARN],
  'sgd-classifier': ['SGDClassifier', fit('SGDClassifier'), SKLEARN],
  'sgd-regressor': ['SGDRegressor', fit('SGDRegressor'), SKLEARN],
  'ridge-classifier': ['RidgeClassifier', fit('RidgeClassifier'), SKLEARN],
  tsvd: [
    'TSVD of 100',
    unsupervised('TSVDTransformer', { nComponents: 100 }, { n_components: 100 }),
  ],
  logistic: ['Logistic regression', fit('LogisticClassifier')],
  'cv-logistic': ['LogisticCV', fit('LogisticCVClassifier'), SKLEARN],
  mixture: [
    'GaussianMixture, k = 5',
    unsupervised(
      'GaussianMixtureClusterer',
      { k: 5, maxIterations: 20, tolerance: 1e-300 },
      { n_components: 5, max_iter: 20, tol: 0 },
    ),
  ],
  ridge: ['Ridge', fit('RidgeRegressor')],
  'cv-ridge': ['RidgeCV', fit('RidgeCVRegressor')],
  lasso: ['Lasso, λ = 0.05', fit('LassoRegressor', { lambda: 0.05 }, { alpha: 0.05 })],
  'cv-lasso': ['LassoCV', fit('LassoCVRegressor')],
  dbscan: ['DBSCAN, radius 0.1', unsupervised('DBSCAN', { radius: 0.1 }, { eps: 0.1 }), SKLEARN],
  knn: ['KNN, fit and predict', { job: 'fitAndPredict', model: 'KNNClassifier' }],
  lof: ['LOF', unsupervised('LOFDetector'), SKLEARN],
  pca: ['PCA of 50', unsupervised('PCA', { nComponents: 50 }, { n_components: 50 })],
  lda: ['LDA', fit('LDA')],
} satisfies Record<string, Work>;

function rowsOn(
  name: string,
  data: string,
  where: Partial<Task>,
  target: number,
  works: (keyof typeof WORK)[],
): Row[] {
  return works.map((work) => {
    const [title, task, peer = BLAS]: Work = WORK[work];
    return compare(`${name}-${work}`, `${data}: ${title}`, peer, target, { ...task, ...where });
  });
}

export const shapes: Group = {
  name: 'shapes',
  headings,
  rows: [
    ...rowsOn('text', 'Text', { shape: 'text', rows: 20_000 }, 1, [
      'forest',
      'boosting',
      'kmeans',
      'mini-batch',
      'linear-svc',
      'sgd-classifier',
      'ridge-classifier',
      'tsvd',
    ]),
    ...rowsOn('levels', 'One-hot', { shape: 'levels', rows: 50_000 }, 1, [
      'logistic',
      'linear-svc',
      'ridge-classifier',
    ]),
    ...rowsOn('digits', 'Digits', { shape: 'digits' }, 1, [
      'logistic',
      'cv-logistic',
      'linear-svc',
    ]),
    ...rowsOn('tall', '20,000 × 50', { shape: '50', rows: 20_000 }, 1, [
      'mixture',
      'sgd-regressor',
      'cv-ridge',
      'cv-lasso',
    ]),
    ...rowsOn('narrow', '100,000 × 3', { shape: '3', rows: 100_000 }, 1, ['dbscan', 'knn', 'lof']),
    ...rowsOn('flat', '500 × 5,000', { shape: '5000', rows: 500 }, 3, ['cv-ridge', 'ridge', 'pca']),
    ...rowsOn('square', '2,000 × 2,000', { shape: '2000', rows: 2000 }, 3, [
      'ridge',
      'pca',
      'lasso',
      'lda',
      'knn',
    ]),
    compare(
      'product',
      '2,000 × 2,000: one product (16 GFLOP), one thread',
      python('OpenBLAS'),
      null,
      { job: 'product', rows: 2000 },
    ),
  ],
};
