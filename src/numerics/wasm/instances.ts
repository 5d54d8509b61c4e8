import { SHARED_KERNEL_BINARY } from '#shared-kernels';
import { MltsError } from '../../support/errors.js';
import { KERNEL_BINARY, type Kernels } from '../generated/kernel-binary.js';

/** The memory of an instance. */
export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

/** The kernels with a memory of their own. */
export type Instance<Functions = Kernels> = Functions & {
  readonly memory: Memory;
  heapBase(): number;
};

// TypeScript declares this only with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: unknown };
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
};

const PAGE_BYTES = 2 ** 16;
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;
/** A memory never shrinks, so a larger one is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 26;
const MAX_IDLE_INSTANCES = 3;
const SHARED_IDLE_MS = 5000;

/** What the shared kernels are compiled to expect. */
const SHARED_LIMITS = { initial: 16, maximum: 2 ** 16, shared: true } as const;

let compiledShared: object | undefined;
const idle: Instance[] = [];
let idleShared: { instance: Instance; timer: ReturnType<typeof setTimeout> } | undefined;

function compile(base64: string): object {
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
}

/** The kernels on a shared memory. Those with buffers of their own are for one thread at a time. */
export function joinInstance(memory: Memory): Instance {
  compiledShared ??= compile(SHARED_KERNEL_BINARY);
  return new WebAssembly.Instance(compiledShared, { env: { memory } }).exports as Instance;
}

/** Makes instances of a module, which is compiled for the first of them. */
export function instantiator<Functions>(base64: string): () => Instance<Functions> {
  let compiled: object | undefined;
  return () => {
    compiled ??= compile(base64);
    return new WebAssembly.Instance(compiled).exports as Instance<Functions>;
  };
}

const instantiate = instantiator<Kernels>(KERNEL_BINARY);

function tooLarge(bytes: number, reason: string, cause?: unknown): MltsError {
  const message =
    `This needs ${(bytes / 2 ** 30).toFixed(1)} GiB of working memory, but ${reason}. ` +
    `Use fewer rows or columns.`;
  return new MltsError('LIMIT_EXCEEDED', message, { cause });
}

/** An instance that nobody else holds, with `bytes` free after its `heapBase`. */
export function acquireInstance(bytes: number): Instance {
  return withRoom(idle.pop() ?? instantiate(), bytes);
}

/** As {@link acquireInstance}, but new, so that keeping it holds no more memory than it needs. */
export function newInstance(bytes: number, isShared: boolean): Instance {
  return withRoom(
    isShared ? joinInstance(new WebAssembly.Memory(SHARED_LIMITS)) : instantiate(),
    bytes,
  );
}

/** The instance, grown to have `bytes` free after its `heapBase`. Growth detaches its arrays. */
export function withRoom<Given extends Instance<unknown>>(instance: Given, bytes: number): Given {
  const needed = instance.heapBase() + bytes;
  if (!(needed <= MAX_BYTES)) {
    throw tooLarge(needed, 'WebAssembly allows 4 GiB');
  }
  const lacking = needed - instance.memory.buffer.byteLength;
  if (lacking > 0) {
    try {
      instance.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    } catch (error) {
      throw tooLarge(needed, 'the system refused it', error);
    }
  }
  return instance;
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
