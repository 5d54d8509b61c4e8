import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import {
  checkGramSize,
  type Design,
  MAX_GRAM_COLUMNS,
  toDataScale,
  totalWeight,
} from '../../numerics/designs/design.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { fittedOn, joinOutputs, sourceOf } from '../shared/linear-fit.js';
import { reportConvergence, standardTarget, toTargetScale } from '../shared/problem.js';
import { INTERCEPT, penalty, REGRESSOR, stopping } from './declaration.js';
import { type Programme, solveProgramme } from './interior-point.js';

/** On a standardised column, any penalty above 1 makes the coefficient 0. */
const MAX_PENALTY = 2;
/** An interior point only nears zero. A standardised, penalised coefficient below this is on its way there. */
const NEGLIGIBLE = 1e-9;

function programmeOf(
  design: Design,
  y: Float64Array,
  weights: Float64Array | undefined,
  { quantile, lambda }: { quantile: number; lambda: number },
): Programme {
  const total = totalWeight(y.length, weights);
  const target = new Float64Array(y.length + (lambda > 0 ? design.columns : 0));
  target.set(y);
  const bounds = (ofRows: number, sign: number): Float64Array =>
    target.map((_, i) =>
      i < y.length
        ? (ofRows * (weights ? weights[i] : 1)) / total
        : sign * Math.min(MAX_PENALTY, lambda / design.scales[i - y.length]),
    );
  return { design, target, lower: bounds(quantile - 1, -1), upper: bounds(quantile, 1) };
}

/** Linear regression of a quantile of the target. */
export const QuantileRegressor = defineModel({
  ...REGRESSOR,
  name: 'QuantileRegressor',
  tags: ['linear', 'robust'],
  doc:
    'Linear regression of a quantile of the target, by default the median. It minimises the mean ' +
    'pinball loss + lambda ‖β‖₁ by an interior point method, whose steps are linear in the rows and ' +
    `cubic in the columns. It takes at most ${MAX_GRAM_COLUMNS} columns.`,
  params: {
    quantile: param.number({
      default: 0.5,
      above: 0,
      below: 1,
      doc: 'The share of targets that should lie below the fit.',
    }),
    lambda: penalty(0, "The weight of the L1 penalty, equal to scikit-learn's `alpha`.", 1),
    ...INTERCEPT,
    ...stopping(200, 1e-12, 'the duality gap, on a standardised target,'),
  },
  traits: ({ quantile }) => ({ predictedQuantile: quantile }),
  fit(model, problem, context) {
    checkGramSize(problem.X.names.length);
    const { X, weights } = problem;
    const target = standardTarget(problem, model.fitIntercept);
    return withDesign(
      sourceOf(X),
      { weights, center: model.fitIntercept, standardize: true },
      async (design) => {
        const found = await solveProgramme(
          programmeOf(design, target.values, weights, model),
          model,
          () => context.pause(),
        );
        const beta = found.beta
          .subarray(0, -1)
          .map((value) => (model.lambda > 0 && Math.abs(value) < NEGLIGIBLE ? 0 : value));
        const linear = joinOutputs([toDataScale(design, beta, found.beta[design.columns])]);
        return {
          fitted: fittedOn(X, toTargetScale(linear, target)),
          report: reportConvergence('QuantileRegressor', found, context),
        };
      },
    );
  },
});
/** An instance of {@link QuantileRegressor}. */
export type QuantileRegressor = InstanceType<typeof QuantileRegressor>;
