import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { rowBlock } from '../../numerics/arrays/matrix.js';
import { sum, sumOfSquares } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { sourceOf } from '../shared/linear-fit.js';
import {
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

/** The fewest leading variances that add up to `wanted`, give or take rounding; else all. */
function countReaching(variances: Float64Array, wanted: number): number {
  let total = 0;
  for (let count = 1; count < variances.length; count++) {
    total += variances[count - 1];
    if (total >= wanted * (1 - NULL_SHARE)) {
      return count;
    }
  }
  return variances.length;
}

/** Principal component analysis. */
export const PCA = defineModel({
  ...LINEAR_REDUCTION,
  name: 'PCA',
  doc:
    'Principal component analysis: projects rows on the directions of greatest variance. It ' +
    'centres columns but does not scale them, and keeps sparse tables sparse. Variances below ' +
    '1e-13 of the largest are not resolved, so standardise columns of very different scales.',
  tags: [REDUCTION_TAG, 'principal components', 'sparse'],
  params: {
    nComponents: param.integer({
      default: null,
      min: 1,
      tune: COMPONENTS_HINT,
      doc: 'The most components to keep. With null, as many as there are rows or columns.',
    }),
    varianceRatio: param.number({
      default: null,
      above: 0,
      max: 1,
      doc: 'Keeps only the fewest components that explain this share of the variance.',
    }),
    whiten: param.boolean({ default: false, doc: 'Whether to scale each output to variance 1.' }),
  },
  async fit({ nComponents, varianceRatio, whiten }, { X, weights: given }, context) {
    const weights = asCounts(given);
    const most = componentCount('PCA', nComponents, X);
    const axes = await leadingAxes(X, most, { center: true, weights }, context);
    const degrees = Math.max(1, totalWeight(X.nRows, weights) - 1);
    const total = sum(axes.squaredNorms) / degrees;
    const all = axes.values.map((value) => value ** 2 / degrees);
    const count = varianceRatio === null ? most : countReaching(all, varianceRatio * total);
    const variances = all.slice(0, count);
    const spreads = variances.map((value) => (value > NULL_SHARE * all[0] ? Math.sqrt(value) : 0));
    if (whiten && spreads.includes(0)) {
      context.warn(
        `PCA cannot whiten x${spreads.indexOf(0) + 1} and later components, whose variance is ` +
          `next to none, so they are 0. Lower nComponents, or standardise the columns.`,
      );
    }
    const vectors = rowBlock(axes.vectors, 0, count);
    const fitted: LinearMap = {
      names: X.names,
      means: axes.means,
      projection: rescaled(vectors, (k) => (whiten ? spreads[k] && 1 / spreads[k] : 1)),
      loadings: rescaled(vectors, (k) => (whiten ? spreads[k] : 1)),
    };
    return { fitted, report: { nComponents: count, ...explained(variances, total) } };
  },
});
/** An instance of {@link PCA}. */
export type PCA = InstanceType<typeof PCA>;

/** Truncated singular value decomposition, for sparse tables above all. */
export const TSVDTransformer = defineModel({
  ...LINEAR_REDUCTION,
  name: 'TSVDTransformer',
  doc:
    'Projects rows on the leading singular vectors of the data, without centring it. Sparse ' +
    'tables stay sparse; on word counts this is latent semantic analysis.',
  tags: [REDUCTION_TAG, 'svd', 'sparse', 'latent semantic analysis'],
  params: {
    nComponents: param.integer({
      default: 2,
      min: 1,
      tune: COMPONENTS_HINT,
      doc: 'The number of components.',
    }),
  },
  async fit({ nComponents }, { X, weights: given }, context) {
    const weights = asCounts(given);
    const count = componentCount('TSVDTransformer', nComponents, X);
    const { means, values, vectors } = await leadingAxes(X, count, { weights }, context);
    const fitted: LinearMap = { names: X.names, means, projection: vectors, loadings: vectors };
    const output = project(fitted, X);
    const degrees = Math.max(1, totalWeight(X.nRows, weights) - 1);
    const variances = Float64Array.from(
      numericColumns(output),
      (x) => sumOfSquares(x, weights) / degrees,
    );
    const total = await withDesign(sourceOf(X), { center: true, weights }, (design) =>
      sum(design.squaredNorms(weights)),
    );
    const report = { singularValues: values, ...explained(variances, total / degrees) };
    return { fitted, report, trainingOutput: output };
  },
});
/** An instance of {@link TSVDTransformer}. */
export type TSVDTransformer = InstanceType<typeof TSVDTransformer>;
