import { isVectorSource, numbersIn, toColumn } from '../data/columns/column.js';
import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';

/** A copy of a vector of numbers, with NaN for missing. */
export function numberVector(owner: string, name: string, values: unknown): Float64Array {
  const numbers = isVectorSource(values) ? numbersIn(toColumn(values)) : undefined;
  if (!numbers) {
    throw invalidOption(owner, name, 'a vector of numbers', values);
  }
  return numbers;
}

/** One number for each of `nRows` rows, out of one for all or one a row. */
export function oneForEachRow(
  owner: string,
  name: string,
  values: unknown,
  nRows: number,
): Float64Array {
  if (typeof values === 'number') {
    return new Float64Array(nRows).fill(values);
  }
  const numbers = numberVector(owner, name, values);
  if (numbers.length !== nRows) {
    const message =
      `${owner}: ${name} has ${plural(numbers.length, 'value')} for ${plural(nRows, 'row')}. ` +
      `Give one number for all rows, or one a row.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  return numbers;
}

/** Refuses a negative value. NaN passes, so that a diverged model scores NaN. */
export function checkNotNegative(owner: string, name: string, values: Float64Array): void {
  const row = values.findIndex((value) => value < 0);
  if (row >= 0) {
    const message = `${owner}: ${name} must be ≥ 0, but in row ${row} it is ${values[row]}.`;
    throw new MltsError('INVALID_DATA', message);
  }
}

/** Refuses what is not a probability. */
export function checkProbability(p: number): void {
  if (typeof p !== 'number' || !(p >= 0 && p <= 1)) {
    throw invalidOption('quantile', 'p', 'a number from 0 to 1', p);
  }
}

/** Refuses a power for which ∫p^α does not exist. */
export function checkPower(alpha: number): void {
  if (!(Number.isFinite(alpha) && alpha > 0)) {
    throw invalidOption('powerIntegral', 'alpha', 'a number > 0', alpha);
  }
}
