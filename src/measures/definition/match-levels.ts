import { param } from '../../core/param.js';
import { listOf } from '../../core/rules.js';
import { Categorical, categorical, checkedLevels } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import {
  type Classes,
  codeOf,
  compareLabels,
  type Label,
  MISSING_CODE,
} from '../../data/columns/levels.js';
import { overClasses, UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import { sameItems } from '../../support/values.js';

const aLabel = {
  type: 'a string, number or boolean',
  accepts: (value: unknown): value is Label =>
    ['string', 'number', 'boolean'].includes(typeof value),
};

/** The options that order the classes. A measure that has them gets its data in that order. */
export const LEVEL_ORDER = {
  levels: param.of(listOf(aLabel, 1), {
    default: null,
    doc: 'All classes, in order. Of two, the second is the positive one.',
  }),
  rev: param.boolean({ default: false, doc: 'Whether to reverse the order of the classes.' }),
};

/** An order of the classes that overrides that of the data. */
export interface LevelOrder {
  /** All classes, in order. Of two, the second is the positive one. */
  readonly levels?: readonly Label[] | null;
  /** Whether to reverse the order. */
  readonly rev?: boolean;
}

type Labelled = Categorical | UnivariateFiniteVector;

function lacking(levels: readonly Label[], labels: readonly Label[]): Label[] {
  return labels.filter((label) => codeOf(levels, label) === undefined);
}

/** Plain labels as classes. Numbers are in order by nature, and must be whole unless `known`. */
export function asClasses(name: string, column: Column, known: readonly Label[]): Categorical {
  if (column instanceof Categorical) {
    return column;
  }
  const classes = categorical(column, { ordered: numbersIn(column) !== undefined });
  const fraction = lacking(known, classes.levels).find(
    (label) => typeof label === 'number' && !Number.isInteger(label),
  );
  if (fraction !== undefined) {
    const message =
      `${name} holds ${fraction}, so it is Continuous, but classes are wanted. Use a measure for ` +
      `numbers, such as rms; or, if these are labels, pass categorical(${name}).`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  return classes;
}

/** The levels of both. `first` decides their order, unless only `second` has one. */
function mergedClasses(first: Classes, second: Classes, isDeclared: boolean): Classes {
  const extra = lacking(first.levels, second.levels);
  const isCovered = lacking(second.levels, first.levels).length === 0;
  if (isCovered && (extra.length > 0 || (second.ordered && !first.ordered))) {
    return second;
  }
  if (extra.length === 0) {
    return first;
  }
  const isDisjoint = extra.length === second.levels.length;
  if (isDisjoint && typeof first.levels[0] !== typeof extra[0]) {
    const message =
      `one side has the labels ${formatList(first.levels)} and the other ${formatList(extra)}, ` +
      `which can never agree. Give yhat and y the same labels.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  const levels = [...first.levels, ...extra];
  if (isDeclared && first.ordered) {
    return { levels, ordered: true };
  }
  levels.sort(compareLabels);
  return { levels, ordered: levels.every((level) => typeof level === 'number') };
}

function sharedClasses(yhat: Labelled, y: Categorical, isDeclared: boolean): Classes {
  const isSameSet =
    yhat.levels.length === y.levels.length && lacking(y.levels, yhat.levels).length === 0;
  if (yhat instanceof UnivariateFiniteVector && !isSameSet) {
    return yhat;
  }
  return isDeclared ? mergedClasses(y, yhat, true) : mergedClasses(yhat, y, false);
}

function unseenLevel(name: string, label: Label, levels: readonly Label[]): MltsError {
  const message =
    `${name} has the class ${formatValue(label)}, which is not among the levels ` +
    `${formatList(levels)}. The predictions, and the option levels, must cover every class.`;
  return new MltsError('UNSEEN_LEVEL', message);
}

function recoded(name: string, vector: Categorical, classes: Classes): Categorical {
  if (sameItems(vector.levels, classes.levels)) {
    return new Categorical(vector.codes, classes);
  }
  const newCodes = vector.levels.map((level) => codeOf(classes.levels, level));
  const codes = vector.codes.map((code) => {
    const newCode = code === MISSING_CODE ? code : newCodes[code];
    if (newCode === undefined) {
      throw unseenLevel(name, vector.levels[code], classes.levels);
    }
    return newCode;
  });
  return new Categorical(codes, classes);
}

function levelsOf(side: Column | UnivariateFiniteVector): readonly Label[] {
  return 'levels' in side ? side.levels : [];
}

/** Predictions and truth over the same levels, matched by label. */
export function matchLevels(
  yhat: Column | UnivariateFiniteVector,
  y: Column,
  { levels, rev }: LevelOrder,
): { yhat: Labelled; y: Categorical } {
  const known = levels ?? levelsOf(y).concat(levelsOf(yhat));
  const truth = asClasses('y', y, known);
  const predicted = yhat instanceof UnivariateFiniteVector ? yhat : asClasses('yhat', yhat, known);
  const given = levels
    ? { levels: checkedLevels('the options', levels), ordered: true }
    : sharedClasses(predicted, truth, truth === y);
  const classes = rev ? { levels: [...given.levels].reverse(), ordered: true } : given;
  return {
    y: recoded('y', truth, classes),
    yhat:
      predicted instanceof Categorical
        ? recoded('yhat', predicted, classes)
        : overClasses(predicted, classes),
  };
}
