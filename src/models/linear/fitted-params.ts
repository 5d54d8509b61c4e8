import { formatGrid, formatNumber, plural, printAs } from '../../support/format.js';
import { coefficientRows, type FittedLinear } from '../shared/linear-fit.js';
import {
  type CoefficientTable,
  coefficientTable,
  type CoefficientTableOptions,
} from './coefficient-table.js';

type ByName<T> = Readonly<Record<string, T>>;

/** What users see of a linear model with one output. */
export interface LinearParams {
  /** By feature name. */
  readonly coefficients: ByName<number>;
  readonly intercept: number;
}

/** What users see of a linear classifier or multitarget regressor. Of two classes, only the second is listed. */
export interface MultiLinearParams {
  /** By class or target, and then by feature name. */
  readonly coefficients: ByName<ByName<number>>;
  /** By class or target. */
  readonly intercept: ByName<number>;
}

/** What the fitted parameters of our linear models can do. */
export interface HasCoefficientTable {
  /**
   * The coefficients with standard errors, p-values and confidence intervals. Unpenalised linear,
   * logistic and count models have them; any other throws an error that says why it has none.
   */
  coefficientTable(options?: CoefficientTableOptions): CoefficientTable;
}

const MAX_PRINTED_FEATURES = 40;

function byName<T>(names: readonly string[], values: ArrayLike<T>): ByName<T> {
  return Object.fromEntries(names.map((name, j) => [name, values[j]]));
}

function formatCoefficients(fitted: FittedLinear, outputs: readonly string[]): string {
  const rows = coefficientRows(fitted);
  const lines = fitted.features
    .slice(0, MAX_PRINTED_FEATURES)
    .map((name, j) => [name, ...rows.map((row) => formatNumber(row[j]))]);
  const intercepts = ['(intercept)', ...Array.from(fitted.intercepts, (x) => formatNumber(x))];
  const hidden = fitted.features.length - lines.length;
  const rest = hidden > 0 ? `\n… and ${plural(hidden, 'more feature')}` : '';
  return formatGrid(['feature', ...outputs], [intercepts, ...lines]) + rest;
}

/** The method is not enumerable, so the parameters still copy, compare and serialise as plain data. */
function withTable<T extends object>(
  params: T,
  fitted: FittedLinear,
  outputs?: readonly string[],
): T & HasCoefficientTable {
  const value = (options?: CoefficientTableOptions): CoefficientTable =>
    coefficientTable(fitted, outputs, options);
  Object.defineProperty(params, 'coefficientTable', { value });
  const text = (): string => formatCoefficients(fitted, outputs ?? ['coefficient']);
  return printAs(params as T & HasCoefficientTable, text);
}

/** The coefficients of a fit with one output. */
export function linearParams(fitted: FittedLinear): LinearParams & HasCoefficientTable {
  const coefficients = byName(fitted.features, fitted.coefficients);
  return withTable({ coefficients, intercept: fitted.intercepts[0] }, fitted);
}

/** The coefficients of a fit whose outputs have these names. */
export function multiLinearParams(
  fitted: FittedLinear,
  outputs: readonly string[],
): MultiLinearParams & HasCoefficientTable {
  const rows = coefficientRows(fitted).map((row) => byName(fitted.features, row));
  const params = {
    coefficients: byName(outputs, rows),
    intercept: byName(outputs, fitted.intercepts),
  };
  return withTable(params, fitted, outputs);
}
