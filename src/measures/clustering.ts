import { MLTS } from '../core/packages.js';
import { type Categorical, levelCounts } from '../data/columns/categorical.js';
import { featureMatrix } from '../data/tables/matrix.js';
import type { Table } from '../data/tables/table.js';
import { rowBlock, rowOf } from '../numerics/arrays/matrix.js';
import { withWorkspaceSync } from '../numerics/wasm/workspace.js';
import { Finite, Infinite } from '../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../scitypes/scitype.js';
import { MltsError } from '../support/errors.js';
import { warn } from '../support/logger.js';
import { defineMeasure } from './definition/define-measure.js';

const OF_CLUSTERS = {
  package: MLTS,
  orientation: 'score',
  predictionKind: 'any',
  takesClusters: true,
  supportsWeights: false,
} as const;

const BLOCK_ROWS = 32;

function pairsWithin(sizes: Iterable<number>): number {
  return Array.from(sizes).reduce((total, size) => total + (size * (size - 1)) / 2, 0);
}

function adjustedRandIndex(a: Categorical, b: Categorical): number {
  const cells = new Map<number, number>();
  a.codes.forEach((code, row) => {
    const cell = code * b.levels.length + b.codes[row];
    cells.set(cell, (cells.get(cell) ?? 0) + 1);
  });
  const inBoth = pairsWithin(cells.values());
  const inA = pairsWithin(levelCounts(a));
  const inB = pairsWithin(levelCounts(b));
  if (inA === inBoth && inB === inBoth) {
    return a.length > 0 ? 1 : NaN;
  }
  const byChance = (inA * inB) / pairsWithin([a.length]);
  return (inBoth - byChance) / ((inA + inB) / 2 - byChance);
}

/** The agreement of two partitions, whatever their labels: 1 if they are equal, near 0 by chance. */
export const adjustedRand = defineMeasure({
  ...OF_CLUSTERS,
  name: 'adjustedRand',
  doc: 'The agreement of clusters with classes, whatever their labels, corrected for chance.',
  keywords: ['clustering', 'ari', 'adjusted rand index', 'adjusted_rand_score'],
  target: vectorOf(Finite),
  compute: (yhat, y) => adjustedRandIndex(yhat as Categorical, y),
});

function silhouetteOf(
  squares: Float64Array,
  codes: Int32Array,
  sizes: Float64Array,
  own: number,
): number {
  const totals = new Float64Array(sizes.length);
  for (let j = 0; j < squares.length; j++) {
    totals[codes[j]] += Math.sqrt(squares[j]);
  }
  const within = totals[own] / (sizes[own] - 1);
  const between = totals.reduce(
    (least, total, c) => (c === own || sizes[c] === 0 ? least : Math.min(least, total / sizes[c])),
    Infinity,
  );
  return sizes[own] === 1 || within === between
    ? 0
    : (between - within) / Math.max(within, between);
}

function silhouettes(labels: Categorical, X: Table): Float64Array {
  const { codes, length: n } = labels;
  const sizes = levelCounts(labels);
  const features = featureMatrix(X);
  if (!features.data.every(Number.isFinite)) {
    const message = 'silhouette: a feature is infinite. Replace it, or drop its row.';
    throw new MltsError('NON_FINITE_VALUES', message);
  }
  const values = new Float64Array(n);
  if (sizes.includes(n)) {
    warn('silhouette: all rows are in one cluster, which scores 0.');
    return values;
  }
  return withWorkspaceSync(features.data.length + BLOCK_ROWS * n, (workspace) => {
    const points = workspace.copyMatrix(features);
    const squares = workspace.matrix(BLOCK_ROWS, n);
    for (let start = 0; start < n; start += BLOCK_ROWS) {
      const block = rowBlock(points, start, BLOCK_ROWS);
      workspace.squaredDistances(block, points, rowBlock(squares, 0, block.rows));
      for (let i = 0; i < block.rows; i++) {
        values[start + i] = silhouetteOf(rowOf(squares, i), codes, sizes, codes[start + i]);
      }
    }
    return values;
  });
}

/** How well clusters stand apart, from −1 to 1. Its second argument is the table of features. */
export const silhouette = defineMeasure({
  ...OF_CLUSTERS,
  name: 'silhouette',
  doc: 'How much nearer rows are to their own cluster than to the next. The truth is the features.',
  keywords: ['clustering', 'silhouette_score'],
  target: tableOf(Infinite),
  perObservation: (yhat, X) => silhouettes(yhat as unknown as Categorical, X),
});
