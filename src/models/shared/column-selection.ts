import { param, type Rule } from '../../core/param.js';
import { aFunction, aString, either, listOf } from '../../core/rules.js';
import type { ColumnType } from '../../data/columns/profile.js';
import { type Table, unknownColumn } from '../../data/tables/table.js';
import { locateError, MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';

/** Column names, or a test of names. */
export type Features = readonly string[] | ((name: string) => boolean);

/** For a `features` option. */
const someFeatures: Rule<Features> = either(
  listOf(aString),
  aFunction<(name: string) => boolean>('a function that tests a name'),
);

/** The options that choose columns. */
export const SELECTION_PARAMS = {
  features: param.of(someFeatures, {
    default: null,
    trainingOnly: true,
    doc: 'The columns to work on: names, or a test of names. Null means all that suit.',
  }),
  ignore: param.boolean({ default: false, doc: 'Whether `features` names the columns to skip.' }),
};

/** The options of the transformers that work on Multiclass columns. */
export const LEVEL_SELECTION_PARAMS = {
  ...SELECTION_PARAMS,
  orderedFactor: param.boolean({
    default: false,
    doc: 'Whether to work on OrderedFactor columns too.',
  }),
};

/** The values of {@link SELECTION_PARAMS}. */
export interface Selection {
  readonly features: Features | null;
  readonly ignore: boolean;
}

/** The columns that a transformer can work on. */
export interface Suitability {
  suits(type: ColumnType): boolean;
  /** Those columns in words that can follow "it takes". */
  readonly wanted: string;
}

/** For a transformer that can work on every column. */
export const ANY_COLUMN: Suitability = { suits: () => true, wanted: 'any column' };

/** Whether a column is `Continuous` or `Count`. */
function isNumeric({ kind }: ColumnType): boolean {
  return kind === 'continuous' || kind === 'count';
}

/** For a transformer of numbers. */
export const NUMERIC_COLUMNS: Suitability = {
  suits: isNumeric,
  wanted: 'Continuous and Count columns',
};

/** For a transformer of numbers and classes. */
export const NUMERIC_OR_FINITE: Suitability = {
  suits: (type) => isNumeric(type) || type.kind === 'finite',
  wanted: 'Continuous, Count, Multiclass and OrderedFactor columns',
};

/** The positions of the named columns, each once, in the order listed. */
function positionsOf(owner: string, names: readonly string[], X: Table): number[] {
  return [...new Set(names)].map((name) => {
    const j = X.positionOf(name);
    if (j < 0) {
      throw locateError(unknownColumn(name, X.names), `${owner}, option features`);
    }
    return j;
  });
}

function unsuitableColumn(owner: string, X: Table, j: number, wanted: string): MltsError {
  const message =
    `${owner}: features lists ${formatValue(X.names[j])}, which is ${X.profileAt(j).element}, ` +
    `but it takes ${wanted}. Change the column with coerce, or take it out of features.`;
  return new MltsError('SCITYPE_MISMATCH', message);
}

/**
 * The positions of the chosen columns, ascending. A column that does not suit is skipped, unless it
 * was asked for by name: that is an error.
 */
export function selectColumns(
  owner: string,
  { features, ignore }: Selection,
  X: Table,
  { suits, wanted }: Suitability,
): number[] {
  const suitable = X.names.map((_, j) => j).filter((j) => suits(X.profileAt(j).type));
  if (features === null) {
    return suitable;
  }
  if (typeof features === 'function') {
    return suitable.filter((j) => Boolean(features(X.names[j])) !== ignore);
  }
  const listed = positionsOf(owner, features, X);
  const unsuitable = ignore ? undefined : listed.find((j) => !suits(X.profileAt(j).type));
  if (unsuitable !== undefined) {
    throw unsuitableColumn(owner, X, unsuitable, wanted);
  }
  const isListed = new Set(listed);
  return suitable.filter((j) => isListed.has(j) !== ignore);
}

/** As {@link selectColumns}, but columns that were asked for by name come in the order listed. */
export function selectInListedOrder(
  owner: string,
  selection: Selection,
  X: Table,
  suitability: Suitability,
): number[] {
  const { features, ignore } = selection;
  const positions = selectColumns(owner, selection, X, suitability);
  return Array.isArray(features) && !ignore ? positionsOf(owner, features, X) : positions;
}
