// The boundary between mlts and a model's own `fit`, `update` and `ingest`.
import type { Acceleration, FitContext, SharedWork } from '../core/context.js';
import type { FitData, FitResult, LearnerDeclaration } from '../core/declaration.js';
import type { Model } from '../core/model.js';
import { findOption } from '../core/struct-info.js';
import { declarationOf, fieldsOf, nameOf, traitsOf } from '../core/traits.js';
import { type Data, nRowsOf, viewRows } from '../data/data.js';
import { allRows } from '../data/rows/rows.js';
import { RowView } from '../data/tables/row-view.js';
import { Table } from '../data/tables/table.js';
import type { TrainingData } from '../data/training-data.js';
import { layoutOf } from '../data/typing/conform.js';
import { messageOf, MltsError } from '../support/errors.js';
import type { Fit, Training } from './fit.js';
import { targetFor, transformWith } from './operations.js';

/** The prepared form is built when it is first read, and from the whole table that `X` is a view of. */
function fitDataFor(
  declaration: LearnerDeclaration,
  data: TrainingData,
  cache: SharedWork,
): FitData {
  const { X, y, weights, groups, origin } = data;
  const { prepare } = declaration;
  const whole = X instanceof RowView ? X.base : X;
  let rows = X instanceof RowView ? X.rows : undefined;
  return {
    X,
    y: targetFor(declaration, y),
    weights,
    groups,
    origin,
    get prepared() {
      return prepare && whole instanceof Table
        ? cache.get(whole, 'prepared', [prepare], () => prepare(whole))
        : undefined;
    },
    get rows() {
      rows ??= allRows(nRowsOf(X));
      return rows;
    },
  };
}

/** A model's own choice of acceleration overrides that of the call. */
function contextFor(model: Model, context: FitContext): FitContext {
  const option = findOption(model, ({ kind }) => kind === 'acceleration');
  const acceleration = (option ? fieldsOf(model)[option] : 'auto') as Acceleration;
  return acceleration === 'auto' ? context : context.with({ acceleration });
}

/** Runs a model's own code on `data`, so that whatever goes wrong in it names the model. */
export async function callModel<T>(
  model: Model,
  data: TrainingData,
  context: FitContext,
  work: (fields: Record<string, unknown>, data: FitData, context: FitContext) => T | Promise<T>,
): Promise<T> {
  const fitData = fitDataFor(
    declarationOf(model) as LearnerDeclaration,
    data,
    context.prepared ?? context.cache,
  );
  try {
    return await work(fieldsOf(model), fitData, contextFor(model, context));
  } catch (cause) {
    if (cause instanceof MltsError) {
      throw cause;
    }
    const message = `${nameOf(model)} failed to train: ${messageOf(cause)}`;
    throw new MltsError('FIT_FAILED', message, { cause });
  }
}

/** The training that a model's own code returned. */
export function toTraining(
  base: Omit<Fit, 'fitted' | 'report'>,
  result: FitResult,
  { given, data }: Pick<Training, 'given' | 'data'>,
): Training {
  const { name, isWrapper } = declarationOf(base.model);
  if (!('fitted' in Object(result))) {
    const message = `${name}: fit must return an object of the form { fitted }.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  const { fitted, report, cache, trainingOutput: output, deferredOutput } = result;
  let fit: Fit = { ...base, fitted, report };
  if (!isWrapper && traitsOf(fit.model).operations.includes('inverseTransform')) {
    const sample = transformWith(fit, viewRows(data.X, Int32Array.of(0)));
    fit = { ...fit, output: layoutOf(sample as Data) };
  }
  const crossFitted = output ? (): Data => output : deferredOutput;
  return { fit, given, data, cache, cacheState: 'ready', crossFitted };
}
