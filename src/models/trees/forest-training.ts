import type { FitContext } from '../../core/context.js';
import type { PreviousFit } from '../../core/declaration.js';
import { sameExcept } from '../../core/walk.js';
import type { Features } from '../shared/trees/features.js';
import { addImportances, type FittedTrees, sharesOf } from '../shared/trees/fitted.js';
import { type ForestPlan, growForestTree, releaseGrower } from './grow-task.js';
import { type ForestOptions, growthOptions } from '../shared/trees/options.js';
import { type OutOfBagRows, OutOfBagTally } from './out-of-bag.js';
import type { GrownTree } from '../shared/trees/prune.js';
import {
  rawCells,
  targetClasses,
  readTraining,
  type TreeData,
} from '../shared/trees/training-set.js';

/** The report of a forest. */
export interface ForestReport<Scores> {
  /** Null unless the option `outOfBag` is set. */
  readonly outOfBag: Scores | null;
}

/** Sums over the first `nTrees` trees. They are added in order, so a warm fit equals a cold one. */
interface Tallies {
  nTrees: number;
  readonly importances: Float64Array;
  readonly outOfBag: OutOfBagTally | undefined;
}

/** What a warm restart goes on from. */
export interface ForestCache {
  readonly features: Features;
  readonly plan: ForestPlan;
  grown: readonly GrownTree[];
  tallies?: Tallies;
}

interface ForestFit<Scores> {
  readonly fitted: FittedTrees;
  readonly report: ForestReport<Scores>;
  readonly cache: ForestCache;
}

/** The options whose change leaves every tree as it is. */
const WARM_OPTIONS = ['nTrees', 'outOfBag', 'unseen', 'acceleration'] as const;

async function resize(cache: ForestCache, nTrees: number, context: FitContext): Promise<void> {
  const kept = cache.grown.slice(0, nTrees);
  const indices = Array.from({ length: nTrees - kept.length }, (_, i) => kept.length + i);
  const added = await context.map(growForestTree, cache.plan, indices, {
    label: 'trees',
    mayBeBrief: true,
  });
  releaseGrower(cache.plan, context);
  cache.grown = kept.concat(added);
}

async function tally(
  cache: ForestCache,
  { outOfBag }: ForestOptions,
  data: TreeData,
  context: FitContext,
): Promise<Tallies> {
  const { features, plan, grown } = cache;
  let { tallies } = cache;
  if (!tallies || tallies.nTrees > grown.length || outOfBag !== Boolean(tallies.outOfBag)) {
    const cells = outOfBag && (await rawCells(data, features, context));
    tallies = {
      nTrees: 0,
      importances: new Float64Array(features.names.length),
      outOfBag: cells ? new OutOfBagTally(plan, cells) : undefined,
    };
  }
  for (; tallies.nTrees < grown.length; tallies.nTrees++) {
    addImportances(tallies.importances, grown[tallies.nTrees]);
    tallies.outOfBag?.add(grown[tallies.nTrees].tree, tallies.nTrees);
    await context.pause();
  }
  cache.tallies = tallies;
  return tallies;
}

/** The `fit` and `update` of a forest. */
export interface ForestTraining<Scores> {
  fit(model: ForestOptions, data: TreeData, context: FitContext): Promise<ForestFit<Scores>>;
  update(
    model: ForestOptions,
    data: TreeData,
    previous: PreviousFit<ForestOptions, FittedTrees, unknown, ForestCache>,
    context: FitContext,
  ): Promise<ForestFit<Scores>> | undefined;
}

/** The training of forests whose out-of-bag rows are scored by `score`. */
export function forestTraining<Scores>(
  score: (rows: OutOfBagRows) => Scores,
): ForestTraining<Scores> {
  async function complete(
    model: ForestOptions,
    data: TreeData,
    cache: ForestCache,
    context: FitContext,
  ): Promise<ForestFit<Scores>> {
    await resize(cache, model.nTrees, context);
    const tallies = await tally(cache, model, data, context);
    const leftOut = tallies.outOfBag?.rows();
    if (leftOut?.targets.length === 0) {
      context.warn('No tree left a row out, so the out-of-bag scores are NaN. Raise nTrees.');
    }
    if (leftOut && data.groups) {
      context.warn(
        'A forest draws rows, not groups, so its out-of-bag scores flatter. Use evaluate with the groups.',
      );
    }
    const fitted = {
      features: cache.features,
      classes: targetClasses(data),
      trees: cache.grown.map(({ tree }) => tree),
      importances: sharesOf(tallies.importances),
    };
    return { fitted, report: { outOfBag: leftOut ? score(leftOut) : null }, cache };
  }

  return {
    async fit(model, data, context) {
      const { bootstrap, samplingFraction, rng } = model;
      const { features, set } = await readTraining(data, context);
      const plan = { set, growth: growthOptions(model), bootstrap, samplingFraction, rng };
      return complete(model, data, { features, plan, grown: [] }, context);
    },
    update(model, data, previous, context) {
      const keepsTrees = sameExcept(model, previous.model, WARM_OPTIONS);
      return keepsTrees ? complete(model, data, previous.cache, context) : undefined;
    },
  };
}
