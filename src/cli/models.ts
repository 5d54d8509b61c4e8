import type { ModelEntry } from '../registry/entry.js';
import { formatEntries, summaryOf } from '../search/format-entries.js';
import { matching } from '../search/matching.js';
import { models } from '../search/models.js';
import { UsageError } from './command.js';
import { defineDataCommand } from './data-command.js';
import { factsOf, notesOn, PROBLEM_FLAGS, readProblem } from './problem.js';
import { candidatesFor } from './short-list.js';

function describeEntry(entry: ModelEntry): object {
  const { name, packageName, kind, hyperparameterInfo } = entry;
  return { name, packageName, kind, summary: summaryOf(entry), options: hyperparameterInfo };
}

/** `mlts models`. */
export const modelsCommand = defineDataCommand({
  usage: '[FILE --target COLUMN] [flags]',
  operands: ['[FILE]'],
  flags: PROBLEM_FLAGS,
  async run(flags, [path], job) {
    if (path === undefined) {
      if (flags.target !== undefined) {
        throw new UsageError('--target needs a FILE.');
      }
      return { text: formatEntries(models()), json: { models: models().map(describeEntry) } };
    }
    const problem = await readProblem(path, flags, job);
    notesOn(problem).forEach((note) => job.note(note));
    const isDirect = matching(problem.X, problem.target.y);
    const found = candidatesFor(problem);
    const adapted = found.filter((entry) => !isDirect(entry));
    const parts = [
      `Matching the data as it is: ${formatEntries(found.filter(isDirect))}`,
      `Matching once it is imputed and encoded, as compare and train do: ${formatEntries(adapted)}`,
    ];
    const listed = found.map((entry) => ({ ...describeEntry(entry), adapted: !isDirect(entry) }));
    return {
      text: parts.slice(0, adapted.length > 0 ? 2 : 1).join('\n\n'),
      json: { ...factsOf(problem), models: listed },
    };
  },
});
