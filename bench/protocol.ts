// What the runner and the processes that it starts tell each other, as JSON.

export const N_FEATURES = 20;
export const N_TERMS = 50_000;
export const N_LEVELS = 1000;

/** One piece of work to time. */
export interface Task {
  /** A function of ours/ or peers/. */
  job: string;
  /** The name of our model. The peers map it to theirs. */
  model?: string;
  /** The provider of the model, if it is not mlts. */
  pkg?: string;
  options?: Record<string, unknown>;
  /** Options of the peer, where they differ from those in peers/models.py. */
  peerOptions?: Record<string, unknown>;
  /** Data of another shape than the usual: 'text', 'levels', 'digits' or a number of columns. */
  shape?: string;
  /** Rows to train on, before scaling. */
  rows?: number;
  /** A CSV file in the folder MLTS_DATA, in place of generated data. */
  file?: string;
  /** The kind of CSV cell, or the shape of a network. */
  kind?: string;
  /** How many single rows a run predicts. */
  calls?: number;
  /** After how many seconds the process is ended, if not the usual 150. */
  timeout?: number;
  /** Warm runs, in place of `--runs`. */
  runs?: number;
}

/** A task with its data in place. */
export interface Request extends Task {
  rows: number;
  runs: number;
  scale: number;
  /** The temporary folder. */
  folder: string;
  /** The data to train on or to read. */
  path?: string;
  /** The held-out part of generated data. */
  testPath?: string;
}

export interface Score {
  name: string;
  value: number;
}

export interface Measurement {
  /** The median of the warm runs, or the cold run if there was no other. */
  seconds: number;
  coldSeconds: number;
  /** Resident memory of the process, up to the end of the cold run. */
  peakBytes: number;
  score?: Score;
  note?: string;
  stallSeconds?: number;
  abortSeconds?: number;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}
