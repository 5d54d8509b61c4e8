import type { WorkCache } from '../core/work-cache.js';
import { setLogger } from '../support/logger.js';
import { type CodecFinder, pack, type Packed, unpackValue } from '../support/packing.js';
import { type Job, type Reply, toFailure } from './protocol.js';
import { workerContext } from './run.js';

/** A job in a worker, with what its items share there. */
export interface LoadedJob extends Job {
  readonly cache: WorkCache;
}

/** The worker's side: runs one item, and packs its result or failure with all that it logged. */
export async function serveItem(
  job: LoadedJob,
  item: Packed,
  findCodec: CodecFinder,
): Promise<Packed> {
  const log: Reply['log'][number][] = [];
  const logger = {
    warn: (message: string) => log.push({ level: 'warn', message }),
    info: (message: string) => log.push({ level: 'info', message }),
  };
  setLogger(logger);
  try {
    const context = workerContext(job.verbosity, logger, job.cache);
    const result = await job.task.run(job.shared, await unpackValue(item, findCodec), context);
    return pack({ result, log } satisfies Reply);
  } catch (error) {
    return failedReply(error, log);
  }
}

/** The packed reply that makes the caller throw `error`. */
export function failedReply(error: unknown, log: Reply['log'] = []): Packed {
  return pack({ failure: toFailure(error), log } satisfies Reply);
}
