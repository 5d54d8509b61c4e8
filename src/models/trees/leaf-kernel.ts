import { withWorkspaceSync, type Workspace } from '../../numerics/workspace.js';
import { FLAG_BITS, type Tree } from './tree.js';

/** How many cells and sums are in the kernel's memory at a time. */
const CHUNK_NUMBERS = 2 ** 20;
const MIN_CHUNK_ROWS = 64;
/** The room that the kernel needs for a split, in numbers. */
const STEP_NUMBERS = 4;

/** Columns as trees read them. */
export type Columns = readonly Float64Array[];

/** Trees to walk, and where their leaves go: from `offsetOf(t)` on among a row's `stride` sums. */
export interface Walk {
  readonly trees: readonly Tree[];
  readonly columns: Columns;
  /** A list of rows, or the number of all rows. */
  readonly rows: Int32Array | number;
  readonly sums: Float64Array;
  readonly stride: number;
  offsetOf(t: number): number;
}

/** How many rows a walk takes. */
export function rowCount({ rows }: Walk): number {
  return typeof rows === 'number' ? rows : rows.length;
}

function testedColumns({ trees, columns }: Walk): number[] {
  const isTested = new Uint8Array(columns.length);
  const tested: number[] = [];
  for (const { tests } of trees) {
    for (let split = 0; split < tests.length && tested.length < columns.length; split++) {
      const feature = tests[split] >> FLAG_BITS;
      if (!isTested[feature]) {
        isTested[feature] = 1;
        tested.push(feature);
      }
    }
  }
  return tested;
}

/** The numbers that a copy of the tree and its steps take. */
function roomFor({ nodes, tests, levelSets, values }: Tree): number {
  const integers = nodes.length + tests.length + levelSets.length;
  return values.length + (1 + STEP_NUMBERS) * tests.length + Math.ceil(integers / 2);
}

/** Copies a tree into `room`, values first, and gives the root of its steps. */
function layOut(
  tree: Tree,
  room: Float64Array,
  offsets: Int32Array,
  { kernels }: Workspace,
): number {
  const { nodes, tests, thresholds, levelSets, values } = tree;
  const stepsAt = values.length + thresholds.length;
  const integersAt = room.byteOffset + 8 * (stepsAt + STEP_NUMBERS * tests.length);
  const integers = new Int32Array(room.buffer, integersAt);
  room.set(values);
  room.set(thresholds, values.length);
  integers.set(nodes);
  integers.set(tests, nodes.length);
  integers.set(levelSets, nodes.length + tests.length);
  return kernels.layOutSteps(
    tests.length,
    integersAt,
    integersAt + 4 * nodes.length,
    room.byteOffset + 8 * values.length,
    levelSets.length > 0 ? integersAt + 4 * (nodes.length + tests.length) : 0,
    offsets.byteOffset,
    room.byteOffset + 8 * stepsAt,
  );
}

/** Some of a walk's rows, which the kernel holds side by side. */
class Chunk {
  readonly size: number;
  readonly #first: number;
  readonly #rows: Int32Array | undefined;

  constructor(walk: Walk, first: number, capacity: number) {
    this.size = Math.min(capacity, rowCount(walk) - first);
    this.#first = first;
    this.#rows = typeof walk.rows === 'number' ? undefined : walk.rows.subarray(first);
  }

  /** Copies its rows, of `width` numbers each, from `all` to `own`. */
  read(all: Float64Array, width: number, own: Float64Array): void {
    const rows = this.#rows;
    if (!rows) {
      own.set(all.subarray(this.#first * width, (this.#first + this.size) * width));
      return;
    }
    for (let k = 0; k < width; k++) {
      for (let i = 0; i < this.size; i++) {
        own[i * width + k] = all[rows[i] * width + k];
      }
    }
  }

  /** The reverse of `read`. */
  write(all: Float64Array, width: number, own: Float64Array): void {
    const rows = this.#rows;
    if (!rows) {
      all.set(own.subarray(0, this.size * width), this.#first * width);
      return;
    }
    for (let k = 0; k < width; k++) {
      for (let i = 0; i < this.size; i++) {
        all[rows[i] * width + k] = own[i * width + k];
      }
    }
  }
}

/**
 * Does a walk with the kernel `addLeaves`. Each tree is laid out just before its rows go down it,
 * which costs little beside many rows, and keeps no second copy of a forest.
 */
export function walkInKernel(walk: Walk): void {
  const { trees, columns, sums, stride } = walk;
  const tested = testedColumns(walk);
  const perRow = tested.length + stride + 1;
  // An odd number of cache lines keeps the columns from competing for the same places in a cache.
  const capacity = Math.min(rowCount(walk), Math.max(MIN_CHUNK_ROWS, CHUNK_NUMBERS / perRow)) | 8;
  const forTree = trees.reduce((most, tree) => Math.max(most, roomFor(tree)), 0);
  withWorkspaceSync(capacity * perRow + forTree + columns.length, (workspace) => {
    const cells = tested.map(() => workspace.vector(capacity));
    const slots = workspace.vector(capacity).byteOffset;
    const totals = workspace.vector(capacity * stride);
    const room = workspace.vector(forTree);
    const offsets = workspace.integers(columns.length);
    tested.forEach((feature, k) => (offsets[feature] = cells[k].byteOffset - slots));
    for (let first = 0; first < rowCount(walk); first += capacity) {
      const chunk = new Chunk(walk, first, capacity);
      tested.forEach((feature, k) => chunk.read(columns[feature], 1, cells[k]));
      chunk.read(sums, stride, totals);
      trees.forEach((tree, t) => {
        const root = layOut(tree, room, offsets, workspace);
        const hasLevels = Number(tree.levelSets.length > 0);
        const to = totals.byteOffset + 8 * walk.offsetOf(t);
        workspace.kernels.addLeaves(
          chunk.size,
          slots,
          root,
          hasLevels,
          room.byteOffset,
          tree.width,
          to,
          stride,
        );
      });
      chunk.write(sums, stride, totals);
    }
  });
}
