import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import { compareLabels, type Label, MISSING_CODE } from '../../data/columns/levels.js';
import { DateVector, TextVector } from '../../data/columns/simple-vectors.js';
import { SparseColumn, type StoredColumn } from '../../data/columns/sparse-column.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { countsWhere } from '../../numerics/statistics/weighted.js';
import { MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { isFloat64Array } from '../../support/values.js';
import { ANY_COLUMN, selectColumns, SELECTION_PARAMS } from '../shared/column-selection.js';
import {
  COLUMN_TRANSFORMER,
  fitStoredColumns,
  mapCells,
  replaceColumns,
} from '../shared/columns.js';

const NAME = 'ColumnCleaner';
const DAY = 86_400_000;

/** The options that say which text is classes. */
export interface TextRule {
  readonly maxLevels: number;
  readonly minRowsPerLevel: number;
}

/** What is learned of one column. */
type Cleaning =
  | { readonly action: 'drop'; readonly reason: string }
  | { readonly action: 'classes'; readonly levels: readonly Label[] }
  | { readonly action: 'numbers'; readonly min: number; readonly max: number };

/** A column that is left out, and why. */
export interface DroppedColumn {
  readonly feature: string;
  readonly reason: string;
}

const EMPTY: Cleaning = { action: 'drop', reason: 'no values to learn from' };

function learnNumbers(values: Float64Array): Cleaning {
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row])) {
      min = Math.min(min, values[row]);
      max = Math.max(max, values[row]);
    }
  }
  return min <= max ? { action: 'numbers', min, max } : EMPTY;
}

function learnText({ values }: TextVector, rule: TextRule, weights?: Float64Array): Cleaning {
  const present = values.filter((value) => value !== null);
  const distinct = new Set(present);
  const counts = countsWhere(weights, (row) => values[row] !== null);
  const nPresent = totalWeight(present.length, counts);
  if (distinct.size > Math.max(rule.maxLevels, nPresent / rule.minRowsPerLevel)) {
    return { action: 'drop', reason: `text with ${distinct.size} distinct values` };
  }
  return distinct.size > 0
    ? { action: 'classes', levels: [...distinct].sort(compareLabels) }
    : EMPTY;
}

/** What a {@link ColumnCleaner} that trains on `column` does with it. */
export function learnCleaning(
  column: StoredColumn,
  rule: TextRule,
  weights?: Float64Array,
): Cleaning {
  if (column instanceof SparseColumn) {
    return learnNumbers(column.occurringValues());
  }
  if (column instanceof TextVector) {
    return learnText(column, rule, weights);
  }
  if (column instanceof Categorical) {
    const hasValues = column.codes.some((code) => code !== MISSING_CODE);
    return hasValues ? { action: 'classes', levels: column.levels } : EMPTY;
  }
  const numbers = column instanceof DateVector ? column.values : numbersIn(column);
  return numbers
    ? learnNumbers(numbers)
    : { action: 'drop', reason: 'neither numbers, classes, text nor dates' };
}

/** The columns with their reasons, for a message. */
export function formatDropped(dropped: readonly DroppedColumn[]): string {
  return dropped.map(({ feature, reason }) => `${formatValue(feature)} (${reason})`).join(', ');
}

function withLevels(column: Column, levels: readonly Label[]): Categorical {
  if (column instanceof Categorical) {
    const codes = column.codes.map((code) => (code < levels.length ? code : MISSING_CODE));
    return new Categorical(codes, { levels, ordered: column.ordered });
  }
  const known = new Map<Label | null, number>(levels.map((level, code) => [level, code]));
  const { values } = column as TextVector;
  const codes = Int32Array.from(values, (value) => known.get(value) ?? MISSING_CODE);
  return new Categorical(codes, { levels, ordered: false });
}

function cleaned(
  column: Column,
  cleaning: Exclude<Cleaning, { action: 'drop' }>,
  clips: boolean,
): Column {
  if (cleaning.action === 'classes') {
    return withLevels(column, cleaning.levels);
  }
  if (column instanceof DateVector) {
    return column.values.map((time) => time / DAY);
  }
  if (clips && isFloat64Array(column)) {
    const { min, max } = cleaning;
    return column.map((x) => (x === Infinity ? max : x === -Infinity ? min : x));
  }
  return column;
}

/** Turns a raw table into numbers and classes. */
export const ColumnCleaner = defineModel({
  ...COLUMN_TRANSFORMER,
  name: NAME,
  doc:
    'Turns a raw table into numbers and classes. Text with few distinct values becomes Multiclass, ' +
    'dates become days since 1970, and levels that training did not have become missing. Other ' +
    'text, columns of mixed kinds and columns with no values in training are dropped, with a warning.',
  params: {
    ...SELECTION_PARAMS,
    maxLevels: param.integer({
      default: 20,
      min: 0,
      doc: 'Text with at most this many distinct values in training is classes.',
    }),
    minRowsPerLevel: param.number({
      default: 5,
      min: 1,
      doc: 'So is text with more, if they occur at least this often on average.',
    }),
    infinity: param.choice({
      values: ['clip', 'keep'],
      default: 'clip',
      doc: 'Whether ±Infinity becomes the largest or smallest finite training value, or stays.',
    }),
  },
  unseenLevels: 'handled',
  supportsWeights: true,
  tags: ['preprocessing', 'cleaning'],
  async fit(model, { X, weights }, context) {
    const positions = selectColumns(NAME, model, X, ANY_COLUMN);
    const columns = await fitStoredColumns(NAME, X, positions, context, (column) =>
      learnCleaning(column, model, weights),
    );
    const dropped = columns.flatMap((fit): DroppedColumn[] =>
      fit.action === 'drop' ? [{ feature: fit.feature, reason: fit.reason }] : [],
    );
    if (dropped.length === X.names.length) {
      const message =
        `${NAME} would drop every column: ${formatDropped(dropped)}. ` +
        `Add a column of numbers or classes, or use coerce on text that holds them.`;
      throw new MltsError('EMPTY_DATA', message);
    }
    if (dropped.length > 0) {
      context.warn(`${NAME} drops ${formatDropped(dropped)}.`);
    }
    return { fitted: { columns }, report: { dropped } };
  },
  transform: ({ columns }, X, { model }) =>
    replaceColumns(X, columns, (column, fit) =>
      fit.action === 'drop'
        ? []
        : [mapCells(column, (cells) => cleaned(cells, fit, model.infinity === 'clip'))],
    ),
});
/** An instance of {@link ColumnCleaner}. */
export type ColumnCleaner = InstanceType<typeof ColumnCleaner>;
