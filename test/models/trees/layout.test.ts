import { categorical, table } from 'mlts';
import { describe, expect, it } from 'vitest';
import { featureCells, featuresOf } from '../../../src/models/shared/trees/features.js';
import { addTree, sumTrees } from '../../../src/models/shared/trees/predict.js';
import { prune } from '../../../src/models/shared/trees/prune.js';
import { TreeView } from '../../../src/models/shared/trees/tree-view.js';
import { TreeBuilder } from '../../../src/models/shared/trees/tree-builder.js';
import { nodeValues } from '../../../src/models/shared/trees/tree.js';
import { Random } from '../../../src/support/random.js';

function smallTree() {
  const builder = new TreeBuilder(1);
  const left = builder.splitAt(0, 0, 0.5, true);
  const inner = builder.splitOnLevels(left + 1, 1, [1, 31, 40], false);
  builder.setLeaf(inner + 1, [30]);
  builder.setLeaf(left, [10]);
  builder.setLeaf(inner, [20]);
  [4, 2, 2, 1, 1].forEach((weight, node) => builder.setWeight(node, weight));
  return builder.build();
}

function expected(x, level) {
  if (!(x > 0.5)) {
    return 10;
  }
  return [1, 31, 40].includes(level) ? 20 : 30;
}

function sample(n, nLevels = 100) {
  const random = new Random(n);
  const orMissing = (value) => (random.uniform() < 0.1 ? null : value);
  const x = Array.from({ length: n }, () => orMissing(random.integer(4) / 2));
  const level = Array.from({ length: n }, () => orMissing(random.integer(nLevels)));
  const levels = Array.from({ length: 100 }, (_, k) => k);
  const X = table({ x, level: categorical(level, { levels }) });
  return { X, features: featuresOf(X), y: x.map((value, i) => expected(value, level[i])) };
}

describe('the flat tree', () => {
  it.each([1, 3, 50, 9000])('routes %i rows by thresholds, level sets and missingness', (n) => {
    const { X, features, y } = sample(n);
    expect(Array.from(sumTrees({ features, trees: [smallTree()] }, X, 1))).toEqual(y);
  });

  it.each([2, 41, 62, 63, 64, 65])('routes rows whose codes are below %i', (nLevels) => {
    const { X, features, y } = sample(1500, nLevels);
    expect(Array.from(sumTrees({ features, trees: [smallTree()] }, X, 1))).toEqual(y);
  });

  it.each([true, false])('orders extreme numbers alike for few and many rows (%s)', (isLeft) => {
    const values = [-Infinity, -1e308, -5e-324, -0, 0, 5e-324, 1, 1 + 2 ** -52, Infinity, NaN];
    const column = Float64Array.from({ length: 50 }, (_, row) => values[row % values.length]);
    for (const threshold of values.slice(0, -1)) {
      const builder = new TreeBuilder(1);
      const left = builder.splitAt(0, 0, threshold, isLeft);
      builder.setLeaf(left, [1]);
      builder.setLeaf(left + 1, [2]);
      const tree = builder.build();
      for (const n of [10, 50]) {
        const sums = new Float64Array(n);
        addTree(tree, [column], { sums, stride: 1, offset: 0 }, n);
        const sides = column.map((x) => ((Number.isNaN(x) ? isLeft : x <= threshold) ? 1 : 2));
        expect(sums).toEqual(sides.slice(0, n));
      }
    }
  });

  it('adds to more listed rows than the kernel holds at a time', () => {
    const { X, features, y } = sample(400);
    const stride = 20_000;
    const rows = Int32Array.from({ length: 200 }, (_, i) => 2 * i);
    const sums = new Float64Array(400 * stride);
    addTree(smallTree(), featureCells(X, features), { sums, stride, offset: 3 }, rows);
    expect(y.map((_, row) => sums[row * stride + 3])).toEqual(y.map((v, row) => (row % 2 ? 0 : v)));
  });

  it('adds to the listed rows only', () => {
    const { X, features, y } = sample(4);
    const totals = { sums: new Float64Array(8), stride: 2, offset: 1 };
    addTree(smallTree(), featureCells(X, features), totals, Int32Array.of(1, 3));
    expect(Array.from(totals.sums)).toEqual([0, 0, 0, y[1], 0, 0, 0, y[3]]);
  });

  it('walks only new trees when it has a memo, and starts again for other trees', () => {
    const { X, features, y } = sample(20);
    const [first, second] = [smallTree(), smallTree()];
    const memo = {};
    const sum = (...trees) => Array.from(sumTrees({ features, trees }, X, 1, memo));
    sum(first);
    first.values.fill(0);
    expect(sum(first, second)).toEqual(y.map((value) => 2 * value));
    expect(sum(second)).toEqual(y);
  });

  it('prunes, predicts with and prints a chain too deep for the call stack', () => {
    const depth = 20_000;
    const builder = new TreeBuilder(1);
    for (let split = 0; split < depth; split++) {
      builder.setWeight(2 * split, depth + 1 - split);
      const left = builder.splitAt(2 * split, 0, split, false);
      builder.setWeight(left, 1);
      builder.setLeaf(left, [split]);
    }
    builder.setWeight(2 * depth, 1);
    builder.setLeaf(2 * depth, [depth]);
    const gains = new Float64Array(depth).fill(1, 0, depth - 1);
    const { tree } = prune({ tree: builder.build(), gains }, 0.5);
    const X = table({ x: [7, depth] });
    const features = featuresOf(X);
    expect(Array.from(sumTrees({ features, trees: [tree] }, X, 1))).toEqual([7, depth - 0.5]);
    const printed = new TreeView(tree, features).toString({ maxDepth: Infinity });
    expect(printed.split('\n')).toHaveLength(2 * depth - 1);
  });

  it('gives inner nodes the weighted mean of their leaves', () => {
    expect(Array.from(nodeValues(smallTree()))).toEqual([17.5, 10, 25, 20, 30]);
  });
});
