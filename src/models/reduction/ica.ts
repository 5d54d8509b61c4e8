import type { FitContext } from '../../core/context.js';
import { warnUnlessConverged } from '../../core/convergence.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { viewRows } from '../../data/data.js';
import { featureMatrix } from '../../data/tables/matrix.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { fixSigns, symmetricEigen } from '../../numerics/linear-algebra/decompositions.js';
import {
  type Matrix,
  matrix,
  rowBlock,
  rowOf,
  rowsOf,
  takeMatrixRows,
} from '../../numerics/arrays/matrix.js';
import { ascendingOrder } from '../../numerics/arrays/order.js';
import { blockHeight, gram, multiply } from '../../numerics/linear-algebra/products.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { axpy, dot, maxAbs } from '../../numerics/arrays/vector.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { Random, type Seed } from '../../support/random.js';
import {
  checkComponents,
  componentCount,
  COMPONENTS_HINT,
  explained,
  leadingAxes,
  LINEAR_REDUCTION,
  type LinearMap,
  NULL_SHARE,
  project,
  REDUCTION_TAG,
  rescaled,
} from './linear-map.js';

/** For each contrast, its derivative g at u, and g′ from u and g. */
const CONTRASTS = {
  logcosh: { first: Math.tanh, second: (_u: number, g: number) => 1 - g * g },
  exp: {
    first: (u: number) => u * Math.exp((-u * u) / 2),
    second: (u: number) => (1 - u * u) * Math.exp((-u * u) / 2),
  },
  cube: { first: (u: number) => u * u * u, second: (u: number) => 3 * u * u },
};

interface Settings {
  readonly contrast: keyof typeof CONTRASTS;
  readonly maxIterations: number;
  readonly tolerance: number;
  readonly rng: Seed;
}

/** Some whitened rows, and their weights. */
interface Block {
  readonly white: Matrix;
  readonly weights: Float64Array | undefined;
}

/** The orthogonal matrix nearest to W, which is W (Wᵀ W)^−½. */
async function decorrelated(w: Matrix): Promise<Matrix> {
  const { values, vectors } = await symmetricEigen(gram(w));
  const floor = NULL_SHARE * values[0] || 1;
  return multiply(
    w,
    gram(
      vectors,
      values.map((value) => Math.max(value, floor) ** -0.5),
    ),
  );
}

/** These rows' part of one Newton step for every direction at once, up to a common factor. */
function fixedPointStep(
  { white, weights }: Block,
  w: Matrix,
  contrast: Settings['contrast'],
): Matrix {
  const { first, second } = CONTRASTS[contrast];
  const sources = multiply(white, w, { transposeB: true });
  const slopes = new Float64Array(w.rows);
  for (let at = 0; at < sources.data.length; at++) {
    const u = sources.data[at];
    const g = first(u);
    const weight = weights ? weights[Math.floor(at / w.rows)] : 1;
    sources.data[at] = weight * g;
    slopes[at % w.rows] += weight * second(u, g);
  }
  const next = multiply(sources, white, { transposeA: true });
  slopes.forEach((slope, k) => axpy(-slope, rowOf(w, k), rowOf(next, k)));
  return next;
}

/** The whitened rows, in blocks that are short enough to pause between. */
async function whiten(
  whitening: LinearMap,
  X: Table,
  weights: Float64Array | undefined,
  context: FitContext,
): Promise<Block[]> {
  const height = blockHeight(X.nRows, X.names.length);
  const rows = allRows(X.nRows);
  const blocks: Block[] = [];
  for (let first = 0; first < X.nRows; first += height) {
    const part = viewRows(X, rows.subarray(first, first + height));
    blocks.push({
      white: featureMatrix(project(whitening, part)),
      weights: weights?.subarray(first, first + height),
    });
    await context.pause();
  }
  return blocks;
}

async function findRotation(
  blocks: readonly Block[],
  { contrast, maxIterations, tolerance, rng }: Settings,
  context: FitContext,
): Promise<Convergence & { rotation: Matrix }> {
  const k = blocks[0].white.columns;
  const random = new Random(rng, 'rotation');
  let rotation = await decorrelated(
    matrix(
      k,
      k,
      new Float64Array(k * k).map(() => random.normal()),
    ),
  );
  for (let iterations = 1; ; iterations++) {
    const last = rowsOf(rotation);
    const step = matrix(k, k);
    for (const block of blocks) {
      axpy(1, fixedPointStep(block, rotation, contrast).data, step.data);
      await context.pause();
    }
    const next = await decorrelated(step);
    const turns = Float64Array.from(last, (row, c) => 1 - Math.abs(dot(row, rowOf(next, c))));
    const converged = maxAbs(turns) < tolerance;
    rotation = next;
    if (converged || iterations >= maxIterations) {
      return { rotation, converged, iterations };
    }
  }
}

/** Independent component analysis. */
export const ICA = defineModel({
  ...LINEAR_REDUCTION,
  name: 'ICA',
  doc:
    'Independent component analysis: unmixes the columns into sources that are as far from ' +
    'normal as possible. It uses symmetric FastICA. The sources have variance 1, and come in ' +
    'order of the variance that they explain.',
  tags: [REDUCTION_TAG, 'independent components', 'source separation'],
  params: {
    nComponents: param.integer({
      default: null,
      min: 1,
      tune: COMPONENTS_HINT,
      doc: 'The number of sources. With null, the rank of the centred data.',
    }),
    contrast: param.choice({
      values: ['logcosh', 'exp', 'cube'],
      default: 'logcosh',
      doc: "What measures the distance from normal. 'exp' is least swayed by outliers.",
    }),
    maxIterations: param.integer({ default: 200, min: 1, doc: 'The most fixed-point steps.' }),
    tolerance: param.number({
      default: 1e-6,
      above: 0,
      doc: 'Stops when 1 − cos of the turn of every direction is below this.',
    }),
    rng: param.seed(),
  },
  async fit(model, { X, weights: given }, context) {
    const weights = asCounts(given);
    const n = totalWeight(X.nRows, weights);
    const most = componentCount('ICA', model.nComponents, X);
    // When no direction is dropped, the sources do not depend on the units of the columns.
    const standardize = model.nComponents === null || most === X.names.length;
    const axes = await leadingAxes(X, most, { center: true, standardize, weights }, context);
    const { means, scales, values } = axes;
    const rank = values.filter((value) => value ** 2 > NULL_SHARE * values[0] ** 2).length;
    checkComponents('ICA', model.nComponents ?? 1, rank, `the centred data has rank ${rank}`);
    const vectors = rowBlock(axes.vectors, 0, rank);
    const whitening: LinearMap = {
      names: X.names,
      means,
      projection: rescaled(vectors, (k, j) => Math.sqrt(n) / (values[k] * scales[j])),
      loadings: rescaled(vectors, (k, j) => (values[k] * scales[j]) / Math.sqrt(n)),
    };
    const blocks = await whiten(whitening, X, weights, context);
    const { rotation, ...convergence } = await findRotation(blocks, model, context);
    warnUnlessConverged('ICA', convergence, context);
    const mixing = multiply(rotation, whitening.loadings);
    const variances = Float64Array.from(rowsOf(mixing), (row) => dot(row, row));
    const order = ascendingOrder(variances).reverse();
    const loadings = takeMatrixRows(mixing, order);
    const projection = multiply(takeMatrixRows(rotation, order), whitening.projection);
    fixSigns(loadings, projection);
    const total = dot(scales, scales, axes.squaredNorms) / n;
    const fitted: LinearMap = { ...whitening, projection, loadings };
    return { fitted, report: { ...convergence, ...explained(variances.sort().reverse(), total) } };
  },
});
/** An instance of {@link ICA}. */
export type ICA = InstanceType<typeof ICA>;
