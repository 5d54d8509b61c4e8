import type { FitContext } from '../../core/context.js';
import type { Memo, PreviousFit } from '../../core/declaration.js';
import { sameExcept } from '../../core/walk.js';
import type { Table } from '../../data/tables/table.js';
import { warnOfSmallWeights } from '../shared/small-weights.js';
import { sharesOf } from '../shared/trees/fitted.js';
import { runningSums, type TreeSum } from '../shared/trees/predict.js';
import type { GrownTree } from '../shared/trees/prune.js';
import { featureOf } from '../shared/trees/tree.js';
import type { Booster } from './booster.js';
import type { Objective } from './objective.js';
import type { BoostingOptions } from './options.js';
import { addShallowTrees } from './predict.js';
import type { TrainingRows } from './training-rows.js';

/** The fitted state of a booster. Its trees lie round after round, one for each output. */
export interface FittedBooster extends TreeSum {
  /** For each output: the margin before the first tree. */
  readonly baseline: Float64Array;
  /** For each column: its share of all that splits gained. */
  readonly importances: Float64Array;
  /** The mean training loss after each round. */
  readonly losses: Float64Array;
}

/** What a warm restart goes on from. */
export interface BoostingCache {
  /** After `nRounds` was lowered it is ahead of the trees, until more are asked for. */
  readonly booster: Booster;
  readonly grown: GrownTree[];
  /** For each column: what its splits in `grown` gained. */
  readonly gains: Float64Array;
  /** Whether the rounds were grown at different learning rates. */
  readonly hasMixedRates?: boolean;
}

/** What `fit` and `update` of a booster give. */
export interface BoostingFit<Fitted = FittedBooster> {
  readonly fitted: Fitted;
  readonly cache: BoostingCache;
}

/** The options whose change leaves the trees so far as they are. */
const WARM_OPTIONS = ['nRounds', 'learningRate', 'unseen', 'acceleration'] as const;

/** Adds to `totals` what each feature's splits gained. */
function addGains(totals: Float64Array, { tree, gains }: GrownTree): void {
  for (let split = 0; split < gains.length; split++) {
    totals[featureOf(tree, split)] += gains[split];
  }
}

function truncate<Fitted extends FittedBooster>(
  { fitted, cache }: BoostingFit<Fitted>,
  nRounds: number,
): BoostingFit<Fitted> {
  const { grown, gains } = cache;
  grown.length = nRounds * fitted.baseline.length;
  gains.fill(0);
  grown.forEach((tree) => addGains(gains, tree));
  const trees = fitted.trees.slice(0, grown.length);
  const losses = fitted.losses.slice(0, nRounds);
  return { fitted: { ...fitted, trees, losses, importances: sharesOf(gains) }, cache };
}

async function extend<Fitted extends FittedBooster>(
  { fitted, cache }: BoostingFit<Fitted>,
  { nRounds, learningRate }: BoostingOptions,
  context: FitContext,
): Promise<BoostingFit<Fitted>> {
  const { booster, grown, gains } = cache;
  if (booster.nRounds !== fitted.losses.length) {
    await booster.restart(fitted.trees, context);
  }
  const losses = new Float64Array(nRounds);
  losses.set(fitted.losses);
  await booster.withHelp(nRounds - booster.nRounds, context, async () => {
    for (let round = fitted.losses.length; round < nRounds; round++) {
      losses[round] = await booster.addRound(learningRate, grown, context);
      context.progress({ label: 'rounds', done: round + 1, total: nRounds });
    }
  });
  const added = grown.slice(fitted.trees.length);
  added.forEach((tree) => addGains(gains, tree));
  const trees = fitted.trees.concat(added.map(({ tree }) => tree));
  return { fitted: { ...fitted, trees, losses, importances: sharesOf(gains) }, cache };
}

/** Options that were lowered along with the weights are no mistake. */
function checkWeights(
  model: BoostingOptions,
  { weights }: TrainingRows,
  context: FitContext,
): void {
  const { minChildWeight, lambda, alpha, minSplitGain } = model;
  const scale = {
    options: 'minChildWeight, lambda, alpha and minSplitGain',
    penalty: Math.max(minChildWeight, lambda, alpha, minSplitGain),
    leastTotal: 2 * minChildWeight,
  };
  warnOfSmallWeights('Gradient boosting', weights, scale, context);
}

/** A cold fit. */
export async function boost(
  model: BoostingOptions,
  training: TrainingRows,
  objective: Objective,
  context: FitContext,
): Promise<BoostingFit> {
  const { features } = training;
  checkWeights(model, training, context);
  // A page that only predicts does not fetch the code that trains.
  const { Booster } = await import('./booster.js');
  const booster = await Booster.start(training, objective, model, context);
  const gains = new Float64Array(features.names.length);
  const { baseline } = objective;
  const fitted = { features, baseline, trees: [], importances: gains, losses: new Float64Array() };
  return extend<FittedBooster>({ fitted, cache: { booster, grown: [], gains } }, model, context);
}

/** A warm restart, if one will do. A new learning rate can apply only to new rounds. */
export async function resume<Fitted extends FittedBooster>(
  model: BoostingOptions,
  previous: PreviousFit<BoostingOptions, Fitted, unknown, BoostingCache>,
  context: FitContext,
): Promise<BoostingFit<Fitted> | undefined> {
  if (!sameExcept(model, previous.model, WARM_OPTIONS)) {
    return undefined;
  }
  const { fitted, cache } = previous;
  const isNewRate = model.learningRate !== previous.model.learningRate;
  const hasMixedRates = isNewRate || cache.hasMixedRates;
  if (model.nRounds > previous.model.nRounds) {
    return extend({ fitted, cache: { ...cache, hasMixedRates } }, model, context);
  }
  // Dropping the last rounds would leave those of an older rate, which the options no longer state.
  const needsColdFit = model.nRounds < previous.model.nRounds ? hasMixedRates : isNewRate;
  return needsColdFit ? undefined : truncate(previous, model.nRounds);
}

/** Row after row, what the trees add to the baseline of each output. It is only to be read. */
export function sumsOf(fitted: FittedBooster, X: Table, memo: Memo | undefined): Float64Array {
  return runningSums(fitted, X, fitted.baseline.length, memo, addShallowTrees);
}

/** Room for a prediction: that of the last one, if the caller is done with it. */
export function outputArray(length: number, memo: Memo | undefined): Float64Array {
  const recycled = memo?.recycled ?? {};
  if (recycled.array?.length !== length) {
    recycled.array = new Float64Array(length);
  }
  return recycled.array;
}

/** Row after row, the margin of each output, in an array that may be written to. */
export function marginsOf(fitted: FittedBooster, X: Table, memo: Memo | undefined): Float64Array {
  const { baseline } = fitted;
  const sums = sumsOf(fitted, X, memo);
  const margins = memo ? outputArray(sums.length, memo) : sums;
  for (let k = 0; k < baseline.length; k++) {
    for (let i = k; i < margins.length; i += baseline.length) {
      margins[i] = sums[i] + baseline[k];
    }
  }
  return margins;
}
