import { defineTask, type FitContext } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import { viewRows } from '../data/data.js';
import { type TrainingData, viewData } from '../data/training-data.js';
import type { Fit } from '../machines/fit.js';
import { predictWith } from '../machines/operations.js';
import { train } from '../machines/train.js';
import type { Fold } from './folds.js';

/** Data and its folds: what all the fits of an evaluation or a search share. */
export interface FoldPlan {
  readonly data: TrainingData;
  readonly folds: readonly Fold[];
  /** Whether fits are sent back. A search needs only predictions. */
  readonly keepFits: boolean;
  /** Whether classifiers without probabilities give their decision scores in place of classes. */
  readonly withScores?: boolean;
  /** Whether many models will train on each fold, so that it pays to keep what they share. */
  readonly isSearch?: boolean;
}

/** One model on one fold. */
export interface FoldJob {
  readonly model: Model;
  readonly fold: number;
}

/** The predictions for a fold's test rows. */
export interface FoldResult {
  readonly yhat: Prediction;
  readonly fit?: Fit;
}

/** A fold's training rows. The candidates of a search get the very same view, and so what is kept with it. */
export function foldData(
  data: TrainingData,
  [rows]: Fold,
  index: number,
  context: FitContext,
): TrainingData {
  const { X, ...rest } = data;
  const view = (): TrainingData => viewData(data, rows);
  return context.isInSearch ? context.cache.get(X, `fold ${index}`, [rows, rest], view) : view();
}

/** The data that one fold of a plan trains on, and the context that it does so in. */
export function openFold(
  plan: FoldPlan,
  fold: number,
  outer: FitContext,
): [TrainingData, FitContext] {
  const context = plan.isSearch ? outer.with({ isInSearch: true }) : outer;
  return [foldData(plan.data, plan.folds[fold], fold, context), context];
}

/** Trains a model on a fold's training rows, and predicts its test rows. */
export const fitFold = defineTask(
  'fitFold',
  async (plan: FoldPlan, { model, fold }: FoldJob, context): Promise<FoldResult> => {
    const [, testRows] = plan.folds[fold];
    const { fit } = await train(model, ...openFold(plan, fold, context));
    const yhat = predictWith(fit, viewRows(plan.data.X, testRows), { withScores: plan.withScores });
    return plan.keepFits ? { yhat, fit } : { yhat };
  },
);
