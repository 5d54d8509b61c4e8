import { param, type Rule, type Values } from '../../core/param.js';
import { aFunction, either } from '../../core/rules.js';
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import { codeOf, type Label, MISSING_CODE } from '../../data/columns/levels.js';
import { CountVector } from '../../data/columns/simple-vectors.js';
import {
  SparseColumn,
  type StoredColumn,
  toDenseColumn,
} from '../../data/columns/sparse-column.js';
import { argMax, mean, roundHalfEven } from '../../numerics/statistics/statistics.js';
import {
  countsWhere,
  quantilesOf,
  type Sample,
  sortSample,
} from '../../numerics/statistics/weighted.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import { nothingObserved, sampler } from '../shared/columns.js';

/** The smallest of the commonest values. It may sort them in place. */
function mode(observed: Sample): number {
  const { values, weights } = sortSample(observed);
  let best = values[0];
  let most = 0;
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    count = (i > 0 && values[i] === values[i - 1] ? count : 0) + (weights ? weights[i] : 1);
    if (count > most) {
      most = count;
      best = values[i];
    }
  }
  return best;
}

const STATISTICS = {
  median: (observed: Sample): number => quantilesOf(observed)(0.5),
  mean: ({ values, weights }: Sample): number => mean(values, weights),
  mode,
};

function named<const Name extends string>(...names: Name[]): Rule<Name> {
  return {
    type: formatList(names),
    accepts: (value): value is Name => names.includes(value as Name),
  };
}

const numericRule = either(
  named('median', 'mean', 'mode'),
  aFunction<(observed: Float64Array, weights?: Float64Array) => number>(
    'a function from the observed values to a number',
  ),
);

const finiteRule = either(
  named('mode'),
  aFunction<(observed: Categorical, weights?: Float64Array) => Label>(
    'a function from the observed labels to a level',
  ),
);

/** The options that say how fills are learned. */
export const FILL_PARAMS = {
  continuousFill: param.of(numericRule, {
    default: 'median',
    trainingOnly: true,
    doc: 'The fill of Continuous values.',
  }),
  countFill: param.of(numericRule, {
    default: 'median',
    trainingOnly: true,
    doc: 'The fill of Count values. It is rounded, halves to even.',
  }),
  finiteFill: param.of(finiteRule, {
    default: 'mode',
    trainingOnly: true,
    doc: 'The fill of categorical values. Of tied modes, the first level wins.',
  }),
};

type FillRules = Values<typeof FILL_PARAMS>;

function badFill(place: string, option: string, fill: unknown, wanted: string): MltsError {
  const message = `${place}: ${option} gave ${formatValue(fill)}, but it must give ${wanted}.`;
  return new MltsError('INVALID_OPTION', message);
}

/** Without weights a user's function gets one argument only, as it may take any number of them. */
function callRule<Observed, Fill>(
  rule: (observed: Observed, weights?: Float64Array) => Fill,
  observed: Observed,
  weights: Float64Array | undefined,
): Fill {
  return weights ? rule(observed, weights) : rule(observed);
}

function finiteFill(
  column: Categorical,
  weights: Float64Array | undefined,
  rule: FillRules['finiteFill'],
  place: string,
): Label {
  const codes = column.codes.filter((code) => code !== MISSING_CODE);
  if (codes.length === 0) {
    throw nothingObserved(place);
  }
  if (rule === 'mode') {
    return column.levels[argMax(levelCounts(column, weights))];
  }
  const counts = countsWhere(weights, (row) => column.codes[row] !== MISSING_CODE);
  const fill = callRule(rule, new Categorical(codes, column), counts);
  const code = codeOf(column.levels, fill);
  if (code === undefined) {
    throw badFill(place, 'finiteFill', fill, `one of the levels ${formatList(column.levels)}`);
  }
  return column.levels[code];
}

/** Gives what stands in for the missing values of a numeric or categorical column. */
export function fillLearner(
  rules: FillRules,
  weights: Float64Array | undefined,
): (column: StoredColumn, place: string) => Label {
  const sampleOf = sampler(weights);
  return (column, place) => {
    if (column instanceof Categorical) {
      return finiteFill(column, weights, rules.finiteFill, place);
    }
    const option = column instanceof CountVector ? 'countFill' : 'continuousFill';
    const rule = rules[option];
    // A user's function gets one value a row, however the column is stored.
    const isCondensed = column instanceof SparseColumn && typeof rule === 'string';
    const observed = sampleOf(
      isCondensed ? column : (numbersIn(toDenseColumn(column)) as Float64Array),
      place,
    );
    const fill =
      typeof rule === 'string'
        ? STATISTICS[rule](observed)
        : callRule(rule, observed.values, observed.weights);
    if (!Number.isFinite(fill)) {
      throw badFill(place, option, fill, 'a finite number');
    }
    return option === 'countFill' ? roundHalfEven(fill) : fill;
  };
}

/** `column` with `fill` where it is missing. With nothing missing, it is the column itself. */
export function filled(column: Column, fill: Label): Column {
  if (column instanceof Categorical) {
    if (!column.codes.includes(MISSING_CODE)) {
      return column;
    }
    const fillCode = column.levels.indexOf(fill);
    const codes = column.codes.map((code) => (code === MISSING_CODE ? fillCode : code));
    return new Categorical(codes, column);
  }
  const values = numbersIn(column) as Float64Array;
  if (!values.includes(NaN)) {
    return column;
  }
  const numbers = values.map((value) => (Number.isNaN(value) ? (fill as number) : value));
  return column instanceof CountVector ? new CountVector(numbers) : numbers;
}
