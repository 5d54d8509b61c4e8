// The ways in which wrappers train several inner models.
import type { FitContext } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import { reseeded } from '../core/paths.js';
import { traitsOf } from '../core/traits.js';
import { allRows } from '../data/rows/rows.js';
import type { TrainingData } from '../data/training-data.js';
import type { Fit } from '../machines/fit.js';
import type { Measure } from '../measures/definition/measure.js';
import { fitFold, type FoldPlan } from '../resampling/fit-folds.js';
import { Scorer } from '../resampling/scorer.js';
import type { Seed } from '../support/random.js';
import { mapNamed, type Named } from './members.js';
import type { WrapperContext } from './wrapper-context.js';

/** Trains each model on the same data, under its name. */
export async function trainNamed(
  models: Named<Model>,
  data: TrainingData,
  context: WrapperContext,
  isNested = false,
): Promise<Named<Fit>> {
  const jobs = Object.entries(models).map(([name, model]) => ({ name, model, data }));
  const fits = await context.trainAll(jobs, 'models', isNested);
  return Object.fromEntries(jobs.map(({ name }, k) => [name, fits[k]]));
}

/** The data for a part that may not take weights. Rows of weight 0 are gone by then. */
export function usableBy(model: Model, data: TrainingData): TrainingData {
  return data.weights && !traitsOf(model).supportsWeights ? { ...data, weights: undefined } : data;
}

/**
 * Trains `n` reseeded copies of a model, each on its own rows. A refit keeps the members that it has,
 * unless the model, the seed or the `settings` that choose the rows have changed.
 */
export async function trainBag(
  { model, n, rng }: { readonly model: Model; readonly n: number; readonly rng: Seed },
  data: TrainingData,
  context: WrapperContext,
  { rowsOf, settings = [] }: { rowsOf(member: number): Int32Array; settings?: readonly unknown[] },
): Promise<Fit[]> {
  const inputs = [model, rng, ...settings];
  const kept = context.recall<Fit[]>('members', inputs)?.slice(0, n) ?? [];
  const jobs = Array.from(allRows(n).subarray(kept.length), (member) => ({
    model: reseeded(model, rng, 'member', member),
    data,
    rows: rowsOf(member),
  }));
  return context.keep('members', inputs, [...kept, ...(await context.trainAll(jobs, 'members'))]);
}

/** Each model's predictions for the test rows of each fold. A refit keeps those of unchanged models. */
export async function predictOutOfFold(
  models: Named<Model>,
  plan: Pick<FoldPlan, 'data' | 'folds' | 'withScores'>,
  context: WrapperContext,
): Promise<Named<readonly Prediction[]>> {
  const { folds, withScores } = plan;
  const known = mapNamed(models, (model, name) =>
    context.recall<Prediction[]>(name, [model, folds, withScores]),
  );
  const stale = Object.keys(models).filter((name) => !known[name]);
  const jobs = stale.flatMap((name) => folds.map((_, fold) => ({ model: models[name], fold })));
  const results = await context.run.map(fitFold, { ...plan, keepFits: false }, jobs, {
    label: 'folds',
  });
  const fresh = (name: string): Prediction[] =>
    folds.map((_, fold) => results[stale.indexOf(name) * folds.length + fold].yhat);
  return mapNamed(models, (model, name) =>
    context.keep(name, [model, folds, withScores], known[name] ?? fresh(name)),
  );
}

/** Scorers of a member's predictions. Those that can use the training weights do. */
export function scorersOf(
  model: Model,
  measures: readonly Measure<unknown>[],
  { y, weights }: TrainingData,
  context: FitContext,
): Scorer[] {
  const setting = { traits: traitsOf(model), y: y!, context };
  return measures.map((one) => new Scorer(one, setting, one.supportsWeights ? { weights } : {}));
}
