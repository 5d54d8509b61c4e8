import { MLTS } from '../../core/packages.js';
import { type Param, param } from '../../core/param.js';
import { Table } from '../../data/tables/table.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import {
  coefficientRows,
  type FittedClassifier,
  type FittedLinear,
  type FittedMultitarget,
  outputsOf,
} from '../shared/linear-fit.js';
import {
  type HasCoefficientTable,
  linearParams,
  multiLinearParams,
  type MultiLinearParams,
} from './fitted-params.js';

/** The size of each coefficient, averaged over the outputs. */
function importances(fitted: FittedLinear): Float64Array {
  const rows = coefficientRows(fitted);
  return Float64Array.from(fitted.features, (_, j) =>
    rows.reduce((total, row) => total + Math.abs(row[j]) / rows.length, 0),
  );
}

const LINEAR = {
  package: MLTS,
  input: tableOf(Infinite),
  supportsWeights: true,
  isScaleSensitive: true,
  tags: ['linear'],
  featureImportances: importances,
} as const;

/** What the declarations of models with one numeric output have in common. */
export const ONE_OUTPUT = {
  ...LINEAR,
  target: vectorOf(Infinite),
  fittedParams: linearParams,
} as const;

/** What the declarations of deterministic regressors have in common. */
export const REGRESSOR = {
  ...ONE_OUTPUT,
  kind: 'deterministic',
  predict: (fitted: FittedLinear, X: Table): Float64Array => outputsOf(fitted, X)[0],
} as const;

/** What the declarations of multitarget regressors have in common. */
export const MULTITARGET = {
  ...LINEAR,
  kind: 'deterministic',
  target: tableOf(Infinite),
  tags: ['linear', 'multitarget'],
  predict: (fitted: FittedMultitarget, X: Table): Table =>
    new Table(fitted.targets, outputsOf(fitted, X)),
  fittedParams: (fitted: FittedMultitarget): MultiLinearParams & HasCoefficientTable =>
    multiLinearParams(fitted, fitted.targets),
} as const;

/** What the declarations of classifiers have in common. */
export const CLASSIFIER = {
  ...LINEAR,
  target: vectorOf(Finite),
  fittedParams(fitted: FittedClassifier): MultiLinearParams & HasCoefficientTable {
    const names = Array.from(fitted.present, (code) => String(fitted.levels[code]));
    return multiLinearParams(fitted, names.slice(names.length - fitted.intercepts.length));
  },
} as const;

/** The `fitIntercept` option. */
export const INTERCEPT = {
  fitIntercept: param.boolean({
    default: true,
    doc: 'Whether to fit a constant term. It is never penalised.',
  }),
};

/** The `lambda` option. */
export function penalty(preset: number, doc: string, upper = 100): Param<number, false> {
  return param.number({
    default: preset,
    min: 0,
    doc,
    tune: { lower: upper / 1e5, upper, scale: 'log' },
  });
}

/** The `l1Ratio` option. */
export function l1Share(preset: number): Param<number, false> {
  const doc = 'The share of the penalty that is L1, which sets coefficients to 0. The rest is L2.';
  return param.number({ default: preset, min: 0, max: 1, doc });
}

/** The options of an iterative solver. `bounded` says what the tolerance bounds. */
export function stopping(
  maxIterations: number,
  tolerance: number,
  bounded: string,
): { maxIterations: Param<number, false>; tolerance: Param<number, false> } {
  return {
    maxIterations: param.integer({
      default: maxIterations,
      min: 1,
      doc: 'The most steps of the solver. It warns if they are too few.',
    }),
    tolerance: param.number({
      default: tolerance,
      above: 0,
      doc: `The solver stops once ${bounded} is below this.`,
    }),
  };
}

/** The options of `fitSmooth`. */
export const SMOOTH_STOPPING = stopping(
  1000,
  1e-9,
  'the gradient of the mean loss, on standardised features,',
);
