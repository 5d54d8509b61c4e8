import { type Column, isColumn, kindOf, numbersIn, takeRows } from '../../data/columns/column.js';
import type { Label } from '../../data/columns/levels.js';
import { profileColumn, scitypeOfClasses } from '../../data/columns/profile.js';
import { type Data, nRowsOf, toData } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import { Table } from '../../data/tables/table.js';
import { asRanking, DecisionScores } from '../../distributions/decision-scores.js';
import {
  DistributionVector,
  NumericDistributionVector,
} from '../../distributions/distribution-vector.js';
import { IntervalVector, withoutIntervals } from '../../distributions/intervals.js';
import { LabelSetVector } from '../../distributions/label-sets.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { alternatives } from '../../scitypes/form.js';
import { Continuous, Count } from '../../scitypes/hierarchy.js';
import { elementsAllowed, isSubtype, type Scitype } from '../../scitypes/scitype.js';
import { locateError, MltsError } from '../../support/errors.js';
import { formatList, plural } from '../../support/format.js';
import { isMissing } from '../../support/values.js';
import type { MeasureDeclaration } from './declaration.js';
import { asClasses, type LevelOrder, matchLevels } from './match-levels.js';

/** Predictions and truth of equal length, in the forms that a measure's own code gets. */
export interface Pairs {
  readonly yhat: Data | DistributionVector | IntervalVector;
  readonly y: Data;
}

type Needs = Pick<
  MeasureDeclaration,
  'predictionKind' | 'target' | 'takesClusters' | 'takesScores'
>;

function mismatch(message: string): MltsError {
  return new MltsError('SCITYPE_MISMATCH', message);
}

function takesNumbers(allowed: Scitype): boolean {
  return isSubtype(Continuous, allowed) || isSubtype(Count, allowed);
}

function takesLevels(allowed: Scitype, levels: readonly Label[]): boolean {
  return [true, false].some((ordered) => isSubtype(scitypeOfClasses({ levels, ordered }), allowed));
}

function takesClasses(allowed: Scitype): boolean {
  return alternatives(allowed.form).some(
    (form) => form.kind === 'atom' && /^(Multiclass|OrderedFactor|Unknown)$/.test(form.name),
  );
}

/** Whether a vector of classes is among the targets. */
export function appliesToClasses(target: Scitype): boolean {
  const allowed = elementsAllowed(target, 'vector');
  return allowed !== undefined && takesClasses(allowed);
}

function checkKind(kind: Needs['predictionKind'], yhat: Pairs['yhat']): void {
  if (kind === 'point' && yhat instanceof DistributionVector) {
    const fix = yhat instanceof UnivariateFiniteVector ? 'Mode' : 'Mean';
    throw mismatch(
      `yhat holds distributions, but point predictions are wanted. ` +
        `Use predict${fix} in place of predict, or pass yhat.${fix.toLowerCase()}().`,
    );
  }
  if (kind === 'distribution' && !(yhat instanceof DistributionVector)) {
    throw mismatch(
      `yhat holds point predictions, but distributions are wanted. Use predict of a ` +
        `probabilistic model, not predictMode or predictMean; or build them with ` +
        `univariateFinite(levels, rows). To rank by margins, use decisionScores. The predictions come first, then the truth.`,
    );
  }
}

function describe(side: Column | DistributionVector): string {
  if (side instanceof DistributionVector) {
    return `distributions of ${side instanceof UnivariateFiniteVector ? 'classes' : 'numbers'}`;
  }
  return String(profileColumn(side).element);
}

function pairClasses(
  allowed: Scitype,
  yhat: Column | UnivariateFiniteVector,
  y: Column,
  order: LevelOrder,
): Pairs {
  const pairs = matchLevels(yhat, y, order);
  const { levels } = pairs.y;
  if (!takesLevels(allowed, levels)) {
    const fix =
      levels.length < 2
        ? 'Declare all classes, with categorical(y, { levels }).'
        : `measures('multiclass') lists measures for more classes.`;
    const found = `${plural(levels.length, 'class', 'classes')} (${formatList(levels)})`;
    throw mismatch(`the target must be ${allowed}, but it has ${found}. ${fix}`);
  }
  return pairs;
}

function pairVectors(
  allowed: Scitype,
  yhat: Column | DistributionVector,
  y: Column,
  order: LevelOrder,
): Pairs {
  const truth = numbersIn(y);
  const points = yhat instanceof DistributionVector ? undefined : numbersIn(yhat);
  const predicted = yhat instanceof NumericDistributionVector ? yhat : points;
  if (truth && predicted && takesNumbers(allowed)) {
    return { yhat: predicted, y: truth };
  }
  const isLabelled =
    yhat instanceof UnivariateFiniteVector || !(yhat instanceof DistributionVector);
  if (isLabelled && takesClasses(allowed) && kindOf(y) !== 'date') {
    return pairClasses(allowed, yhat, y, order);
  }
  const isOtherKind = !truth && kindOf(y) !== 'finite';
  if (isOtherKind && isSubtype(profileColumn(y).element, allowed)) {
    return { yhat, y };
  }
  throw mismatch(
    `the target must be ${allowed}, with predictions to match, but y is ${describe(y)} and yhat ` +
      `is ${describe(yhat)}. Change them with coerce, or find another measure with measures().`,
  );
}

function pairTables(allowed: Scitype, yhat: Table, y: Table): Pairs {
  const isSameSet =
    yhat.names.length === y.names.length && y.names.every((name) => yhat.names.includes(name));
  if (!isSameSet) {
    const message =
      `yhat has the columns ${formatList(yhat.names)}, but y has ${formatList(y.names)}. ` +
      `They are matched by name, so give both the same.`;
    throw new MltsError('UNKNOWN_COLUMN', message);
  }
  const columns = y.names.map((name) => {
    try {
      return pairVectors(allowed, yhat.column(name), y.column(name), {});
    } catch (error) {
      throw locateError(error, `column '${name}'`);
    }
  });
  const side = (key: keyof Pairs): Table =>
    new Table(
      y.names,
      columns.map((pairs) => pairs[key] as Column),
    );
  return { yhat: side('yhat'), y: side('y') };
}

function pairClusters(target: Scitype, { yhat, y }: Pairs): Pairs {
  const labels = yhat instanceof UnivariateFiniteVector ? yhat.mode() : yhat;
  if (!isColumn(labels)) {
    throw mismatch('yhat must be a vector of cluster labels. Pass what predict gives, first.');
  }
  const shape = y instanceof Table ? 'table' : 'vector';
  if (!elementsAllowed(target, shape)) {
    throw mismatch(`the second argument must be ${target}, but it is a ${shape}.`);
  }
  return { yhat: asClasses('yhat', labels, []), y: y instanceof Table ? y : asClasses('y', y, []) };
}

function readSide(name: string, source: unknown): Data {
  try {
    return isColumn(source) ? source : toData(source);
  } catch (error) {
    throw locateError(error, name);
  }
}

function checkLengths({ yhat, y }: Pairs): void {
  const nPredicted = yhat instanceof Table ? yhat.nRows : yhat.length;
  if (nPredicted !== nRowsOf(y)) {
    const message =
      `yhat has ${plural(nPredicted, 'row')}, but y has ${nRowsOf(y)}. ` +
      `Give one prediction for each true value.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  if (nPredicted === 0) {
    throw new MltsError('EMPTY_DATA', 'yhat and y are empty. Give at least one row.');
  }
}

function pairSets(target: Scitype, yhat: unknown, truth: unknown, order: LevelOrder): Pairs {
  if (!(yhat instanceof IntervalVector || yhat instanceof LabelSetVector)) {
    throw mismatch('yhat holds no intervals or label sets. Use predict of a ConformalModel.');
  }
  return { yhat, y: readPairs({ predictionKind: 'any', target }, yhat, truth, order).y };
}

function readScores(scores: DecisionScores, takesScores = false): UnivariateFiniteVector {
  if (!takesScores) {
    throw mismatch(
      `yhat holds decision scores, which only measures of ranking such as auc take. Use predict ` +
        `for classes, or wrap the model in a CalibratedModel for probabilities.`,
    );
  }
  return asRanking(scores);
}

/** Checks what a user passed against what a measure needs, and brings both sides to one form. */
export function readPairs(
  { predictionKind, target, takesClusters, takesScores }: Needs,
  predictions: unknown,
  truth: unknown,
  order: LevelOrder,
): Pairs {
  if (truth instanceof DistributionVector) {
    throw mismatch('y holds distributions. Pass the predictions first, then the truth.');
  }
  if (predictionKind === 'set') {
    return pairSets(target, predictions, truth, order);
  }
  const plain =
    predictions instanceof DecisionScores
      ? readScores(predictions, takesScores)
      : withoutIntervals(predictions);
  const yhat = plain instanceof DistributionVector ? plain : readSide('yhat', plain);
  const y = readSide('y', truth);
  checkLengths({ yhat, y });
  checkKind(predictionKind, yhat);
  if (takesClusters) {
    return pairClusters(target, { yhat, y });
  }
  const allowed = elementsAllowed(target, y instanceof Table ? 'table' : 'vector');
  if (allowed && y instanceof Table && yhat instanceof Table) {
    return pairTables(allowed, yhat, y);
  }
  if (allowed && !(y instanceof Table) && !(yhat instanceof Table)) {
    return pairVectors(allowed, yhat, y, order);
  }
  const shape = (side: unknown): string => (side instanceof Table ? 'a table' : 'a vector');
  throw mismatch(
    `the target must be ${target}, but y is ${shape(y)} and yhat is ${shape(yhat)}. ` +
      `Tables go with the measures that measures('multitarget') lists, and vectors with the rest.`,
  );
}

function columnsOf(side: Pairs['yhat']): Column[] {
  if (side instanceof DistributionVector || side instanceof IntervalVector) {
    return [];
  }
  return side instanceof Table ? side.columns() : [side];
}

/** The rows with no missing value and a weight above 0, or undefined if that is all of them. */
export function countedRows({ yhat, y }: Pairs, weights?: Float64Array): Int32Array | undefined {
  const gappy = [...columnsOf(yhat), ...columnsOf(y)].filter(
    (column) => profileColumn(column).missingRow >= 0,
  );
  if (gappy.length === 0 && !weights?.includes(0)) {
    return undefined;
  }
  return allRows(nRowsOf(y)).filter(
    (row) => weights?.[row] !== 0 && !gappy.some((column) => isMissing(column.at(row))),
  );
}

/** The pairs at `rows`; with none given, all. */
export function takePairs(pairs: Pairs, rows: Int32Array | undefined): Pairs {
  if (!rows) {
    return pairs;
  }
  const take = (side: Pairs['yhat']): unknown =>
    isColumn(side) ? takeRows(side, rows) : side.take(rows);
  return { yhat: take(pairs.yhat), y: take(pairs.y) } as Pairs;
}
