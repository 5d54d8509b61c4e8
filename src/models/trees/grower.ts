import type { FitContext } from '../../core/context.js';
import type { Random } from '../../support/random.js';
import { BestSplitter } from './best-splitter.js';
import { ClassScorer } from './class-scorer.js';
import { MeanScorer } from './mean-scorer.js';
import { featuresPerSplit, type GrowthOptions } from './options.js';
import { type GrownTree, prune } from './prune.js';
import { RandomSplitter } from './random-splitter.js';
import { RowBlock } from './row-block.js';
import { NO_GAIN, type Scorer, TIE_SHARE } from './scorer.js';
import { Split, type Splitter, type Workspace } from './splitter.js';
import type { RowData, TrainingSet } from './training-set.js';
import { TreeBuilder } from './tree-builder.js';

/** Rows to look at between pauses: a few milliseconds of work. */
const ROWS_PER_SLICE = 200_000;
/** What a look at a feature costs besides its rows, in rows. */
const STEP_ROWS = 10;

function scorerFor(set: TrainingSet, options: GrowthOptions, maxGroups: number): Scorer {
  const { criterion, minSamplesLeaf } = options;
  if (set.nClasses === 0 || (set.nClasses === 2 && criterion === 'gini')) {
    return new MeanScorer(set, minSamplesLeaf, maxGroups);
  }
  return new ClassScorer(set, minSamplesLeaf, criterion === 'entropy');
}

/**
 * Grows trees on one training set, one at a time, depth first and left first. Its state is in its
 * fields rather than on the call stack, so it can pause between any two features of a node.
 */
export class Grower {
  readonly #options: GrowthOptions;
  readonly #work: Workspace;
  readonly #splitter: Splitter;
  readonly #maxFeatures: number;
  readonly #rightRows: Int32Array;
  /** The features, those that the open node has drawn coming first. */
  readonly #features: Int32Array;
  /** By feature: the end of the last node in which it was constant, as it is in all nodes below. */
  readonly #constantUntil: Int32Array;
  /** Three numbers for each node still to open: its number, depth and end. */
  #pending: number[] = [];
  readonly #builder: TreeBuilder;
  readonly #gains: Float64Array;
  readonly #block: RowBlock;
  /** The end of the node that the block holds. */
  #blockEnd = 0;
  /** The training set, with the weights of the tree in hand. */
  #whole: RowData;
  #rootWeight = NaN;
  /** The open node, or −1. */
  #node = -1;
  #depth = 0;
  #start = 0;
  #end = 0;
  #nDrawn = 0;
  #hasVaried = false;

  constructor(set: TrainingSet, options: GrowthOptions) {
    const { rankValues, nLevels, targets } = set;
    const maxGroups = nLevels.reduce((most, count) => Math.max(most, count), 0) + 1;
    const rows = new Int32Array(targets.length);
    const scorer = scorerFor(set, options, maxGroups);
    this.#options = options;
    this.#work = { rows, data: set, nLevels, maxGroups, scorer, best: new Split(rows.length) };
    this.#splitter = rankValues
      ? new BestSplitter(rankValues, this.#work)
      : new RandomSplitter(this.#work);
    this.#maxFeatures = featuresPerSplit(options.maxFeatures, nLevels.length);
    this.#rightRows = new Int32Array(rows.length);
    this.#features = new Int32Array(nLevels.length);
    this.#constantUntil = new Int32Array(nLevels.length);
    this.#builder = new TreeBuilder(scorer.values.length);
    this.#gains = new Float64Array(rows.length);
    this.#block = new RowBlock(set, this.#maxFeatures);
    this.#whole = set;
  }

  /** Grows and prunes a tree on the rows that have weight in `rowWeights`. */
  async grow(rowWeights: Float64Array, random: Random, context: FitContext): Promise<GrownTree> {
    this.#reset(rowWeights);
    while (this.#advance(random)) {
      await context.pause();
    }
    const tree = this.#builder.build();
    const grown = { tree, gains: this.#gains.slice(0, tree.tests.length) };
    return this.#options.ccpAlpha > 0 ? prune(grown, this.#options.ccpAlpha) : grown;
  }

  #reset(rowWeights: Float64Array): void {
    const { rows } = this.#work;
    let size = 0;
    for (let row = 0; row < rowWeights.length; row++) {
      rows[size] = row;
      size += +(rowWeights[row] > 0);
    }
    for (let j = 0; j < this.#features.length; j++) {
      this.#features[j] = j;
      this.#constantUntil[j] = 0;
    }
    this.#whole = {
      columns: this.#whole.columns,
      targets: this.#whole.targets,
      weights: rowWeights,
    };
    this.#blockEnd = 0;
    this.#pending = [0, 0, size];
    this.#node = -1;
    this.#start = 0;
  }

  /** Does one slice of work. Gives false once the tree is complete. */
  #advance(random: Random): boolean {
    for (let done = 0; done < ROWS_PER_SLICE; done += this.#work.scorer.size + STEP_ROWS) {
      if (this.#node >= 0) {
        this.#search(random);
      } else if (this.#pending.length > 0) {
        this.#open();
      } else {
        return false;
      }
    }
    return true;
  }

  #open(): void {
    const { rows, scorer } = this.#work;
    const { maxDepth, minSamplesLeaf, minSamplesSplit } = this.#options;
    this.#end = this.#pending.pop() as number;
    this.#depth = this.#pending.pop() as number;
    this.#node = this.#pending.pop() as number;
    this.#nDrawn = 0;
    this.#hasVaried = false;
    if (this.#start >= this.#blockEnd) {
      this.#work.data = this.#whole;
    }
    scorer.open(rows, this.#start, this.#end, this.#work.data);
    this.#builder.setWeight(this.#node, scorer.weight);
    if (this.#node === 0) {
      this.#rootWeight = scorer.weight;
    }
    const isSmall = scorer.size < minSamplesSplit || scorer.size < 2 * minSamplesLeaf;
    if (scorer.isPure || isSmall || this.#depth >= maxDepth) {
      this.#closeAsLeaf();
    } else if (this.#start >= this.#blockEnd && this.#block.suits(scorer.size)) {
      this.#block.load(this.#whole, rows, this.#start, scorer.size);
      this.#work.data = this.#block;
      this.#blockEnd = this.#end;
    }
  }

  /** Tries one more feature. Constant ones count as drawn, but the search goes on until one varies. */
  #search(random: Random): void {
    const features = this.#features;
    const pick = this.#nDrawn + random.integer(features.length - this.#nDrawn);
    if (pick < features.length) {
      const feature = features[pick];
      features[pick] = features[this.#nDrawn];
      features[this.#nDrawn++] = feature;
      this.#try(feature, random);
    }
    const { bar, impurity } = this.#work.scorer;
    const hasEnough = this.#nDrawn >= this.#maxFeatures && this.#hasVaried;
    if (hasEnough || this.#nDrawn === features.length || bar > impurity) {
      this.#close();
    }
  }

  #try(feature: number, random: Random): void {
    if (this.#start < this.#constantUntil[feature]) {
      return;
    }
    if (this.#splitter.tryFeature(feature, this.#start, random)) {
      this.#hasVaried = true;
    } else {
      this.#constantUntil[feature] = this.#end;
    }
  }

  #close(): void {
    const { gain } = this.#work.scorer;
    const decrease = gain / this.#rootWeight;
    if (gain === NO_GAIN || decrease * (1 + TIE_SHARE) < this.#options.minImpurityDecrease) {
      this.#closeAsLeaf();
      return;
    }
    this.#splitter.settle(this.#start);
    const left = this.#writeSplit();
    const middle = this.#partition();
    this.#gains[left >> 1] = decrease;
    this.#pending.push(left + 1, this.#depth + 1, this.#end, left, this.#depth + 1, middle);
    this.#node = -1;
  }

  #closeAsLeaf(): void {
    this.#builder.setLeaf(this.#node, this.#work.scorer.values);
    this.#start = this.#end;
    this.#node = -1;
  }

  #writeSplit(): number {
    const { best, nLevels } = this.#work;
    if (nLevels[best.feature] > 0) {
      return this.#writeLevelSplit();
    }
    const missingLeft = best.missingLeft ?? this.#isLeftHeavier();
    return this.#builder.splitAt(this.#node, best.feature, best.threshold, missingLeft);
  }

  #writeLevelSplit(): number {
    const { best, rows, scorer } = this.#work;
    const codes = [new Set<number>(), new Set<number>()];
    let missingLeft: boolean | undefined;
    for (let i = 0; i < scorer.size; i++) {
      const code = this.#splitter.valueAt(best.feature, rows[this.#start + i]);
      if (Number.isNaN(code)) {
        missingLeft = best.goesLeft[i] === 1;
      } else {
        codes[best.goesLeft[i]].add(code | 0);
      }
    }
    missingLeft ??= this.#isLeftHeavier();
    const opposite = codes[missingLeft ? 0 : 1];
    return this.#builder.splitOnLevels(this.#node, best.feature, opposite, missingLeft);
  }

  #isLeftHeavier(): boolean {
    const { leftWeight, weight } = this.#work.scorer;
    return 2 * leftWeight >= weight;
  }

  /** Rows stay ascending, so that reads of a column go forward through memory. */
  #partition(): number {
    const { rows, best } = this.#work;
    const { goesLeft } = best;
    const rightRows = this.#rightRows;
    const start = this.#start;
    const end = this.#end;
    let middle = start;
    for (let i = start; i < end; i++) {
      const row = rows[i];
      rows[middle] = row;
      rightRows[i - middle] = row;
      middle += goesLeft[i - start];
    }
    for (let i = middle; i < end; i++) {
      rows[i] = rightRows[i - middle];
    }
    return middle;
  }
}
