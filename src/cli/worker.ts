import { startWorker } from '../cluster/start-worker.js';
import { defineCommand, integerFlag, UsageError } from './command.js';
import { onFirstSignal } from './signals.js';

const URL_VARIABLE = 'MLTS_REDIS_URL';

/** `mlts worker`. */
export const worker = defineCommand({
  usage: '--redis URL [flags]',
  flags: {
    redis: {
      value: 'URL',
      doc: `redis://… or rediss://…. ${URL_VARIABLE} keeps it off the command line.`,
    },
    module: { value: 'FILE', multiple: true, doc: 'JavaScript that exports your own models.' },
    allow: { value: 'FOLDER', multiple: true, doc: 'Lets jobs read and write files under it.' },
    concurrency: { value: 'N', doc: 'Jobs at once. By default one for each core.' },
    name: { value: 'NAME', doc: "The cluster to join, of those on one Redis. Default 'default'." },
    'cache-megabytes': { value: 'N', doc: 'Data to keep for later jobs. Default 1024.' },
    'stall-seconds': { value: 'N', doc: 'Silence after which its jobs go to others. Default 30.' },
  },
  async run(flags, _operands, terminal) {
    const url = flags.redis ?? terminal.env[URL_VARIABLE];
    if (!url) {
      throw new UsageError(`Say where Redis is, with --redis URL or in ${URL_VARIABLE}.`);
    }
    const started = await startWorker(url, {
      name: flags.name,
      modules: flags.module,
      allow: flags.allow,
      concurrency: integerFlag('concurrency', flags.concurrency),
      cacheMegabytes: integerFlag('cache-megabytes', flags['cache-megabytes']),
      stallSeconds: integerFlag('stall-seconds', flags['stall-seconds']),
    });
    const stopped = new Promise<void>((resolve) => onFirstSignal(resolve));
    terminal.note(`${started} is ready.`);
    await stopped;
    terminal.note('Finishing the jobs at hand. Signal again to leave them to other workers.');
    await started.close();
  },
});
