// How mlts scales, shares the cores and leaves the event loop free.
import { duration, figure, megabytes, verdict } from './format.js';
import { type Measurement, median, N_FEATURES, type Task } from './protocol.js';
import type { Group, Row } from './row.js';
import { lastLine, type Runner } from './runner.js';

const RESPONSE_SECONDS = 0.2;

function ratioLine(title: string, above: number, below: number, limit: number): string[] {
  const measured = `${duration(above)} ÷ ${duration(below)} = ${figure(above / below)}`;
  return [title, measured, `at most ${limit}`, verdict(above / below <= limit)];
}

function timeLine(title: string, seconds: number, limit: number): string[] {
  return [title, duration(seconds), `under ${duration(limit)}`, verdict(seconds < limit)];
}

function memoryLine(peak: number, rows: number): string[] {
  const data = 8 * N_FEATURES * rows;
  const measured = `${megabytes(peak)} ÷ ${megabytes(data)} = ${figure(peak / data)}`;
  return ['Boosting: peak of the process ÷ data', measured, 'under 3', verdict(peak < 3 * data)];
}

function oursInTurns(runner: Runner, tasks: Task[]): Measurement[] {
  return runner.inTurns(...tasks.map((task) => () => runner.ours(task)));
}

function scaling(name: string, title: string, limit: number, model: string, options = {}): Row {
  const measure = (runner: Runner) => {
    const [small, large] = oursInTurns(
      runner,
      [1e5, 1e6].map((rows) => ({ job: 'fit', model, options, rows })),
    );
    const line = ratioLine(
      `${title}: 1,000,000 ÷ 100,000 rows`,
      large.seconds,
      small.seconds,
      limit,
    );
    return name === 'boosting' ? [line, memoryLine(large.peakBytes, runner.scaled(1e6))] : [line];
  };
  return { name: `scaling-${name}`, measure };
}

function threads(name: string, title: string, task: Partial<Task>): Row {
  const measure = (runner: Runner) => {
    const tasks = ['serial', 'threads'].map((kind) => ({ job: 'evaluateLarge', kind, ...task }));
    const [serial, threaded] = oursInTurns(runner, tasks).map(({ seconds }) => seconds);
    const line = ratioLine(`evaluate, ${title}: serial ÷ threads`, serial, threaded, Infinity);
    return [[...line.slice(0, 2), 'at least 1.6', verdict(serial / threaded >= 1.6)]];
  };
  return { name: `threads-${name}`, measure };
}

function auto(runner: Runner): string[][] {
  const tasks = ['auto', 'serial'].map((kind) => ({ job: 'evaluateSmall', kind }));
  const [chosen, serial] = oursInTurns(runner, tasks).map(({ seconds }) => seconds);
  return [ratioLine("evaluate on 150 rows: 'auto' ÷ serial", chosen, serial, 1)];
}

function wide(runner: Runner): string[][] {
  return ['DecisionTreeClassifier', 'LogisticClassifier'].map((model) => {
    const { seconds, stallSeconds = NaN } = runner.ours({ job: 'wide', model, runs: 0 });
    const title = `200 × 10,000, ${model}: longest stall in ${duration(seconds)}`;
    return timeLine(title, stallSeconds, RESPONSE_SECONDS);
  });
}

function importCost(): string[][] {
  const seconds = (program: string) => {
    const start = performance.now();
    lastLine(process.execPath, ['--input-type=module', '--eval', program]);
    return (performance.now() - start) / 1000;
  };
  const added = Array.from({ length: 41 }, () => seconds("import 'mlts'") - seconds('0'));
  const [title, middle, ...judgement] = timeLine("`import 'mlts'` adds", median(added), 0.15);
  const [low, high] = [10, 30].map((place) => duration(added.toSorted((a, b) => a - b)[place]));
  return [[title, `${middle} (quartiles ${low}, ${high})`, ...judgement]];
}

function responsive(name: string, title: string, task: Partial<Task>): Row {
  const measure = (runner: Runner) => {
    const request = { job: 'abort', runs: 0, ...task };
    const { stallSeconds = NaN, abortSeconds = NaN } = runner.ours(request);
    const worst = Math.max(stallSeconds, abortSeconds);
    const [, , ...judgement] = timeLine(title, worst, RESPONSE_SECONDS);
    const measured = `${duration(stallSeconds)}, ${duration(abortSeconds)}`;
    return [[`${title}: longest stall, abort`, measured, ...judgement]];
  };
  return { name: `abort-${name}`, measure };
}

function singleSteps(runner: Runner): string[][] {
  const tasks = ['singleSteps', 'allRounds'].map((job) => ({ job, file: 'telco.csv' }));
  const [steps, whole] = oursInTurns(runner, tasks).map(({ seconds }) => seconds);
  return [ratioLine('Telco: 500 single steps ÷ one fit of 500 rounds', steps, whole, 2)];
}

function iteratedSearch(runner: Runner): string[][] {
  const { seconds } = runner.ours({ job: 'iteratedSearch', file: 'telco.csv', runs: 0 });
  return [timeLine('Telco: 40 self-stopping candidates × 6 folds', seconds, 60)];
}

function network(kind: string): Row {
  const measure = (runner: Runner) => {
    const task = { job: 'network', kind };
    const dask = runner.python({ ...task, rows: 1e4 }).seconds;
    const small = runner.ours({ ...task, rows: 1e4 }).seconds;
    const medium = runner.ours({ ...task, rows: 5e5 }).seconds;
    const large = runner.ours({ ...task, rows: 5e6, runs: 0 }).seconds;
    const title = `Network, ${kind}`;
    return [
      ratioLine(`${title}: ours ÷ Dask, 10,000 nodes`, small, dask, Infinity).slice(0, 2),
      timeLine(`${title}: 500,000 nodes`, medium, 2),
      ratioLine(`${title}: 5,000,000 ÷ 500,000 nodes`, large, medium, 15),
    ];
  };
  return { name: `network-${kind}`, measure };
}

const headings = ['What', 'Measured', 'Target', 'Met'];

export const requirements: Group = {
  name: 'requirements',
  headings,
  rows: [
    scaling('boosting', 'Boosting', 13, 'GradientBoostingClassifier'),
    scaling('logistic', 'Logistic regression', 13, 'LogisticClassifier'),
    scaling('ridge', 'Ridge regression', 13, 'RidgeRegressor'),
    scaling('forest', 'Forest of 6 trees', 16, 'RandomForestClassifier', { nTrees: 6 }),
    threads('boosting', 'boosting', { model: 'GradientBoostingClassifier' }),
    threads('forest', 'a forest of 10 trees', {
      model: 'RandomForestClassifier',
      options: { nTrees: 10 },
    }),
    threads('tree', 'one tree', { model: 'DecisionTreeClassifier' }),
    threads('tree-small', 'one tree on 30,000 rows', {
      model: 'DecisionTreeClassifier',
      rows: 30_000,
    }),
    { name: 'auto', measure: auto },
    { name: 'wide', measure: wide },
    { name: 'import', measure: importCost },
    responsive('forest', 'Forest', { model: 'RandomForestClassifier' }),
    responsive('boosting', 'Boosting', {
      model: 'GradientBoostingClassifier',
      options: { nRounds: 2000 },
    }),
    responsive('svc', 'SVC', { model: 'SVC' }),
    responsive('mlp', 'MLP', { model: 'MLPClassifier' }),
    responsive('kmeans', 'KMeans', { model: 'KMeans', options: { k: 100 } }),
    responsive('logistic', 'Logistic, 1,000,000 rows', { model: 'LogisticClassifier', rows: 1e6 }),
    responsive('evaluate', 'evaluate', { model: 'RandomForestClassifier', kind: 'evaluate' }),
    { name: 'single-steps', measure: singleSteps },
    { name: 'iterated-search', measure: iteratedSearch },
  ],
};

export const networks: Group = { name: 'networks', headings, rows: ['deep', 'wide'].map(network) };
