// Sums a node's rows by level, missing being one of them. A group is a level that the node has.

import { whole } from '../common/numbers';
import { Span, span } from '../common/span';
import { codes, tryClasses } from './classes';
import { cells } from './columns';
import { pairs, Sums, trySums } from './means';
import { Node, Plan, reserve, weightAt } from './state';

/** By key, and then for the left of a split: `Sums`, and for classes.ts a weight a class. */
let table = span<v128>(0);
/** The length of a row of `table`. */
let stride = 0;

/** By group, in the order of their first rows. */
export let groupKeys = span<i32>(0);
export let nGroups = 0;

export function reserveGroups(): void {
  stride = 2 + (Plan.usesMeans ? 0 : (Plan.nClasses + 1) >> 1);
  table = reserve<v128>(<i64>(Plan.maxGroups + 1) * stride);
  groupKeys = reserve<i32>(Plan.maxGroups + 1);
}

export function prepareGroups(): void {
  memory.fill(table.at(0), 0, 16 * <usize>(Plan.maxGroups + 1) * stride);
}

export function sumsOf(key: i32): Sums {
  return changetype<Sums>(table.at(key * stride));
}

export function classWeightsOf(key: i32): Span<f64> {
  return span<f64>(table.at(key * stride + 2));
}

function sumRows(usesMeans: bool): void {
  const keys = span<i32>(cells);
  const found = groupKeys;
  const first = table;
  const byPosition = pairs;
  const size = Node.size;
  let n = 0;
  for (let i = 0; i < size; i++) {
    const key = keys[i];
    const sums = usesMeans ? changetype<Sums>(first.at(2 * key)) : sumsOf(key);
    found[n] = key;
    n += i32(reinterpret<i64>(sums.count) === 0);
    if (usesMeans) {
      sums.addRow(byPosition[i]);
    } else {
      const weights = classWeightsOf(key);
      sums.count += 1;
      weights[codes[i]] = weights[codes[i]] + weightAt(Node.samples, i);
    }
  }
  nGroups = n;
}

/** Finds and sums the groups of the keys in hand. `clearGroups` must follow. */
export function sumGroups(): void {
  if (Plan.usesMeans) {
    inline.always(sumRows(true));
  } else {
    inline.always(sumRows(false));
  }
}

function clear(key: i32): void {
  const row = table.from(key * stride);
  for (let k = 0; k < stride; k++) {
    row[k] = f64x2.splat(0);
  }
}

export function clearGroups(): void {
  for (let group = 0; group < nGroups; group++) {
    inline.always(clear(groupKeys[group]));
  }
  clear(Plan.maxGroups);
}

/** Adds a group to the left of the split in hand. */
export function sendLeft(key: i32): void {
  const left = table.from(Plan.maxGroups * stride);
  const row = table.from(key * stride);
  for (let k = 0; k < stride; k++) {
    left[k] = f64x2.add(left[k], row[k]);
  }
}

/** Whether the split in hand is the best so far. */
export function tryLeft(): bool {
  const left = sumsOf(Plan.maxGroups);
  return Plan.usesMeans
    ? trySums(whole(left.count), left.pair)
    : tryClasses(whole(left.count), classWeightsOf(Plan.maxGroups));
}
