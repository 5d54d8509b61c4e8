import { schema } from '../data/typing/schema.js';
import { type Table, unknownColumn } from '../data/tables/table.js';
import { formatDropped } from '../models/transformers/column-cleaner.js';
import { Textual } from '../scitypes/hierarchy.js';
import type { Scitype } from '../scitypes/scitype.js';
import { MltsError } from '../support/errors.js';
import { formatList, plural } from '../support/format.js';
import { isMissing } from '../support/values.js';
import { choiceFlag, type FlagValues, requiredFlag, UsageError } from './command.js';
import type { Job } from './data-command.js';
import { chooseFeatures, type Features } from './features.js';
import { declaredTypes, READ_FLAGS, readFile } from './reading.js';
import { readTarget, type Target, TASKS } from './target.js';

const MAX_NAMES_LISTED = 30;

/** The flags that turn a file into features and a target. */
export const PROBLEM_FLAGS = {
  target: { value: 'COLUMN', doc: 'The column to predict.' },
  task: { value: 'TASK', doc: 'classification or regression. By default the target decides.' },
  positive: {
    value: 'CLASS',
    doc: 'The positive one of two classes. Default: the later in order.',
  },
  types: { value: 'NAME=SCITYPE', multiple: true, doc: 'Such as zip=Multiclass.' },
  drop: { value: 'COLUMN', multiple: true, doc: 'Leaves a column out.' },
  ...READ_FLAGS,
} as const;

type ProblemFlags = FlagValues<typeof PROBLEM_FLAGS>;

/** A file as models get it. */
export interface Prepared extends Features {
  /** All its columns, in the rows that have a target. */
  readonly data: Table;
  readonly target?: Target;
  readonly nRowsLeftOut: number;
}

/** A file that there is something to learn from. */
export interface Problem extends Prepared {
  readonly target: Target;
}

/** Dropped columns are read as text, so that nothing in them can be in doubt. */
async function readColumns(
  path: string,
  flags: ProblemFlags,
  declared: ReadonlyMap<string, Scitype>,
  { signal }: Job,
): Promise<Table> {
  const read = (types: Iterable<readonly [string, Scitype]>): Promise<Table> =>
    readFile(path, flags, { types: Object.fromEntries(types), signal });
  try {
    return await read([...declared, ...flags.drop.map((name) => [name, Textual] as const)]);
  } catch (error) {
    // A column of lists cannot be text.
    if (flags.drop.length > 0 && (error as MltsError).code === 'SCITYPE_MISMATCH') {
      return read(declared);
    }
    throw error;
  }
}

/** Reads a file, and sorts its columns into features, the target if one is named, and the rest. */
export async function prepare(path: string, flags: ProblemFlags, job: Job): Promise<Prepared> {
  const { target: name, positive, drop } = flags;
  const task = choiceFlag('task', flags.task, TASKS);
  const declared = declaredTypes(flags.types);
  if (name === undefined && (task ?? positive) !== undefined) {
    throw new UsageError('--task and --positive need --target.');
  }
  if (name !== undefined && drop.includes(name)) {
    throw new UsageError(`'${name}' cannot be both the target and dropped.`);
  }
  const file = await readColumns(path, flags, declared, job);
  if (name === undefined) {
    return { ...chooseFeatures(file, drop, declared), data: file, nRowsLeftOut: 0 };
  }
  if (file.positionOf(name) < 0) {
    throw unknownColumn(name, file.names);
  }
  const known = [...file.column(name)].flatMap((value, row) => (isMissing(value) ? [] : [row]));
  const data = file.selectRows(known);
  const isDeclared = declared.has(name);
  return {
    target: readTarget(name, data.column(name), { task, positive, isDeclared }),
    ...chooseFeatures(data.drop(name), drop, declared),
    data,
    nRowsLeftOut: file.nRows - data.nRows,
  };
}

/** {@link prepare} for a command that needs a target and features. */
export async function readProblem(path: string, flags: ProblemFlags, job: Job): Promise<Problem> {
  requiredFlag('target', flags.target);
  const problem = (await prepare(path, flags, job)) as Problem;
  if (problem.X.names.length === 0) {
    const cause = formatDropped(problem.leftOut) || 'the file has only the target';
    const message = `No column is left to learn from: ${cause}. To keep one, declare it in --types.`;
    throw new MltsError('EMPTY_DATA', message);
  }
  return problem;
}

function typeNotes(X: Table): string[] {
  const groups = new Map<string, string[]>();
  X.names.forEach((name, j) => {
    const type = String(X.profileAt(j).element).replace(/\(\d+\)$/, '');
    const group = groups.get(type) ?? [];
    group.push(name);
    groups.set(type, group);
  });
  return [...groups].map(
    ([type, names]) => `Read as ${type}: ${formatList(names, undefined, MAX_NAMES_LISTED)}.`,
  );
}

/** What was decided about the target, and which rows were left out for it. */
export function targetNotes({ target, nRowsLeftOut }: Prepared): string[] {
  const rows = `Left out ${plural(nRowsLeftOut, 'row')} with no target.`;
  return [...(target ? [target.note] : []), ...(nRowsLeftOut > 0 ? [rows] : [])];
}

/** Everything that was decided about a file, in sentences. */
export function notesOn(problem: Problem): string[] {
  const { X, leftOut } = problem;
  return [
    `Using ${plural(X.nRows, 'row')} and ${plural(X.names.length, 'feature')}.`,
    ...targetNotes(problem),
    ...typeNotes(X),
    ...(leftOut.length > 0 ? [`Left out ${formatDropped(leftOut)}.`] : []),
  ];
}

/** The same, for `--json`. */
export function factsOf({ X, target, leftOut, nRowsLeftOut }: Prepared): object {
  const { names, scitypes } = schema(X);
  return {
    nRows: X.nRows,
    nRowsLeftOut,
    target: target ? { name: target.name, task: target.task, positive: target.positive } : null,
    features: names.map((name, j) => ({ name, scitype: String(scitypes[j]) })),
    leftOut: leftOut.map(({ feature, reason }) => ({ name: feature, reason })),
  };
}
