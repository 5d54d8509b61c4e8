import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { withDesignProducts } from '../../numerics/designs/with-design.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import {
  type FittedClassifier,
  joinOutputs,
  type Linear,
  linearScores,
  predictProbabilities,
  sourceOf,
} from '../shared/linear-fit.js';
import {
  fittedClassifier,
  presentCodes,
  type Problem,
  ranksAmong,
  reportConvergence,
  type SolverSettings,
} from '../shared/problem.js';
import { centreOutputs } from '../shared/smooth-hessian.js';
import { fitSmooth } from '../shared/smooth-solver.js';
import { lambdaScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { CLASSIFIER, INTERCEPT, l1Share, penalty, SMOOTH_STOPPING } from './declaration.js';
import { logLossOf } from './log-loss.js';
import { withInference } from './logistic-inference.js';

/** A mean loss below this shows that no row is on the wrong side. */
const SEPARATED_LOSS = 1e-6;

/** What logistic regression needs besides its penalties. `name` is for warnings. */
export interface LogisticSettings extends SolverSettings {
  readonly name: string;
  readonly l1Ratio: number;
}

/** One logistic fit. */
export interface LogisticFit {
  readonly fitted: FittedClassifier;
  readonly report: Convergence;
}

/** A fit for each of `lambdas`, each started from the one before. */
export async function logisticPath(
  problem: Problem<Categorical>,
  lambdas: readonly number[],
  settings: LogisticSettings,
  context: FitContext,
): Promise<LogisticFit[]> {
  const { name, l1Ratio, fitIntercept } = settings;
  const { X, y, weights } = problem;
  const present = presentCodes(problem);
  if (present.length === 1) {
    const fitted = fittedClassifier(problem, present, joinOutputs([]));
    return lambdas.map(() => ({ fitted, report: { converged: true, iterations: 0 } }));
  }
  const loss = logLossOf(ranksAmong(y, present), present.length, weights);
  const centring = { weights, center: fitIntercept, pause: () => context.pause() };
  return withDesignProducts(sourceOf(X), centring, async (design) => {
    const fits: LogisticFit[] = [];
    for (const lambda of lambdas) {
      const start: Linear | undefined = fits.at(-1)?.fitted;
      const penalties = { l1: lambda * l1Ratio, l2: lambda * (1 - l1Ratio) };
      const found = await fitSmooth(
        design,
        weights,
        loss,
        { ...settings, ...penalties, start },
        context,
      );
      if (present.length > 2) {
        const unpinned =
          penalties.l1 > 0 ? [found.intercepts] : [found.intercepts, found.coefficients];
        unpinned.forEach((values) => centreOutputs(values, present.length));
      }
      if (lambda === 0 && found.meanLoss < SEPARATED_LOSS) {
        context.warn(
          `${name}: the classes are separable, so the size of the coefficients is arbitrary. Set lambda above 0.`,
        );
      }
      fits.push({
        fitted: fittedClassifier(problem, present, found),
        report: reportConvergence(name, found, context),
      });
    }
    return fits;
  });
}

/** The options that both logistic models have. */
export const LOGISTIC_OPTIONS = { l1Ratio: l1Share(0), ...INTERCEPT, ...SMOOTH_STOPPING };

/** Logistic regression, multinomial for three or more classes. */
export const LogisticClassifier = defineModel({
  ...CLASSIFIER,
  name: 'LogisticClassifier',
  kind: 'probabilistic',
  doc:
    'Logistic regression, multinomial for three or more classes, with an L2, L1 or mixed penalty. It ' +
    'minimises Σ w · log loss + lambda (l1Ratio ‖β‖₁ + (1 − l1Ratio) ‖β‖² / 2) by a preconditioned ' +
    'Newton method, for any number of columns. The solver does not need standardised ' +
    'features, but the penalty treats all coefficients alike. With two classes the coefficients give ' +
    'the log odds of the second. A sparse table stays sparse.',
  params: {
    lambda: penalty(1, 'The weight of the penalty, equal to 1 / `C` in scikit-learn. 0 is none.'),
    ...LOGISTIC_OPTIONS,
  },
  async fit(model, data, context) {
    warnOfSmallWeights('LogisticClassifier', data.weights, lambdaScale(model), context);
    const [fit] = await logisticPath(
      data,
      [model.lambda],
      { ...model, name: 'LogisticClassifier' },
      context,
    );
    return withInference(fit, data, model, context);
  },
  predict: predictProbabilities,
  decisionScores: linearScores,
});
/** An instance of {@link LogisticClassifier}. */
export type LogisticClassifier = InstanceType<typeof LogisticClassifier>;
