import { tally } from '../data/typing/describe.js';
import { elementScitype, profileColumn } from '../data/columns/profile.js';
import { formatGrid, plural } from '../support/format.js';
import { isMissing } from '../support/values.js';
import { defineDataCommand } from './data-command.js';
import { factsOf, prepare, type Prepared, PROBLEM_FLAGS, targetNotes } from './problem.js';

function describeColumn(name: string, { data, X, target, leftOut }: Prepared): object {
  const isTarget = name === target?.name;
  const reason = leftOut.find(({ feature }) => feature === name)?.reason;
  const column = isTarget ? target.y : (reason ? data : X).column(name);
  return {
    name,
    scitype: String(elementScitype(profileColumn(column))),
    missing: [...column].filter(isMissing).length,
    distinct: tally(column).size,
    use: reason ? `left out (${reason})` : isTarget ? 'target' : 'feature',
  };
}

/** `mlts schema`. */
export const schemaCommand = defineDataCommand({
  usage: 'FILE [flags]',
  operands: ['FILE'],
  flags: PROBLEM_FLAGS,
  async run(flags, [path], job) {
    const prepared = await prepare(path, flags, job);
    const columns = prepared.data.names.map((name) => describeColumn(name, prepared));
    const cells = columns.map((column) => Object.values(column).map(String));
    const grid = formatGrid(['name', 'scitype', 'missing', 'distinct', 'use'], cells);
    return {
      text: [grid, plural(prepared.data.nRows, 'row'), ...targetNotes(prepared)].join('\n'),
      json: { ...factsOf(prepared), columns },
    };
  },
});
