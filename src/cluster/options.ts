import { availableParallelism } from 'node:os';
import type { ConnectionOptions } from 'node:tls';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';

/** Options of clients and workers alike. */
export interface CommonOptions {
  /** Keeps clusters on one Redis apart. Clients and workers must agree on it. Default `'default'`. */
  readonly name?: string;
  /** For a `rediss://` URL: Node's TLS options, such as `{ ca }` for an authority of your own. */
  readonly tls?: ConnectionOptions;
}

/** Options of `connectCluster`. */
export interface ClusterOptions extends CommonOptions {
  /** How long work waits while no worker is up. Default 10. */
  readonly workerTimeoutSeconds?: number;
  /** How long work waits while Redis does not answer. Default 30. */
  readonly redisTimeoutSeconds?: number;
  /** How long Redis keeps a piece of data at most. It is sent again if need be. Default 600. */
  readonly dataExpirySeconds?: number;
}

/** Options of `startWorker`. */
export interface WorkerOptions extends CommonOptions {
  /** Files that export or register models of your own. */
  readonly modules?: readonly string[];
  /** The folders under which jobs may read and write files. By default there are none. */
  readonly allow?: readonly string[];
  /** How many jobs it runs at once, each in a thread. By default as many as there are cores. */
  readonly concurrency?: number;
  /** How much data it keeps for later jobs. Default 1024. */
  readonly cacheMegabytes?: number;
  /** How long it may be silent before its jobs go to another worker. Default 30. */
  readonly stallSeconds?: number;
}

/** Options with their defaults filled in. */
export type Settled<Options extends CommonOptions> = Required<Omit<Options, 'tls'>> & CommonOptions;

/** Timers overflow after 24 days. */
const MAX_SECONDS = 1_000_000;

type Check = readonly [wanted: string, accepts: (value: unknown) => boolean];

const SECONDS: Check = [
  `a number above 0 and at most ${MAX_SECONDS}`,
  (value) => typeof value === 'number' && value > 0 && value <= MAX_SECONDS,
];
const COUNT: Check = [
  'a whole number, at least 1',
  (value) => Number.isInteger(value) && (value as number) > 0,
];
const PATHS: Check = [
  'a list of paths',
  (value) => Array.isArray(value) && value.every((path) => typeof path === 'string' && path !== ''),
];

const CHECKS: Record<keyof (ClusterOptions & WorkerOptions), Check> = {
  name: [
    "a word of letters, digits, '-' and '_'",
    (value) => typeof value === 'string' && /^[\w-]+$/.test(value),
  ],
  tls: ["an object of Node's TLS options", isPlainObject],
  workerTimeoutSeconds: SECONDS,
  redisTimeoutSeconds: SECONDS,
  dataExpirySeconds: SECONDS,
  stallSeconds: SECONDS,
  modules: PATHS,
  allow: PATHS,
  concurrency: COUNT,
  cacheMegabytes: COUNT,
};

function settle<Options extends CommonOptions>(
  owner: string,
  options: Options,
  defaults: Settled<Options>,
): Settled<Options> {
  checkOptionNames(owner, options, [...Object.keys(defaults), 'tls']);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const [wanted, accepts] = CHECKS[name as keyof typeof CHECKS];
    if (!accepts(value)) {
      throw invalidOption(owner, name, wanted, value);
    }
  }
  return { ...defaults, ...Object.fromEntries(given) };
}

/** Checks the options of `connectCluster`. */
export function clusterSettings(options: ClusterOptions): Settled<ClusterOptions> {
  return settle('connectCluster', options, {
    name: 'default',
    workerTimeoutSeconds: 10,
    redisTimeoutSeconds: 30,
    dataExpirySeconds: 600,
  });
}

/** Checks the options of `startWorker`. */
export function workerSettings(options: WorkerOptions): Settled<WorkerOptions> {
  return settle('startWorker', options, {
    name: 'default',
    modules: [],
    allow: [],
    concurrency: availableParallelism(),
    cacheMegabytes: 1024,
    stallSeconds: 30,
  });
}

/** Seconds as the whole milliseconds that Redis takes. */
export function toMs(seconds: number): number {
  return Math.ceil(1000 * seconds);
}
