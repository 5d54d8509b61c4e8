import type { FitContext } from '../../core/context.js';
import { param } from '../../core/param.js';
import { METRICS } from '../../numerics/neighbours/neighbours.js';
import { plural } from '../../support/format.js';

/** The `metric` option of all models that search for neighbours. */
export const METRIC_PARAM = param.choice({
  doc:
    "How distance is measured. 'cosine' is 1 less the cosine of the angle between two rows, and " +
    'puts a row of zeros at 1 from every row.',
  values: METRICS,
  default: 'euclidean',
});

/** Warns if there are fewer than `k` rows to choose neighbours from. */
export function warnOfFewRows(name: string, k: number, rows: number, context: FitContext): void {
  if (k > rows) {
    context.warn(
      `${name} has k = ${k}, but only ${plural(rows, 'row')} to choose neighbours from, so it ` +
        `uses them all. Lower k.`,
    );
  }
}
