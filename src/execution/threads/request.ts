import type { Packed } from '../../support/packing.js';

/** A message to a worker thread: load these types, or run this item. */
export type WorkerRequest =
  | { readonly load: readonly string[] }
  | { readonly jobId: number; readonly job: Packed; readonly item: Packed };
