import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { allRows } from '../../data/rows/rows.js';
import { numericColumns } from '../../data/tables/matrix.js';
import { sparseOf } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { type DecisionScores, scoresOfPresent } from '../../distributions/decision-scores.js';
import { csrMultiply } from '../../numerics/arrays/csr.js';
import { axpy } from '../../numerics/arrays/vector.js';
import { type Design, toDataScale, totalWeight } from '../../numerics/designs/design.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { lbfgs } from '../../numerics/solvers/lbfgs.js';
import type { Convergence, SolverOptions } from '../../numerics/solvers/solver.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { convergenceOf, COST_PARAM, SVM } from './options.js';

interface Plane {
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

interface PlaneOptions extends SolverOptions {
  readonly cost: number;
  readonly fitIntercept: boolean;
  readonly weights: Float64Array | undefined;
}

/**
 * Minimises the mean squared hinge loss with its penalty. Each variable is a coefficient times the
 * root of its curvature, so that columns of any scale are equally easy. The last is the intercept.
 */
async function fitPlane(
  design: Design,
  signs: Float64Array,
  options: PlaneOptions,
): Promise<{ plane: Plane; solve: Convergence }> {
  const { rows, columns } = design;
  const { weights, cost, fitIntercept } = options;
  const total = totalWeight(rows, weights);
  const strengths = design.scales.map((scale) => 2 * cost * total * scale * scale);
  const units = strengths.map((strength) => 1 / Math.sqrt(1 + 1 / strength));
  const coefficientsAt = (x: Float64Array): Float64Array => units.map((unit, j) => unit * x[j]);
  const residuals = new Float64Array(rows);
  const objective = (x: Float64Array, gradient: Float64Array): number => {
    let loss = 0;
    design.multiply(coefficientsAt(x), residuals);
    for (let i = 0; i < rows; i++) {
      const shortfall = Math.max(0, 1 - signs[i] * (residuals[i] + x[columns]));
      const share = (weights ? weights[i] : 1) / total;
      loss += share * shortfall * shortfall;
      residuals[i] = -2 * share * signs[i] * shortfall;
    }
    design.multiplyTransposed(residuals, gradient.subarray(0, columns));
    for (let j = 0; j < columns; j++) {
      const penalty = 1 / (1 + strengths[j]);
      loss += penalty * x[j] * x[j];
      gradient[j] = units[j] * gradient[j] + 2 * penalty * x[j];
    }
    gradient[columns] = fitIntercept ? sum(residuals) : 0;
    return loss;
  };
  const solve = await lbfgs(objective, new Float64Array(columns + 1), options);
  return { plane: toDataScale(design, coefficientsAt(solve.x), solve.x[columns]), solve };
}

function valuesOf({ coefficients, intercept }: Plane, X: Table): Float64Array {
  const sparse = sparseOf(X);
  const values = new Float64Array(X.nRows);
  if (sparse) {
    csrMultiply(sparse, coefficients, values);
  } else {
    numericColumns(X).forEach((column, j) => axpy(coefficients[j], column, values));
  }
  return values.map((value) => value + intercept);
}

function marginsOf(
  fitted: Classes & { present: Int32Array; planes: Plane[] },
  X: Table,
): DecisionScores {
  return scoresOfPresent(
    fitted,
    fitted.planes.map((plane) => valuesOf(plane, X)),
    X.nRows,
  );
}

/** A linear support vector classifier for many rows or sparse features. */
export const LinearSVC = defineModel({
  ...SVM,
  name: 'LinearSVC',
  kind: 'deterministic',
  doc:
    'A linear support vector classifier, for many rows or sparse features. It minimises ' +
    '½‖w‖² + cost · Σ max(0, 1 − y(w·x + b))² by L-BFGS, with no penalty on the intercept b. Two ' +
    'classes have one plane, positive for the second; more have one each, against the rest. ' +
    'Sparse tables stay sparse.',
  tags: ['svm', 'support vector machine', 'linear', 'sparse'],
  params: {
    cost: COST_PARAM,
    fitIntercept: param.boolean({ doc: 'Whether the planes have intercepts.', default: true }),
    tolerance: param.number({
      doc: 'The solver stops once no slope of the mean loss, over standardised columns, exceeds this.',
      default: 1e-6,
      above: 0,
    }),
    maxIterations: param.integer({ doc: 'The most steps for one plane.', default: 5000, min: 1 }),
  },
  target: vectorOf(Finite),
  fit(model, { X, y, weights }, context) {
    const counts = levelCounts(y, weights);
    const present = allRows(counts.length).filter((code) => counts[code] > 0);
    const { cost, fitIntercept, tolerance, maxIterations } = model;
    const pause = (): Promise<void> | undefined => context.pause();
    const options = { cost, fitIntercept, tolerance, maxIterations, weights, pause };
    const layout = { weights, center: fitIntercept, standardize: true };
    return withDesign(sparseOf(X) ?? numericColumns(X), layout, async (design) => {
      const results = [];
      for (const positive of present.subarray(present.length > 2 ? 0 : 1)) {
        const signs = Float64Array.from(y.codes, (code) => (code === positive ? 1 : -1));
        results.push(await fitPlane(design, signs, options));
      }
      const solves = results.map(({ solve }) => solve);
      return {
        fitted: { ...classesOf(y), present, planes: results.map(({ plane }) => plane) },
        report: convergenceOf('LinearSVC', solves, context),
      };
    });
  },
  predict: (fitted, X) => marginsOf(fitted, X).mode(),
  decisionScores: (fitted, X) => marginsOf(fitted, X),
});
/** An instance of {@link LinearSVC}. */
export type LinearSVC = InstanceType<typeof LinearSVC>;
