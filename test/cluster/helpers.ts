import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { CV, evaluate, registerModel, rms } from 'mlts';
import { connectCluster } from 'mlts/cluster';
import { expect, onTestFinished, vi } from 'vitest';
import { Probe } from './models.js';
import { temporaryFolder } from './servers.js';

registerModel(Probe);

export { Probe };
export const WITH_MODELS = ['--module', 'test/cluster/models.js'];

/** Timeouts that no slow machine reaches. A test of a timeout sets its own. */
export const PATIENT = { workerTimeoutSeconds: 120, redisTimeoutSeconds: 120 };

/** Tests wait for states, never for lengths of time. */
export function eventually(assertion) {
  return vi.waitFor(assertion, { timeout: 90_000, interval: 25 });
}

/** A cluster that is closed after the test. */
export async function connect(url, options = {}) {
  const cluster = await connectCluster(url, { ...PATIENT, ...options });
  onTestFinished(() => cluster.close());
  return cluster;
}

/** A connection with which to look into Redis. */
export function inspector(url) {
  const redis = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => {});
  onTestFinished(() => redis.disconnect());
  return redis;
}

/** Waits until Redis holds only what shows that workers are up. */
export function expectNothingLeft(redis) {
  return eventually(async () => {
    const keys = await redis.keys('*');
    expect(keys.filter((key) => !/:(workers|stalled-check)$/.test(key))).toEqual([]);
  });
}

/** Holds up the fits of a `Probe`. */
export function makeGate() {
  const folder = temporaryFolder();
  const file = join(folder, 'arrivals');
  /** The process of each fit that has begun. */
  const arrivals = () =>
    existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean).map(Number) : [];
  return {
    folder,
    arrivals,
    open: () => writeFileSync(join(folder, 'open'), ''),
    reachedBy: ({ pid }) => eventually(() => expect(arrivals()).toContain(pid)),
  };
}

/** A regression whose numbers depend on `seed`. */
export function dataOf(nRows, seed = 1) {
  const column = (step) =>
    Float64Array.from({ length: nRows }, (_, i) => Math.sin(seed + step * i));
  return { X: { a: column(1), b: column(2) }, y: column(3) };
}

/** Cross-validates a `Probe` on six folds. */
export function probe(fields, acceleration, { data = dataOf(60), ...options } = {}) {
  const settings = { resampling: new CV({ nFolds: 6 }), measure: rms, acceleration, ...options };
  const evaluation = evaluate(new Probe(fields), data.X, data.y, settings);
  // The test awaits it later, and may do much meanwhile.
  evaluation.catch(() => {});
  return evaluation;
}

/** Asserts that the evaluation of a `Probe` has the numbers of a serial one. */
export async function expectSerialNumbers(evaluation, fields = {}, options = {}) {
  const serial = await probe(fields, 'serial', options);
  expect((await evaluation).perObservation).toEqual(serial.perObservation);
}
