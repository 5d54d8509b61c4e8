// The folds by which a target encoder keeps each row's own target out of its numbers.
import { Categorical } from '../../data/columns/categorical.js';
import { groupsToKeep, positionsByKey, type RowFacts } from '../../data/rows/row-facts.js';
import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { rowsByGroup } from '../../resampling/grouped-splits.js';
import { Random, type Seed } from '../../support/random.js';
import type { Target } from './target-statistics.js';

/** Some rows, and the others that their encoding is learned from. */
export interface EncodingFold {
  readonly rows: Int32Array;
  readonly others: Int32Array;
  /** How many rows each of the others stands for. */
  readonly weights?: Float64Array;
}

/** What a target encoder trains on. */
export interface EncodingData extends RowFacts {
  readonly X: Table;
  readonly y: Target;
}

/** Deals shuffled groups in turn. Classes go one after another, so each fold has its share of each. */
function dealFolds(
  y: Target,
  groups: number[][] | undefined,
  nFolds: number,
  rng: Seed,
): EncodingFold[] {
  const count = groups?.length ?? y.length;
  const order = new Random(rng, 'folds').permutation(count);
  if (y instanceof Categorical) {
    const classes = groups?.map(([first]) => y.codes[first]) ?? y.codes;
    order.sort((a, b) => classes[a] - classes[b]);
  }
  const foldOf = new Int32Array(y.length);
  for (let i = 0; i < count; i++) {
    for (const row of groups?.[order[i]] ?? [order[i]]) {
      foldOf[row] = i % nFolds;
    }
  }
  const all = allRows(y.length);
  return Array.from({ length: Math.min(nFolds, count) }, (_, fold) => ({
    rows: all.filter((row) => foldOf[row] === fold),
    // A lone row has no others, and can only be encoded by itself.
    others: y.length === 1 ? all : all.filter((row) => foldOf[row] !== fold),
  }));
}

/** The rows that have equal features, but for those that are alone in theirs. */
function equalRows(X: Table): number[][] {
  let cells = [Array.from(allRows(X.nRows))];
  for (let j = 0; j < X.names.length && cells.length > 0; j++) {
    const column = X.columnAt(j);
    const keyOf = (row: number): unknown => column.at(row)?.valueOf();
    cells = cells.flatMap((rows) => rowsByGroup(rows, keyOf)).filter((rows) => rows.length > 1);
  }
  return cells;
}

/**
 * Whether the data is a table of counts: whole weights, and rows that differ only in their class,
 * but none that repeat. Any other weights say how much a row matters, and it is one observation.
 */
function isFrequencyTable({ X, y }: EncodingData, weights: Float64Array): boolean {
  if (!(y instanceof Categorical) || !weights.every(Number.isInteger)) {
    return false;
  }
  const weightOfClass = new Map(Array.from(y.codes, (code, row) => [code, weights[row]]));
  if (weights.every((weight, row) => weight === weightOfClass.get(y.codes[row]))) {
    return false;
  }
  const cells = equalRows(X);
  const hasNoRepeats = (rows: number[]): boolean =>
    new Set(rows.map((row) => y.codes[row])).size === rows.length;
  return cells.length > 0 && cells.every(hasNoRepeats);
}

/**
 * Of a row that counts observations, one lies in its fold and the rest are spread over all folds, as
 * copies of it would be. Held out whole, the row of a level's successes would be encoded by the row
 * of its failures, and later steps would learn the effect backwards.
 */
function spreadCounts(folds: readonly EncodingFold[], counts: Float64Array): EncodingFold[] {
  const all = allRows(counts.length);
  return folds.map(({ rows, others }) => {
    const outside = counts.map((count) => (count - 1) * (1 - 1 / folds.length));
    others.forEach((row) => outside[row]++);
    return { rows, others: all, weights: outside };
  });
}

/** The folds of cross-fitting. They keep groups whole, unless there is only one. */
export function encodingFolds(
  data: EncodingData,
  { nFolds, rng }: { readonly nFolds: number; readonly rng: Seed },
): EncodingFold[] {
  const { y, weights } = data;
  const ids = groupsToKeep(data);
  const groups = ids && positionsByKey(ids.length, (row) => ids[row]);
  const isGrouped = groups !== undefined && groups.length > 1;
  const folds = dealFolds(y, isGrouped ? groups : undefined, nFolds, rng);
  if (!weights) {
    return folds;
  }
  return !isGrouped && isFrequencyTable(data, weights)
    ? spreadCounts(folds, weights)
    : folds.map((fold) => ({ ...fold, weights: gatherNumbers(weights, fold.others) }));
}
