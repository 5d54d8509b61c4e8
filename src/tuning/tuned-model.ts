import type { Traits } from '../core/declaration.js';
import type { FittedParamsOf, Model, ReportOf, WrapperTypes } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { traitsOf } from '../core/traits.js';
import { clone, sameValue } from '../core/walk.js';
import type { TrainingData } from '../data/training-data.js';
import type { Fit } from '../machines/fit.js';
import { ingestInto } from '../machines/ingest-batch.js';
import { fittedParamsOf } from '../machines/operations.js';
import { Unknown } from '../scitypes/hierarchy.js';
import { hasCode, locateError, MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { defineWrapper } from '../wrapping/define-wrapper.js';
import type { WrapperContext } from '../wrapping/wrapper-context.js';
import type { WrapperFit } from '../wrapping/wrapper-declaration.js';
import { findTuningProblem, modelsOf, TUNING_PARAMS, type TuningFields } from './options.js';
import {
  compareEntries,
  type HistoryEntry,
  ranked,
  TuningAborted,
  type TuningHistory,
} from './search/history.js';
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
function tunedTraits(fields: TuningFields): Partial<Traits> {
  const all = modelsOf(fields).map(traitsOf);
  const [first] = all;
  const shared = <K extends keyof Traits>(key: K, otherwise: Traits[K]): Traits[K] =>
    all.every((traits) => sameValue(traits[key], first[key])) ? first[key] : otherwise;
  const operations = first.operations.filter((name) =>
    all.every((traits) => traits.operations.includes(name)),
  );
  return {
    hasIntervals: shared('hasIntervals', false),
    predictionType: shared('predictionType', 'unknown'),
    input: shared('input', Unknown),
    target: shared('target', Unknown),
    output: shared('output', Unknown),
    supportsWeights: shared('supportsWeights', false),
    supportsInfinity: shared('supportsInfinity', true),
    isScaleSensitive: shared('isScaleSensitive', true),
    needsNonNegative: shared('needsNonNegative', true),
    needsNonNegativeTarget: shared('needsNonNegativeTarget', false),
    predictedQuantile: shared('predictedQuantile', null),
    unseenLevels: shared('unseenLevels', 'handled'),
    targetInFit: true,
    iterationParameter: 'n',
    operations: [...new Set([...operations, 'trainingLosses' as const])],
  };
}

/** The best entry. Failures draw one warning, or an error if nothing else is left. */
function winnerOf(history: TuningHistory, context: WrapperContext): HistoryEntry {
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
  if (!history.some(({ loss }) => Number.isFinite(loss))) {
    context.warn(
      `TunedModel: no candidate has a finite ${history.measures[0]}, so the winner is only the first ` +
        `that was tried. A fold may have a constant target, or a class of probability 0: give the ` +
        `resampling an rng, or use another measure.`,
    );
  }
  return ranked(history)[0];
}

function trainWinner(model: Model, data: TrainingData, context: WrapperContext): Promise<Fit> {
  // A warm restart from another winner could make the fit depend on how `n` was reached.
  return context
    .train(model, data, { isNested: true, startsCold: true })
    .catch((error: unknown) =>
      Promise.reject(locateError(error, 'Training the best model on all rows')),
    );
}

/** The search of the last fit, or of an aborted one, if these options go on from it. Else a new one. */
function searchFor(fields: TuningFields, data: TrainingData, context: WrapperContext): Search {
  const last = context.recall<Search>('search');
  if (last?.leadsTo(fields, data)) {
    return last;
  }
  if (tunedTraits(fields).predictionType === 'unknown' && fields.models) {
    context.warn(
      'TunedModel: some of the models predict distributions and some points, so what predict returns depends on the winner.',
    );
  }
  const { unfinished } = context.run;
  for (const left of unfinished ?? []) {
    if (left instanceof Search && left.leadsTo(fields, data)) {
      unfinished?.delete(left);
      return left;
    }
  }
  return new Search(fields, data, context.run);
}

async function tune(
  fields: TuningFields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fitted, TuningReport>> {
  const search = context.keep('search', [], searchFor(fields, data, context));
  try {
    const stoppedBy = await search.advance(fields, context.run);
    const { history } = search;
    const bestHistoryEntry = winnerOf(history, context);
    const bestModel = clone(bestHistoryEntry.model);
    const best = fields.trainBest ? await trainWinner(bestModel, data, context) : null;
    const report = { bestModel, bestHistoryEntry, history, bestReport: best?.report, stoppedBy };
    return { fitted: { best }, report, ...(!best && { deferredOutput: undefined }) };
  } catch (error) {
    if (!hasCode(error, 'ABORTED')) {
      throw error;
    }
    context.run.unfinished?.add(search);
    throw new TuningAborted(search.history, error.cause);
  }
}

/** After each candidate, the loss of the one that leads; Infinity until one has succeeded. */
function runningBest(history: readonly HistoryEntry[]): number[] {
  let [leader] = history;
  return history.map((entry) => {
    leader = compareEntries(entry, leader) < 0 ? entry : leader;
    return leader.error === null ? leader.loss : Infinity;
  });
}

const Declared = defineWrapper({
  name: 'TunedModel',
  package: MLTS,
  doc:
    'Searches for the best options of a model by resampling, and then acts as the best model. ' +
    'Raising only `n` continues the search.',
  tags: ['tuning'],
  listedAs: 'deterministic',
  params: TUNING_PARAMS,
  validate: findTuningProblem,
  wraps: modelsOf,
  traits: tunedTraits,
  fit: tune,
  inner: bestFit,
  own: {
    iterationParameter: 'n',
    ingestOptions: [],
    async ingest(_model, batch, { fitted, report }, context) {
      const best = await ingestInto(bestFit(fitted), batch, context);
      return { fitted: { best }, report: { ...report, bestReport: best.report } };
    },
    trainingLosses: (_fitted, { report }) => runningBest(report.history),
    fittedParams: ({ best }, { report }): TunedParams => ({
      bestModel: report.bestModel,
      bestFittedParams: best ? fittedParamsOf(best) : undefined,
    }),
  },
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
