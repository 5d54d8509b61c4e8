import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { Random } from '../../support/random.js';
import { addTree } from '../shared/trees/predict.js';
import { TreeBuilder } from '../shared/trees/tree-builder.js';
import type { Tree } from '../shared/trees/tree.js';
import {
  CONTAMINATION_PARAM,
  DETECTOR,
  DETECTOR_DOC,
  detectorFit,
  detectorOperations,
  detectorTags,
} from '../shared/detector.js';

const EULER_GAMMA = 0.5772156649015329;

interface IsolationForest {
  /** A leaf's value is its depth, plus the depth that its rows would still need. */
  readonly trees: readonly Tree[];
  /** The expected value of a leaf. */
  readonly usualDepth: number;
}

interface Cut {
  readonly feature: number;
  readonly threshold: number;
}

/** The mean depth at which random cuts isolate one of `n` rows. */
function expectedDepth(n: number): number {
  return n <= 2 ? n - 1 : 2 * (Math.log(n - 1) + EULER_GAMMA - (n - 1) / n);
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

/** A uniform cut in a random column, of those that vary among `rows`. */
function randomCut(columns: Float64Array[], rows: number[], random: Random): Cut | undefined {
  const untried = allRows(columns.length);
  for (let left = columns.length; left > 0; left--) {
    const drawn = random.integer(left);
    const feature = untried[drawn];
    untried[drawn] = untried[left - 1];
    let low = Infinity;
    let high = -Infinity;
    for (const row of rows) {
      low = Math.min(low, columns[feature][row]);
      high = Math.max(high, columns[feature][row]);
    }
    if (low < high) {
      const share = random.uniform();
      const threshold = (1 - share) * low + share * high;
      return { feature, threshold: threshold >= low && threshold < high ? threshold : low };
    }
  }
  return undefined;
}

function growTree(columns: Float64Array[], sample: number[], random: Random): Tree {
  const builder = new TreeBuilder(1);
  const maxDepth = Math.ceil(Math.log2(sample.length));
  const grow = (node: number, rows: number[], depth: number): void => {
    builder.setWeight(node, rows.length);
    const cut = depth < maxDepth && rows.length > 1 && randomCut(columns, rows, random);
    if (!cut) {
      builder.setLeaf(node, [depth + expectedDepth(rows.length)]);
      return;
    }
    const left = builder.splitAt(node, cut.feature, cut.threshold, false);
    const sides: number[][] = [[], []];
    rows.forEach((row) => sides[Number(columns[cut.feature][row] > cut.threshold)].push(row));
    sides.forEach((side, k) => grow(left + k, side, depth + 1));
  };
  grow(0, sample, 0);
  return builder.build();
}

function scoresFrom(sums: Float64Array, { trees, usualDepth }: IsolationForest): Float64Array {
  return sums.map((total) => (usualDepth > 0 ? 2 ** (-total / trees.length / usualDepth) : 0.5));
}

function isolationScores(forest: IsolationForest, X: Table): Float64Array {
  const columns = numericColumns(X);
  const totals = { sums: new Float64Array(X.nRows), stride: 1, offset: 0 };
  forest.trees.forEach((tree) => addTree(tree, columns, totals, X.nRows));
  return scoresFrom(totals.sums, forest);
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
    const columns = numericColumns(X);
    const size = Math.min(model.sampleSize, X.nRows);
    const totals = { sums: new Float64Array(X.nRows), stride: 1, offset: 0 };
    const trees: Tree[] = [];
    for (let t = 0; t < model.nTrees; t++) {
      const random = new Random(model.rng, 'tree', t);
      trees.push(growTree(columns, sampleRows(X.nRows, size, random), random));
      addTree(trees[t], columns, totals, X.nRows);
      await context.pause();
    }
    const forest: IsolationForest = { trees, usualDepth: expectedDepth(size) };
    return detectorFit(forest, scoresFrom(totals.sums, forest), model);
  },
  ...detectorOperations(isolationScores),
});
/** An instance of {@link IForestDetector}. */
export type IForestDetector = InstanceType<typeof IForestDetector>;
