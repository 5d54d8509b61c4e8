import { isSupervised } from '../core/traits.js';
import { Categorical, levelCounts } from '../data/columns/categorical.js';
import { isVectorSource } from '../data/columns/column.js';
import { type Data, nRowsOf, profilesOf, toData } from '../data/data.js';
import { Table } from '../data/tables/table.js';
import { Vector } from '../data/columns/vector.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import type { Fit, Training } from '../machines/fit.js';
import { importancesOf, lossesOf } from '../machines/operations.js';
import { sum } from '../numerics/statistics/statistics.js';
import { type ErrorCode, MltsError } from '../support/errors.js';
import { formatList, formatValue, plural } from '../support/format.js';
import { isPlainObject, sameItems } from '../support/values.js';
import { demand, within } from './check.js';
import { findNumber, record } from './compare.js';
import type { Sample } from './samples.js';
import type { Subject } from './subject.js';

const SUM_TOLERANCE = 1e-6;
/** Errors that come from a fault in the model, not from its refusing the data. */
const UNCLEAR_CODES: readonly ErrorCode[] = ['FIT_FAILED', 'INVALID_DECLARATION'];
/** What a model that agreed to train may still say of new rows. */
const LATE_CODES: readonly ErrorCode[] = ['UNSEEN_LEVEL', 'NUMERICAL_FAILURE'];

/** An output as a table or vector, whose rows can be counted and taken. */
export function asRows(output: unknown): Data {
  return output instanceof Vector ? (output as Data) : toData(output);
}

/** Fails the running check if `value` holds a number that `isBad`: by default NaN or ±Infinity. */
export function demandNumbers(
  name: string,
  value: unknown,
  isBad = (x: number): boolean => !Number.isFinite(x),
): void {
  const problem = findNumber(record(value), isBad);
  demand(problem === undefined, `${name}${problem}.`);
}

function checkProbabilities(yhat: UnivariateFiniteVector): void {
  for (const [row, probabilities] of yhat.toRows().entries()) {
    const isValid =
      probabilities.every((p) => p >= 0) && Math.abs(sum(probabilities) - 1) <= SUM_TOLERANCE;
    if (!isValid) {
      const found = `The probabilities of row ${row} are ${formatList(probabilities)}`;
      demand(false, `${found}, but they must be ≥ 0 and add up to 1.`);
    }
  }
}

function checkClasses(yhat: Categorical | UnivariateFiniteVector, y: Categorical): void {
  demand(
    sameItems(yhat.levels, y.levels),
    `predict has the levels ${formatList(yhat.levels)}, not ${formatList(y.levels)}.`,
  );
  const counts = levelCounts(y);
  const isLabels = yhat instanceof Categorical;
  demand(!isLabels || [...yhat].every((x) => y.levels.includes(x!)), 'A row has no class.');
  for (const level of y.levels.filter((_, code) => counts[code] === 0)) {
    const isPredicted = isLabels ? [...yhat].includes(level) : yhat.pdf(level).some((p) => p > 0);
    const problem = `predict gives ${formatValue(level)} a chance, but no training row has it.`;
    demand(!isPredicted, `${problem} Its probability must be 0.`);
  }
}

/** Fails the running check unless `yhat` is a sound prediction by a fit on the target `y`. */
export function checkPrediction(subject: Subject, yhat: unknown, y: Data | undefined): void {
  demandNumbers('predict', yhat);
  if (yhat instanceof UnivariateFiniteVector) {
    checkProbabilities(yhat);
  }
  const isClasses = yhat instanceof Categorical || yhat instanceof UnivariateFiniteVector;
  if (isSupervised(subject.traits.kind) && isClasses && y instanceof Categorical) {
    checkClasses(yhat, y);
  }
}

/** Whether a static model's output is the `[X, y]` of a resampler. */
export function isPair(subject: Subject, output: unknown): output is [unknown, unknown] {
  const isData = (part: unknown): boolean =>
    part instanceof Table || isVectorSource(part) || isPlainObject(part);
  const takesTarget = subject.isStatic && subject.samples.main.y !== undefined;
  return takesTarget && Array.isArray(output) && output.length === 2 && output.every(isData);
}

function checkPair(pair: readonly unknown[], sample: Sample): void {
  const [X, y] = pair.map(asRows);
  demand(
    nRowsOf(X) === nRowsOf(y),
    `transform gives ${plural(nRowsOf(X), 'row')} of X, but ${nRowsOf(y)} of y.`,
  );
  if (sample.y instanceof Categorical) {
    const keepsLevels = y instanceof Categorical && sameItems(y.levels, sample.y.levels);
    demand(keepsLevels, 'transform does not keep the levels of the target.');
  }
}

/** A transformer may pass on the missing and infinite values that it is given. */
function checkTransformed(subject: Subject, output: unknown, sample: Sample): void {
  const profiles = profilesOf(subject.probeOf(sample));
  const hasGaps = profiles.some(({ missingRow }) => missingRow >= 0);
  const hasInfinity = profiles.some(({ infiniteRow }) => infiniteRow >= 0);
  const isBad = (x: number): boolean =>
    Number.isNaN(x) ? !hasGaps : !Number.isFinite(x) && !hasInfinity;
  demandNumbers('transform', output, isBad);
  if (isPair(subject, output)) {
    checkPair(output, sample);
  }
}

/** Fails the running check unless all that a fit on `sample` gives is finite and in shape. */
export function checkWellFormed(subject: Subject, fit: Fit, sample: Sample): void {
  const outputs = subject.outputs(fit, sample);
  for (const [name, output] of subject.isStatic ? [] : Object.entries(outputs)) {
    const [found, wanted] = [asRows(output), sample.probe].map(nRowsOf);
    demand(found === wanted, `${name} gives ${plural(found, 'row')} for ${wanted}.`);
  }
  if ('predict' in outputs) {
    checkPrediction(subject, outputs.predict, sample.y);
  }
  if ('transform' in outputs) {
    checkTransformed(subject, outputs.transform, sample);
  }
  if (Object.keys(outputs).length === 0) {
    demandNumbers('report', fit.report, Number.isNaN);
  }
  if (subject.has('featureImportances')) {
    demandNumbers('featureImportances', importancesOf(fit));
  }
  if (subject.has('trainingLosses')) {
    demandNumbers('trainingLosses', lossesOf(fit));
  }
}

/** The model must train on `sample`, with a well-formed result. */
export function demandResult(subject: Subject, sample: Sample): Promise<void> {
  return within(sample.label, async () => {
    const { fit } = await subject.train(sample);
    checkWellFormed(subject, fit, sample);
  });
}

/** The training must give a well-formed result, or be refused with a clear error. */
export function demandResultOrRefusal(
  subject: Subject,
  sample: Sample,
  start: () => Promise<Training> = () => subject.train(sample),
): Promise<void> {
  return within(sample.label, async () => {
    let isTrained = false;
    try {
      const { fit } = await start();
      // A static model first meets its data in transform.
      isTrained = !subject.isStatic;
      checkWellFormed(subject, fit, sample);
    } catch (error) {
      const isRefusal =
        error instanceof MltsError &&
        (isTrained ? LATE_CODES.includes(error.code) : !UNCLEAR_CODES.includes(error.code));
      if (!isRefusal) {
        throw error;
      }
    }
  });
}
