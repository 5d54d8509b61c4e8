import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { codeOf, type Label, MISSING_CODE } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { asCounts, reaches } from '../../numerics/statistics/weighted.js';
import {
  COLUMN_TRANSFORMER,
  type ColumnFit,
  fitColumns,
  nameGiver,
  replaceColumns,
} from '../shared/columns.js';
import { ENCODER, finiteColumns, type LevelSelection } from '../shared/encoding.js';
import { LEVEL_SELECTION_PARAMS, selectColumns } from '../shared/column-selection.js';

/** New levels for a column: some of the old, and perhaps one more. */
interface Relabelling {
  readonly levels: readonly Label[];
  /** The new code of each training level. */
  readonly codes: Int32Array;
  /** The code of the added level, or −1 if there is none. */
  readonly addedCode: number;
}

/** The levels `kept`, and one for the rest: `name` at the end, or the minimum − 1 before numbers. */
function withAddedLevel(all: readonly Label[], kept: readonly Label[], name: string): Relabelling {
  const areNumbers = all.length > 0 && all.every((level) => typeof level === 'number');
  const below = areNumbers ? all.reduce((a, b) => Math.min(a, b)) - 1 : undefined;
  // Beyond 2^53, subtracting 1 may not make a new number.
  const isNumber = below !== undefined && !all.includes(below);
  const levels = isNumber ? [below, ...kept] : [...kept, nameGiver(all.map(String))(name)];
  const addedCode = isNumber ? 0 : kept.length;
  const newCodes = new Map(levels.map((level, code) => [level, code]));
  const codes = Int32Array.from(all, (level) => newCodes.get(level) ?? addedCode);
  return { levels, codes, addedCode };
}

async function fitRelabellings(
  owner: string,
  model: LevelSelection,
  X: Table,
  context: FitContext,
  learn: (column: Categorical) => Relabelling,
): Promise<{ fitted: { columns: (ColumnFit & Relabelling)[] } }> {
  const positions = selectColumns(owner, model, X, finiteColumns(model.orderedFactor));
  const columns = await fitColumns(owner, X, positions, context, (column) =>
    learn(column as Categorical),
  );
  return { fitted: { columns } };
}

function merged(column: Categorical, { levels, codes, addedCode }: Relabelling): Categorical {
  const recoded = column.codes.map((code) =>
    code === MISSING_CODE ? code : (codes[code] ?? addedCode),
  );
  return new Categorical(recoded, { levels, ordered: column.ordered });
}

function withMissingLevel(column: Categorical, fit: Relabelling): Categorical {
  const unseen = column.levels.slice(fit.codes.length);
  const added = unseen.filter((label) => codeOf(fit.levels, label) === undefined);
  const levels = added.length > 0 ? [...fit.levels, ...added] : fit.levels;
  const recoded = column.codes.map((code) =>
    code === MISSING_CODE
      ? fit.addedCode
      : (fit.codes[code] ?? codeOf(levels, column.levels[code])),
  );
  return new Categorical(recoded, { levels, ordered: column.ordered });
}

/** Merges the rare levels of categorical columns into one. */
export const CardinalityReducer = defineModel({
  ...COLUMN_TRANSFORMER,
  name: 'CardinalityReducer',
  doc:
    "Merges the rare levels of Multiclass columns into the level 'Other'. Among numeric levels it " +
    'is the minimum − 1. Missing stays missing.',
  params: {
    ...LEVEL_SELECTION_PARAMS,
    minFrequency: param.number({
      default: 3,
      min: 0,
      tune: { values: [2, 3, 5, 10, 20, 50] },
      doc: 'A level with fewer training rows is rare. Below 1 it is a share of the rows.',
    }),
    unseen: param.choice({
      role: 'unseenLevels',
      values: ['other', 'error'],
      default: 'other',
      doc: "Whether a level that training did not have is rare, or an error. With 'other', the merged level exists even if no level was rare.",
    }),
  },
  unseenLevels: 'refused',
  supportsWeights: true,
  tags: ENCODER.tags,
  validate: ({ minFrequency }) =>
    minFrequency < 1 || Number.isInteger(minFrequency)
      ? undefined
      : `minFrequency must be a whole number of rows or a share below 1, but it is ${minFrequency}.`,
  fit(model, { X, weights: given }, context) {
    const weights = asCounts(given);
    const total = totalWeight(X.nRows, weights);
    return fitRelabellings('CardinalityReducer', model, X, context, (column) => {
      const { levels } = column;
      const counts = levelCounts(column, weights);
      const kept = levels.filter((_, code) => reaches(counts[code], total, model.minFrequency));
      return kept.length === levels.length && model.unseen === 'error'
        ? { levels, codes: Int32Array.from(levels.keys()), addedCode: MISSING_CODE }
        : withAddedLevel(levels, kept, 'Other');
    });
  },
  transform: ({ columns }, X) =>
    replaceColumns(X, columns, (column, fit) => [merged(column as Categorical, fit)]),
});
/** An instance of {@link CardinalityReducer}. */
export type CardinalityReducer = InstanceType<typeof CardinalityReducer>;

/** Makes "missing" a level of categorical columns. */
export const MissingnessEncoder = defineModel({
  ...COLUMN_TRANSFORMER,
  name: 'MissingnessEncoder',
  doc:
    "Turns the missing values of Multiclass columns into the level 'missing'. Among numeric levels " +
    'it is the minimum − 1. Columns that were complete in training get the level too.',
  params: LEVEL_SELECTION_PARAMS,
  tags: [...ENCODER.tags, 'missing values'],
  fit: (model, { X }, context) =>
    fitRelabellings('MissingnessEncoder', model, X, context, ({ levels }) =>
      withAddedLevel(levels, levels, 'missing'),
    ),
  transform: ({ columns }, X) =>
    replaceColumns(X, columns, (column, fit) => [withMissingLevel(column as Categorical, fit)]),
});
/** An instance of {@link MissingnessEncoder}. */
export type MissingnessEncoder = InstanceType<typeof MissingnessEncoder>;
