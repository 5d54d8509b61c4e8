import type { Redis } from 'ioredis';
import { MltsError } from '../support/errors.js';
import { missingPeers } from '../support/peers.js';
import type { Address } from './address.js';

const CONNECT_TIMEOUT_MS = 10_000;
const TIDY_TIMEOUT_MS = 10_000;
const MAX_RECONNECT_DELAY_MS = 1000;

/** The optional packages that a cluster runs on. */
export interface Peers {
  readonly bullmq: typeof import('bullmq');
  readonly ioredis: Pick<typeof import('ioredis'), 'Redis'>;
}

/** Imports the peers, or says how to install them. */
export async function loadPeers(owner: string): Promise<Peers> {
  try {
    return { ioredis: await import('ioredis'), bullmq: await import('bullmq') };
  } catch (cause) {
    throw missingPeers(owner, ['bullmq', 'ioredis'], cause);
  }
}

/** The error for a fault of the cluster, as against one of the work. */
export function clusterFailed(message: string): MltsError {
  return new MltsError('CLUSTER_FAILED', message);
}

/** For a failure that something else notices or repairs. */
export function ignore(): undefined {
  return undefined;
}

/** Settles as `work` does, or rejects after `ms`. */
async function within<T>(ms: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${ms / 1000} s`)), ms);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

/** Awaits tidying while Redis is there to do it. Otherwise it is left to reconnection or expiry. */
export async function tidy(redis: Redis, work: Promise<unknown>): Promise<void> {
  const quiet = work.catch(ignore);
  if (redis.status === 'ready') {
    await within(TIDY_TIMEOUT_MS, quiet).catch(ignore);
  }
}

/** Runs commands as one transaction, and throws the first error among them. */
export async function transact(commands: ReturnType<Redis['multi']>): Promise<unknown[]> {
  const outcomes = await commands.exec().catch((error: Error & { previousErrors?: Error[] }) => {
    throw error.previousErrors?.[0] ?? error;
  });
  return (outcomes ?? []).map(([error, value]) => {
    if (error) {
      throw error;
    }
    return value;
  });
}

function adviceFor(reason: string): string {
  if (/WRONGPASS|NOAUTH|password/i.test(reason)) {
    return 'Check the user and password in the URL.';
  }
  return /certificate/i.test(reason)
    ? 'Name the authority that signed it in NODE_EXTRA_CA_CERTS, or in the option tls: { ca }.'
    : 'Check that redis-server runs there, and whether it wants redis:// or rediss://.';
}

/** Connects, or fails at the first refusal. From then on it reconnects, and commands wait for that. */
export async function connect({ ioredis }: Peers, address: Address): Promise<Redis> {
  const redis = new ioredis.Redis({
    ...address.endpoint(),
    maxRetriesPerRequest: null,
    retryStrategy: (nTries) => Math.min(100 * nTries, MAX_RECONNECT_DELAY_MS),
  });
  const isUp = new Promise((resolve, reject) => {
    redis.on('error', reject);
    redis.once('close', () => reject(new Error('it closed the connection')));
    redis.ping().then(resolve, reject);
  });
  try {
    await within(CONNECT_TIMEOUT_MS, isUp);
    return redis;
  } catch (error) {
    redis.disconnect();
    // The error is not kept as the cause: that of a failed login holds the password.
    const reason = address.describe(error).replace(/\.$/, '');
    throw clusterFailed(`Cannot use Redis at ${address}: ${reason}. ${adviceFor(reason)}`);
  }
}
