import type { Command } from './command.js';

/** A command as the help lists it. Its code is loaded only when it is called. */
export interface CommandEntry {
  readonly summary: string;
  load(): Promise<Command>;
}

/** The commands of `mlts` by name, in the order of the help. */
export const COMMANDS: Readonly<Record<string, CommandEntry>> = {
  schema: {
    summary: 'Shows the columns of a file, their types, and which of them models would use.',
    load: async () => (await import('./schema.js')).schemaCommand,
  },
  models: {
    summary: 'Lists the models, or those that can learn the target of a file.',
    load: async () => (await import('./models.js')).modelsCommand,
  },
  compare: {
    summary: 'Ranks models by cross-validation on a file.',
    load: async () => (await import('./compare.js')).compareCommand,
  },
  train: {
    summary: 'Trains a model on a file, and saves it.',
    load: async () => (await import('./train.js')).trainCommand,
  },
  predict: {
    summary: 'Predicts the rows of a file with a saved model.',
    load: async () => (await import('./predict.js')).predictCommand,
  },
  worker: {
    summary: 'Runs the jobs of a cluster, until it is interrupted.',
    load: async () => (await import('./worker.js')).worker,
  },
};
