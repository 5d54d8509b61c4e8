// The entry point of worker threads.
import { WorkCache } from './core/work-cache.js';
import type { HelperThread, Task } from './core/context.js';
import type { Job } from './execution/protocol.js';
import { workerContext } from './execution/run.js';
import { failedReply, type LoadedJob, serveItem } from './execution/serve.js';
import type { WorkerRequest } from './execution/threads/request.js';
import { handedOver } from './execution/threads/share.js';
import { findCodec } from './registry/find-codec.js';
import { type CodecFinder, type Packed, unpackValue } from './support/packing.js';

/** Two, for an outer loop whose items alternate with those of an inner loop in the main thread. */
const JOBS_KEPT = 2;

/** A job is unpacked once, so its items share its tables and all that was prepared from them. */
const jobs = new Map<number, LoadedJob>();

/** Answers one request of the pool. */
export default async function answer(
  request: WorkerRequest,
  find: CodecFinder = findCodec,
): Promise<Packed | undefined> {
  if ('load' in request) {
    await Promise.all(request.load.map(findCodec));
    return undefined;
  }
  if ('ended' in request) {
    const task = (await unpackValue(request.task, findCodec)) as Task<unknown, HelperThread, void>;
    const helper = { index: request.index, hasEnded: () => Atomics.load(request.ended, 0) !== 0 };
    const drop = (): void => undefined;
    await task.run(request.shared, helper, workerContext(-1, { warn: drop, info: drop }));
    return undefined;
  }
  let job: LoadedJob;
  try {
    job = jobs.get(request.jobId) ?? {
      ...((await unpackValue(request.job, find)) as Job),
      cache: new WorkCache(),
    };
  } catch (error) {
    return failedReply(error);
  }
  jobs.delete(request.jobId);
  jobs.set(request.jobId, job);
  [...jobs.keys()].slice(0, -JOBS_KEPT).forEach((id) => jobs.delete(id));
  const reply = await serveItem(job, request.item, find);
  return job.task.hasOwnResults ? handedOver(reply) : reply;
}
