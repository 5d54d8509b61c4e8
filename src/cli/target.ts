import { Categorical, categorical } from '../data/columns/categorical.js';
import { coerceColumn } from '../data/typing/coerce-column.js';
import { type Column, kindOf, numbersIn } from '../data/columns/column.js';
import { tally } from '../data/typing/describe.js';
import type { Label } from '../data/columns/levels.js';
import { ColumnCleaner, learnCleaning } from '../models/transformers/column-cleaner.js';
import { Continuous } from '../scitypes/hierarchy.js';
import { MltsError } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';
import { UsageError } from './command.js';

/** A target of whole numbers with more distinct values than this is a quantity. */
const MAX_NUMBERED_CLASSES = 20;

/** What `--task` may be. */
export const TASKS = ['classification', 'regression'] as const;
type Task = (typeof TASKS)[number];

/** The column to predict. */
export interface Target {
  readonly name: string;
  readonly task: Task;
  readonly y: Column;
  /** Of two classes, the second. */
  readonly positive?: Label;
  /** What was decided, in words. */
  readonly note: string;
}

interface Wishes {
  readonly task?: Task;
  readonly positive?: string;
  /** Whether `--types` gave the column its scitype. */
  readonly isDeclared: boolean;
}

function guessTask(name: string, column: Column, isDeclared: boolean): Task {
  const numbers = numbersIn(column);
  if (numbers) {
    const { size } = tally(column);
    const isFew = size <= Math.min(MAX_NUMBERED_CLASSES, column.length / 2);
    const isClasses = !isDeclared && isFew && numbers.every(Number.isInteger);
    return isClasses ? 'classification' : 'regression';
  }
  const cleaning = learnCleaning(column, new ColumnCleaner());
  if (cleaning.action !== 'classes') {
    const found = cleaning.action === 'drop' ? cleaning.reason : `${kindOf(column)}s`;
    const message =
      `The target '${name}' holds ${found}, but numbers or a few classes are wanted. ` +
      `Check --target, or insist with --task classification.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  return 'classification';
}

function positiveLast(levels: readonly Label[], wanted: string | undefined): readonly Label[] {
  if (wanted === undefined) {
    return levels;
  }
  const at = levels.findIndex((level) => String(level) === wanted);
  if (levels.length !== 2 || at < 0) {
    const found = formatList(levels);
    throw new UsageError(`--positive must name one of two classes, but the target has ${found}.`);
  }
  return [levels[1 - at], levels[at]];
}

function asClasses(name: string, column: Column, wishes: Wishes): Target {
  const counts = tally(column);
  const all = categorical(column as Iterable<unknown>);
  const present =
    column instanceof Categorical ? all.levels.filter((x) => counts.has(x)) : all.levels;
  const levels = positiveLast(present, wishes.positive);
  const isBinary = levels.length === 2;
  const y = categorical([...all], { levels, ordered: isBinary || all.ordered });
  const positive = isBinary ? levels[1] : undefined;
  const note = [
    `The target '${name}' has ${levels.length} classes: ${formatList(levels)}.`,
    isBinary && `The positive class is ${formatValue(positive)} (--positive changes it).`,
    !wishes.task &&
      numbersIn(column) &&
      'A few whole numbers are taken for classes (--task regression takes them for amounts).',
  ];
  return { name, task: 'classification', y, positive, note: note.filter(Boolean).join(' ') };
}

/** Decides whether a column with no missing values is classes or amounts. */
export function readTarget(name: string, column: Column, wishes: Wishes): Target {
  const { size } = tally(column);
  if (size < 2) {
    const found = size === 0 ? 'no values' : `only the value ${formatValue(column.at(0))}`;
    const message = `The target '${name}' has ${found}, so there is nothing to learn. Check --target.`;
    throw new MltsError('INVALID_DATA', message);
  }
  const task = wishes.task ?? guessTask(name, column, wishes.isDeclared);
  if (task === 'classification') {
    return asClasses(name, column, wishes);
  }
  if (wishes.positive !== undefined) {
    throw new UsageError(`--positive needs two classes, but '${name}' is taken for amounts.`);
  }
  const y = coerceColumn(column, Continuous, `The target '${name}'`);
  return { name, task, y, note: `The target '${name}' is a number, so this is regression.` };
}
