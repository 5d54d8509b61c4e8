import { defineTask, type FitContext } from '../../core/context.js';
import { roundHalfEven } from '../../numerics/statistics/statistics.js';
import { Random } from '../../support/random.js';
import { Grower } from '../shared/trees/grower.js';
import type { ForestOptions, GrowthOptions } from '../shared/trees/options.js';
import type { GrownTree } from '../shared/trees/prune.js';
import type { TrainingSet } from '../shared/trees/training-set.js';

/** All that any thread needs to grow any tree of a forest. */
export interface ForestPlan extends Pick<ForestOptions, 'bootstrap' | 'samplingFraction' | 'rng'> {
  readonly set: TrainingSet;
  readonly growth: GrowthOptions;
}

function drawWithReplacement(
  weights: Float64Array,
  nDraws: number,
  random: Random,
  bag: Float64Array,
): void {
  for (let draw = 0; draw < nDraws; draw++) {
    const row = random.integer(weights.length);
    bag[row] += weights[row];
  }
}

/** Each row's weight in tree `index`: its own, times how often the tree draws it. It may use `room`. */
export function bagWeights(plan: ForestPlan, index: number, room?: Float64Array): Float64Array {
  const { weights } = plan.set;
  const nRows = weights.length;
  const nDraws = Math.max(1, roundHalfEven(plan.samplingFraction * nRows));
  if (!plan.bootstrap && nDraws === nRows) {
    return weights;
  }
  const random = new Random(plan.rng, 'bag', index);
  const bag = room?.fill(0) ?? new Float64Array(nRows);
  if (plan.bootstrap) {
    drawWithReplacement(weights, nDraws, random, bag);
  } else {
    for (const row of random.sample(nRows, nDraws)) {
      bag[row] = weights[row];
    }
  }
  return bag;
}

/** A thread keeps its workspace from tree to tree. One that is in use is not listed. */
function idleGrowers(plan: ForestPlan, { cache }: FitContext): Grower[] {
  return cache.get(plan, 'growers', [], () => []);
}

/** Frees this thread's workspace for `plan`, so that the next fit of the call can have it. */
export function releaseGrower(plan: ForestPlan, context: FitContext): void {
  idleGrowers(plan, context).pop()?.release();
}

/** Grows the tree with a given number, which depends on no other tree. */
export const growForestTree = defineTask<ForestPlan, number, GrownTree>(
  'growForestTree',
  async (plan, index, context) => {
    const grower = idleGrowers(plan, context).pop() ?? new Grower(plan.set, plan.growth);
    const random = new Random(plan.rng, 'tree', index);
    const grown = await grower.grow(bagWeights(plan, index, grower.weights), random, context);
    idleGrowers(plan, context).push(grower);
    return grown;
  },
  { hasOwnResults: true },
);
