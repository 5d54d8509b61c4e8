// Jobs that watch the event loop while mlts works.
import { setImmediate } from 'node:timers/promises';
import { auc, CV, evaluate, machine, Random } from 'mlts';
import type { Request } from '../protocol.js';
import { modelOf, trainingData } from './data.js';
import type { Work } from './work.js';

const ABORT_AFTER_MS = 1500;
const FOLDS = { resampling: new CV({ nFolds: 6 }), measures: [auc] };

/** The longest time, in seconds, that a timer of one millisecond had to wait during `action`. */
async function longestStall(action: () => Promise<unknown>): Promise<number> {
  let last = performance.now();
  let longest = 0;
  const tick = () => {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
  };
  const timer = setInterval(tick, 1);
  await action().finally(() => clearInterval(timer));
  tick();
  return longest / 1000;
}

/** Trains, over again if need be, until an abort. Returns the seconds from the abort to the end. */
async function abortLatency(train: (signal: AbortSignal) => Promise<unknown>): Promise<number> {
  const controller = new AbortController();
  let abortedAt = NaN;
  setTimeout(() => {
    abortedAt = performance.now();
    controller.abort();
  }, ABORT_AFTER_MS);
  try {
    while (!controller.signal.aborted) {
      await train(controller.signal);
      await setImmediate();
    }
  } catch (error) {
    if ((error as Error).name !== 'AbortError') {
      throw error;
    }
  }
  return (performance.now() - abortedAt) / 1000;
}

export async function abort(request: Request): Promise<Work> {
  const model = await modelOf(request);
  const { X, y } = await trainingData(request);
  const train = (signal: AbortSignal) => {
    if (request.kind === 'evaluate') {
      return evaluate(model, X, y, { ...FOLDS, signal });
    }
    return (request.model === 'KMeans' ? machine(model, X) : machine(model, X, y)).fit({ signal });
  };
  let abortSeconds = NaN;
  const run = () =>
    longestStall(async () => {
      abortSeconds = await abortLatency(train);
    });
  return { run, describe: (stallSeconds: number) => ({ stallSeconds, abortSeconds }) };
}

export async function wide(request: Request): Promise<Work> {
  const model = await modelOf(request);
  const random = new Random(0);
  const draw = () => new Float64Array(200).map(() => random.normal());
  const length = Math.ceil(10_000 * request.scale);
  const X = Object.fromEntries(Array.from({ length }, (_, j) => [`x${j}`, draw()]));
  const y = Array.from(X.x0, (value) => value + random.normal() > 0);
  return {
    run: () => longestStall(() => evaluate(machine(model, X, y), FOLDS)),
    describe: (stallSeconds: number) => ({ stallSeconds }),
  };
}
