import { randomUUID } from 'node:crypto';
import { registerCodec } from '../support/codec.js';
import { Address } from './address.js';
import { RedisCluster } from './client.js';
import { type Cluster, CLUSTER_CODEC } from './cluster.js';
import { type ClusterOptions, clusterSettings } from './options.js';
import { Keys, QUEUE, type Request } from './protocol.js';
import { connect, ignore, loadPeers } from './redis.js';

/**
 * Connects to the Redis at `url`, whose workers then run whatever is given the cluster as
 * `acceleration`. The connection keeps the process alive until it is closed.
 */
export async function connectCluster(url: string, options: ClusterOptions = {}): Promise<Cluster> {
  const settings = clusterSettings(options);
  const address = new Address('connectCluster', url, settings.tls);
  const peers = await loadPeers('connectCluster');
  const redis = await connect(peers, address);
  const listener = await connect(peers, address).catch((error: unknown) => {
    redis.disconnect();
    throw error;
  });
  const keys = new Keys(settings.name);
  const queueOptions = { connection: redis, prefix: keys.prefix, skipMetasUpdate: true };
  const queue = new peers.bullmq.Queue<Request>(QUEUE, queueOptions).on('error', ignore);
  registerCodec(CLUSTER_CODEC);
  const line = { client: randomUUID(), keys, redis, listener, queue };
  const cluster = new RedisCluster(address, line, settings);
  await cluster.workers().catch(async (error: unknown) => {
    await cluster.close();
    throw error;
  });
  return cluster;
}
