// What all our WebAssembly modules share. It holds no binary, so a page fetches only those that it uses.
import { MltsError } from '../../support/errors.js';

/** The memory of an instance. */
export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

/** The kernels with a memory of their own. */
export type Instance<Functions> = Functions & {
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
export const MAX_IDLE_BYTES = 2 ** 26;

function compile(base64: string): object {
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
}

/** Makes instances of a module, which is compiled for the first of them. A shared one needs its `memory`. */
export function instantiator<Functions>(base64: string): (memory?: Memory) => Instance<Functions> {
  let compiled: object | undefined;
  return (memory) => {
    compiled ??= compile(base64);
    return new WebAssembly.Instance(compiled, memory && { env: { memory } })
      .exports as Instance<Functions>;
  };
}

/** A new memory that threads can share, as the shared kernels are compiled to expect. */
export function sharedMemory(): Memory {
  return new WebAssembly.Memory({ initial: 16, maximum: 2 ** 16, shared: true });
}

function tooLarge(bytes: number, reason: string, cause?: unknown): MltsError {
  const message =
    `This needs ${(bytes / 2 ** 30).toFixed(1)} GiB of working memory, but ${reason}. ` +
    `Use fewer rows or columns.`;
  return new MltsError('LIMIT_EXCEEDED', message, { cause });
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
