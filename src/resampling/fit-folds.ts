import { defineTask } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import { nRowsOf, viewRows } from '../data/data.js';
import { allRows } from '../data/rows/rows.js';
import type { Fit } from '../machines/fit.js';
import { predictWith } from '../machines/operations.js';
import { allowReuse, reusedView } from '../machines/reuse.js';
import { train } from '../machines/train.js';
import { type TrainingData, viewData } from '../machines/training-data.js';
import { cached } from '../support/values.js';
import type { Fold } from './folds.js';

/** Data and its folds: what all the fits of an evaluation or a search share. */
export interface FoldPlan {
  readonly data: TrainingData;
  readonly folds: readonly Fold[];
  /** Whether fits are sent back. A search needs only predictions. */
  readonly keepFits: boolean;
  /** Whether many models will train on each fold, so that it pays to keep what they share. */
  readonly reuse?: boolean;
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

/** The copy of a plan's data that remembers, so that nothing stays attached to the user's table. */
const remembering = new WeakMap<FoldPlan, TrainingData>();

function dataOf(plan: FoldPlan): TrainingData {
  if (!plan.reuse) {
    return plan.data;
  }
  return cached(remembering, plan, () => {
    const data = viewData(plan.data, allRows(nRowsOf(plan.data.X)));
    allowReuse(data.X);
    return data;
  });
}

/** The data that one fold of a plan trains on. */
export function trainingDataOf(plan: FoldPlan, fold: number): TrainingData {
  return reusedView(dataOf(plan), plan.folds[fold][0]);
}

/** Trains a model on a fold's training rows, and predicts its test rows. */
export const fitFold = defineTask(
  'fitFold',
  async (plan: FoldPlan, { model, fold }: FoldJob, context): Promise<FoldResult> => {
    const [, testRows] = plan.folds[fold];
    const { fit } = await train(model, trainingDataOf(plan, fold), context);
    const yhat = predictWith(fit, viewRows(plan.data.X, testRows));
    return plan.keepFits ? { yhat, fit } : { yhat };
  },
);
