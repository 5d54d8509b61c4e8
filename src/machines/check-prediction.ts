import type { Prediction } from '../core/model.js';
import { declarationOf, isSupervised } from '../core/traits.js';
import { toColumn } from '../data/column.js';
import { conformColumn } from '../data/conform.js';
import { type Classes, codeOf } from '../data/levels.js';
import { Table } from '../data/table.js';
import { DistributionVector } from '../distributions/distribution-vector.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { MltsError } from '../support/errors.js';
import { formatValue, plural } from '../support/format.js';
import { sameItems } from '../support/values.js';
import type { Fit } from './fit.js';

function badPrediction(name: string, problem: string): MltsError {
  return new MltsError('INVALID_DECLARATION', `${name}: predict ${problem}.`);
}

/** The same probabilities over `classes`; levels that `yhat` lacks get 0. */
export function overClasses(
  yhat: UnivariateFiniteVector,
  classes: Classes,
): UnivariateFiniteVector {
  if (sameItems(yhat.levels, classes.levels)) {
    const isSame = yhat.ordered === classes.ordered;
    return isSame ? yhat : new UnivariateFiniteVector(yhat.probabilities, classes);
  }
  const width = classes.levels.length;
  const probabilities = new Float64Array(yhat.length * width);
  for (const level of yhat.levels) {
    const code = codeOf(classes.levels, level);
    if (code === undefined) {
      const message = `A prediction has the level ${formatValue(level)}, which the target lacks.`;
      throw new MltsError('UNSEEN_LEVEL', message);
    }
    yhat.pdf(level).forEach((p, row) => {
      probabilities[row * width + code] = p;
    });
  }
  return new UnivariateFiniteVector(probabilities, classes);
}

/** What a model's own `predict` returned, held to the contract: one a row, over all levels. */
export function checkedPrediction(fit: Fit, yhat: Prediction, nRows: number): Prediction {
  const { name, kind, isWrapper } = declarationOf(fit.model);
  if (isWrapper) {
    return yhat;
  }
  if ((yhat instanceof Table ? yhat.nRows : yhat?.length) !== nRows) {
    throw badPrediction(name, `returned ${formatValue(yhat)} for ${plural(nRows, 'row')}`);
  }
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
