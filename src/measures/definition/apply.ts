import { Categorical } from '../../data/columns/categorical.js';
import { nRowsOf } from '../../data/data.js';
import { gatherNumbers } from '../../data/rows/rows.js';
import { Table } from '../../data/tables/table.js';
import {
  combinedWeights,
  levelWeights,
  rowWeights,
  type WeightOptions,
} from '../../data/rows/weights.js';
import { locateError, MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import { warn } from '../../support/logger.js';
import { isFloat64Array } from '../../support/values.js';
import { combine } from './aggregate.js';
import type { MeasureDeclaration } from './declaration.js';
import { LEVEL_ORDER } from './match-levels.js';
import type { MeasureTraits } from './measure.js';
import { countedRows, type Pairs, readPairs, takePairs } from './pairs.js';
import { lasting } from './row-scratch.js';

/** A declaration with its defaults filled in. */
export type Definition = MeasureDeclaration & MeasureTraits;

type Options = Record<string, unknown>;

function warnOfOrder(name: string, { levels, ordered }: Categorical): void {
  if (!ordered) {
    warn(
      `${name}: the classes have no order, so ${formatValue(levels[1])} is taken as positive. ` +
        `To choose, pass the option { levels: ${formatValue(levels)} } with the positive class ` +
        `second, or coerce the target to OrderedFactor.`,
    );
  }
}

/** What a user passed, in the form that the measure's own code gets. */
export function checkedPairs(
  definition: Definition,
  options: Options,
  yhat: unknown,
  y: unknown,
): Pairs {
  const order = definition.params?.levels === LEVEL_ORDER.levels ? options : {};
  try {
    const pairs = readPairs(definition, yhat, y, order);
    if (definition.usesPositiveClass && pairs.y instanceof Categorical) {
      warnOfOrder(definition.name, pairs.y);
    }
    return pairs;
  } catch (error) {
    throw locateError(error, definition.name);
  }
}

function rowsOf(side: Pairs['yhat']): ArrayLike<unknown> {
  if (side instanceof Table) {
    return side.toRows();
  }
  return isFloat64Array(side) ? side : Array.from<unknown>(side);
}

function badRowValues(name: string, problem: string): MltsError {
  return new MltsError(
    'INVALID_DECLARATION',
    `${name} must give one number a row, but ${problem}.`,
  );
}

function rowValues(definition: Definition, options: Options, { yhat, y }: Pairs): Float64Array {
  const nRows = nRowsOf(y);
  if (!definition.perRow) {
    const values = definition.perObservation?.(yhat as never, y, options);
    if (values?.length !== nRows) {
      throw badRowValues(
        definition.name,
        `gave ${formatValue(values)} for ${plural(nRows, 'row')}`,
      );
    }
    return values;
  }
  const predicted = rowsOf(yhat);
  const truth = rowsOf(y);
  const values = new Float64Array(nRows);
  for (let row = 0; row < nRows; row++) {
    const value = definition.perRow(predicted[row], truth[row], options);
    if (typeof value !== 'number') {
      throw badRowValues(definition.name, `gave ${formatValue(value)}`);
    }
    values[row] = value;
  }
  return values;
}

function readWeights(
  { name, supportsWeights, supportsClassWeights, separateClassWeights }: Definition,
  given: WeightOptions,
  { y }: Pairs,
): { ofRows?: Float64Array; ofClasses?: Float64Array } {
  const { weights, classWeights } = given;
  const refusesRows = weights !== undefined && !supportsWeights;
  if (refusesRows || (classWeights !== undefined && !supportsClassWeights)) {
    const option = refusesRows ? 'weights' : 'classWeights';
    throw new MltsError('INVALID_OPTION', `${name} does not support ${option}. Leave them out.`);
  }
  if (separateClassWeights && classWeights !== undefined && y instanceof Categorical) {
    return {
      ofRows: weights === undefined ? undefined : rowWeights(name, weights, y.length),
      ofClasses: levelWeights(name, classWeights, y.levels),
    };
  }
  return { ofRows: combinedWeights(name, given, y, nRowsOf(y)) };
}

/** The value of a measure on what a user passed. */
export function measureValue(
  definition: Definition,
  options: Options,
  yhat: unknown,
  y: unknown,
  given: WeightOptions,
): unknown {
  const all = checkedPairs(definition, options, yhat, y);
  const { ofRows, ofClasses } = readWeights(definition, given, all);
  const rows = countedRows(all, ofRows);
  const pairs = takePairs(all, rows);
  const weights = rows && ofRows ? gatherNumbers(ofRows, rows) : ofRows;
  if (definition.compute) {
    return definition.compute(pairs.yhat as never, pairs.y, options, weights, ofClasses);
  }
  return combine(definition.aggregation, rowValues(definition, options, pairs), weights);
}

/** Each row's unweighted value, with NaN where a pair is missing. */
export function observationValues(
  definition: Definition,
  options: Options,
  yhat: unknown,
  y: unknown,
): Float64Array {
  const all = checkedPairs(definition, options, yhat, y);
  const rows = countedRows(all);
  const values = rowValues(definition, options, takePairs(all, rows));
  if (!rows) {
    return lasting(values);
  }
  const spread = new Float64Array(nRowsOf(all.y)).fill(NaN);
  rows.forEach((row, i) => {
    spread[row] = values[i];
  });
  return spread;
}
