import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import type { Table } from '../../data/tables/table.js';
import { layoutOf } from '../../data/typing/conform.js';
import { Random } from '../../support/random.js';
import { cellBlocks, featureCells } from '../shared/trees/features.js';
import { addTrees } from '../shared/trees/predict.js';
import type { Tree } from '../shared/trees/tree.js';
import {
  CONTAMINATION_PARAM,
  DETECTOR,
  DETECTOR_DOC,
  detectorFit,
  detectorOperations,
  detectorTags,
} from '../shared/detector.js';
import { expectedDepth, IsolationGrower } from './isolation-trees.js';

/** How many times a row goes down a tree between two pauses. */
const BLOCK_WALKS = 200_000;

interface IsolationForest {
  /** A leaf's value is its depth, plus the depth that its rows would still need. */
  readonly trees: readonly Tree[];
  /** The expected value of a leaf. */
  readonly usualDepth: number;
}

/** Floyd's sampling, whose cost does not grow with `n`. */
function sampleRows(n: number, count: number, random: Random): number[] {
  const rows = new Set<number>();
  for (let last = n - count; last < n; last++) {
    const row = random.integer(last + 1);
    rows.add(rows.has(row) ? last : row);
  }
  return [...rows];
}

function scoresFrom(sums: Float64Array, { trees, usualDepth }: IsolationForest): Float64Array {
  return sums.map((total) => (usualDepth > 0 ? 2 ** (-total / trees.length / usualDepth) : 0.5));
}

function isolationScores(forest: IsolationForest, X: Table): Float64Array {
  const sums = new Float64Array(X.nRows);
  addTrees(forest.trees, 0, featureCells(X, layoutOf(X)), sums, 1);
  return scoresFrom(sums, forest);
}

/** Scores a row by how few random cuts isolate it. */
export const IForestDetector = defineModel({
  ...DETECTOR,
  name: 'IForestDetector',
  doc:
    'Detects outliers with an isolation forest, as the rows that few random cuts part from the ' +
    'rest. The score lies between 0 and 1, and is about 0.5 or less for normal rows. The scales ' +
    `of the features do not matter. ${DETECTOR_DOC}`,
  tags: detectorTags('tree', 'ensemble', 'isolation forest'),
  params: {
    nTrees: param.integer({ doc: 'How many trees to grow.', default: 100, min: 1 }),
    sampleSize: param.integer({
      doc: 'The most rows that a tree is grown on. Its depth is at most log₂ of that, rounded up.',
      default: 256,
      min: 2,
      tune: { lower: 32, upper: 1024, scale: 'log' },
    }),
    contamination: CONTAMINATION_PARAM,
    rng: param.seed(),
  },
  async fit(model, { X }, context) {
    const layout = layoutOf(X);
    const grower = new IsolationGrower(featureCells(X, layout), X.names.length);
    const size = Math.min(model.sampleSize, X.nRows);
    const trees: Tree[] = [];
    for (let t = 0; t < model.nTrees; t++) {
      const random = new Random(model.rng, 'tree', t);
      trees.push(grower.grow(sampleRows(X.nRows, size, random), random));
      await context.pause();
    }
    const sums = new Float64Array(X.nRows);
    for (const { cells, first, end } of cellBlocks(
      X,
      layout,
      Math.ceil(BLOCK_WALKS / trees.length),
    )) {
      addTrees(trees, 0, cells, sums.subarray(first, end), 1);
      await context.pause();
    }
    const forest: IsolationForest = { trees, usualDepth: expectedDepth(size) };
    return detectorFit(forest, scoresFrom(sums, forest), model);
  },
  ...detectorOperations(isolationScores),
});
/** An instance of {@link IForestDetector}. */
export type IForestDetector = InstanceType<typeof IForestDetector>;
