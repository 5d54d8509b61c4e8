import type { FitContext } from '../../core/context.js';
import type { OperationContext, Traits } from '../../core/declaration.js';
import { type Param, param } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { type Label, MISSING_CODE } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import {
  checkNewCells,
  COLUMN_TRANSFORMER,
  type ColumnFit,
  fitColumns,
  nameGiver,
  placeOf,
  replaceColumns,
} from './columns.js';
import { selectColumns, type Selection, type Suitability } from './column-selection.js';

/** How the levels of one column become numbers. */
export interface Encoding {
  readonly levels: readonly Label[];
  /** The columns that it makes. */
  readonly names: readonly string[];
  /**
   * A row of numbers for each level and then the neutral row, one after the other. Without it, each
   * column indicates the level at its own position, and the neutral row is zeros.
   */
  readonly values?: Float64Array;
}

/** What an encoder learns. */
export interface Encodings {
  readonly columns: readonly (ColumnFit & Encoding)[];
}

/** The `unseen` and `missing` options of an encoder. `neutral` says what `'ignore'` gives. */
export function policyParams(neutral: string): {
  [K in keyof Policies]: Param<Policies[K], false>;
} {
  return {
    unseen: param.choice({
      role: 'unseenLevels',
      values: ['error', 'ignore', 'missing'],
      default: 'error',
      doc: `What a level that training did not have gives: an error, ${neutral}, or missing.`,
    }),
    missing: param.choice({
      values: ['keep', 'ignore', 'error'],
      default: 'keep',
      doc: `What a missing level gives: missing, ${neutral}, or an error.`,
    }),
  };
}

/** The values of {@link policyParams}. */
export interface Policies {
  readonly unseen: 'error' | 'ignore' | 'missing';
  readonly missing: 'keep' | 'ignore' | 'error';
}

/** The options that choose categorical columns. */
export interface LevelSelection extends Selection {
  readonly orderedFactor: boolean;
}

/** The option of the encoders that suit columns with many levels. */
export const MIN_LEVELS_PARAM = param.integer({
  default: 0,
  min: 0,
  doc: 'Columns with fewer levels are left as they are.',
});

/** `Multiclass` columns, and `OrderedFactor` ones if asked. */
export function finiteColumns(orderedFactor: boolean): Suitability {
  return {
    suits: (type) => type.kind === 'finite' && (orderedFactor || !type.ordered),
    wanted: 'Multiclass columns, and OrderedFactor with orderedFactor: true',
  };
}

function missingLevel(place: string, row: number): MltsError {
  const message =
    `${place} has a missing value in row ${row}, and missing is 'error'. Set it to 'keep' or ` +
    `'ignore', or put new FillImputer() or new MissingnessEncoder() first.`;
  return new MltsError('MISSING_VALUES', message);
}

function unseenLevel(place: string, label: unknown, row: number, known: Encoding): MltsError {
  const message =
    `${place} holds ${formatValue(label)} in row ${row}, a level that training did not have ` +
    `(it had ${formatList(known.levels)}). Set unseen: 'ignore', or declare the level before training.`;
  return new MltsError('UNSEEN_LEVEL', message);
}

/** Which row of the encoding a missing or unseen level takes: the neutral one, or none. */
function fallbackCode(
  column: Categorical,
  row: number,
  encoding: ColumnFit & Encoding,
  { missing, unseen }: Policies,
): number {
  const isMissing = column.codes[row] === MISSING_CODE;
  const policy = isMissing ? missing : unseen;
  if (policy === 'error') {
    const place = placeOf('Encoding', encoding.feature);
    throw isMissing ? missingLevel(place, row) : unseenLevel(place, column.at(row), row, encoding);
  }
  return policy === 'ignore' ? encoding.levels.length : MISSING_CODE;
}

/** The numbers that stand for a column's levels. */
export function encodeColumn(
  column: Categorical,
  encoding: ColumnFit & Encoding,
  policies: Policies,
): Float64Array[] {
  const { values, names, levels } = encoding;
  const { codes } = column;
  const width = names.length;
  const made = names.map(() => new Float64Array(codes.length));
  for (let row = 0; row < codes.length; row++) {
    const isKnown = codes[row] !== MISSING_CODE && codes[row] < levels.length;
    const code = isKnown ? codes[row] : fallbackCode(column, row, encoding, policies);
    if (code === MISSING_CODE) {
      for (let j = 0; j < width; j++) {
        made[j][row] = NaN;
      }
    } else if (values) {
      for (let j = 0; j < width; j++) {
        made[j][row] = values[code * width + j];
      }
    } else if (code < width) {
      made[code][row] = 1;
    }
  }
  return made;
}

/** Refuses an output too large to hold, and names the column that is most to blame. */
export function checkEncodedSize(
  X: Table,
  columns: readonly (ColumnFit & { readonly names: readonly string[] })[],
): void {
  let width = 0;
  let widest = columns[0];
  for (const column of columns) {
    width += column.names.length;
    widest = column.names.length > widest.names.length ? column : widest;
  }
  const fix = `Drop '${widest?.feature}', or use CardinalityReducer or TargetEncoder on it.`;
  checkNewCells('Encoding', X.nRows, width, fix);
}

/** Throws if the training column breaks the `missing` policy, so that fit fails and not a later step. */
export function checkMissingPolicy(column: Categorical, place: string, policies: Policies): void {
  const row = policies.missing === 'error' ? column.codes.indexOf(MISSING_CODE) : -1;
  if (row >= 0) {
    throw missingLevel(place, row);
  }
}

/** What `learn` is told of a training column. */
export interface EncodedColumn {
  readonly column: Categorical;
  readonly feature: string;
  readonly place: string;
  /** Makes the name of a new column free of clashes. */
  readonly giveName: (wanted: string) => string;
}

/** Fits an encoder to the categorical columns that `model` chooses. */
export async function fitEncodings(
  owner: string,
  model: LevelSelection & Policies & { readonly minLevels?: number },
  X: Table,
  context: FitContext,
  learn: (encoded: EncodedColumn) => Omit<Encoding, 'levels'>,
): Promise<{ fitted: Encodings }> {
  const positions = selectColumns(owner, model, X, finiteColumns(model.orderedFactor)).filter(
    (j) => (X.columnAt(j) as Categorical).levels.length >= (model.minLevels ?? 0),
  );
  const giveName = nameGiver(X.names);
  const columns = await fitColumns(owner, X, positions, context, (found, place, feature) => {
    const column = found as Categorical;
    checkMissingPolicy(column, place, model);
    const learned = learn({ column, feature, place, giveName });
    if (learned.names.length === 0) {
      context.warn(`${place} has too few levels to make any column, so it is dropped.`);
    }
    return { levels: column.levels, ...learned };
  });
  return { fitted: { columns } };
}

/** An encoder that lists its columns hands on the unseen levels of the others. */
function encoderTraits({
  features,
  unseen,
  minLevels = 0,
}: Selection & Policies & { readonly minLevels?: number }): Partial<Traits> {
  const isPartial = minLevels > 0 || (Array.isArray(features) && features.length > 0);
  return unseen === 'error' && isPartial ? { unseenLevels: 'passed' } : {};
}

/** What every encoder of levels declares. */
export const ENCODER = {
  ...COLUMN_TRANSFORMER,
  unseenLevels: 'refused' as const,
  tags: ['preprocessing', 'encoding', 'categorical'],
  traits: encoderTraits,
  transform({ columns }: Encodings, X: Table, { model }: OperationContext<Policies>): Table {
    checkEncodedSize(X, columns);
    return replaceColumns(X, columns, (column, encoding) =>
      encodeColumn(column as Categorical, encoding, model),
    );
  },
};

/** The names of the indicator columns of a feature. */
export function oneHotNames(
  { column, feature, giveName }: Omit<EncodedColumn, 'place'>,
  dropLast: boolean,
): string[] {
  const levels = dropLast ? column.levels.slice(0, -1) : column.levels;
  return levels.map((level) => giveName(`${feature}__${level}`));
}

/** The values that number levels from 1. The neutral value is 0. */
export function ordinalValues({ levels }: Categorical): Float64Array {
  return Float64Array.from([...levels.map((_, code) => code + 1), 0]);
}
