import { MltsError } from '../../support/errors.js';
import { yieldIfDue } from '../../support/pause.js';
import type { Pause } from '../solvers/solver.js';
import type { Instance, Memory } from './modules.js';

/** The numbers in the smallest page of any system, and those that are touched between two pauses. */
const PAGE_NUMBERS = 512;
const WARM_STEP = 2 ** 18;

/** Hands out the memory of a WebAssembly instance as arrays, one after another. */
export class Arena<Functions> {
  /** The raw functions of kernels/. Pass them `address(array)`. */
  readonly kernels: Functions;
  /** If it is shared, other threads can pass it to `joinInstance`. */
  readonly memory: Memory;
  #buffer: ArrayBuffer | undefined;
  #next: number;
  readonly #end: number;

  constructor(instance: Instance<Functions>, bytes: number) {
    this.kernels = instance;
    this.memory = instance.memory;
    this.#buffer = instance.memory.buffer;
    this.#next = Math.ceil(instance.heapBase() / 16) * 16;
    this.#end = instance.heapBase() + bytes;
  }

  /** Ends the lease: from now on, using the workspace is an error. */
  close(): void {
    this.#buffer = undefined;
  }

  /**
   * Touches the room of the next `length` numbers, between pauses. The system supplies fresh memory
   * only when it is first written to, which for a large array would hold up the event loop.
   */
  async warm(length: number, pause: Pause = yieldIfDue): Promise<void> {
    const room = new Float64Array(this.memory.buffer, this.#next, length);
    for (let start = 0; start + WARM_STEP <= length; start += WARM_STEP) {
      for (let at = start; at < start + WARM_STEP; at += PAGE_NUMBERS) {
        room[at] = 0;
      }
      await pause();
    }
  }

  /** A function that gives back the room of all arrays made after this call. */
  mark(): () => void {
    const next = this.#next;
    return () => {
      this.#next = next;
    };
  }

  /** A new array of zeros. */
  vector(length: number): Float64Array {
    return this.#allocate(length).fill(0);
  }

  /** A new array of zeros, for indices. Two of them take the room of one number. */
  integers(length: number): Int32Array {
    const { buffer, byteOffset } = this.vector(Math.ceil(length / 2));
    return new Int32Array(buffer, byteOffset, length);
  }

  /** A new array of any values. Unlike `vector`, it touches no memory, so unused parts are free. */
  scratch(length: number): Float64Array {
    return this.#allocate(length);
  }

  /** A new array of these values. */
  copy(values: ArrayLike<number>): Float64Array {
    const array = this.#allocate(values.length);
    array.set(values);
    return array;
  }

  /** Where an array of this workspace lies, for a raw kernel. */
  address(array: ArrayBufferView): number {
    if (array.buffer !== this.#buffer) {
      const message = 'A kernel got an array from outside its workspace, or the lease has ended.';
      throw new MltsError('INVALID_DATA', message);
    }
    return array.byteOffset;
  }

  #allocate(length: number): Float64Array {
    if (!this.#buffer || this.#next + 8 * length > this.#end) {
      const message = `The workspace has no room for ${length} more numbers, or its lease has ended.`;
      throw new MltsError('LIMIT_EXCEEDED', message);
    }
    const array = new Float64Array(this.#buffer, this.#next, length);
    this.#next += 8 * length;
    return array;
  }
}
