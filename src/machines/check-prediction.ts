import type { Prediction } from '../core/model.js';
import { declarationOf, isSupervised, nameOf } from '../core/traits.js';
import { toColumn } from '../data/columns/column.js';
import { Table } from '../data/tables/table.js';
import { conformColumn } from '../data/typing/conform.js';
import { DecisionScores } from '../distributions/decision-scores.js';
import { DistributionVector } from '../distributions/distribution-vector.js';
import { overClasses, UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { MltsError } from '../support/errors.js';
import { formatValue, plural } from '../support/format.js';
import { sameItems } from '../support/values.js';
import type { Fit } from './fit.js';

function badPrediction(name: string, problem: string): MltsError {
  return new MltsError('INVALID_DECLARATION', `${name}: predict ${problem}.`);
}

/** `yhat`, unless the model called `name` gave another number of predictions than of rows. */
export function onePerRow(name: string, yhat: Prediction, nRows: number): Prediction {
  if ((yhat instanceof Table ? yhat.nRows : yhat?.length) !== nRows) {
    throw badPrediction(name, `returned ${formatValue(yhat)} for ${plural(nRows, 'row')}`);
  }
  return yhat;
}

/** What a model's own `predict` returned, held to the contract: one a row, over all levels. */
export function checkedPrediction(fit: Fit, yhat: Prediction, nRows: number): Prediction {
  const { name, kind, isWrapper } = declarationOf(fit.model);
  if (isWrapper) {
    return yhat;
  }
  onePerRow(name, yhat, nRows);
  if (!isSupervised(kind) || yhat instanceof Table) {
    return yhat;
  }
  const type = fit.target?.types[0];
  if (kind === 'deterministic') {
    const column = Array.isArray(yhat) ? toColumn(yhat) : (yhat as Float64Array);
    return type?.kind === 'finite' ? conformColumn(column, type, 'The prediction') : column;
  }
  if (!(yhat instanceof DistributionVector)) {
    throw badPrediction(name, 'must return distributions, such as univariateFinite builds');
  }
  const isClasses = type?.kind === 'finite' && yhat instanceof UnivariateFiniteVector;
  return isClasses ? overClasses(yhat, type) : yhat;
}

/** What a model's own `decisionScores` returned, if it has every row and the target's levels. */
export function checkedScores(fit: Fit, scores: unknown, nRows: number): DecisionScores {
  const type = fit.target?.types[0];
  const levels = type?.kind === 'finite' ? type.levels : [];
  if (
    scores instanceof DecisionScores &&
    scores.length === nRows &&
    sameItems(scores.levels, levels)
  ) {
    return scores;
  }
  const message =
    `${nameOf(fit.model)}: decisionScores returned ${formatValue(scores)} for ${plural(nRows, 'row')}. ` +
    `Return new DecisionScores(values, y), with a number for each row and each level of the target.`;
  throw new MltsError('INVALID_DECLARATION', message);
}
