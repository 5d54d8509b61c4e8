import type { Packed } from '../../support/packing.js';

/** A message to a worker thread: load these types, help until `ended` is set, or run this item. */
export type WorkerRequest =
  | { readonly load: readonly string[] }
  | {
      readonly task: Packed;
      readonly shared: unknown;
      readonly index: number;
      readonly ended: Int32Array;
    }
  | { readonly jobId: number; readonly job: Packed; readonly item: Packed };
