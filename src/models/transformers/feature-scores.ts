import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { dot, weighted } from '../../numerics/arrays/vector.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { gammaQ, regularizedBeta } from '../../numerics/statistics/special.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { correlation } from './correlation.js';

/** How strongly a column goes with the target. A score that is no test has no p-value. */
export interface Score {
  readonly score: number;
  readonly pValue: number | null;
}

/** The score of a test that finds nothing, or has too few rows to. */
export const NO_EVIDENCE: Score = { score: 0, pValue: 1 };

/** The F test of an explained against a residual sum of squares. */
function fTest(explained: number, residual: number, df: number, residualDf: number): Score {
  if (residualDf < 1) {
    return NO_EVIDENCE;
  }
  const score = explained / df / (residual / residualDf);
  return {
    score,
    pValue: regularizedBeta(residualDf / 2, df / 2, residual / (explained + residual)),
  };
}

function sumsByClass(x: Float64Array, y: Categorical, weights?: Float64Array): Float64Array {
  return levelCounts(y, weights ? weighted(x, weights) : x);
}

function countPresent(counts: Float64Array): number {
  return counts.filter((count) => count > 0).length;
}

/** One-way analysis of variance. Here and below, neither vector is constant, and weights are counts. */
export function anovaF(x: Float64Array, y: Categorical, weights?: Float64Array): Score {
  const centre = mean(x, weights);
  const deviations = x.map((value) => value - centre);
  const counts = levelCounts(y, weights);
  const totals = sumsByClass(deviations, y, weights);
  const means = totals.map((total, code) => total / (counts[code] || 1));
  const between = sum(means.map((classMean, code) => counts[code] * classMean ** 2));
  const squares = deviations.map((value, row) => (value - means[y.codes[row]]) ** 2);
  const within = weights ? dot(squares, weights) : sum(squares);
  const nClasses = countPresent(counts);
  return fTest(between, within, nClasses - 1, totalWeight(x.length, weights) - nClasses);
}

/** The F test of a straight line through the points. */
export function regressionF(x: Float64Array, y: Float64Array, weights?: Float64Array): Score {
  const explained = Math.min(1, correlation(x, y, weights) ** 2);
  return fTest(explained, 1 - explained, 1, totalWeight(x.length, weights) - 2);
}

/** The χ² test of whether the total of `x`, read as counts, falls to the classes as the rows do. */
export function chiSquared(x: Float64Array, y: Categorical, weights?: Float64Array): Score {
  const counts = levelCounts(y, weights);
  const perRow = mean(x, weights);
  const terms = sumsByClass(x, y, weights).map((observed, code) => {
    const expected = counts[code] * perRow;
    return expected > 0 ? (observed - expected) ** 2 / expected : 0;
  });
  const score = sum(terms);
  return { score, pValue: gammaQ((countPresent(counts) - 1) / 2, score / 2) };
}
