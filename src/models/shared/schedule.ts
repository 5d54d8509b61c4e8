import { defineTask, type FitContext, type HelperThread } from '../../core/context.js';
import { type BatchQueue, serveBatches } from '../../numerics/wasm/batches.js';
import type { Schedule } from '../../numerics/wasm/steps.js';

/** About a tenth of a second, which is how long a thread takes to start. */
const OPERATIONS_PER_HELPER = 8e8;
/** Where threads were asked for, a few milliseconds of work are enough. */
const LEAST_SHARED_OPERATIONS = 1e7;

/** A helper thread's part in products and factorisations. */
export const helpWithAlgebra = defineTask(
  'helpWithAlgebra',
  (queue: BatchQueue, helper: HelperThread) =>
    serveBatches(queue, helper.index, () => helper.hasEnded()),
);

/** Lets linear algebra pause, and use the idle threads of a fit. */
export function scheduleOf(context: FitContext): Required<Schedule> {
  const countFor = (operations: number): number => {
    const isAskedFor = context.acceleration === 'threads' && operations >= LEAST_SHARED_OPERATIONS;
    const worthwhile = Math.floor(operations / OPERATIONS_PER_HELPER);
    return Math.min(context.spareThreads, Math.max(Number(isAskedFor), worthwhile));
  };
  return {
    pause: () => context.pause(),
    threads: {
      countFor,
      start: (queue) => context.startHelpers(helpWithAlgebra, queue, queue.buffers.length),
    },
  };
}
