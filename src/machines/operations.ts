import type {
  Declaration,
  LearnerDeclaration,
  Memo,
  Operation,
  OperationContext,
  Traits,
} from '../core/declaration.js';
import type { FeatureImportance, Model, Prediction } from '../core/model.js';
import { declarationOf, fieldsOf, fixedTraits, nameOf } from '../core/traits.js';
import { CountVector } from '../data/columns/simple-vectors.js';
import { type Data, nRowsOf, toData } from '../data/data.js';
import { withBorrowed } from '../data/tables/borrowed-table.js';
import { conform } from '../data/typing/conform.js';
import type { DecisionScores } from '../distributions/decision-scores.js';
import { Unknown } from '../scitypes/hierarchy.js';
import { MltsError } from '../support/errors.js';
import { checkedPrediction, checkedScores } from './check-prediction.js';
import type { Fit } from './fit.js';
import { checkMatch } from './mismatch.js';
import { checkTrainingData } from './read-data.js';

/** Options of {@link predictWith} and {@link transformWith}. */
export interface OperationOptions {
  readonly memo?: Memo;
  /** Set by a pipeline that has already accepted the data's unseen levels for a later step. */
  readonly passUnseen?: boolean;
  /** Whether a classifier that has no probabilities should predict its decision scores, if it has any. */
  readonly withScores?: boolean;
}

/** The target as a model's own code gets it: counts as bare numbers, except for a wrapper. */
export function targetFor(declaration: Declaration, y: Data | undefined): Data | undefined {
  return y instanceof CountVector && !declaration.isWrapper ? y.values : y;
}

/** Throws unless the model of a fit has this operation. */
export function requireOperation(model: Model, operation: Operation): void {
  const { operations } = fixedTraits(model);
  if (!operations.includes(operation)) {
    const message =
      `${nameOf(model)} has no ${operation}; it has ${operations.join(', ') || 'none'}. To find ` +
      `a model that has, use models((entry) => entry.operations.includes('${operation}')).`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
}

function learner(fit: Fit, operation: Operation): Required<LearnerDeclaration> {
  requireOperation(fit.model, operation);
  return declarationOf(fit.model) as Required<LearnerDeclaration>;
}

function contextOf(fit: Fit, memo?: Memo): OperationContext<Record<string, unknown>> {
  return { model: fieldsOf(fit.model), report: fit.report, memo };
}

/** New data matched to the training data by name, and checked as that was. */
function newData(fit: Fit, source: unknown, passUnseen = false): Data {
  const traits = fixedTraits(fit.model);
  const policy = traits.unseenLevels;
  const keepUnseen = policy === 'handled' || (policy === 'passed' && passUnseen);
  const X = fit.input ? conform(source, fit.input, keepUnseen) : toData(source);
  checkMatch(nameOf(fit.model), traits, X);
  return X;
}

/** Whether decision scores are all that a model has to rank rows by. */
export function ranksByScores({ predictionType, operations }: Traits): boolean {
  return predictionType === 'deterministic' && operations.includes('decisionScores');
}

/** The decision scores of a classifier, or of the one inside a wrapper. */
export function decisionScoresWith(fit: Fit, source: unknown, passUnseen = false): DecisionScores {
  requireOperation(fit.model, 'decisionScores');
  return withBorrowed(source, fit.input?.names, (given) => {
    const { fit: inner, X } = innermostFit(fit, given, passUnseen);
    const scores = learner(inner, 'decisionScores').decisionScores(
      inner.fitted,
      X,
      contextOf(inner),
    );
    return checkedScores(inner, scores, nRowsOf(X));
  });
}

/** The predictions of a fit. */
export function predictWith(fit: Fit, source: unknown, options: OperationOptions = {}): Prediction {
  if (options.withScores && ranksByScores(fixedTraits(fit.model))) {
    return decisionScoresWith(fit, source, options.passUnseen);
  }
  const declaration = learner(fit, 'predict');
  return withBorrowed(source, fit.input?.names, (given) => {
    const X = newData(fit, given, options.passUnseen);
    const yhat = declaration.predict(fit.fitted, X, contextOf(fit, options.memo));
    return checkedPrediction(fit, yhat, nRowsOf(X));
  });
}

/** What a static model makes of its arguments. Those it declares no scitype for come as passed. */
export function transformStatic(model: Model, inputs: readonly unknown[]): unknown {
  const declaration = declarationOf(model);
  const traits = fixedTraits(model);
  const [first, second, ...rest] = inputs;
  const X = traits.input === Unknown ? undefined : toData(first);
  const y = traits.target === Unknown || second === undefined ? undefined : toData(second);
  if (X && traits.target !== Unknown) {
    checkTrainingData(declaration.name, { ...traits, targetInFit: true }, { X, y });
  } else {
    checkMatch(declaration.name, traits, X, y);
  }
  const transform = declaration.transform as (...args: unknown[]) => unknown;
  return transform(model, X ?? first, targetFor(declaration, y) ?? second, ...rest);
}

/** New data, transformed by a fit. */
export function transformWith(fit: Fit, source: unknown, options: OperationOptions = {}): unknown {
  if (declarationOf(fit.model).kind === 'static') {
    return transformStatic(fit.model, [source]);
  }
  const declaration = learner(fit, 'transform');
  const X = newData(fit, source, options.passUnseen);
  return declaration.transform(fit.fitted, X, contextOf(fit, options.memo));
}

/** Transformed data, turned back. */
export function inverseTransformWith(fit: Fit, source: unknown): Data {
  requireOperation(fit.model, 'inverseTransform');
  const declaration = declarationOf(fit.model) as Required<Declaration>;
  const output = fit.output ? conform(source, fit.output) : toData(source);
  return declaration.kind === 'static'
    ? declaration.inverseTransform(fieldsOf(fit.model), output)
    : declaration.inverseTransform(fit.fitted, output, contextOf(fit));
}

/** The importance of each feature, largest first. */
export function importancesOf(fit: Fit): FeatureImportance[] {
  const found = learner(fit, 'featureImportances').featureImportances(fit.fitted, contextOf(fit));
  const names = fit.input?.names ?? ['x'];
  const entries = Array.from<number | FeatureImportance, FeatureImportance>(found, (entry, j) =>
    typeof entry === 'number' ? { feature: names[j], importance: entry } : entry,
  );
  return entries.sort((a, b) => b.importance - a.importance);
}

/** The training losses of a fit, oldest first, uncopied. */
export function lossesOf(fit: Fit): ArrayLike<number> {
  return learner(fit, 'trainingLosses').trainingLosses(fit.fitted, contextOf(fit));
}

/** What users see of a fit's learned state. */
export function fittedParamsOf(fit: Fit): unknown {
  const declaration = declarationOf(fit.model) as LearnerDeclaration;
  return declaration.fittedParams?.(fit.fitted, contextOf(fit)) ?? fit.fitted;
}

/** The fit inside all wrappers that predicts for `fit`, and the data that reaches it. */
export function innermostFit(fit: Fit, source: unknown, passUnseen = false): { fit: Fit; X: Data } {
  const X = newData(fit, source, passUnseen);
  const declaration = declarationOf(fit.model) as LearnerDeclaration;
  const inner = declaration.innerFit?.(fit.fitted, X, contextOf(fit));
  return inner ? innermostFit(inner.fit as Fit, inner.X, true) : { fit, X };
}
