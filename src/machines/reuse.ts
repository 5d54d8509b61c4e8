// A search fits many candidates on the same folds. Data that it marks here remembers the views taken
// of it and the models trained on it, for as long as that data lives.
import type { FitContext } from '../core/context.js';
import type { Memo } from '../core/declaration.js';
import type { Model } from '../core/model.js';
import { sameValue } from '../core/walk.js';
import type { Data } from '../data/data.js';
import { cached, sameItems } from '../support/values.js';
import type { Training } from './fit.js';
import { snapshot, train, trainingOutput } from './train.js';
import { sameData, type TrainingData, viewData } from './training-data.js';

interface Remembered<Key, Value> {
  readonly data: TrainingData;
  readonly key: Key;
  readonly value: Value;
}

interface Memory {
  readonly views: Remembered<Int32Array, TrainingData>[];
  readonly trainings: Remembered<Model, Promise<Training>>[];
  readonly memos: Remembered<readonly unknown[], Memo>[];
}

/** Each holds a transformed copy of its fold, so a search over a transformer's options keeps few. */
const TRAININGS_KEPT = 8;
const VIEWS_KEPT = 256;
const MEMOS_KEPT = 4;

const memories = new WeakMap<Data, Memory>();

/** Lets work on `X`, and on what derives from it, be reused. */
export function allowReuse(X: Data): void {
  cached(memories, X, () => ({ views: [], trainings: [], memos: [] }));
}

/** Finds or makes an entry, and keeps the most recently used ones. */
function recall<Key, Value>(
  entries: Remembered<Key, Value>[],
  limit: number,
  matches: (entry: Remembered<Key, Value>) => boolean,
  make: () => Remembered<Key, Value>,
): Value {
  const index = entries.findIndex(matches);
  const entry = index < 0 ? make() : entries.splice(index, 1)[0];
  entries.unshift(entry);
  entries.splice(limit);
  return entry.value;
}

/** Valid `rows` of the data. Where reuse is allowed, equal rows give the very same view. */
export function reusedView(data: TrainingData, rows: Int32Array): TrainingData {
  const memory = memories.get(data.X);
  if (!memory) {
    return viewData(data, rows);
  }
  const view = recall(
    memory.views,
    VIEWS_KEPT,
    (entry) => sameData(entry.data, data) && sameItems(entry.key, rows),
    () => ({ data, key: rows, value: viewData(data, rows) }),
  );
  allowReuse(view.X);
  return view;
}

/**
 * Room for what a fit derives from `X` and the items of `key` alone. Where reuse is allowed, the next
 * fit with the same finds it there, so it must never be changed.
 */
export function sharedMemo(X: Data, key: readonly unknown[]): Memo {
  return recall(
    memories.get(X)?.memos ?? [],
    MEMOS_KEPT,
    (entry) => sameItems(entry.key, key),
    () => ({ data: { X }, key, value: {} }),
  );
}

async function trainToShare(
  model: Model,
  data: TrainingData,
  context: FitContext,
): Promise<Training> {
  const training = await train(model, data, context);
  // A warm restart would change a cache that other candidates rely on.
  training.canUpdate = false;
  return training;
}

/** As `train`, but where reuse is allowed, equal models are trained only once. */
export function trainShared(
  model: Model,
  data: TrainingData,
  context: FitContext,
  previous?: Training,
): Promise<Training> {
  const memory = memories.get(data.X);
  if (!memory || previous) {
    return train(model, data, context, previous);
  }
  return recall(
    memory.trainings,
    TRAININGS_KEPT,
    (entry) => sameData(entry.data, data) && sameValue(entry.key, model),
    () => ({ data, key: snapshot(model), value: trainToShare(model, data, context) }),
  );
}

/** As {@link trainShared}, for a transformer: work on its output can be reused too. */
export async function trainTransformer(
  model: Model,
  data: TrainingData,
  context: FitContext,
  previous?: Training,
): Promise<Training> {
  const training = await trainShared(model, data, context, previous);
  if (memories.has(data.X) && !previous) {
    allowReuse(trainingOutput(training));
  }
  return training;
}
