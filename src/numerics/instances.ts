import { MltsError } from '../support/errors.js';
import { KERNEL_BINARY, type Kernels } from './kernel-binary.js';

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

/** The kernels with a memory of their own. */
export type Instance = Kernels & { readonly memory: Memory };

// TypeScript declares this only with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Instance };
};

const PAGE_BYTES = 2 ** 16;
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;
/** A memory never shrinks, so a larger one is left to the garbage collector. */
const MAX_IDLE_BYTES = 2 ** 26;
const MAX_IDLE_INSTANCES = 3;

let compiled: object | undefined;
const idle: Instance[] = [];

function instantiate(): Instance {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BINARY), (c) => c.charCodeAt(0)));
  return new WebAssembly.Instance(compiled).exports;
}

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
export function newInstance(bytes: number): Instance {
  return withRoom(instantiate(), bytes);
}

function withRoom(instance: Instance, bytes: number): Instance {
  const needed = instance.heapBase() + bytes;
  if (!(needed <= MAX_BYTES)) {
    releaseInstance(instance);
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
