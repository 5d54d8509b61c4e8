import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { maxAbs } from '../../numerics/arrays/vector.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { median } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { formatNumber, plural } from '../../support/format.js';
import { Random } from '../../support/random.js';
import { fittedOn, type Linear, outputsOf, sourceOf } from '../shared/linear-fit.js';
import { type Problem, someRows } from '../shared/problem.js';
import { INTERCEPT, REGRESSOR } from './declaration.js';
import { fitRidge } from './ridge-solver.js';
import { MAX_SPAN_COLUMNS, type RowSpan, withRowSpan } from './row-span.js';
import { randomSubset } from './subsets.js';

const OPTIONS = {
  minSamples: param.integer({
    default: null,
    min: 1,
    doc: 'The rows in each trial. By default one more than the columns, and more where their features tie.',
  }),
  residualThreshold: param.number({
    default: null,
    min: 0,
    doc: "The largest residual of an inlier. By default the target's median absolute deviation.",
  }),
  maxTrials: param.integer({ default: 100, min: 1, doc: 'The most subsets to try.' }),
  stopProbability: param.number({
    default: 0.99,
    above: 0,
    max: 1,
    doc: 'Trials end once one of them held only inliers with this probability.',
  }),
  ...INTERCEPT,
  rng: param.seed(),
};
type Options = Values<typeof OPTIONS>;

/** A residual below this share of the largest target is rounding error. */
const ROUNDING = 1e-12;

/** The rows that agree with one trial. */
interface Consensus {
  readonly rows: number[];
  readonly weight: number;
  readonly squares: number;
}

function fitRows(
  problem: Problem,
  rows: Int32Array,
  { fitIntercept }: Options,
  context: FitContext,
): Promise<Linear> {
  const part = someRows(problem, rows);
  return fitRidge(part, [part.y], { name: 'RANSACRegressor', fitIntercept }, context);
}

function consensusOf(linear: Linear, { X, y, weights }: Problem, threshold: number): Consensus {
  const [predicted] = outputsOf(linear, X);
  const found = { rows: [] as number[], weight: 0, squares: 0 };
  for (let row = 0; row < y.length; row++) {
    const residual = y[row] - predicted[row];
    if (Math.abs(residual) <= threshold) {
      const weight = weights ? weights[row] : 1;
      found.rows.push(row);
      found.weight += weight;
      found.squares += weight * residual ** 2;
    }
  }
  return found;
}

function thresholdOf(y: Float64Array, { residualThreshold }: Options): number {
  const centre = median(y);
  const threshold = residualThreshold ?? median(y.map((value) => Math.abs(value - centre)));
  return Math.max(threshold, ROUNDING * maxAbs(y));
}

function trialSize({ X }: Problem, { minSamples }: Options): number {
  const size = minSamples ?? X.names.length + 1;
  if (size > X.nRows) {
    const message = `RANSACRegressor draws ${plural(size, 'row')} a trial, but the data has ${X.nRows}. Lower minSamples, or use more rows.`;
    throw new MltsError('INVALID_DATA', message);
  }
  return size;
}

/** Random rows, with more added where ties among their features would leave a coefficient open. */
function trialRows(random: Random, n: number, size: number, span?: RowSpan): Int32Array {
  const rows = randomSubset(random, n, size);
  span?.start(rows);
  span?.complete(random);
  return new Int32Array([...new Set([...rows, ...(span?.rows ?? [])])]);
}

async function search(
  problem: Problem,
  model: Options,
  threshold: number,
  context: FitContext,
  span?: RowSpan,
): Promise<{ best: Consensus; trials: number }> {
  const n = problem.y.length;
  const size = trialSize(problem, model);
  let best: Consensus = { rows: [], weight: 0, squares: 0 };
  let needed = Infinity;
  let trials = 0;
  for (; trials < Math.min(needed, model.maxTrials); trials++) {
    await context.pause();
    const rows = trialRows(new Random(model.rng, 'trial', trials), n, size, span);
    const found = consensusOf(await fitRows(problem, rows, model, context), problem, threshold);
    if (
      found.weight > best.weight ||
      (found.weight === best.weight && found.squares < best.squares)
    ) {
      best = found;
      const clean = (best.rows.length / n) ** size;
      needed = clean === 1 ? 0 : Math.abs(Math.log1p(-model.stopProbability) / Math.log1p(-clean));
    }
  }
  return { best, trials };
}

/** Least squares on the largest set of rows that agree. */
export const RANSACRegressor = defineModel({
  ...REGRESSOR,
  name: 'RANSACRegressor',
  tags: ['linear', 'robust'],
  doc:
    'Least squares on the largest set of rows that agree, found by random sample consensus. It fits ' +
    'small random subsets, keeps the one whose inliers weigh most, and refits on those inliers. It ' +
    'withstands outliers in the features too, but suits few columns: the chance of a clean subset falls ' +
    'exponentially with them.',
  params: OPTIONS,
  async fit(model, problem, context) {
    const residualThreshold = thresholdOf(problem.y, model);
    const { X, y } = problem;
    const canFixPlane =
      X.names.length <= MAX_SPAN_COLUMNS && trialSize(problem, model) > X.names.length;
    const { best, trials } = await (canFixPlane
      ? withRowSpan(sourceOf(X), y, model.fitIntercept, (span) =>
          search(problem, model, residualThreshold, context, span),
        )
      : search(problem, model, residualThreshold, context));
    if (best.rows.length === 0) {
      const message = `RANSACRegressor found no row within ${formatNumber(residualThreshold)} of any trial's fit. Raise residualThreshold.`;
      throw new MltsError('FIT_FAILED', message);
    }
    const linear = await fitRows(problem, Int32Array.from(best.rows), model, context);
    const inlierShare = best.weight / totalWeight(y.length, problem.weights);
    return {
      fitted: fittedOn(X, linear),
      report: { inlierShare, residualThreshold, trials },
    };
  },
});
/** An instance of {@link RANSACRegressor}. */
export type RANSACRegressor = InstanceType<typeof RANSACRegressor>;
