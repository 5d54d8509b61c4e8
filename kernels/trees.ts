// Grows decision trees, as src/models/shared/trees/grower.ts directs.

import { span } from './common/span';
import { prepareBuckets, reserveBuckets } from './trees/buckets';
import { prepareClasses, reserveClasses } from './trees/classes';
import { addColumn, addSparseColumn, reserveColumns } from './trees/columns';
import { clearDraws, draws, nDraws, renewDraws, reserveDraws } from './trees/draws';
import { reserveExactCuts } from './trees/exact-cuts';
import { prepareGroups } from './trees/groups';
import { growSlice, isComplete, plantRoot, reserveGrowth } from './trees/growth';
import { clearJournal, journal, journalLength, reserveJournal } from './trees/journal';
import { reserveLevels } from './trees/levels';
import { reserveMeans } from './trees/means';
import { reserveSearch } from './trees/search';
import { entryCells, entryRows, reserveSparseColumns } from './trees/sparse-columns';
import { reserveSparseCuts } from './trees/sparse-cuts';
import { Plan, reserve, reservedBytes, resetReserve } from './trees/state';

let targets = span<f64>(0);
let weights = span<f64>(0);

/** Sets the options. It is the first call. */
export function setTreeOptions(
  cutsAtRandom: bool,
  usesEntropy: bool,
  maxFeatures: i32,
  maxDepth: i32,
  minSamplesLeaf: i32,
  minSamplesSplit: i32,
  minImpurityDecrease: f64,
): void {
  Plan.cutsAtRandom = cutsAtRandom;
  Plan.usesEntropy = usesEntropy;
  Plan.maxFeatures = maxFeatures;
  Plan.maxDepth = maxDepth;
  Plan.minSamplesLeaf = minSamplesLeaf;
  Plan.minSamplesSplit = minSamplesSplit;
  Plan.minImpurityDecrease = minImpurityDecrease;
}

/** Lays the memory out, and gives the bytes that it must have after the heap's base from now on. */
export function planTrees(
  nRows: i32,
  nFeatures: i32,
  nClasses: i32,
  maxGroups: i32,
  rowBytes: i32,
  nEntries: i32,
): f64 {
  Plan.nRows = nRows;
  Plan.nFeatures = nFeatures;
  Plan.nEntries = nEntries;
  Plan.nClasses = nClasses;
  Plan.maxGroups = maxGroups;
  Plan.usesMeans = nClasses === 0 || (nClasses === 2 && !Plan.usesEntropy);
  resetReserve();
  targets = reserve<f64>(nRows);
  weights = reserve<f64>(nRows);
  reserveColumns(rowBytes);
  reserveGrowth();
  reserveSearch();
  reserveMeans();
  reserveClasses();
  reserveBuckets();
  reserveExactCuts();
  reserveLevels();
  reserveDraws();
  reserveJournal();
  reserveSparseColumns();
  reserveSparseCuts();
  return reservedBytes();
}

/** Declares the dense features, in order, and gives where to write each one's column. */
export function treeColumn(feature: i32, missingKey: i32, hasLevels: bool): usize {
  return addColumn(feature, missingKey, hasLevels);
}

/** Declares a feature whose column is the entries from `first` up to `end`. */
export function treeSparseColumn(feature: i32, missingKey: i32, first: i32, end: i32): void {
  addSparseColumn(feature, missingKey, first, end);
}

/** Where to write the rows of the entries. */
export function treeEntryRows(): usize {
  return entryRows.at(0);
}

/** Where to write the cells of the entries. */
export function treeEntryCells(): usize {
  return entryCells;
}

/** Where to write the targets. */
export function treeTargets(): usize {
  return targets.at(0);
}

/** Where to write the weights of the next tree. */
export function treeWeights(): usize {
  return weights.at(0);
}

/** Where to write uniform numbers. */
export function treeDraws(): usize {
  return draws.at(0);
}

/** How many uniform numbers there is room for. */
export function treeDrawCount(): i32 {
  return nDraws;
}

/** Where `growTree` writes. */
export function treeJournal(): usize {
  return journal.at(0);
}

/** Begins a tree. */
export function plantTree(): void {
  clearDraws();
  prepareClasses();
  prepareBuckets();
  prepareGroups();
  plantRoot(weights, targets);
}

/** Gives the first of the uniform numbers that must be written anew before `growTree`. */
export function renewTreeDraws(): i32 {
  return renewDraws();
}

/** Does a slice of work, and gives the length of its journal. */
export function growTree(): i32 {
  clearJournal();
  growSlice();
  return journalLength;
}

/** Whether the tree is complete. */
export function isTreeComplete(): bool {
  return isComplete();
}
