import type { FitContext, RunOptions } from '../core/context.js';
import type { Model } from '../core/model.js';
import { settle } from '../core/settled.js';
import { validateStructs } from '../core/struct.js';
import { isSupervised, nameOf, traitsOf } from '../core/traits.js';
import { clone } from '../core/walk.js';
import { type DataSource, isDataTuple, nRowsOf } from '../data/data.js';
import { table, type TableSource } from '../data/sources/sources.js';
import type { TrainingData } from '../data/training-data.js';
import { conform } from '../data/typing/conform.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { locateError, MltsError, throwIfAborted } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';
import type { MeasureOptions } from './choose-measures.js';
import type { Fit } from './fit.js';
import { ingestInto } from './ingest-batch.js';
import { GraphFit } from './network/scheduler.js';
import { inTurn, type MachineState } from './network/vertices.js';
import { predictWith, requireOperation } from './operations.js';
import { readTrainingData } from './read-data.js';
import type { RunningScores } from './running-scores.js';
import { snapshot, train } from './train.js';

/** One step of a stream: an `[X, y]` pair, or a table. */
export type Batch = DataSource | readonly DataSource[];

/** Options of `ingest` for a stream. */
export interface IngestOptions<Value = number> extends RunOptions, MeasureOptions<Value> {
  /** The column to predict, for a stream of tables. Leave it out for one of `[X, y]` pairs. */
  readonly target?: string;
  /** Called when a batch has been learned. The next is not read until its promise, if any, settles. */
  readonly onBatch?: (scores: RunningScores<Value>) => unknown;
}

/** A private copy of the machine's model. That of a loaded machine may lack options for `fit`. */
function learnerOf(state: MachineState): Model {
  const model = clone(state.machine.model);
  validateStructs(model);
  requireOperation(settle(model), 'ingest');
  if (state.frozen) {
    const message = `ingest: this ${nameOf(model)} machine is frozen. Call mach.thaw() first.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return model;
}

/**
 * Has a machine learn one more batch, after showing `test` the fit that has not seen it. A machine
 * with no fit starts from its own data if it has any, and otherwise from the batch.
 */
export async function ingestBatch(
  state: MachineState,
  data: TrainingData,
  context: FitContext,
  test?: (fit: Fit) => void,
): Promise<void> {
  const model = learnerOf(state);
  const isBound = Boolean(state.binding.data ?? state.binding.nodes);
  const graph = !state.fit && isBound ? new GraphFit([state]) : undefined;
  await inTurn(graph?.states ?? [state], context.signal, async () => {
    await graph?.train(context);
    await context.pause();
    const { fit } = state;
    if (fit) {
      test?.(fit);
    }
    state.adopt(
      fit
        ? await ingestInto(fit, data, context, model)
        : (await train(snapshot(model), data, context)).fit,
    );
    // `fit` then leaves the machine alone until something changes, and after that starts afresh.
    state.training &&= {
      fit: state.fit!,
      given: state.training.given,
      data: state.training.data,
      cache: undefined,
      cacheState: 'spent',
    };
  });
}

function readBatch(batch: Batch, target: string | undefined, needsTarget: boolean): TrainingData {
  if (target !== undefined) {
    if (isDataTuple(batch)) {
      throw new MltsError(
        'INVALID_OPTION',
        'It is an [X, y] pair, so leave out the option target.',
      );
    }
    const whole = table(batch as TableSource);
    return { X: whole.drop(target), y: whole.column(target) };
  }
  if (!needsTarget) {
    return readTrainingData('ingest', isDataTuple(batch) ? batch[0] : batch, undefined);
  }
  if (!Array.isArray(batch) || batch.length !== 2 || isPlainObject(batch[1])) {
    const message = `It is no [X, y] pair. For tables, name the column to predict: { target: 'name' }.`;
    throw new MltsError('MISSING_TARGET', message);
  }
  return readTrainingData('ingest', batch[0], batch[1]);
}

/** The items of `source`, which stop at an abort even while it is silent. */
async function* untilAborted<T>(source: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const iterator = source[Symbol.asyncIterator]();
  let wake = (): void => undefined;
  const onAbort = (): void => wake();
  signal.addEventListener('abort', onAbort);
  try {
    while (!signal.aborted) {
      const step = await new Promise<IteratorResult<T> | void>((resolve, reject) => {
        wake = resolve;
        Promise.resolve(iterator.next()).then(resolve, reject);
      });
      if (!step || step.done) {
        break;
      }
      yield step.value;
    }
    throwIfAborted(signal);
  } finally {
    signal.removeEventListener('abort', onAbort);
    // Not awaited, as a silent source closes only once its pending read ends.
    Promise.resolve(iterator.return?.()).catch(() => undefined);
  }
}

function checkStreamOptions<Value>(model: Model, options: IngestOptions<Value>): void {
  checkOptionNames('ingest', options, ['target', 'measure', 'measures', 'onBatch', ...RUN_OPTIONS]);
  const { target, onBatch, measure, measures } = options;
  if (target !== undefined && typeof target !== 'string') {
    throw invalidOption('ingest', 'target', 'the name of the column to predict', target);
  }
  if (onBatch !== undefined && typeof onBatch !== 'function') {
    throw invalidOption('ingest', 'onBatch', 'a function', onBatch);
  }
  if ((measure ?? measures) && !isSupervised(traitsOf(model).kind)) {
    const message = `ingest: ${nameOf(model)} predicts no target, so leave out the measures.`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/** What `ingest` does with a stream. A batch is read only once the last is done with. */
export async function ingestStream<Value>(
  state: MachineState,
  batches: AsyncIterable<Batch>,
  options: IngestOptions<Value>,
): Promise<RunningScores<Value>> {
  const model = learnerOf(state);
  checkStreamOptions(model, options);
  const traits = traitsOf(model);
  const { target, signal, onBatch } = options;
  return run('ingest', options, async (context) => {
    // Imported late, so that a page that only predicts fetches no measures.
    const { Scoreboard } = await import('./running-scores.js');
    const board = new Scoreboard(context);
    const learn = async (batch: Batch): Promise<boolean> => {
      const { X, y } = readBatch(batch, target, traits.targetInFit);
      if (nRowsOf(X) === 0) {
        return false;
      }
      const truth = isSupervised(traits.kind) ? y : undefined;
      if (truth) {
        board.choose('ingest', options, traits, truth);
      }
      const test = (fit: Fit): void =>
        board.score(predictWith(fit, X), conform(truth, fit.target!));
      await ingestBatch(state, { X, y }, context.nested(), truth && test);
      board.count(X);
      return true;
    };
    let index = 0;
    for await (const batch of signal ? untilAborted(batches, signal) : batches) {
      const hadRows = await learn(batch).catch((error: unknown) => {
        throw locateError(error, `Batch ${index}`);
      });
      index++;
      if (hadRows) {
        await onBatch?.(board.read());
      }
    }
    return board.read<Value>();
  });
}
