import type { Executor } from '../core/context.js';
import { attachCodec, type Codec } from '../support/codec.js';

/** A worker as it describes itself. */
export interface WorkerInfo {
  readonly host: string;
  readonly pid: number;
  /** Its version of mlts. */
  readonly version: string;
  /** How many jobs it runs at once. */
  readonly concurrency: number;
}

/** A connection to the workers behind a Redis. Pass it as `acceleration`. */
export interface Cluster extends Executor {
  /** The workers that are up now. */
  workers(): Promise<WorkerInfo[]>;
  /** Stops the calls that still use it, removes what it put in Redis, and disconnects. */
  close(): Promise<void>;
}

/** The clusters that this thread has open, by the id of their connection. */
export const openClusters = new Map<string, Cluster>();

/**
 * Lets a model travel whose `acceleration` option is the cluster itself. Only the id goes. A worker,
 * where all work is serial, holds a stand-in for it, and the reply brings the cluster back.
 */
export const CLUSTER_CODEC: Codec<{ readonly id: string }, string> = {
  id: 'mlts/cluster/connection',
  bundled: false,
  pack: ({ id }) => id,
  unpack: (id) => (openClusters.get(id) as { id: string } | undefined) ?? standIn(id),
};

function standIn(id: string): { readonly id: string } {
  const value = { id, run: () => undefined };
  attachCodec(value, CLUSTER_CODEC);
  return value;
}
