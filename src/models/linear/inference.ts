// What a fit keeps for its coefficient table.
import { sum } from '../../numerics/statistics/statistics.js';
import { formatNumber, plural } from '../../support/format.js';
import type { FittedLinear } from '../shared/linear-fit.js';
import { MAX_TABLE_TERMS, type TermErrors } from './standard-errors.js';

/** The standard errors of a fit, and how to read them. */
export interface Inference extends TermErrors {
  readonly fitIntercept: boolean;
  /** Of Student's t. Null where the statistics are normal. */
  readonly degreesOfFreedom: number | null;
  /** Whether each output but the first is tested against the first, as many classes are. */
  readonly isContrast?: boolean;
  readonly notes: readonly string[];
}

/** Why a fit has no standard errors, and the fix. */
export interface Obstacle {
  readonly obstacle: string;
}

/** A fit that may have a coefficient table. Files of the first release have no `inference`. */
export interface FittedWithInference extends FittedLinear {
  readonly inference?: Inference | Obstacle;
}

/** Why a fit with so many coefficients and this penalty has no standard errors, if it has none. */
export function findObstacle(nTerms: number, lambda = 0): Obstacle | undefined {
  if (lambda > 0) {
    return {
      obstacle:
        `its penalty (lambda: ${lambda}) pulls the coefficients towards 0, so the usual standard ` +
        `errors and p-values would be wrong. Fit it with lambda: 0.`,
    };
  }
  const limit = `it has ${plural(nTerms, 'coefficient')} with the intercept, and the limit is ${MAX_TABLE_TERMS}`;
  return nTerms > MAX_TABLE_TERMS ? { obstacle: `${limit}. Fit fewer features.` } : undefined;
}

/** Says how many rows the weights were taken for. */
export function weightNotes(counts: Float64Array | undefined, unit = 'rows'): string[] {
  return counts ? [`The weights count as ${formatNumber(sum(counts), 6)} ${unit}.`] : [];
}

/** Says so if the estimates are not yet those of greatest likelihood. */
export function convergenceNotes(converged: boolean): string[] {
  return converged ? [] : ['The solver did not converge, so no number here is final.'];
}
