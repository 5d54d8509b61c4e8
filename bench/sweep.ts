// Every model that takes numbers and has a peer, on small tall, wide and sparse data.
import { readFileSync } from 'node:fs';
import { duration, figure } from './format.js';
import type { Task } from './protocol.js';
import type { Group, Row } from './row.js';
import type { Runner } from './runner.js';

const SHAPES = [
  { shape: '20', rows: 5000 },
  { shape: '1000', rows: 200 },
  { shape: 'text', rows: 1000 },
];
const TIMEOUT_SECONDS = 20;
const LIMIT = 3;

const MLP = { hidden: [64, 32], epochs: 3, standardize: false };

/** What makes ours do the work of its peer in peers/models.py. */
const OPTIONS: Record<string, Record<string, unknown>> = {
  ICA: { nComponents: 5 },
  KMeans: { k: 10, maxIterations: 50, tolerance: 0 },
  MiniBatchKMeans: { k: 10 },
  GaussianMixtureClusterer: { k: 1 },
  MLPClassifier: MLP,
  MLPRegressor: MLP,
};

/** These take time or memory for each pair of rows on both sides, so their tall data is shorter. */
const QUADRATIC = /AffinityPropagation|GaussianProcess|Quantile/;

/** The seconds that one side takes, or why there are none. */
function timed(measure: () => { seconds: number }): number | 'slow' | 'refused' {
  try {
    return measure().seconds;
  } catch (error) {
    const { message } = error as Error;
    console.error(`  ${message.match(/^\w*Error: .*/m)?.[0].slice(0, 200) ?? message}`);
    return message.includes('ETIMEDOUT') ? 'slow' : 'refused';
  }
}

function cellOf(runner: Runner, task: Task): string {
  const theirs = timed(() => runner.python(task));
  if (theirs === 'refused') {
    return 'no peer';
  }
  const ours = timed(() => runner.ours(task));
  if (typeof ours === 'string') {
    return ours === 'slow' && theirs === 'slow' ? 'both slow' : `**${ours}**`;
  }
  if (theirs === 'slow') {
    return 'peer slow';
  }
  const ratio = ours / theirs;
  return ratio > LIMIT ? `**${figure(ratio, 2)}** (${duration(ours)})` : figure(ratio, 2);
}

function rowOf(model: string): Row {
  const common = {
    job: 'sweep',
    model,
    pkg: 'mlts',
    options: OPTIONS[model],
    runs: 2,
    timeout: TIMEOUT_SECONDS,
  };
  const tasks = SHAPES.map(({ shape, rows }) => ({
    ...common,
    shape,
    rows: QUADRATIC.test(model) ? Math.min(rows, 1000) : rows,
  }));
  return {
    name: `sweep-${model}`,
    measure: (runner) => [[model, ...tasks.map((task) => cellOf(runner, task))]],
  };
}

const withPeers = readFileSync('bench/peers/models.py', 'utf8').matchAll(/^ {4}"(\w+)": \(/gm);

export const sweep: Group = {
  name: 'sweep',
  headings: ['Model', 'Tall', 'Wide', 'Sparse'],
  rows: Array.from(withPeers, ([, model]) => model)
    .sort()
    .map(rowOf),
};
