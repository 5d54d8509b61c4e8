import type { FitContext } from '../../core/context.js';
import type { OperationContext, Traits } from '../../core/declaration.js';
import { param, type Param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import { type Label, MISSING_CODE } from '../../data/columns/levels.js';
import {
  SparseColumn,
  type StoredColumn,
  toDenseColumn,
} from '../../data/columns/sparse-column.js';
import type { Table } from '../../data/tables/table.js';
import { argMax, sum } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import { selectColumns, type Selection, type Suitability } from './column-selection.js';
import {
  checkNewCells,
  COLUMN_TRANSFORMER,
  type ColumnFit,
  fitColumns,
  nameGiver,
  placeOf,
  replaceColumns,
} from './columns.js';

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

/** The row of the encoding that each row of the column takes, or `MISSING_CODE`. */
function encodingRows(
  column: Categorical,
  encoding: ColumnFit & Encoding,
  policies: Policies,
): Int32Array {
  const nLevels = encoding.levels.length;
  return column.codes.map((code, row) =>
    code !== MISSING_CODE && code < nLevels ? code : fallbackCode(column, row, encoding, policies),
  );
}

/** The numbers that stand for a column's levels. */
export function encodeColumn(
  column: Categorical,
  encoding: ColumnFit & Encoding,
  policies: Policies,
): Float64Array[] {
  const { values, names } = encoding;
  const codes = encodingRows(column, encoding, policies);
  const width = names.length;
  const made = names.map(() => new Float64Array(codes.length));
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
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

/** One sparse column for each of the first `width` codes. A missing code is missing in all of them. */
function sparseIndicators(codes: Int32Array, width: number): SparseColumn[] {
  const rowsOf = Array.from({ length: width }, (): number[] => []);
  codes.forEach((code, row) => {
    if (code === MISSING_CODE) {
      rowsOf.forEach((rows) => rows.push(row));
    } else if (code < width) {
      rowsOf[code].push(row);
    }
  });
  const zeros = new SparseColumn(codes.length, new Int32Array(0), new Float64Array(0));
  return rowsOf.map((rows) => {
    if (rows.length === 0) {
      return zeros;
    }
    const values = Float64Array.from(rows, (row) => (codes[row] === MISSING_CODE ? NaN : 1));
    return new SparseColumn(codes.length, Int32Array.from(rows), values);
  });
}

/** Indicator columns are stored sparsely where an encoder makes at least this many in all. */
const MIN_SPARSE_INDICATORS = 200;

/** Whether the encoding is one of indicators of which most are 0 in every row. */
function isMostlyZero({ values, names }: Encoding): boolean {
  return !values && names.length >= 4;
}

/** How many whole columns of numbers the encoding of `column` writes. */
function denseWidth(
  column: StoredColumn,
  { names }: Encoding,
  isSparse: boolean,
  { missing }: Policies,
): number {
  if (!isSparse) {
    return names.length;
  }
  const { codes } = column as Categorical;
  const nMissing = missing === 'keep' ? codes.filter((code) => code === MISSING_CODE).length : 0;
  return Math.floor((names.length * nMissing) / Math.max(1, codes.length));
}

/** Refuses an output too large to hold, and names the column that is most to blame. */
export function checkEncodedSize(
  X: Table,
  columns: Encodings['columns'],
  widths = columns.map(({ names }) => names.length),
): void {
  const widest = columns[argMax(widths)];
  const fix =
    widest && isMostlyZero(widest)
      ? `A missing level of '${widest.feature}' is missing in each of its columns. Set missing: 'ignore', or put new FillImputer() first.`
      : `Drop '${widest?.feature}', or use CardinalityReducer or TargetEncoder on it.`;
  checkNewCells('Encoding', X.nRows, sum(widths), fix);
}

/** `X` with its categorical columns encoded. Any other fitted column gives its numbers, if it has some. */
export function encodeTable({ columns }: Encodings, X: Table, policies: Policies): Table {
  const nIndicators = sum(columns.filter(isMostlyZero).map(({ names }) => names.length));
  const isSparse = (encoding: Encoding): boolean =>
    nIndicators >= MIN_SPARSE_INDICATORS && isMostlyZero(encoding);
  const widths = columns.map((fit) =>
    denseWidth(X.storedAt(fit.position), fit, isSparse(fit), policies),
  );
  checkEncodedSize(X, columns, widths);
  return replaceColumns(X, columns, (column, encoding) => {
    if (!(column instanceof Categorical)) {
      const numbers = numbersIn(toDenseColumn(column));
      return numbers ? [numbers] : [];
    }
    return isSparse(encoding)
      ? sparseIndicators(encodingRows(column, encoding, policies), encoding.names.length)
      : encodeColumn(column, encoding, policies);
  });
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
  transform: (fitted: Encodings, X: Table, { model }: OperationContext<Policies>): Table =>
    encodeTable(fitted, X, model),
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
