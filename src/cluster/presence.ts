import type { Redis } from 'ioredis';
import type { WorkerInfo } from './cluster.js';
import { type Keys, QUEUE } from './protocol.js';
import { transact } from './redis.js';

/** Hosts' clocks differ, so presence goes by that of Redis. */
async function timeOf(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return 1000 * Number(seconds) + Number(microseconds) / 1000;
}

/** The list goes when the worker that may be silent the longest has been. */
const ANNOUNCE = `
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[3]) then redis.call('PEXPIRE', KEYS[1], ARGV[3]) end`;

/** Lists a worker as up for the next `ms`. */
export async function announce(
  redis: Redis,
  keys: Keys,
  id: string,
  info: WorkerInfo,
  ms: number,
): Promise<void> {
  const entry = JSON.stringify({ ...info, until: (await timeOf(redis)) + ms });
  await redis.eval(ANNOUNCE, 1, keys.workers, id, entry, ms);
}

/** The workers that are up. Those that have fallen silent are struck off. */
export async function liveWorkers(redis: Redis, keys: Keys): Promise<WorkerInfo[]> {
  const [now, entries] = await Promise.all([timeOf(redis), redis.hgetall(keys.workers)]);
  const live: WorkerInfo[] = [];
  const removals = redis.multi();
  for (const [id, entry] of Object.entries(entries)) {
    const { until, ...info } = JSON.parse(entry) as WorkerInfo & { until: number };
    if (until > now) {
      live.push(info);
    } else {
      removals.hdel(keys.workers, id);
    }
  }
  if (live.length < Object.keys(entries).length) {
    await transact(removals);
  }
  return live;
}

const HOLDING_JOBS = ['wait', 'active', 'paused', 'delayed', 'prioritized'];
const BOOKKEEPING = ['id', 'events', 'meta', 'marker', 'stalled'];

const SWEEP = `
if redis.call('EXISTS', unpack(KEYS, 1, ${HOLDING_JOBS.length})) == 0 then
  redis.call('DEL', unpack(KEYS, ${HOLDING_JOBS.length + 1}))
end`;

/** Deletes BullMQ's counter and event log, which never expire, if the queue holds no job. */
export async function sweepQueue(redis: Redis, keys: Keys): Promise<void> {
  const names = [...HOLDING_JOBS, ...BOOKKEEPING].map((name) => `${keys.prefix}:${QUEUE}:${name}`);
  await redis.eval(SWEEP, names.length, ...names);
}
