import type { FitContext } from '../../../core/context.js';
import { type Instance, instantiator, withRoom } from '../../../numerics/wasm/modules.js';
import {
  TREE_KERNEL_BINARY,
  type TreeKernels,
} from '../../../numerics/generated/tree-kernel-binary.js';
import { sum } from '../../../numerics/statistics/statistics.js';
import type { Random } from '../../../support/random.js';
import { JournalReader } from './journal.js';
import { featuresPerSplit, type GrowthOptions } from './options.js';
import { type GrownTree, prune } from './prune.js';
import type { SparseColumns } from './sparse-columns.js';
import type { DenseColumn, TrainingSet } from './training-set.js';

const newKernels = instantiator<TreeKernels>(TREE_KERNEL_BINARY);

/** A memory never shrinks, so a larger one is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 25;

let idleKernels: Instance<TreeKernels> | undefined;

function asInteger(count: number): number {
  return Math.min(count, 2 ** 31 - 1);
}

/** Whether the kernel holds a column as numbers, rather than as ranks or level codes. */
function holdsNumbers({ isRanked, nLevels }: TrainingSet, feature: number): boolean {
  return !isRanked && nLevels[feature] === 0;
}

/** Kernels of their own for a training set, with room for it. */
function plannedKernels(set: TrainingSet, options: GrowthOptions): Instance<TreeKernels> {
  const { nLevels, nClasses, targets } = set;
  const kernels = idleKernels ?? newKernels();
  idleKernels = undefined;
  kernels.setTreeOptions(
    Number(!set.isRanked),
    Number(options.criterion === 'entropy'),
    Math.min(featuresPerSplit(options.maxFeatures, nLevels.length), nLevels.length),
    asInteger(options.maxDepth),
    asInteger(options.minSamplesLeaf),
    asInteger(options.minSamplesSplit),
    options.minImpurityDecrease,
  );
  const maxGroups = nLevels.reduce((most, count) => Math.max(most, count), 0) + 1;
  const rowBytes = sum(set.dense.map(({ feature }) => (holdsNumbers(set, feature) ? 8 : 4)));
  const nEntries = set.sparse?.rows.length ?? 0;
  const bytes = kernels.planTrees(
    targets.length,
    nLevels.length,
    nClasses,
    maxGroups,
    rowBytes,
    nEntries,
  );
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
    if (set.sparse) {
      this.#loadSparse(set.sparse);
    }
  }

  /** Grows and prunes a tree on the rows that have weight in `rowWeights`. */
  async grow(rowWeights: Float64Array, random: Random, context: FitContext): Promise<GrownTree> {
    const kernels = this.#kernels;
    while (this.#nLoaded < this.#set.dense.length) {
      this.#load(this.#set.dense[this.#nLoaded++]);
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

  #integersAt(address: number, length: number): Int32Array {
    return new Int32Array(this.#kernels.memory.buffer, address >>> 0, length);
  }

  /** Declares all columns as sparse. The dense ones are declared anew as they are loaded. */
  #loadSparse({ starts, rows, cells, ranks }: SparseColumns): void {
    const kernels = this.#kernels;
    for (let j = 0; j < starts.length - 1; j++) {
      const missingKey = ranks ? ranks.starts[j + 1] - ranks.starts[j] - 1 : 0;
      kernels.treeSparseColumn(j, missingKey, starts[j], starts[j + 1]);
    }
    this.#integersAt(kernels.treeEntryRows(), rows.length).set(rows);
    const address = kernels.treeEntryCells();
    (ranks ? this.#integersAt(address, cells.length) : this.#numbersAt(address)).set(cells);
  }

  #load({ feature, cells: column, rankValues }: DenseColumn): void {
    const { nLevels } = this.#set;
    const missingKey = rankValues ? rankValues.length - 1 : nLevels[feature];
    const address = this.#kernels.treeColumn(feature, missingKey, Number(nLevels[feature] > 0));
    if (holdsNumbers(this.#set, feature)) {
      this.#numbersAt(address).set(column);
      return;
    }
    const keys = this.#integersAt(address, column.length);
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
