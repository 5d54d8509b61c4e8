// A large product or factorisation is written once, as a generator of steps. It can then run at once,
// or between pauses and on threads.
import type { Pause } from '../solvers/solver.js';
import { type Batch, type BatchQueue, batchQueue, runCall, shareBatch } from './batches.js';
import { acquireSharedInstance, releaseSharedInstance } from './instances.js';
import { withWorkspace, withWorkspaceSync, Workspace } from './workspace.js';

/** Work in a workspace. It yields a batch to have it run, or nothing to allow a pause. */
export type Steps<Result = void> = Generator<Batch | undefined, Result, void>;

/** Helper threads that may be asked for. They may come late or never. */
export interface Threads {
  /** How many are worth starting for so many floating-point operations. */
  countFor(operations: number): number;
  /** Has a helper for each buffer of the queue serve it, until the returned function is called. */
  start(queue: BatchQueue): () => void;
}

/** How long work is run. A model gets one from `scheduleOf(context)`. */
export interface Schedule {
  readonly pause?: Pause;
  readonly threads?: Threads;
}

/** What some steps need. */
export interface Cost {
  /** The numbers in their workspace. */
  readonly size: number;
  /** Roughly, the floating-point operations in their batches. */
  readonly operations: number;
}

/** Room for the buffer that one thread needs for products. */
const BUFFER_NUMBERS = 2 ** 16;

/** Runs steps in a workspace of `size` numbers, without a pause. */
export function runStepsSync<T>(size: number, stepsOf: (workspace: Workspace) => Steps<T>): T {
  return withWorkspaceSync(size, (workspace) => {
    const steps = stepsOf(workspace);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) {
        return step.value;
      }
      const batch = step.value;
      batch?.calls.forEach((values) => runCall(workspace.kernels, batch.kernel, values));
    }
  });
}

async function drive<T>(
  { kernels }: Workspace,
  steps: Steps<T>,
  pause?: Pause,
  queue?: BatchQueue,
): Promise<T> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) {
      return step.value;
    }
    const batch = step.value;
    if (!batch) {
      await pause?.();
    } else if (queue && batch.calls.length > 1) {
      await shareBatch(kernels, queue, batch, pause);
    } else {
      for (const values of batch.calls) {
        runCall(kernels, batch.kernel, values);
        await pause?.();
      }
    }
  }
}

/** Runs steps between pauses, and on threads if they are long enough. The bits are the same either way. */
export async function runSteps<T>(
  { size, operations }: Cost,
  { pause, threads }: Schedule,
  stepsOf: (workspace: Workspace) => Steps<T>,
): Promise<T> {
  const nHelpers = threads?.countFor(operations) ?? 0;
  if (!threads || nHelpers === 0) {
    return withWorkspace(size, (workspace) => drive(workspace, stepsOf(workspace), pause));
  }
  const bytes = 8 * (size + nHelpers * BUFFER_NUMBERS) + 16;
  const instance = acquireSharedInstance(bytes);
  const workspace = new Workspace(instance, bytes);
  const buffers = Array.from({ length: nHelpers }, () =>
    workspace.address(workspace.scratch(instance.bufferBytes() / 8)),
  );
  const queue = batchQueue(workspace.memory, buffers);
  const end = threads.start(queue);
  try {
    const result = await drive(workspace, stepsOf(workspace), pause, queue);
    // After a failure a helper may still be writing, so the memory is not used again.
    releaseSharedInstance(instance);
    return result;
  } finally {
    end();
    workspace.close();
  }
}
