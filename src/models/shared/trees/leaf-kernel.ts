import { withPredictionArena, type PredictionArena } from '../../../numerics/wasm/prediction.js';
import { FLAG_BITS, MISSING_LEFT, type Tree } from './tree.js';
import { type Chunk, chunksOf, rowCount, type Walk } from './walk.js';

/** How many cells and sums are in the kernel's memory at a time. */
const CHUNK_NUMBERS = 2 ** 21;
const MIN_CHUNK_ROWS = 64;
/** The room that the kernel needs for a split, in numbers. */
const STEP_NUMBERS = 4;
const LINE_BYTES = 64;

/** The ways in which the trees read columns: their different tests, but for missing values. */
function testsOf({ trees, columns }: Walk): number[] {
  const isListed = new Uint8Array(columns.length << FLAG_BITS);
  const listed: number[] = [];
  for (const { tests } of trees) {
    for (let split = 0; split < tests.length; split++) {
      const test = tests[split] & ~MISSING_LEFT;
      if (!isListed[test]) {
        isListed[test] = 1;
        listed.push(test);
      }
    }
  }
  return listed;
}

/** The numbers that a copy of the tree and its steps take, with some to spare at either end. */
function roomFor({ nodes, tests, levelSets, values }: Tree): number {
  const integers = nodes.length + tests.length + levelSets.length;
  return values.length + (1 + STEP_NUMBERS) * tests.length + (integers >> 1) + LINE_BYTES / 4;
}

/** An arena with the arrays of kernels/leaves.ts, for `capacity` rows and one tree at a time. */
class LeafFinder {
  readonly #arena: PredictionArena;
  readonly #walk: Walk;
  readonly #tests: readonly number[];
  readonly #slots: number;
  readonly #rowBytes: number;
  readonly #column: Float64Array;
  readonly #totals: Float64Array;
  readonly #room: Float64Array;
  readonly #offsets: number;
  #hasWide = 0;

  constructor(arena: PredictionArena, walk: Walk, tests: number[], capacity: number, room: number) {
    this.#arena = arena;
    this.#walk = walk;
    this.#tests = tests;
    this.#slots = arena.scratch(2 * capacity * (1 + tests.length)).byteOffset;
    this.#rowBytes = 8 * (1 + tests.length);
    this.#column = arena.scratch(capacity);
    this.#totals = arena.scratch(capacity * walk.stride);
    this.#room = arena.scratch(room);
    this.#offsets = arena.integers(walk.columns.length << FLAG_BITS).byteOffset;
  }

  /** Adds all trees to the sums of some rows. */
  add(chunk: Chunk): void {
    const { trees, sums, stride } = this.#walk;
    this.#readCells(chunk);
    chunk.read(sums, stride, this.#totals);
    trees.forEach((tree, t) => {
      this.#room.set(tree.values);
      this.#arena.kernels.addLeaves(
        chunk.size,
        this.#slots,
        this.#rowBytes,
        tree.tests.length > 0 ? this.#layOut(tree) : 0,
        this.#hasWide,
        this.#room.byteOffset,
        tree.width,
        this.#totals.byteOffset + 8 * this.#walk.offsetOf(t),
        stride,
      );
    });
    chunk.write(sums, stride, this.#totals);
  }

  #readCells(chunk: Chunk): void {
    this.#hasWide = 0;
    this.#tests.forEach((test, k) => {
      chunk.read(this.#walk.columns[test >> FLAG_BITS], 1, this.#column);
      this.#hasWide |= this.#arena.kernels.encodeCells(
        chunk.size,
        this.#column.byteOffset,
        test,
        this.#slots,
        this.#rowBytes,
        8 * (1 + k),
        this.#offsets,
      );
    });
  }

  /** Copies the tree's splits in after its values, and gives the address of its first step. */
  #layOut({ nodes, tests, thresholds, levelSets, values }: Tree): number {
    const room = this.#room;
    const thresholdsAt = room.byteOffset + values.byteLength;
    const nodesAt = thresholdsAt + thresholds.byteLength;
    const testsAt = nodesAt + nodes.byteLength;
    const setsAt = testsAt + tests.byteLength;
    const stepsAt = Math.ceil((setsAt + levelSets.byteLength) / LINE_BYTES) * LINE_BYTES;
    const integers = new Int32Array(room.buffer, nodesAt);
    room.set(thresholds, values.length);
    integers.set(nodes);
    integers.set(tests, nodes.length);
    integers.set(levelSets, nodes.length + tests.length);
    const { kernels } = this.#arena;
    kernels.layOutSteps(
      tests.length,
      nodesAt,
      testsAt,
      thresholdsAt,
      setsAt,
      this.#offsets,
      stepsAt,
    );
    return stepsAt + 8 * STEP_NUMBERS * nodes[0];
  }
}

/**
 * Does a walk in the kernel. Each tree is laid out just before its rows go down it, which costs little
 * beside many rows, and keeps no second copy of a forest.
 */
export function walkInKernel(walk: Walk): void {
  const tests = testsOf(walk);
  const perRow = 2 * (1 + tests.length) + 1 + walk.stride;
  const fitting = Math.max(MIN_CHUNK_ROWS, Math.floor(CHUNK_NUMBERS / perRow));
  const capacity = Math.min(rowCount(walk), fitting);
  const room = walk.trees.reduce((most, tree) => Math.max(most, roomFor(tree)), 0);
  withPredictionArena(capacity * perRow + room + 2 * walk.columns.length, (arena) => {
    const finder = new LeafFinder(arena, walk, tests, capacity, room);
    for (const chunk of chunksOf(walk, capacity)) {
      finder.add(chunk);
    }
  });
}
