import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { allRows } from '../../data/rows/rows.js';
import { NearestCollector } from '../../numerics/neighbours/neighbour-collectors.js';
import { digamma } from '../../numerics/statistics/special.js';
import { mean, standardDeviation } from '../../numerics/statistics/statistics.js';
import type { Random } from '../../support/random.js';
import { firstWhere } from './search.js';

/** The neighbour whose distance sets the scale of the density at a point. */
const NEIGHBOURS = 3;

/** Standardized values, with just enough noise that none are tied, as the estimators assume. */
function untied(values: Float64Array, random: Random): Float64Array {
  const centre = mean(values);
  const scale = standardDeviation(values);
  return values.map((value) => (value - centre) / scale + 1e-10 * random.normal());
}

/** The distance from point `i` to its `k`th neighbour, by the larger coordinate. `x` ascends. */
function neighbourRadius(x: Float64Array, y: Float64Array, i: number, k: number): number {
  const nearest = new NearestCollector(k);
  let left = i - 1;
  let right = i + 1;
  while (true) {
    const leftGap = left >= 0 ? x[i] - x[left] : Infinity;
    const rightGap = right < x.length ? x[right] - x[i] : Infinity;
    const gap = Math.min(leftGap, rightGap);
    if (!(gap < nearest.limit)) {
      return nearest.limit;
    }
    const j = leftGap < rightGap ? left-- : right++;
    const distance = Math.max(gap, Math.abs(y[j] - y[i]));
    if (distance < nearest.limit) {
      nearest.add(distance, j);
    }
  }
}

/** How many of the ascending values are nearer than `radius` to `centre`, which is one of them. */
function countWithin(sorted: Float64Array, centre: number, radius: number): number {
  const start = firstWhere(sorted.length, (i) => centre - sorted[i] < radius);
  const end = firstWhere(sorted.length, (i) => sorted[i] - centre >= radius);
  return Math.max(1, end - start);
}

/** The first estimator of Kraskov, Stögbauer and Grassberger (2004). */
function betweenNumbers(first: Float64Array, second: Float64Array): number {
  const n = first.length;
  const k = Math.min(NEIGHBOURS, n - 1);
  const order = allRows(n).sort((a, b) => first[a] - first[b]);
  const x = Float64Array.from(order, (row) => first[row]);
  const y = Float64Array.from(order, (row) => second[row]);
  const sortedY = y.slice().sort();
  let total = 0;
  for (let i = 0; i < n; i++) {
    const radius = neighbourRadius(x, y, i, k);
    total += digamma(countWithin(x, x[i], radius)) + digamma(countWithin(sortedY, y[i], radius));
  }
  return digamma(n) + digamma(k) - total / n;
}

/** The estimator of Ross (2014). A class of one row has no neighbour, and is left out. */
function betweenNumbersAndClasses(values: Float64Array, { codes, levels }: Categorical): number {
  const members = levels.map((): number[] => []);
  codes.forEach((code, row) => members[code].push(values[row]));
  const groups = members.filter((group) => group.length > 1);
  const all = Float64Array.from(groups.flat()).sort();
  let total = 0;
  for (const group of groups) {
    const x = Float64Array.from(group).sort();
    const k = Math.min(NEIGHBOURS, x.length - 1);
    for (let i = 0; i < x.length; i++) {
      const nNear = countWithin(all, x[i], neighbourRadius(x, x, i, k));
      total += digamma(k) - digamma(x.length) - digamma(nNear);
    }
  }
  return all.length > 0 ? digamma(all.length) + total / all.length : 0;
}

function betweenClasses(a: Categorical, b: Categorical): number {
  const width = b.levels.length;
  const cells = new Map<number, number>();
  a.codes.forEach((code, row) => {
    const cell = code * width + b.codes[row];
    cells.set(cell, (cells.get(cell) ?? 0) + 1);
  });
  const aCounts = levelCounts(a);
  const bCounts = levelCounts(b);
  let total = 0;
  for (const [cell, count] of cells) {
    const expected = (aCounts[Math.floor(cell / width)] * bCounts[cell % width]) / a.length;
    total += count * Math.log(count / expected);
  }
  return total / a.length;
}

type Variable = Float64Array | Categorical;

function estimate(x: Variable, y: Variable, random: Random): number {
  if (x instanceof Categorical) {
    return y instanceof Categorical ? betweenClasses(x, y) : estimate(y, x, random);
  }
  return y instanceof Categorical
    ? betweenNumbersAndClasses(untied(x, random), y)
    : betweenNumbers(untied(x, random), untied(y, random));
}

/** The mutual information, in nats, of two vectors that are complete and not constant. */
export function mutualInformation(x: Variable, y: Variable, random: Random): number {
  return Math.max(0, estimate(x, y, random));
}
