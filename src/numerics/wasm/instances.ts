import { SHARED_KERNEL_BINARY } from '#shared-kernels';
import {
  type Instance as ModuleInstance,
  instantiator,
  MAX_IDLE_BYTES,
  type Memory,
  sharedMemory,
  withRoom,
} from './modules.js';
import { KERNEL_BINARY, type Kernels } from '../generated/kernel-binary.js';

/** The main kernels with a memory of their own. */
export type Instance = ModuleInstance<Kernels>;
export type { Memory };

const MAX_IDLE_INSTANCES = 3;
const SHARED_IDLE_MS = 5000;

const idle: Instance[] = [];
let idleShared: { instance: Instance; timer: ReturnType<typeof setTimeout> } | undefined;

const instantiateShared = instantiator<Kernels>(SHARED_KERNEL_BINARY);
const instantiate = instantiator<Kernels>(KERNEL_BINARY);

/** The kernels on a shared memory. Those with buffers of their own are for one thread at a time. */
export function joinInstance(memory: Memory): Instance {
  return instantiateShared(memory);
}

/** An instance that nobody else holds, with `bytes` free after its `heapBase`. */
export function acquireInstance(bytes: number): Instance {
  return withRoom(idle.pop() ?? instantiate(), bytes);
}

/** As {@link acquireInstance}, but new, so that keeping it holds no more memory than it needs. */
export function newInstance(bytes: number, isShared: boolean): Instance {
  return withRoom(isShared ? joinInstance(sharedMemory()) : instantiate(), bytes);
}

/** Offers an instance for reuse. */
export function releaseInstance(instance: Instance): void {
  if (idle.length < MAX_IDLE_INSTANCES && instance.memory.buffer.byteLength <= MAX_IDLE_BYTES) {
    idle.push(instance);
  }
}

/**
 * As {@link acquireInstance}, on a memory that threads can share. Such a memory is freed only once every
 * thread that saw it has collected its garbage, so a new one for each factorisation would pile up.
 */
export function acquireSharedInstance(bytes: number): Instance {
  const kept = idleShared?.instance;
  clearTimeout(idleShared?.timer);
  idleShared = undefined;
  return kept ? withRoom(kept, bytes) : newInstance(bytes, true);
}

/** Keeps a shared instance for reuse, for as long as idle threads are kept. */
export function releaseSharedInstance(instance: Instance): void {
  clearTimeout(idleShared?.timer);
  const drop = (): void => {
    idleShared = undefined;
  };
  idleShared = { instance, timer: setTimeout(drop, SHARED_IDLE_MS) };
  (idleShared.timer as { unref?(): void }).unref?.();
}
