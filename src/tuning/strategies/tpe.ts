import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { defineStruct } from '../../core/struct.js';
import { sameValue } from '../../core/walk.js';
import { argMax } from '../../numerics/statistics/statistics.js';
import { Random } from '../../support/random.js';
import { type HistoryEntry, ranked } from '../search/history.js';
import { ParzenDensity, type Point } from './parzen.js';
import { drawnValue } from '../ranges/priors.js';
import { randomPoint } from './simple-strategies.js';
import { type Axis, axesOf, paramsAt } from '../ranges/spacing.js';
import type { Candidate, SearchState } from './strategy.js';

const MOST_GOOD_POINTS = 25;

function candidateAt(axes: readonly Axis[], point: Point): Candidate {
  return { params: paramsAt(axes, point, drawnValue), note: point };
}

/** The densities of the best candidates, the better the heavier, and of the rest. */
function densities(
  axes: readonly Axis[],
  history: readonly HistoryEntry[],
  fractionGood: number,
): [good: ParzenDensity, bad: ParzenDensity] {
  const points = ranked(history).map(({ note }) => note as Point);
  const nSucceeded = history.filter(({ error }) => error === null).length;
  const nGood = Math.min(Math.ceil(fractionGood * nSucceeded), MOST_GOOD_POINTS);
  const [good, bad] = [points.slice(0, nGood), points.slice(nGood)];
  const byRank = good.map((_, rank) => (2 * (nGood - rank)) / (nGood + 1));
  return [
    new ParzenDensity(axes, good, byRank, points.length),
    new ParzenDensity(
      axes,
      bad,
      bad.map(() => 1),
      points.length,
    ),
  ];
}

/** The most promising of the points whose options are new. Rounding makes many of them repeats. */
function bestUntried(
  axes: readonly Axis[],
  points: readonly Point[],
  promise: number[],
  tried: readonly Candidate[],
): Candidate | undefined {
  for (let i = 0; i < points.length; i++) {
    const best = argMax(promise);
    const candidate = candidateAt(axes, points[best]);
    if (!tried.some(({ params }) => sameValue(params, candidate.params))) {
      return candidate;
    }
    promise[best] = -Infinity;
  }
  return undefined;
}

/**
 * The tree-structured Parzen estimator. After a random start, it tries points that are likely among
 * the best candidates so far and unlikely among the others.
 */
export const TPE = defineStruct({
  name: 'TPE',
  package: MLTS,
  params: {
    nStartup: param.integer({ default: 10, min: 1, doc: 'How many candidates are random.' }),
    batchSize: param.integer({
      default: 2,
      min: 1,
      doc: 'How many are proposed at once, and so can run in parallel.',
    }),
    fractionGood: param.number({
      default: 0.15,
      above: 0,
      below: 1,
      doc: 'The share of candidates that count as good.',
    }),
    nDraws: param.integer({ default: 24, min: 1, doc: 'How many points compete for each place.' }),
    rng: param.seed(),
  },
  methods: {
    propose({ ranges, history }: SearchState): Candidate[] {
      const axes = axesOf(ranges);
      const atRandom = (i: number): Candidate => candidateAt(axes, randomPoint(axes, this.rng, i));
      if (history.length === 0) {
        return Array.from({ length: this.nStartup }, (_, i) => atRandom(i));
      }
      const [good, bad] = densities(axes, history, this.fractionGood);
      const tried: Candidate[] = [...history];
      while (tried.length < history.length + this.batchSize) {
        const random = new Random(this.rng, 'draws', tried.length);
        const points = Array.from({ length: this.nDraws }, () => good.draw(random));
        const promise = points.map((point) => good.logDensity(point) - bad.logDensity(point));
        tried.push(bestUntried(axes, points, promise, tried) ?? atRandom(tried.length));
      }
      return tried.slice(history.length);
    },
  },
});
/** An instance of {@link TPE}. */
export type TPE = InstanceType<typeof TPE>;
