import { MLTS } from '../core/packages.js';
import { idOf, type ModelEntry } from '../registry/entry.js';
import { matching } from '../search/matching.js';
import { models } from '../search/models.js';
import { suggest } from '../support/suggest.js';
import { UsageError } from './command.js';
import type { Problem } from './problem.js';

/** A table with more features than this counts as proportionally more rows. */
const USUAL_WIDTH = 20;

/** One learner of each family, and the largest size at which it is tried unasked. */
const SHORT_LISTS = {
  classification: {
    ConstantClassifier: Infinity,
    LogisticClassifier: Infinity,
    GradientBoostingClassifier: Infinity,
    RandomForestClassifier: 100_000,
    KNNClassifier: 20_000,
    ProbabilisticSVC: 2_000,
  },
  regression: {
    DeterministicConstantRegressor: Infinity,
    RidgeRegressor: Infinity,
    DecisionTreeRegressor: Infinity,
    GradientBoostingRegressor: Infinity,
    RandomForestRegressor: 100_000,
    KNNRegressor: 20_000,
  },
} as const;

/** The models to compare, and those passed over. */
export interface Selection {
  readonly entries: readonly ModelEntry[];
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
}

/** What a model is called on the command line: by its name, after its package if that is another. */
export function commandName(entry: ModelEntry): string {
  return entry.packageName === MLTS.name ? entry.name : idOf(entry);
}

/** The models that can learn the target, inside their `autoPipeline` if need be. */
export function candidatesFor({ X, target }: Problem): ModelEntry[] {
  return models(matching(X, target.y, { adapt: true }), (entry) => entry.isSupervised);
}

/** The models of these names. Each must suit the problem. */
export function modelsCalled(names: readonly string[], problem: Problem): ModelEntry[] {
  const candidates = new Map(candidatesFor(problem).map((entry) => [commandName(entry), entry]));
  return names.map((name) => {
    const entry = candidates.get(name);
    if (entry) {
      return entry;
    }
    const { task, name: target } = problem.target;
    throw new UsageError(
      models().some((known) => commandName(known) === name)
        ? `${name} does not suit the ${task} of '${target}'. 'mlts models' lists those that do.`
        : `There is no model '${name}'. ${suggest(name, [...candidates.keys()], 'models')}`,
    );
  });
}

/** The size by which learners and folds are chosen: about the number of rows. */
export function sizeOf({ X }: Problem): number {
  return Math.round(X.nRows * Math.max(1, X.names.length / USUAL_WIDTH));
}

/** A baseline and a few diverse learners that are quick at this size. */
export function shortList(problem: Problem): Selection {
  const size = sizeOf(problem);
  const limits = Object.entries<number>(SHORT_LISTS[problem.target.task]);
  const names = limits.filter(([, limit]) => size <= limit).map(([name]) => name);
  const skipped = limits
    .filter(([, limit]) => size > limit)
    .map(([name, limit]) => ({
      name,
      reason: `too slow beyond ${limit.toLocaleString('en-US')} rows of up to ${USUAL_WIDTH} features`,
    }));
  return { entries: modelsCalled(names, problem), skipped };
}

/** Every model that the task's measures can score, however slow. */
export function longList(problem: Problem): Selection {
  const isScorable = (entry: ModelEntry): boolean =>
    problem.target.task === 'regression' || entry.predictionType === 'probabilistic';
  const candidates = candidatesFor(problem);
  const skipped = candidates
    .filter((entry) => !isScorable(entry))
    .map((entry) => ({ name: commandName(entry), reason: 'gives no probabilities' }));
  return { entries: candidates.filter(isScorable), skipped };
}
