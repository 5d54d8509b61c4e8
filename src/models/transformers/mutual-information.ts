// Among numbers, the copies of a repeated row would be each other's nearest neighbours, and every
// column would seem to tell all. So neighbourhoods are found among the rows as they are, and weights
// give them their mass: the logarithm of a count gains that of the mean weight of what it counts.
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import { firstWhere } from '../../numerics/arrays/search.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { NearestCollector } from '../../numerics/neighbours/neighbour-collectors.js';
import { digamma } from '../../numerics/statistics/special.js';
import { mean, standardDeviation } from '../../numerics/statistics/statistics.js';
import { runningTotals, type Sample, sortSample } from '../../numerics/statistics/weighted.js';
import type { Random } from '../../support/random.js';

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

/** An ascending sample, with the running totals of its weights. */
interface Axis extends Sample {
  readonly totals: Float64Array | undefined;
}

function axisOf(sample: Sample): Axis {
  const { values, weights } = sortSample(sample);
  return { values, weights, totals: weights && runningTotals(weights) };
}

/** The logarithm of the mass of the values from `start` and before `end`. */
function logMass({ weights, totals }: Axis, start: number, end: number): number {
  const count = Math.max(1, end - start);
  if (!weights || !totals) {
    return digamma(count);
  }
  // Light rows can vanish from a difference of large totals.
  const mass = Math.max(totals[end] - totals[start], weights[Math.min(start, weights.length - 1)]);
  return digamma(count) + Math.log(mass / count);
}

/** That of the values nearer than `radius` to `centre`, which is one of them. */
function logMassWithin(axis: Axis, centre: number, radius: number): number {
  const { values } = axis;
  const start = firstWhere(values.length, (i) => centre - values[i] < radius);
  const end = firstWhere(values.length, (i) => values[i] - centre >= radius);
  return logMass(axis, start, end);
}

/** The logarithm of the mean weight of point `i` and those nearer to it than `radius`. */
function logWeightNear(axis: Axis, y: Float64Array, i: number, radius: number): number {
  const { values: x, weights } = axis;
  if (!weights) {
    return 0;
  }
  const near = [weights[i]];
  const start = firstWhere(i, (j) => x[i] - x[j] < radius);
  for (let j = start; j < x.length && x[j] - x[i] < radius; j++) {
    if (j !== i && Math.abs(y[j] - y[i]) < radius) {
      near.push(weights[j]);
    }
  }
  return Math.log(mean(near));
}

/** The first estimator of Kraskov, Stögbauer and Grassberger (2004). */
function betweenNumbers(first: Float64Array, second: Float64Array, given?: Float64Array): number {
  const n = first.length;
  const k = Math.min(NEIGHBOURS, n - 1);
  const order = allRows(n).sort((a, b) => first[a] - first[b]);
  const x = gatherNumbers(first, order);
  const y = gatherNumbers(second, order);
  const weights = given && gatherNumbers(given, order);
  const xAxis = { values: x, weights, totals: weights && runningTotals(weights) };
  const yAxis = axisOf({ values: y.slice(), weights });
  let total = 0;
  for (let i = 0; i < n; i++) {
    const radius = neighbourRadius(x, y, i, k);
    const margins = logMassWithin(xAxis, x[i], radius) + logMassWithin(yAxis, y[i], radius);
    total += (weights ? weights[i] : 1) * (margins - logWeightNear(xAxis, y, i, radius));
  }
  return logMass(xAxis, 0, n) + digamma(k) - total / totalWeight(n, weights);
}

/** The estimator of Ross (2014). A class of one row has no neighbour, and is left out. */
function betweenNumbersAndClasses(
  values: Float64Array,
  { codes, levels }: Categorical,
  weights?: Float64Array,
): number {
  const axisAt = (rows: number[]): Axis =>
    axisOf({
      values: gatherNumbers(values, rows),
      weights: weights && gatherNumbers(weights, rows),
    });
  const members = levels.map((): number[] => []);
  codes.forEach((code, row) => members[code].push(row));
  const groups = members.filter((rows) => rows.length > 1);
  const all = axisAt(groups.flat());
  let total = 0;
  for (const group of groups.map(axisAt)) {
    const x = group.values;
    const k = Math.min(NEIGHBOURS, x.length - 1);
    for (let i = 0; i < x.length; i++) {
      const radius = neighbourRadius(x, x, i, k);
      const joint = digamma(k) + logWeightNear(group, x, i, radius);
      const term = joint - logMass(group, 0, x.length) - logMassWithin(all, x[i], radius);
      total += (group.weights ? group.weights[i] : 1) * term;
    }
  }
  const n = all.values.length;
  return n > 0 ? logMass(all, 0, n) + total / totalWeight(n, all.weights) : 0;
}

function betweenClasses(a: Categorical, b: Categorical, weights?: Float64Array): number {
  const width = b.levels.length;
  const cells = new Map<number, number>();
  a.codes.forEach((code, row) => {
    const cell = code * width + b.codes[row];
    cells.set(cell, (cells.get(cell) ?? 0) + (weights ? weights[row] : 1));
  });
  const n = totalWeight(a.length, weights);
  const aCounts = levelCounts(a, weights);
  const bCounts = levelCounts(b, weights);
  let total = 0;
  for (const [cell, count] of cells) {
    const expected = (aCounts[Math.floor(cell / width)] * bCounts[cell % width]) / n;
    // The product of two very light levels can underflow, and their cell adds next to nothing.
    total += expected > 0 ? count * Math.log(count / expected) : 0;
  }
  return total / n;
}

type Variable = Float64Array | Categorical;

function estimate(x: Variable, y: Variable, random: Random, weights?: Float64Array): number {
  if (x instanceof Categorical) {
    return y instanceof Categorical
      ? betweenClasses(x, y, weights)
      : estimate(y, x, random, weights);
  }
  return y instanceof Categorical
    ? betweenNumbersAndClasses(untied(x, random), y, weights)
    : betweenNumbers(untied(x, random), untied(y, random), weights);
}

/** The mutual information, in nats, of two vectors that are complete and not constant. */
export function mutualInformation(
  x: Variable,
  y: Variable,
  random: Random,
  weights?: Float64Array,
): number {
  return Math.max(0, estimate(x, y, random, weights));
}
