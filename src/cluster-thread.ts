// The entry point of the threads of a cluster's worker.
import { findWorkersCodec, setUpThread } from './cluster/thread-setup.js';
import type { WorkerRequest } from './execution/threads/request.js';
import type { Packed } from './support/packing.js';
import answer from './worker.js';

let setup: Promise<void> | undefined;

/** Answers one request of the pool. A failed setup fails each request, and so is heard of. */
export default async function answerInCluster(request: WorkerRequest): Promise<Packed | undefined> {
  setup ??= setUpThread();
  await setup;
  return answer(request, findWorkersCodec);
}
