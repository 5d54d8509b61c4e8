// Kernel calls that write to different places, and so may run on any threads, in any order, to the same bits.
import { MltsError } from '../../support/errors.js';
import type { Kernels } from '../generated/kernel-binary.js';
import type { Pause } from '../solvers/solver.js';
import { joinInstance, type Memory } from './instances.js';

/** The kernels that several threads may run at once. */
const KERNELS = [
  'addMatrixProduct',
  'substituteRows',
  'undoSteps',
  'undoReflections',
  'addMahalanobisSquares',
  'addScatter',
] as const;

/** Independent calls of one kernel, each of some milliseconds. A product's buffer is left out of its arguments. */
export interface Batch {
  readonly kernel: (typeof KERNELS)[number];
  readonly calls: readonly (readonly number[])[];
}

/** What the calling thread and its helpers share. */
export interface BatchQueue {
  readonly memory: Memory;
  readonly control: Int32Array;
  /** The arguments of call after call. */
  readonly table: Float64Array;
  /** For each helper, the address of its buffer for products. */
  readonly buffers: readonly number[];
}

// The places in the control block.
const UNCLAIMED = 0;
const UNFINISHED = 1;
const KERNEL = 2;
const N_ARGUMENTS = 3;

const MAX_CALLS = 256;
const MAX_ARGUMENTS = 16;
/** The next batch usually comes sooner than a sleeping thread would wake. */
const SPINS = 20_000;
const NAP_MS = 5;
/** A helper that has not finished a call after so many naps is lost. Unlike a clock, they stop while the process does. */
const MAX_NAPS = 12_000;

/** Runs one call of a batch, with the buffer of this thread. */
export function runCall(
  kernels: Kernels,
  kernel: Batch['kernel'],
  values: Iterable<number>,
  buffer = kernels.ownBuffer(),
): void {
  const run: (...all: number[]) => void = kernels[kernel];
  if (kernel === 'addMatrixProduct') {
    run(buffer, ...values);
  } else {
    run(...values);
  }
}

/** An empty queue, for helpers with these buffers in a shared memory. */
export function batchQueue(memory: Memory, buffers: readonly number[]): BatchQueue {
  const control = new Int32Array(new SharedArrayBuffer(4 * (N_ARGUMENTS + 1)));
  const table = new Float64Array(new SharedArrayBuffer(8 * MAX_CALLS * MAX_ARGUMENTS));
  return { memory, control, table, buffers };
}

/** Runs a call of the queue. False if none was left to claim. */
function runNext(kernels: Kernels, { control, table }: BatchQueue, buffer?: number): boolean {
  const left = Atomics.load(control, UNCLAIMED);
  if (left > 0 && Atomics.compareExchange(control, UNCLAIMED, left, left - 1) === left) {
    const start = (left - 1) * MAX_ARGUMENTS;
    const values = table.subarray(start, start + control[N_ARGUMENTS]);
    runCall(kernels, KERNELS[control[KERNEL]], values, buffer);
    Atomics.sub(control, UNFINISHED, 1);
    Atomics.notify(control, UNFINISHED);
  }
  return left > 0;
}

/** A helper thread's part: it runs calls until it is told to end. */
export function serveBatches(queue: BatchQueue, index: number, hasEnded: () => boolean): void {
  const kernels = joinInstance(queue.memory);
  for (let spins = 0; !hasEnded(); spins++) {
    if (runNext(kernels, queue, queue.buffers[index])) {
      spins = 0;
    } else if (spins > SPINS) {
      Atomics.wait(queue.control, UNCLAIMED, 0, NAP_MS);
    }
  }
}

/** Waits for the calls that helpers have claimed. They write in place, so none can be repeated. */
async function awaitHelpers({ control }: BatchQueue, pause?: Pause): Promise<void> {
  for (let turns = 0; turns < SPINS + MAX_NAPS; turns++) {
    const unfinished = Atomics.load(control, UNFINISHED);
    if (unfinished === 0) {
      return;
    }
    if (turns >= SPINS) {
      Atomics.wait(control, UNFINISHED, unfinished, NAP_MS);
      await pause?.();
    }
  }
  const message = "A worker thread ended in the middle of its work. Try acceleration: 'serial'.";
  throw new MltsError('FIT_FAILED', message);
}

/** Runs a batch together with whichever helpers have arrived. */
export async function shareBatch(
  kernels: Kernels,
  queue: BatchQueue,
  { kernel, calls }: Batch,
  pause?: Pause,
): Promise<void> {
  const { control, table } = queue;
  for (let first = 0; first < calls.length; first += MAX_CALLS) {
    // Calls are claimed from the end of the table.
    const offered = calls.slice(first, first + MAX_CALLS).reverse();
    offered.forEach((values, at) => table.set(values, at * MAX_ARGUMENTS));
    control[KERNEL] = KERNELS.indexOf(kernel);
    control[N_ARGUMENTS] = offered[0].length;
    Atomics.store(control, UNFINISHED, offered.length);
    Atomics.store(control, UNCLAIMED, offered.length);
    Atomics.notify(control, UNCLAIMED);
    while (runNext(kernels, queue)) {
      await pause?.();
    }
    await awaitHelpers(queue, pause);
  }
}
