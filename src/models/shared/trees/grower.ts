import type { FitContext } from '../../../core/context.js';
import { type Instance, instantiator, withRoom } from '../../../numerics/wasm/instances.js';
import {
  TREE_KERNEL_BINARY,
  type TreeKernels,
} from '../../../numerics/generated/tree-kernel-binary.js';
import type { Random } from '../../../support/random.js';
import { JournalReader } from './journal.js';
import { featuresPerSplit, type GrowthOptions } from './options.js';
import { type GrownTree, prune } from './prune.js';
import type { TrainingSet } from './training-set.js';

const newKernels = instantiator<TreeKernels>(TREE_KERNEL_BINARY);

/** A memory never shrinks, so a larger one is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 25;

let idleKernels: Instance<TreeKernels> | undefined;

function asInteger(count: number): number {
  return Math.min(count, 2 ** 31 - 1);
}

/** Whether the kernel holds a column as numbers, rather than as ranks or level codes. */
function holdsNumbers({ rankValues, nLevels }: TrainingSet, feature: number): boolean {
  return !rankValues && nLevels[feature] === 0;
}

/** Kernels of their own for a training set, with room for it. */
function plannedKernels(set: TrainingSet, options: GrowthOptions): Instance<TreeKernels> {
  const { nLevels, nClasses, targets } = set;
  const kernels = idleKernels ?? newKernels();
  idleKernels = undefined;
  kernels.setTreeOptions(
    Number(!set.rankValues),
    Number(options.criterion === 'entropy'),
    Math.min(featuresPerSplit(options.maxFeatures, nLevels.length), nLevels.length),
    asInteger(options.maxDepth),
    asInteger(options.minSamplesLeaf),
    asInteger(options.minSamplesSplit),
    options.minImpurityDecrease,
  );
  const maxGroups = nLevels.reduce((most, count) => Math.max(most, count), 0) + 1;
  const rowBytes = nLevels.reduce((bytes, _, j) => bytes + (holdsNumbers(set, j) ? 8 : 4), 0);
  const bytes = kernels.planTrees(targets.length, nLevels.length, nClasses, maxGroups, rowBytes);
  return withRoom(kernels, bytes);
}

function writeCodes(column: ArrayLike<number>, missingKey: number, keys: Int32Array): void {
  for (let row = 0; row < keys.length; row++) {
    keys[row] = column[row] >= 0 ? column[row] : missingKey;
  }
}

/** Grows trees on one training set, one at a time, with the kernels of kernels/trees.ts. */
export class Grower {
  /** Room for the row weights of the next tree, which saves `grow` a copy. */
  readonly weights: Float64Array;
  readonly #set: TrainingSet;
  readonly #ccpAlpha: number;
  readonly #kernels: Instance<TreeKernels>;
  readonly #draws: Float64Array;
  readonly #journal: Float64Array;
  readonly #reader: JournalReader;
  #nLoaded = 0;

  constructor(set: TrainingSet, options: GrowthOptions) {
    const kernels = plannedKernels(set, options);
    this.#set = set;
    this.#ccpAlpha = options.ccpAlpha;
    this.#kernels = kernels;
    this.weights = this.#numbersAt(kernels.treeWeights(), set.targets.length);
    this.#draws = this.#numbersAt(kernels.treeDraws(), kernels.treeDrawCount());
    this.#journal = this.#numbersAt(kernels.treeJournal());
    this.#reader = new JournalReader(set);
    this.#numbersAt(kernels.treeTargets()).set(set.targets);
  }

  /** Grows and prunes a tree on the rows that have weight in `rowWeights`. */
  async grow(rowWeights: Float64Array, random: Random, context: FitContext): Promise<GrownTree> {
    const kernels = this.#kernels;
    while (this.#nLoaded < this.#set.columns.length) {
      this.#load(this.#nLoaded++);
      await context.pause();
    }
    this.weights.set(rowWeights);
    kernels.plantTree();
    while (this.#advance(random)) {
      await context.pause();
    }
    const grown = this.#reader.build();
    return this.#ccpAlpha > 0 ? prune(grown, this.#ccpAlpha) : grown;
  }

  /** Offers its memory for reuse, as fresh memory can cost a quarter of a fit. It must be the last call. */
  release(): void {
    if (this.#kernels.memory.buffer.byteLength <= MAX_IDLE_BYTES) {
      idleKernels = this.#kernels;
    }
  }

  /** Addresses come back signed. With no `length`, the array runs to the end of the memory. */
  #numbersAt(address: number, length?: number): Float64Array {
    return new Float64Array(this.#kernels.memory.buffer, address >>> 0, length);
  }

  #load(feature: number): void {
    const { columns, nLevels, rankValues } = this.#set;
    const column = columns[feature];
    const missingKey = rankValues ? rankValues[feature].length - 1 : nLevels[feature];
    const address = this.#kernels.treeColumn(feature, missingKey, Number(nLevels[feature] > 0));
    if (holdsNumbers(this.#set, feature)) {
      this.#numbersAt(address).set(column);
      return;
    }
    const keys = new Int32Array(this.#kernels.memory.buffer, address >>> 0, column.length);
    if (rankValues) {
      keys.set(column);
    } else {
      writeCodes(column, missingKey, keys);
    }
  }

  /** Does one slice of work. Gives false once the tree is complete. */
  #advance(random: Random): boolean {
    const kernels = this.#kernels;
    const draws = this.#draws;
    for (let i = kernels.renewTreeDraws(); i < draws.length; i++) {
      draws[i] = random.uniform();
    }
    this.#reader.read(this.#journal, kernels.growTree());
    return !kernels.isTreeComplete();
  }
}
