import { basename } from 'node:path';
import { writeBytesAtomically } from '#files';
import { requireCharts } from '../plot/chart.js';
import type { Comparison } from '../tuning/comparison/comparison.js';
import { integerFlag, UsageError } from './command.js';
import { checkOutput, defineDataCommand } from './data-command.js';
import { factsOf, PROBLEM_FLAGS, readProblem } from './problem.js';
import { rank } from './ranking.js';
import { longList, modelsCalled, shortList } from './short-list.js';

function rowsOf({ rows, measures }: Comparison): object[] {
  const byMeasure = (values: readonly number[]): object =>
    Object.fromEntries(measures.map((measure, m) => [measure, values[m]]));
  return rows.map(({ name, measurement, uncertainty, seconds, error }) => ({
    name,
    measurement: byMeasure(measurement),
    uncertainty: byMeasure(uncertainty),
    seconds,
    error,
  }));
}

/** `mlts compare`. */
export const compareCommand = defineDataCommand({
  usage: 'FILE --target COLUMN [flags]',
  operands: ['FILE'],
  flags: {
    report: { value: 'FILE', doc: 'Writes an HTML report.' },
    models: { value: 'A,B', multiple: true, doc: 'The models, in place of the short list.' },
    all: { doc: 'Compares every model that suits the data, however slow.' },
    folds: { value: 'N', doc: 'Default 6, or 3 for a large file.' },
    seed: { value: 'N', doc: 'Shuffles the rows another way. Default 1.' },
    ...PROBLEM_FLAGS,
  },
  async run(flags, [path], job) {
    const { report } = flags;
    const names = flags.models.flatMap((list) => list.split(',').map((name) => name.trim()));
    const splitting = {
      nFolds: integerFlag('folds', flags.folds, 2),
      rng: integerFlag('seed', flags.seed, 0),
    };
    if (flags.all && names.length > 0) {
      throw new UsageError('Give --models or --all, not both.');
    }
    if (report !== undefined) {
      await checkOutput(report, [path]);
      await requireCharts();
    }
    const problem = await readProblem(path, flags, job);
    const selection =
      names.length > 0
        ? { entries: modelsCalled(names, problem), skipped: [] }
        : (flags.all ? longList : shortList)(problem);
    const { comparison, nFolds, notes } = await rank(problem, selection, splitting, job);
    if (report !== undefined) {
      const { htmlReport } = await import('../plot/report/html-report.js');
      const target = problem.target.name;
      const title = `Predicting ${target} in ${basename(path)}`;
      const page = await htmlReport(comparison, {
        title,
        target,
        notes: [...notes, ...job.warnings],
      });
      await writeBytesAtomically(report, new TextEncoder().encode(page), job.signal);
      job.note(`Wrote ${report}.`);
    }
    const { measures } = comparison;
    const { skipped } = selection;
    return {
      text: String(comparison),
      json: { ...factsOf(problem), nFolds, measures, ranking: rowsOf(comparison), skipped, notes },
    };
  },
});
