import type { FitContext } from '../../core/context.js';
import { allRows } from '../../data/rows/rows.js';
import type { Random } from '../../support/random.js';
import { featuresPerSplit } from '../shared/trees/options.js';
import type { GrownTree } from '../shared/trees/prune.js';
import { TreeBuilder } from '../shared/trees/tree-builder.js';
import { leftOf } from '../shared/trees/tree.js';
import type { BinnedRows, Span } from './binned-rows.js';
import type { BinLayout } from './layout.js';
import { enforceDirections } from './monotone.js';
import type { BoostingOptions } from './options.js';
import { binningOf, type SparseBins } from './sparse-bins.js';
import { SparseEntries } from './sparse-entries.js';
import { type NodeSums, type SearchInput, type Split, SplitFinder } from './split-finder.js';

/** Work on about this many codes or bins passes between two pauses. */
const WORK_PER_PAUSE = 1e6;

/** What one tree is grown for. */
export interface TreeJob extends SearchInput {
  /** The tree's values are added to these. */
  readonly margins: Float64Array;
  /** The rows of the round come first in `order`, and this is their number. */
  readonly nSampled: number;
  readonly maxStep: number;
  readonly learningRate: number;
  /** The value of a leaf with these rows, where Newton's step is not it. */
  readonly leafValue: ((rows: Int32Array) => number) | undefined;
  readonly random: () => Random;
}

/** Its span holds the rows of the round; `others` holds the rest, whose margins move too. */
interface Node extends NodeSums, Span {
  readonly id: number;
  readonly depth: number;
  readonly others: Span;
  /** The number of its histogram. */
  slot: number;
}

/** The smaller child is finished first, so no more histograms than this are in use at once. */
export function histogramsNeeded(maxDepth: number, nRows: number): number {
  return 1 + Math.min(maxDepth, Math.ceil(Math.log2(nRows)) + 1);
}

function drawFrom(features: Int32Array, count: number, random: () => Random): Int32Array {
  if (count >= features.length) {
    return features;
  }
  const places = random().sample(features.length, count).sort();
  return places.map((place) => features[place]);
}

function sideOf({ start, end }: Span, middle: number, isLeft: boolean): Span {
  return isLeft ? { start, end: middle } : { start: middle, end };
}

/** Grows the trees of one fit, depth first. */
export class Grower {
  readonly #rows: BinnedRows;
  readonly #sparse: SparseEntries;
  readonly #options: BoostingOptions;
  readonly #weights: Float64Array | undefined;
  readonly #finder: SplitFinder;
  readonly #allFeatures: Int32Array;
  readonly #builder = new TreeBuilder(1);

  /** The room that it takes in a workspace. */
  static size(layout: BinLayout, sparse: SparseBins): number {
    return SplitFinder.size(layout, sparse.nFeatures) + SparseEntries.size(sparse);
  }

  constructor(
    rows: BinnedRows,
    sparse: SparseBins,
    weights: Float64Array | undefined,
    options: BoostingOptions,
  ) {
    this.#rows = rows;
    this.#weights = weights;
    this.#options = options;
    this.#sparse = new SparseEntries(rows, sparse);
    this.#finder = new SplitFinder(rows, this.#sparse, options);
    this.#allFeatures = allRows(sparse.nFeatures);
  }

  /** Grows a tree, and adds it to the job's margins. */
  async grow(job: TreeJob, context: FitContext): Promise<GrownTree> {
    const { featureFraction, maxFeatures } = this.#options;
    const { layout, histograms } = this.#rows;
    const perTree = Math.max(1, Math.round(featureFraction * this.#allFeatures.length));
    const features = drawFrom(this.#allFeatures, perTree, job.random);
    const perSplit = featuresPerSplit(maxFeatures, features.length);
    const builder = this.#builder;
    const gains: number[] = [];
    const leaves: Node[] = [];
    const pending = [this.#root(job)];
    let work = 0;
    for (let node = pending.pop(); node; node = pending.pop()) {
      const candidates = this.#isOpen(node) && drawFrom(features, perSplit, job.random);
      const split = candidates && this.#finder.find(node, histograms[node.slot], candidates);
      if (split) {
        gains.push(split.gain);
        const children = this.#divide(node, split, this.#record(builder, node, split), job);
        pending.push(...this.#withHistograms(children, job));
      } else {
        builder.setLeaf(node.id, [this.#leafValue(node, job)]);
        builder.setWeight(node.id, this.#weightOf(node));
        leaves.push(node);
      }
      work += (node.end - node.start) * layout.sizes.length + layout.nBins;
      work += node.entries.end - node.entries.start;
      if (work > WORK_PER_PAUSE) {
        work = 0;
        await context.pause();
      }
    }
    return { tree: this.#finish(builder, leaves, job), gains: new Float64Array(gains) };
  }

  #root(job: TreeJob): Node {
    const { nSampled, pairs, maxStep } = job;
    const rows = this.#rows;
    this.#finder.startTree(job);
    rows.sum({ start: 0, end: nSampled }, pairs, rows.histograms[0]);
    const [gradient, hessian] = rows.totalOf(rows.histograms[0]);
    return {
      id: 0,
      depth: 0,
      slot: 0,
      start: 0,
      end: nSampled,
      others: { start: nSampled, end: rows.nRows },
      entries: this.#sparse.startTree(nSampled),
      gradient,
      hessian,
      lower: -maxStep,
      upper: maxStep,
    };
  }

  #isOpen({ depth, start, end, hessian }: Node): boolean {
    return depth < this.#options.maxDepth && end - start > 1 && this.#finder.canSplit(hessian);
  }

  /** Writes the split into the tree, and gives its left child. */
  #record(builder: TreeBuilder, { id }: Node, split: Split): number {
    const { feature, bin, missingLeft } = split;
    const { cuts, levels } = split.place ?? binningOf(this.#sparse.bins, feature);
    if (cuts) {
      return builder.splitAt(id, feature, cuts[bin], missingLeft);
    }
    const { isLeft } = this.#finder;
    const set = (levels as Int32Array).filter((_, place) => isLeft[place] !== Number(missingLeft));
    return builder.splitOnLevels(id, feature, set, missingLeft);
  }

  /** Moves the node's rows that go left to the front of both its spans, and gives their ends. */
  #partition(node: Node, { feature, place }: Split): [number, number] {
    const rows = this.#rows;
    const { isLeft } = this.#finder;
    if (place) {
      return [rows.partition(node, place, isLeft), rows.partition(node.others, place, isLeft)];
    }
    this.#sparse.writeSides([node, node.others], feature, isLeft);
    return [rows.partitionBySides(node), rows.partitionBySides(node.others)];
  }

  /** Under a monotone constraint, all values on one side stay below all on the other. */
  #divide(node: Node, split: Split, leftId: number, { directions }: TreeJob): Node[] {
    const finder = this.#finder;
    const { feature, leftGradient, leftHessian } = split;
    const [middle, othersMiddle] = this.#partition(node, split);
    const hasGrandchildren = node.depth + 1 < this.#options.maxDepth;
    const entriesMiddle = hasGrandchildren
      ? this.#sparse.partition(node.entries, node, middle)
      : node.entries.start;
    const rightGradient = node.gradient - leftGradient;
    const rightHessian = node.hessian - leftHessian;
    const leftValue = finder.valueOf(leftGradient, leftHessian, node);
    const border = (leftValue + finder.valueOf(rightGradient, rightHessian, node)) / 2;
    const child = (isLeft: boolean, side: number): Node => ({
      id: isLeft ? leftId : leftId + 1,
      depth: node.depth + 1,
      slot: node.slot,
      start: isLeft ? node.start : middle,
      end: isLeft ? middle : node.end,
      others: sideOf(node.others, othersMiddle, isLeft),
      entries: sideOf(node.entries, entriesMiddle, isLeft),
      gradient: isLeft ? leftGradient : rightGradient,
      hessian: isLeft ? leftHessian : rightHessian,
      lower: side > 0 ? border : node.lower,
      upper: side < 0 ? border : node.upper,
    });
    return [child(true, -directions[feature]), child(false, directions[feature])];
  }

  /** Sums the smaller child, which it puts last. The larger is what that leaves of the parent. */
  #withHistograms([left, right]: Node[], { pairs }: TreeJob): Node[] {
    const isLeftSmaller = left.end - left.start < right.end - right.start;
    const smaller = isLeftSmaller ? left : right;
    const larger = isLeftSmaller ? right : left;
    smaller.slot++;
    if (this.#isOpen(left) || this.#isOpen(right)) {
      const { histograms, workspace } = this.#rows;
      this.#rows.sum(smaller, pairs, histograms[smaller.slot]);
      workspace.axpy(-1, histograms[smaller.slot], histograms[larger.slot]);
    }
    return [larger, smaller];
  }

  #leafValue(node: Node, { leafValue, learningRate }: TreeJob): number {
    const step =
      leafValue && node.end > node.start
        ? leafValue(this.#rows.order.subarray(node.start, node.end))
        : this.#finder.valueOf(node.gradient, node.hessian, node);
    return learningRate * step;
  }

  #weightOf({ start, end }: Span): number {
    const weights = this.#weights;
    if (!weights) {
      return end - start;
    }
    let total = 0;
    for (let i = start; i < end; i++) {
      total += weights[this.#rows.order[i]];
    }
    return total;
  }

  #finish(builder: TreeBuilder, leaves: readonly Node[], job: TreeJob): GrownTree['tree'] {
    const tree = builder.build();
    const { nodes, weights, values } = tree;
    for (let node = nodes.length - 1; node >= 0; node--) {
      if (nodes[node] >= 0) {
        weights[node] = weights[leftOf(nodes[node])] + weights[leftOf(nodes[node]) + 1];
      }
    }
    if (job.leafValue && this.#options.monotone) {
      enforceDirections(tree, job.directions);
    }
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      this.#rows.add(leaves[leaf], values[leaf], job.margins);
      this.#rows.add(leaves[leaf].others, values[leaf], job.margins);
    }
    return tree;
  }
}
