import type { FitContext } from '../core/context.js';
import type { FitResult, Traits } from '../core/declaration.js';
import { defineModel } from '../core/define-model.js';
import type { FittedParamsOf, Model, ReportOf, WrapperTypes } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { traitsOf } from '../core/traits.js';
import { clone, sameValue } from '../core/walk.js';
import type { Fit, Training } from '../machines/fit.js';
import { fittedParamsOf, forwardedOperations } from '../machines/operations.js';
import { ingestInto, train } from '../machines/train.js';
import type { TrainingData } from '../machines/training-data.js';
import { Unknown } from '../scitypes/hierarchy.js';
import { hasCode, locateError, MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import {
  compareEntries,
  type HistoryEntry,
  ranked,
  TuningAborted,
  type TuningHistory,
} from './search/history.js';
import { findTuningProblem, modelsOf, TUNING_PARAMS, type TuningFields } from './options.js';
import { Search, type SearchEnd } from './search/search.js';

/** What a search found. */
export interface TuningReport<M extends Model = Model> {
  readonly bestModel: M;
  readonly bestHistoryEntry: HistoryEntry<M>;
  readonly history: TuningHistory<M>;
  /** The report of the best model trained on all rows. Undefined if `trainBest` is off. */
  readonly bestReport: ReportOf<M>;
  readonly stoppedBy: SearchEnd;
}

/** What a TunedModel learned. */
export interface TunedParams<M extends Model = Model> {
  readonly bestModel: M;
  /** Undefined if `trainBest` is off. */
  readonly bestFittedParams: FittedParamsOf<M>;
}

interface Fitted {
  readonly best: Fit | null;
}

interface Cache {
  readonly search: Search;
  readonly training: Training | undefined;
}

function bestFit({ best }: Fitted): Fit {
  if (!best) {
    const message =
      'This TunedModel has trainBest: false, so it only searched. Turn that on and fit again, ' +
      'or train mach.report().bestModel in a machine of its own.';
    throw new MltsError('NOT_FITTED', message);
  }
  return best;
}

/** Of several models, it refuses only the data that all would refuse alike: the others rank last. */
function tunedTraits(fields: TuningFields): Traits {
  const all = modelsOf(fields).map(traitsOf);
  const [first] = all;
  const shared = <K extends keyof Traits>(key: K, otherwise: Traits[K]): Traits[K] =>
    all.every((traits) => sameValue(traits[key], first[key])) ? first[key] : otherwise;
  const operations = first.operations.filter((name) =>
    all.every((traits) => traits.operations.includes(name)),
  );
  return {
    ...first,
    predictionType: shared('predictionType', 'unknown'),
    input: shared('input', Unknown),
    target: shared('target', Unknown),
    output: shared('output', Unknown),
    supportsWeights: shared('supportsWeights', false),
    supportsInfinity: shared('supportsInfinity', true),
    isScaleSensitive: shared('isScaleSensitive', true),
    needsNonNegative: shared('needsNonNegative', true),
    unseenLevels: shared('unseenLevels', 'handled'),
    targetInFit: true,
    iterationParameter: 'n',
    operations: [...new Set([...operations, 'trainingLosses' as const])],
  };
}

/** The best entry. Failures draw one warning, or an error if nothing else is left. */
function winnerOf(history: TuningHistory, context: FitContext): HistoryEntry {
  const failures = history.filter(({ error }) => error !== null);
  if (history.length === 0) {
    throw new MltsError('INVALID_OPTION', 'TunedModel: the strategy proposed no candidate.');
  }
  const cause = `The first cause: ${failures[0]?.error}`;
  if (failures.length === history.length) {
    throw new MltsError(
      'FIT_FAILED',
      `TunedModel: every candidate failed (${history.length} tried). ${cause}`,
    );
  }
  if (failures.length > 0) {
    const count = `${failures.length} of ${plural(history.length, 'candidate')}`;
    context.warn(`TunedModel: ${count} failed, and rank last; see the report's history. ${cause}`);
  }
  return ranked(history)[0];
}

async function trainWinner(
  model: Model,
  data: TrainingData,
  context: FitContext,
  last?: Training,
): Promise<Training> {
  // A warm restart from another winner could make the fit depend on how `n` was reached.
  const previous = last && sameValue(last.fit.model, model) ? last : undefined;
  return train(model, data, context.nested(), previous).catch((error: unknown) =>
    Promise.reject(locateError(error, 'Training the best model on all rows')),
  );
}

async function tune(
  fields: TuningFields,
  search: Search,
  context: FitContext,
  last?: Training,
): Promise<FitResult<Fitted, TuningReport, Cache>> {
  try {
    const stoppedBy = await search.advance(fields, context);
    const { history } = search;
    const bestHistoryEntry = winnerOf(history, context);
    const bestModel = clone(bestHistoryEntry.model);
    const training = fields.trainBest
      ? await trainWinner(bestModel, search.data, context, last)
      : undefined;
    return {
      fitted: { best: training?.fit ?? null },
      report: { bestModel, bestHistoryEntry, history, bestReport: training?.fit.report, stoppedBy },
      cache: { search, training },
      trainingOutput: training?.output,
    };
  } catch (error) {
    if (!hasCode(error, 'ABORTED')) {
      throw error;
    }
    context.unfinished?.add(search);
    throw new TuningAborted(search.history, error.cause);
  }
}

function searchFor(fields: TuningFields, data: TrainingData, context: FitContext): Search {
  if (tunedTraits(fields).predictionType === 'unknown' && fields.models) {
    context.warn(
      'TunedModel: some of the models predict distributions and some points, so what predict returns depends on the winner.',
    );
  }
  for (const left of context.unfinished ?? []) {
    if (left instanceof Search && left.leadsTo(fields, data)) {
      context.unfinished?.delete(left);
      return left;
    }
  }
  return new Search(fields, data, context);
}

/** After each candidate, the loss of the one that leads; Infinity until one has succeeded. */
function runningBest(history: readonly HistoryEntry[]): number[] {
  let [leader] = history;
  return history.map((entry) => {
    leader = compareEntries(entry, leader) < 0 ? entry : leader;
    return leader.error === null ? leader.loss : Infinity;
  });
}

const Declared = defineModel({
  name: 'TunedModel',
  package: MLTS,
  kind: 'deterministic',
  isWrapper: true,
  doc:
    'Searches for the best options of a model by resampling, and then acts as the best model. ' +
    'Raising only `n` continues the search.',
  tags: ['tuning'],
  params: TUNING_PARAMS,
  iterationParameter: 'n',
  validate: findTuningProblem,
  traits: tunedTraits,
  fit: (model, { X, y, weights }, context) =>
    tune(model, searchFor(model, { X, y, weights }, context), context),
  update: (model, _data, { cache: { search, training } }, context) =>
    search.leadsTo(model, search.data) ? tune(model, search, context, training) : undefined,
  ...forwardedOperations(bestFit),
  async ingest(_model, { X, y, weights }, { fitted, report }, context) {
    const best = await ingestInto(bestFit(fitted), { X, y, weights }, context);
    return { fitted: { best }, report: { ...report, bestReport: best.report } };
  },
  trainingLosses: (_fitted: Fitted, { report }) => runningBest(report.history),
  fittedParams: ({ best }: Fitted, { report }): TunedParams => ({
    bestModel: report.bestModel,
    bestFittedParams: best ? fittedParamsOf(best) : undefined,
  }),
});

type Settings = Omit<TuningFields, 'model' | 'models'>;

/** A model that tunes `M`. `Held` is null if it was given `models`. */
export interface TunedModel<M extends Model = Model, Held extends M | null = M>
  extends Settings, Model<WrapperTypes<'TunedModel', M, TunedParams<M>, TuningReport<M>>> {
  model: Held;
  models: Held extends null ? readonly M[] : null;
}

/** The constructor of {@link TunedModel}. */
export interface TunedModelClass {
  new <List extends readonly Model[]>(
    options: { models: List } & Partial<Settings>,
  ): TunedModel<List[number], null>;
  new <M extends Model>(options: { model: M } & Partial<Settings>): TunedModel<M>;
  readonly name: string;
}

/** Searches for the best options of a model by resampling, and then acts as the best model. */
export const TunedModel = Declared as unknown as TunedModelClass;
