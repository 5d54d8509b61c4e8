import type { Model } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Rule } from '../../core/param.js';
import { aString, listOf } from '../../core/rules.js';
import { defineStruct, type Struct } from '../../core/struct.js';
import { aModel, isSupervised, nameOf, traitsOf } from '../../core/traits.js';
import { type Table, unknownColumn } from '../../data/tables/table.js';
import { isScitype, isSubtype, type Scitype } from '../../scitypes/scitype.js';

/** Columns by name, by scitype, or by a test of each one's name and scitype. */
export type ColumnChoice =
  string | readonly string[] | Scitype | ((name: string, scitype: Scitype) => boolean);

const aColumnChoice: Rule<ColumnChoice> = {
  type: 'a name, a list of names, a scitype, or a function that tests a name and a scitype',
  accepts: (value): value is ColumnChoice =>
    listOf(aString).accepts([value].flat()) || isScitype(value) || typeof value === 'function',
};

function findProblem({ transformer }: { transformer: Model }): string | undefined {
  const { kind, operations, targetInFit, isResampler } = traitsOf(transformer);
  if (isResampler || (kind === 'static' && targetInFit)) {
    return `${nameOf(transformer)} changes the rows and the target. Use it in a BalancedModel.`;
  }
  const hint = isSupervised(kind) ? ' Put it after the ColumnTransformer, in a pipeline.' : '';
  return operations.includes('transform')
    ? undefined
    : `${nameOf(transformer)} has no transform.${hint}`;
}

/** The class behind {@link onColumns}. */
export const ColumnPartStruct = defineStruct({
  name: 'ColumnPart',
  package: MLTS,
  params: {
    features: param.of(aColumnChoice, { trainingOnly: true, doc: 'The columns to work on.' }),
    transformer: param.of(aModel, { doc: 'What transforms them.' }),
  },
  validate: findProblem,
});

/** A part of a `ColumnTransformer`: some columns, and what transforms them. */
export interface ColumnPart<M extends Model = Model> extends Struct {
  features: ColumnChoice;
  transformer: M;
}

/** For the options of a `ColumnTransformer` that the user names. */
export const aColumnPart: Rule<ColumnPart> = {
  type: 'a part, built with onColumns(features, transformer)',
  accepts: (value): value is ColumnPart => value instanceof ColumnPartStruct,
};

/** A part of a `ColumnTransformer`. A transformer of vectors is fitted to each column alone. */
export function onColumns<M extends Model>(features: ColumnChoice, transformer: M): ColumnPart<M> {
  return new ColumnPartStruct({ features, transformer }) as unknown as ColumnPart<M>;
}

/** The names of the chosen columns: in the order listed, or else in that of the table. */
export function chosenColumns(choice: ColumnChoice, X: Table): string[] {
  // Some scitypes, such as Multiclass, are functions too.
  if (isScitype(choice)) {
    return X.names.filter((_, j) => isSubtype(X.profileAt(j).element, choice));
  }
  if (typeof choice === 'function') {
    return X.names.filter((name, j) => choice(name, X.profileAt(j).element));
  }
  const names = [...new Set([choice].flat())];
  const absent = names.find((name) => X.positionOf(name) < 0);
  if (absent !== undefined) {
    throw unknownColumn(absent, X.names);
  }
  return names;
}
