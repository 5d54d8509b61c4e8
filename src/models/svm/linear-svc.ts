import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { type DecisionScores, scoresOfPresent } from '../../distributions/decision-scores.js';
import { withDesignProducts } from '../../numerics/designs/with-design.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { applyLinear, sourceOf } from '../shared/linear-fit.js';
import type { Solution } from '../shared/problem.js';
import { type RowwiseLoss, timesCurvatures } from '../shared/smooth-objective.js';
import { fitSmooth } from '../shared/smooth-solver.js';
import { costScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { convergenceOf, COST_PARAM, SVM } from './options.js';

interface Plane {
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

/** Σ w · max(0, 1 − sign · output)², where the sign is 1 for one class and −1 for the rest. */
class SquaredHinge implements RowwiseLoss {
  readonly baseline = Float64Array.of(0);
  readonly typicalCurvature = 2;
  readonly #codes: Int32Array;
  readonly #positive: number;
  readonly #weights: Float64Array | undefined;
  readonly #curvatures: Float64Array;

  constructor(codes: Int32Array, positive: number, weights: Float64Array | undefined) {
    this.#codes = codes;
    this.#positive = positive;
    this.#weights = weights;
    this.#curvatures = new Float64Array(codes.length);
  }

  evaluate(values: Float64Array, intercepts: Float64Array, first: number): number {
    const [codes, weights, curvatures] = [this.#codes, this.#weights, this.#curvatures];
    const positive = this.#positive;
    const intercept = intercepts[0];
    let loss = 0;
    let slopes = 0;
    for (let i = 0; i < values.length; i++) {
      const sign = 2 * +(codes[first + i] === positive) - 1;
      const residual = values[i] + intercept - sign;
      const curvature = 2 * +(sign * residual < 0) * (weights ? weights[first + i] : 1);
      curvatures[first + i] = curvature;
      values[i] = curvature * residual;
      loss += values[i] * residual;
      slopes += values[i];
    }
    intercepts[0] = slopes;
    return loss / 2;
  }

  curvatures(): Float64Array {
    return this.#curvatures;
  }

  multiplyHessian(values: Float64Array, intercepts: Float64Array, first: number): void {
    timesCurvatures(this.#curvatures.subarray(first), values, intercepts);
  }
}

function valuesOf({ coefficients, intercept }: Plane, X: Table): Float64Array {
  return applyLinear(sourceOf(X), coefficients, intercept);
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
    '½‖w‖² + cost · Σ max(0, 1 − y(w·x + b))² by Newton steps, with no penalty on the intercept b. Two ' +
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
    warnOfSmallWeights('LinearSVC', weights, costScale(model), context);
    const counts = levelCounts(y, weights);
    const present = allRows(counts.length).filter((code) => counts[code] > 0);
    const settings = { ...model, l1: 0, l2: 1 / model.cost };
    const centring = { weights, center: model.fitIntercept, pause: () => context.pause() };
    return withDesignProducts(sourceOf(X), centring, async (design) => {
      const solves: Solution[] = [];
      for (const positive of present.subarray(present.length > 2 ? 0 : 1)) {
        const loss = new SquaredHinge(y.codes, positive, weights);
        solves.push(await fitSmooth(design, weights, loss, settings, context));
      }
      const planes = solves.map(({ coefficients, intercepts }): Plane => ({
        coefficients,
        intercept: intercepts[0],
      }));
      return {
        fitted: { ...classesOf(y), present, planes },
        report: convergenceOf('LinearSVC', solves, context),
      };
    });
  },
  predict: (fitted, X) => marginsOf(fitted, X).mode(),
  decisionScores: (fitted, X) => marginsOf(fitted, X),
});
/** An instance of {@link LinearSVC}. */
export type LinearSVC = InstanceType<typeof LinearSVC>;
