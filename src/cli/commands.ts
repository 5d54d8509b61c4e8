import type { Command } from './command.js';

/** A command as the help lists it. Its code is loaded only when it is called. */
export interface CommandEntry {
  readonly summary: string;
  load(): Promise<Command>;
}

/** The commands of `mlts` by name, in the order of the help. */
export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  worker: {
    summary: 'Runs the jobs of a cluster, until it is interrupted.',
    load: async () => (await import('./worker.js')).worker,
  },
};
