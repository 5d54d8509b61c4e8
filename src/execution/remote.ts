import type { Executor, FitContext, SharedWork } from '../core/context.js';
import { type Codec, loadedCodec } from '../support/codec.js';
import { hasCode, MltsError } from '../support/errors.js';
import { pack, type Packed, unpackValue } from '../support/packing.js';
import { fromFailure, type Job, type Reply } from './protocol.js';

/** A job that an executor can run. */
export interface RemoteJob {
  readonly executor: Executor;
  readonly packed: Packed;
}

/** Undefined for a value that holds a closure, or a type that the workers cannot load. */
export function packFor(executor: Executor, value: unknown): Packed | undefined {
  try {
    return pack(value, { accepts: (codec) => executor.accepts(codec) });
  } catch (error) {
    if (hasCode(error, 'NOT_PORTABLE')) {
      return undefined;
    }
    throw error;
  }
}

/**
 * The job ready to send, or undefined if it must stay in this thread. Loops of one call that share
 * one `shared` object share one packed job, and so what workers keep for it.
 */
export function remoteJob(executor: Executor, job: Job, cache: SharedWork): RemoteJob | undefined {
  const key = [executor, job.task.run, job.verbosity];
  const packed = cache.get(Object(job.shared) as object, 'packed job', key, () =>
    packFor(executor, job),
  );
  return packed && { executor, packed };
}

/** A reply holds only types that its task imports, and the task is loaded here too. */
function findLoadedCodec(id: string): Codec {
  const codec = loadedCodec(id);
  if (!codec) {
    throw new MltsError('UNKNOWN_MODEL', `A worker sent a value of the unknown type '${id}'.`);
  }
  return codec;
}

/** Runs an item on the executor. Gives undefined, at once, if the item must stay in this thread. */
export function runRemotely(
  { executor, packed }: RemoteJob,
  item: unknown,
  context: FitContext,
): Promise<unknown> | undefined {
  const packedItem = packFor(executor, item);
  return packedItem && receive(executor.run(packed, packedItem, context.signal), context);
}

async function receive(packed: Promise<Packed>, context: FitContext): Promise<unknown> {
  const reply = (await unpackValue(await packed, findLoadedCodec)) as Reply;
  for (const { level, message } of reply.log) {
    context[level](message);
  }
  if (reply.failure) {
    throw fromFailure(reply.failure);
  }
  return reply.result;
}
