import { defineTask, type FitContext } from '../../core/context.js';
import type { Model, Prediction } from '../../core/model.js';
import { withPaths } from '../../core/paths.js';
import { validateStructs } from '../../core/struct.js';
import { isModel } from '../../core/traits.js';
import { clone } from '../../core/walk.js';
import { fitFold, type FoldJob, type FoldPlan } from '../../resampling/fit-folds.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { isPlainObject } from '../../support/values.js';
import { withinBudget } from './budget.js';
import type { Outcome, StoredEntry } from './history.js';
import { failureMessage, type FoldScores } from './candidate-scorer.js';
import type { Candidate } from '../strategies/strategy.js';

/** A candidate on its way into the history. */
export interface Trial {
  readonly candidate: Omit<StoredEntry, keyof Outcome>;
  /** The model as it is trained, within its budget. */
  readonly model: Model;
  /** The share of each fold's training rows that it gets. */
  readonly rowShare: number;
  /** By fold, as far as they are known. */
  readonly foldScores: (FoldScores | undefined)[];
  outcome?: Outcome;
}

/** The predictions of one model on one fold, until they are scored, or else why there are none. */
export interface Attempt {
  yhat?: Prediction;
  readonly error?: string;
}

/** As `fitFold`, but a model's failure is a result. */
export const attemptFold = defineTask(
  'attemptFold',
  async (plan: FoldPlan, job: FoldJob, context): Promise<Attempt> => {
    try {
      return await fitFold.run(plan, job, context);
    } catch (error) {
      return { error: failureMessage(error, context) };
    }
  },
);

function checkCandidate(candidate: Candidate): void {
  const owner = "A strategy's candidate";
  checkOptionNames(owner, candidate, ['params', 'model', 'budget', 'note']);
  const { params = {}, model, budget } = candidate;
  if (!isPlainObject(params)) {
    throw invalidOption(owner, 'params', 'an object of values by dotted path', params);
  }
  if (model !== undefined && !isModel(model)) {
    throw invalidOption(owner, 'model', 'a model', model);
  }
  if (
    budget &&
    !(['iterations', 'rows'].includes(budget.resource) && budget.share > 0 && budget.share <= 1)
  ) {
    const wanted = "{ resource: 'iterations' or 'rows', share: above 0 and at most 1 }";
    throw invalidOption(owner, 'budget', wanted, budget);
  }
}

/** The trial of a candidate. One whose options the model refuses has failed on every fold already. */
export function startTrial(
  proposed: Candidate,
  tuned: Model,
  nFolds: number,
  context: FitContext,
): Trial {
  checkCandidate(proposed);
  const { model: own, params = {}, ...extras } = clone(proposed);
  const origin = own ?? tuned;
  const { budget } = extras;
  const model = withinBudget(withPaths(origin, params), budget);
  const foldScores = new Array<FoldScores | undefined>(nFolds).fill(undefined);
  try {
    validateStructs(model);
  } catch (error) {
    foldScores.fill(failureMessage(error, context));
  }
  const rowShare = budget?.resource === 'rows' ? budget.share : 1;
  return { candidate: { origin, params, ...extras }, model, rowShare, foldScores };
}
