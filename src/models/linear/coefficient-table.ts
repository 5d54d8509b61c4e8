import {
  normalCdf,
  normalQuantile,
  studentQuantile,
  studentTails,
} from '../../numerics/statistics/special.js';
import { MltsError } from '../../support/errors.js';
import { formatGrid, formatList, formatNumber, printAs } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { coefficientRows } from '../shared/linear-fit.js';
import type { FittedWithInference, Inference } from './inference.js';
import type { TermStatus } from './standard-errors.js';

/** One coefficient. Unless its `status` is `'estimated'`, all numbers but the estimate are NaN. */
export interface CoefficientRow {
  /** The class or target, for a model that names its outputs. */
  readonly output?: string;
  /** A feature's name, or `'(intercept)'`. */
  readonly term: string;
  readonly estimate: number;
  readonly standardError: number;
  /** The estimate over its standard error: t for least squares, and otherwise z. */
  readonly statistic: number;
  /** Two-sided, for a true coefficient of 0. */
  readonly pValue: number;
  readonly lower: number;
  readonly upper: number;
  readonly status: TermStatus;
}

/** Coefficients with their standard errors, tests and confidence intervals. It prints as a table. */
export interface CoefficientTable {
  readonly rows: readonly CoefficientRow[];
  /** The confidence of the intervals. */
  readonly level: number;
  /** Those of the t statistics, or null for z statistics. */
  readonly degreesOfFreedom: number | null;
  /** What a reader must know, such as why a term has no standard error. */
  readonly notes: readonly string[];
}

/** Options of `coefficientTable`. */
export interface CoefficientTableOptions {
  /** The confidence of the intervals. Default 0.95. */
  readonly level?: number;
}

const OWNER = 'coefficientTable';
const OTHER_MODELS =
  'the usual standard errors and p-values do not hold under a penalty, a prior or a robust loss. ' +
  'Fit LinearRegressor, LinearCountRegressor, or LogisticClassifier with lambda: 0. If it is one of ' +
  'those, it was saved without standard errors: fit it again.';

const EXPLANATIONS = {
  aliased:
    'The columns are constant or collinear, so other estimates fit as well. Drop one, as ' +
    'OneHotEncoder({ dropLast: true }) does.',
  separated:
    'The features predict some rows perfectly, so the estimates grow for as long as the solver ' +
    'runs, unless it was stopped early. Merge rare levels, or drop the feature.',
};

function rowsOf(
  fitted: FittedWithInference,
  inference: Inference,
  outputs: readonly string[] | undefined,
  level: number,
): CoefficientRow[] {
  const { standardErrors, statuses, degreesOfFreedom: freedom } = inference;
  const tail = (1 - level) / 2;
  const reach = -(freedom === null ? normalQuantile(tail) : studentQuantile(tail, freedom));
  const terms = [...fitted.features, '(intercept)'];
  const order = [...(inference.fitIntercept ? [terms.length - 1] : []), ...fitted.features.keys()];
  const values = coefficientRows(fitted).map((row, k) => [...row, fitted.intercepts[k]]);
  const first = inference.isContrast ? 1 : 0;
  return values.slice(first).flatMap((own, k) =>
    order.map((j) => {
      const estimate = own[j] - (inference.isContrast ? values[0][j] : 0);
      const standardError = standardErrors[k * terms.length + j];
      const statistic = estimate / standardError;
      return {
        ...(outputs && { output: outputs[first + k] }),
        term: terms[j],
        estimate,
        standardError,
        statistic,
        pValue:
          freedom === null ? 2 * normalCdf(-Math.abs(statistic)) : studentTails(statistic, freedom),
        lower: estimate - reach * standardError,
        upper: estimate + reach * standardError,
        status: statuses[k * terms.length + j],
      };
    }),
  );
}

function statusNotes(rows: readonly CoefficientRow[]): string[] {
  return Object.entries(EXPLANATIONS).flatMap(([status, explanation]) => {
    const terms = new Set(rows.filter((row) => row.status === status).map(({ term }) => term));
    return terms.size > 0
      ? [`No tests for the ${status} ${formatList([...terms])}. ${explanation}`]
      : [];
  });
}

function formatCell(value: number, digits?: number): string {
  const isTiny = value !== 0 && Math.abs(value) < 1e-4;
  return isTiny ? value.toExponential(2) : formatNumber(value, digits);
}

function formatTable({ rows, level, degreesOfFreedom, notes }: CoefficientTable): string {
  const hasOutputs = rows.some(({ output }) => output !== rows[0].output);
  const bounds = [1 - level, 1 + level].map((share) => `${formatNumber(50 * share, 6)}%`);
  const statistic = degreesOfFreedom === null ? 'z' : 't';
  const header = ['output', 'term', 'estimate', 'std. error', statistic, 'p', ...bounds];
  const cells = rows.map((row) => [
    row.output ?? '',
    row.term,
    ...[row.estimate, row.standardError].map((value) => formatCell(value)),
    ...[row.statistic, row.pValue].map((value) => formatCell(value, 3)),
    ...[row.lower, row.upper].map((value) => formatCell(value)),
  ]);
  const [titles, ...lines] = [header, ...cells].map((line) => line.slice(hasOutputs ? 0 : 1));
  return [formatGrid(titles, lines), ...notes].join('\n');
}

/** The table of a fit whose outputs have these names. Throws with the reason if it has none. */
export function coefficientTable(
  fitted: FittedWithInference,
  outputs: readonly string[] | undefined,
  options: CoefficientTableOptions = {},
): CoefficientTable {
  checkOptionNames(OWNER, options, ['level']);
  const { level = 0.95 } = options;
  if (typeof level !== 'number' || !(level > 0 && level < 1)) {
    throw invalidOption(OWNER, 'level', 'a number between 0 and 1, such as 0.95', level);
  }
  const { inference = { obstacle: OTHER_MODELS } } = fitted;
  if ('obstacle' in inference) {
    const message = `This fit has no coefficient table: ${inference.obstacle}`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  const rows = rowsOf(fitted, inference, outputs, level);
  const notes = [...inference.notes, ...statusNotes(rows)];
  const table = { rows, level, degreesOfFreedom: inference.degreesOfFreedom, notes };
  return printAs(table, () => formatTable(table));
}
