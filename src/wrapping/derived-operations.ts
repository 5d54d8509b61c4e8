import type { LearnerDeclaration, OperationContext } from '../core/declaration.js';
import type { Model, Prediction } from '../core/model.js';
import { fixedTraits } from '../core/traits.js';
import { type Data, nRowsOf, toData } from '../data/data.js';
import { withoutIntervals } from '../distributions/intervals.js';
import { onePerRow } from '../machines/check-prediction.js';
import { type Fit, isFit } from '../machines/fit.js';
import {
  fittedParamsOf,
  importancesOf,
  inverseTransformWith,
  lossesOf,
  predictWith,
  transformWith,
} from '../machines/operations.js';
import { messageOf, MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';
import { isPlainObject } from '../support/values.js';
import { meanImportances, predictTogether } from './combine.js';
import { mapNamed } from './members.js';
import type { AnyWrapper } from './wrapper-declaration.js';

type Operations = Partial<LearnerDeclaration>;
type Context = OperationContext<Record<string, unknown>>;

/** The wrapper has already refused unseen levels, unless its caller lets them pass. */
const passUnseen = true;

/** The fit that the operations of a wrapper of one model go to. */
export function innerOf({ name, inner }: AnyWrapper, fitted: unknown): Fit {
  const found =
    inner?.(fitted) ?? (isFit(fitted) ? fitted : (fitted as { inner?: unknown })?.inner);
  if (!isFit(found)) {
    const message =
      `${name}: fitted holds no inner fit. Return { fitted: { inner } } with what context.train ` +
      `gave, or say where it is with inner or members.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  return found;
}

/** The operations of a wrapper that hands each to one inner fit. */
function forwarded(wrapper: AnyWrapper): Operations {
  const inner = (fitted: unknown): Fit => innerOf(wrapper, fitted);
  return {
    innerFit: (fitted, X) => ({ fit: inner(fitted), X }),
    predict: (fitted, X, { memo }) =>
      predictWith(inner(fitted), X, { memo, passUnseen, withScores: wrapper.withScores }),
    transform: (fitted, X, { memo }) =>
      transformWith(inner(fitted), X, { memo, passUnseen }) as Data,
    inverseTransform: (fitted, output) => inverseTransformWith(inner(fitted), output),
    featureImportances: (fitted) => importancesOf(inner(fitted)),
    trainingLosses: (fitted) => lossesOf(inner(fitted)),
  };
}

/** The operations of a wrapper that averages its members. */
function averaged({ members, memberWeights }: AnyWrapper): Operations {
  const weights = (fitted: unknown, { model }: Context): readonly number[] =>
    memberWeights?.(fitted, model as never) ?? [];
  return {
    predict: (fitted, X, context) =>
      predictTogether(members!(fitted), weights(fitted, context), X, context.memo),
    featureImportances: (fitted, context) =>
      meanImportances(members!(fitted), weights(fitted, context)),
  };
}

/** `fitted` with each fit in it, or in a list in it, replaced by what users see of that. */
function shownParams(fitted: unknown, depth = 0): unknown {
  if (isFit(fitted)) {
    return fittedParamsOf(fitted);
  }
  if (Array.isArray(fitted) && fitted.every(isFit)) {
    return fitted.map(fittedParamsOf);
  }
  return depth === 0 && isPlainObject(fitted)
    ? mapNamed(fitted, (part) => shownParams(part, 1))
    : fitted;
}

/** Whether a wrapper's operations go to one inner fit. */
export function hasOneInner({ inner, members, wraps }: AnyWrapper): boolean {
  return !members && (inner !== undefined || !wraps);
}

/** Operations that first change the features of new data, as those of the training data were. */
function behindFeatures({ features }: AnyWrapper, operations: Operations): Operations {
  const taking = (['predict', 'transform', 'innerFit'] as const).filter(
    (name) => features && operations[name],
  );
  const changed = taking.map((name) => [
    name,
    (fitted: unknown, X: Data, context: Context): unknown =>
      operations[name]!(fitted, toData(features!(context.model as never, X)), context),
  ]);
  return { ...operations, ...(Object.fromEntries(changed) as Operations) };
}

function changedPrediction(
  wrapper: AnyWrapper,
  fitted: unknown,
  given: Prediction,
  X: Data,
  { model }: Context,
): Prediction {
  const yhat = fixedTraits(model as unknown as Model).hasIntervals
    ? given
    : withoutIntervals(given);
  try {
    const changed = wrapper.predict!(fitted, yhat, { model: model as never, X });
    return onePerRow(wrapper.name, changed, nRowsOf(X));
  } catch (cause) {
    const message = `${wrapper.name}: predict failed on ${formatValue(yhat)}: ${messageOf(cause)}. Use a model whose predictions it takes.`;
    throw cause instanceof MltsError
      ? cause
      : new MltsError('INVALID_DECLARATION', message, { cause });
  }
}

/** The operations that follow from a wrapper's inner fit or members, its `features` and its `predict`. */
export function derivedOperations(wrapper: AnyWrapper): Operations {
  const ofInner = hasOneInner(wrapper)
    ? forwarded(wrapper)
    : wrapper.members
      ? averaged(wrapper)
      : {};
  const base = behindFeatures(wrapper, ofInner);
  const predict: Operations['predict'] = (fitted, X, context) =>
    changedPrediction(wrapper, fitted, base.predict!(fitted, X, context), X, context);
  return {
    ...base,
    ...(wrapper.predict && { predict }),
    fittedParams: (fitted) => shownParams(fitted),
  };
}
