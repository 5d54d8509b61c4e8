import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { totalWeight } from '../../numerics/designs/design.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { median } from '../../numerics/statistics/statistics.js';
import { fittedOn, sourceOf } from '../shared/linear-fit.js';
import { reportConvergence, toTargetScale } from '../shared/problem.js';
import { lambdaScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { INTERCEPT, penalty, REGRESSOR, SMOOTH_STOPPING } from './declaration.js';
import { fitSmooth, type SmoothLoss } from '../shared/smooth-solver.js';

/** Where most rows are fitted exactly the best scale is 0, and the loss would have corners. */
const MIN_SCALE = 1e-6;
/** Outliers count this little in the Hessian, which without them could be singular. */
const OUTLIER_CURVATURE = 1e-3;
const MAX_SCALE_STEPS = 200;

/** Σ w (σ + σ H(r / σ)), at the σ that is best for the residuals r. It is convex and smooth in them. */
class HuberLoss implements SmoothLoss {
  readonly baseline = Float64Array.of(0);
  scale = 1;
  readonly #y: Float64Array;
  readonly #weights: Float64Array;
  readonly #total: number;
  readonly #epsilon: number;
  readonly #residuals: Float64Array;

  constructor(y: Float64Array, weights: Float64Array | undefined, epsilon: number) {
    this.#y = y;
    this.#weights = weights ?? new Float64Array(y.length).fill(1);
    this.#total = totalWeight(y.length, weights);
    this.#epsilon = epsilon;
    this.#residuals = new Float64Array(y.length);
  }

  evaluate(values: Float64Array, intercepts: Float64Array): number {
    const residuals = this.#residuals;
    for (let row = 0; row < values.length; row++) {
      residuals[row] = values[row] + intercepts[0] - this.#y[row];
    }
    this.scale = this.#bestScale();
    let loss = this.#total * this.scale;
    intercepts[0] = 0;
    for (let row = 0; row < values.length; row++) {
      const clipped = Math.max(
        -this.#epsilon,
        Math.min(this.#epsilon, residuals[row] / this.scale),
      );
      loss += this.#weights[row] * clipped * (2 * residuals[row] - clipped * this.scale);
      values[row] = 2 * this.#weights[row] * clipped;
      intercepts[0] += values[row];
    }
    return loss;
  }

  curvatures(): Float64Array {
    const limit = this.#epsilon * this.scale;
    return this.#residuals.map((residual, row) => {
      const share =
        Math.abs(residual) <= limit ? 1 : (OUTLIER_CURVATURE * limit) / Math.abs(residual);
      return (2 * this.#weights[row] * share) / this.scale;
    });
  }

  /** Solves Σ w min(r², ε² σ²) = σ² Σ w. The left side is concave in σ², so Newton's steps fall to the root. */
  #bestScale(): number {
    let variance = Infinity;
    for (let step = 0; step < MAX_SCALE_STEPS; step++) {
      const limit = this.#epsilon ** 2 * variance;
      let squares = 0;
      let outlying = 0;
      for (let row = 0; row < this.#residuals.length; row++) {
        const square = this.#residuals[row] ** 2;
        const isOutlier = +(square > limit);
        squares += (1 - isOutlier) * this.#weights[row] * square;
        outlying += isOutlier * this.#weights[row];
      }
      const next = Math.max(
        MIN_SCALE ** 2,
        squares / (this.#total - this.#epsilon ** 2 * outlying),
      );
      if (!(next < variance)) {
        break;
      }
      variance = next;
    }
    return Math.sqrt(variance);
  }
}

/** A centre and a spread of the target that outliers do not inflate. */
function robustUnits(y: Float64Array, fitIntercept: boolean): { centre: number; spread: number } {
  const centre = fitIntercept ? median(y) : 0;
  const deviations = y.map((value) => Math.abs(value - centre)).filter((value) => value > 0);
  return { centre, spread: median(deviations) || 1 };
}

/** Linear regression that outliers in the target cannot pull far. */
export const HuberRegressor = defineModel({
  ...REGRESSOR,
  name: 'HuberRegressor',
  tags: ['linear', 'robust'],
  doc:
    'Linear regression that outliers in the target cannot pull far. It minimises ' +
    'Σ w (σ + σ H(r / σ)) + lambda ‖β‖² over the coefficients and the scale σ of the residuals r, ' +
    'where H is a square up to `epsilon` and a line beyond. The report has σ as `scale`, which is kept ' +
    "above a millionth of the target's median deviation. For outliers in the features, use RANSACRegressor.",
  params: {
    epsilon: param.number({
      default: 1.35,
      above: 1,
      doc: 'How many scales from the fit a row becomes an outlier.',
      tune: { lower: 1.1, upper: 3 },
    }),
    lambda: penalty(
      1e-4,
      "The weight of the squared coefficients, equal to scikit-learn's `alpha`.",
      10,
    ),
    ...INTERCEPT,
    ...SMOOTH_STOPPING,
  },
  fit(model, data, context) {
    const { X, y, weights } = data;
    warnOfSmallWeights('HuberRegressor', weights, lambdaScale(model), context);
    const units = robustUnits(y, model.fitIntercept);
    const loss = new HuberLoss(
      y.map((value) => (value - units.centre) / units.spread),
      weights,
      model.epsilon,
    );
    const settings = { ...model, l1: 0, l2: 2 * model.lambda * units.spread };
    return withDesign(sourceOf(X), { weights, center: model.fitIntercept }, async (design) => {
      const found = await fitSmooth(design, weights, loss, settings, context);
      return {
        fitted: fittedOn(X, toTargetScale(found, units)),
        report: {
          scale: loss.scale * units.spread,
          ...reportConvergence('HuberRegressor', found, context),
        },
      };
    });
  },
});
/** An instance of {@link HuberRegressor}. */
export type HuberRegressor = InstanceType<typeof HuberRegressor>;
