import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { ThreadPool } from '../execution/threads/node.js';
import { messageOf, MltsError } from '../support/errors.js';
import { pack } from '../support/packing.js';
import { VERSION } from '../support/version.js';
import { Address } from './address.js';
import { resolveFolders } from './allowed-folders.js';
import { Downloads } from './downloads.js';
import { type WorkerOptions, workerSettings } from './options.js';
import { Keys } from './protocol.js';
import { clusterFailed, connect, loadPeers } from './redis.js';
import { RedisWorker } from './redis-worker.js';
import type { ThreadData } from './thread-setup.js';

/** A worker that takes jobs from a cluster. */
export interface ClusterWorker {
  /** Takes no more jobs, finishes those that it has, and disconnects. */
  close(): Promise<void>;
}

async function startThreads(threads: ThreadPool): Promise<void> {
  try {
    await threads.start(pack(null));
  } catch (cause) {
    throw new MltsError('INVALID_OPTION', `The worker cannot start: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** Starts a worker for the Redis at `url` in this process, as `mlts worker` does. */
export async function startWorker(
  url: string,
  options: WorkerOptions = {},
): Promise<ClusterWorker> {
  const settings = workerSettings(options);
  const { concurrency } = settings;
  const address = new Address('startWorker', url, settings.tls);
  const workerData: ThreadData = {
    modules: settings.modules.map((path) => resolve(path)),
    folders: resolveFolders(settings.allow),
  };
  const peers = await loadPeers('startWorker');
  const equipment = {
    redis: await connect(peers, address),
    keys: new Keys(settings.name),
    info: { host: hostname(), pid: process.pid, version: VERSION, concurrency },
    threads: new ThreadPool({ entry: '#cluster-thread', concurrency, workerData }),
    downloads: new Downloads(settings.cacheMegabytes * 2 ** 20),
  };
  const worker = new RedisWorker(address, equipment, settings);
  try {
    await startThreads(equipment.threads);
    await worker.open(peers);
    return worker;
  } catch (error) {
    await worker.close();
    throw error instanceof MltsError
      ? error
      : clusterFailed(`Redis at ${address} refused: ${address.describe(error)}`);
  }
}
