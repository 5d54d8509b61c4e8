import { FLAG_BITS, leftOf, MISSING_LEFT, ON_LEVELS, type Tree } from '../shared/trees/tree.js';
import { placeOf } from '../../numerics/arrays/search.js';

/*
 * The kernel `walkTree` sees a value as a byte: its rank among the thresholds of its column. Each
 * column has two lines of cells: ranks with missing values last and first, or the byte and the bit
 * of a level in a set. A split is a record of eight words, with each byte repeated to fill its word:
 *
 *   0 the offset of its cells, plus 1 if on levels     1 its node
 *   2 the left child, or that of missing levels        3 the last rank that goes left, or the other child
 *   4 to 7 its set of levels
 */

/** The cells in a line. A multiple of 64. */
export const BLOCK_ROWS = 512;
/** The room for the thresholds of a column. */
export const MAX_RANKS = 256;

const RECORD_WORDS = 8;
const SET_WORDS = 4;
const MAX_NODES = 256;
const RANK_SHIFT = 128;
const FOUR_TIMES = 0x01010101;

/** A column that trees test. */
export interface TestedColumn {
  /** Where its first line lies among the cells. */
  readonly offset: number;
  /** Distinct and ascending. A column of levels has none. */
  readonly thresholds: Float64Array;
}

/** The columns that trees test, by their number. */
export type TestedColumns = ReadonlyMap<number, TestedColumn>;

function fitsRecords({ nodes, levelSets }: Tree): boolean {
  let set = 0;
  while (set < levelSets.length && levelSets[set] <= SET_WORDS) {
    set += 1 + levelSets[set];
  }
  return nodes.length <= MAX_NODES && set === levelSets.length;
}

function distinct(values: readonly number[]): Float64Array {
  const sorted = new Float64Array(values).sort();
  let n = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (n === 0 || sorted[i] !== sorted[n - 1]) {
      sorted[n++] = sorted[i];
    }
  }
  return sorted.subarray(0, n);
}

/** The columns that the trees test, unless bytes cannot count their nodes, levels or thresholds. */
export function testedColumns(trees: readonly Tree[]): TestedColumns | undefined {
  if (!trees.every(fitsRecords)) {
    return undefined;
  }
  const found: number[][] = [];
  for (const { tests, thresholds } of trees) {
    for (let split = 0; split < tests.length; split++) {
      const j = tests[split] >> FLAG_BITS;
      found[j] ??= [];
      if (!(tests[split] & ON_LEVELS)) {
        found[j].push(thresholds[split]);
      }
    }
  }
  const columns = new Map<number, TestedColumn>();
  found.forEach((own, j) => {
    columns.set(j, { offset: 2 * BLOCK_ROWS * columns.size, thresholds: distinct(own) });
  });
  const fits = [...columns.values()].every(({ thresholds }) => thresholds.length < MAX_RANKS);
  return fits ? columns : undefined;
}

/** Room for a tree's records and the value of each node, counted in numbers. */
export function sizeOf({ nodes, tests }: Tree): number {
  return (RECORD_WORDS / 2) * tests.length + nodes.length;
}

function writeRecord(tree: Tree, split: number, columns: TestedColumns, words: Int32Array): void {
  const test = tree.tests[split];
  const threshold = tree.thresholds[split];
  const { offset, thresholds } = columns.get(test >> FLAG_BITS) as TestedColumn;
  const missingLeft = test & MISSING_LEFT;
  const at = RECORD_WORDS * split;
  if (test & ON_LEVELS) {
    words[at] = offset + 1;
    words[at + 2] = Math.imul(FOUR_TIMES, leftOf(split) + 1 - missingLeft);
    words[at + 3] = Math.imul(FOUR_TIMES, leftOf(split) + missingLeft);
    for (let word = 0; word < tree.levelSets[threshold]; word++) {
      words[at + 4 + word] = tree.levelSets[threshold + 1 + word];
    }
    return;
  }
  const rank = placeOf(thresholds, thresholds.length, threshold);
  words[at] = offset + missingLeft * BLOCK_ROWS;
  words[at + 2] = Math.imul(FOUR_TIMES, leftOf(split));
  words[at + 3] = Math.imul(FOUR_TIMES, rank ^ RANK_SHIFT);
}

/** Lays a tree out for the kernel in `room`, which holds zeros, and gives its address. */
export function writeTree(tree: Tree, columns: TestedColumns, room: Float64Array): number {
  const { nodes, tests, values } = tree;
  const words = new Int32Array(room.buffer, room.byteOffset, RECORD_WORDS * tests.length);
  for (let node = 0; node < nodes.length; node++) {
    const split = nodes[node];
    if (split < 0) {
      room[words.length / 2 + node] = values[~split];
    } else {
      words[RECORD_WORDS * split + 1] = Math.imul(FOUR_TIMES, node);
      writeRecord(tree, split, columns, words);
    }
  }
  return room.byteOffset;
}
