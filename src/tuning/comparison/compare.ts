import { adaptModel, leftOutMessage } from '../../composition/pipelines/auto-pipeline.js';
import { isAdaptable, isReady } from '../../composition/pipelines/feature-needs.js';
import type { FitContext } from '../../core/context.js';
import type { Model } from '../../core/model.js';
import { traitsOf } from '../../core/traits.js';
import { Table } from '../../data/tables/table.js';
import type { TrainingData } from '../../data/training-data.js';
import { chooseMeasures } from '../../machines/choose-measures.js';
import { findMismatches } from '../../machines/mismatch.js';
import type { AnyMeasure } from '../../measures/definition/measure.js';
import type { DroppedColumn } from '../../models/transformers/column-cleaner.js';
import { type EvaluateOptions, evaluateWith, foldsFor } from '../../resampling/evaluate.js';
import type { Evaluation } from '../../resampling/evaluation.js';
import type { Fold } from '../../resampling/folds.js';
import { Scorer } from '../../resampling/scorer.js';
import { MltsError } from '../../support/errors.js';
import {
  commonTraits,
  failureMessage,
  lossSign,
  requireNumber,
} from '../search/candidate-scorer.js';
import { Comparison, type ComparisonRow } from './comparison.js';

/** A private copy of a model, under the name of its row. */
export interface Entrant {
  readonly name: string;
  readonly model: Model;
}

type SharedOptions = EvaluateOptions<AnyMeasure> & {
  readonly measures: readonly AnyMeasure[];
  readonly folds: readonly Fold[];
};

/** Puts each model that needs it into its `autoPipeline`, and warns once of what is left out. */
export function adaptEntrants(
  entrants: readonly Entrant[],
  { X, y }: TrainingData,
  context: FitContext,
): readonly Entrant[] {
  if (!(X instanceof Table)) {
    return entrants;
  }
  const leftOut = new Map<string, DroppedColumn>();
  const ready = entrants.map(({ name, model }) => {
    const traits = traitsOf(model);
    // A model that no step can help fails in its own name.
    const canHelp = isAdaptable(traits, X) && findMismatches(traits, undefined, y).length === 0;
    if (!canHelp || isReady(traits, X)) {
      return { name, model };
    }
    const { adapted, dropped } = adaptModel(model, X);
    dropped.forEach((column) => leftOut.set(column.feature, column));
    return { name, model: adapted };
  });
  if (leftOut.size > 0) {
    context.warn(leftOutMessage('compare', [...leftOut.values()]));
  }
  return ready;
}

async function rowOf(
  entrant: Entrant,
  data: TrainingData,
  options: SharedOptions,
  context: FitContext,
): Promise<ComparisonRow> {
  const start = performance.now();
  const result = await evaluateWith(entrant.model, data, options, context, options.folds).catch(
    (error: unknown) => failureMessage(error, context),
  );
  const seconds = (performance.now() - start) / 1000;
  const { measures } = options;
  if (typeof result === 'string') {
    const unknown = measures.map(() => NaN);
    return {
      ...entrant,
      evaluation: null,
      measurement: unknown,
      uncertainty: unknown,
      seconds,
      error: result,
    };
  }
  const measurement = measures.map((measure, m) =>
    requireNumber('compare', measure, result.measurement[m]),
  );
  const error = Number.isNaN(measurement[0]) ? `${measures[0]} is NaN.` : null;
  const evaluation = result as Evaluation;
  return { ...entrant, evaluation, measurement, uncertainty: result.uncertainty, seconds, error };
}

/** The measures of all entrants. What is wrong with them whatever the model is thrown here. */
function measuresFor(
  entrants: readonly Entrant[],
  { y }: TrainingData,
  options: EvaluateOptions,
  context: FitContext,
): readonly AnyMeasure[] {
  if (!y) {
    throw new MltsError('MISSING_TARGET', 'compare needs the truth. Pass y after X.');
  }
  const models = entrants.map(({ model }) => model);
  const predictors = models.filter((model) => traitsOf(model).operations.includes('predict'));
  const traits = commonTraits(predictors.length > 0 ? predictors : models);
  const measures = chooseMeasures('compare', options, traits, y);
  const anyModel = { ...traits, predictionType: 'probabilistic' as const };
  measures.forEach((measure) => new Scorer(measure, { traits: anyModel, y, context }, options));
  return measures;
}

/** `compare` for a caller that has a context, checked options, and models ready for the data. */
export async function compareWith(
  entrants: readonly Entrant[],
  data: TrainingData,
  options: EvaluateOptions,
  context: FitContext,
): Promise<Comparison> {
  const measures = measuresFor(entrants, data, options, context);
  const sign = lossSign('compare', measures[0]);
  const folds = foldsFor(
    'compare',
    entrants.map(({ model }) => model),
    data,
    options,
    context,
  );
  const shared = { ...options, measures, measure: undefined, rows: undefined, folds };
  const rows: ComparisonRow[] = [];
  // One model at a time, with its folds in parallel, so that each is timed alone.
  for (const entrant of entrants) {
    rows.push(await rowOf(entrant, data, shared, context.nested()));
    context.progress({ label: 'models', done: rows.length, total: entrants.length });
  }
  const scored = rows.filter(({ error }) => error === null);
  if (scored.length > 0 && !scored.some(({ measurement }) => Number.isFinite(measurement[0]))) {
    context.warn(
      `compare: no model has a finite ${measures[0]}, so the order means nothing. Give the resampling an rng, or use another measure.`,
    );
  }
  scored.sort((a, b) => sign * (a.measurement[0] - b.measurement[0]) || 0);
  const failed = rows.filter(({ error }) => error !== null);
  return new Comparison([...scored, ...failed], measures.map(String), folds.length);
}
