import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { toDataScale } from '../../numerics/designs/design.js';
import { columnGram } from '../../numerics/linear-algebra/design-gram.js';
import { ElasticNetProblem, suitsGram } from '../../numerics/solvers/elastic-net.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { INTERCEPT, l1Share, penalty, REGRESSOR, stopping } from './declaration.js';
import { type FittedLinear, fittedOn, joinOutputs, sourceOf } from '../shared/linear-fit.js';
import {
  centred,
  type Problem,
  reportConvergence,
  type SolverSettings,
} from '../shared/problem.js';
import { scheduleOf } from '../shared/schedule.js';

/** What an elastic net needs besides its penalties. `name` is for warnings. */
export interface NetSettings extends SolverSettings {
  readonly name: string;
  readonly l1Ratio: number;
}

/** One fit of an elastic net. */
export interface NetFit {
  readonly fitted: FittedLinear;
  readonly report: Convergence;
}

/** An elastic net on one design, for any penalty. */
export interface Net {
  /** The least L1 penalty at which every coefficient is zero. */
  readonly maxL1: number;
  /** A fit for each of `lambdas`, each started from the one before. */
  path(lambdas: readonly number[]): Promise<NetFit[]>;
}

/** Lends `use` the elastic net of a problem. */
export function withNet<T>(
  { X, y, weights }: Problem,
  { name, l1Ratio, fitIntercept, tolerance, maxIterations }: NetSettings,
  context: FitContext,
  use: (net: Net) => Promise<T>,
): Promise<T> {
  const { values, centre } = centred(y, weights, fitIntercept);
  const options = {
    weights,
    center: fitIntercept,
    tolerance,
    maxIterations,
    ...scheduleOf(context),
  };
  return withDesign(sourceOf(X), options, async (design) => {
    const gram = suitsGram(design) ? await columnGram(design, options) : undefined;
    const problem = new ElasticNetProblem(design, values, { weights, gram });
    const path = async (lambdas: readonly number[]): Promise<NetFit[]> => {
      const fits: NetFit[] = [];
      for (const lambda of lambdas) {
        await context.pause();
        const start = fits.at(-1)?.fitted.coefficients;
        const penalties = { l1: lambda * l1Ratio, l2: lambda * (1 - l1Ratio) };
        const found = await problem.solve({ ...options, ...penalties, start });
        const fitted = fittedOn(X, joinOutputs([toDataScale(design, found.coefficients, centre)]));
        fits.push({ fitted, report: reportConvergence(name, found, context) });
      }
      return fits;
    };
    return use({ maxL1: problem.maxL1, path });
  });
}

/** The options that all coordinate descent models have. */
export const NET_OPTIONS = {
  ...INTERCEPT,
  ...stopping(1000, 1e-10, 'the subgradient, on standardised features and target,'),
};

const LAMBDA = penalty(1, "The weight of the penalty, equal to scikit-learn's `alpha`.", 10);
const METHOD =
  'by coordinate descent, with exact steps among the non-zero coefficients. The penalty depends on ' +
  'the units of the features, so standardise them. A sparse table stays sparse.';

/** Least squares with an L1 penalty. */
export const LassoRegressor = defineModel({
  ...REGRESSOR,
  name: 'LassoRegressor',
  doc: `Least squares with an L1 penalty, which sets coefficients to zero. It minimises Σ w (y − ŷ)² / (2 Σ w) + lambda ‖β‖₁ ${METHOD}`,
  params: { lambda: LAMBDA, ...NET_OPTIONS },
  async fit(model, data, context) {
    const settings = { ...model, name: 'LassoRegressor', l1Ratio: 1 };
    return (await withNet(data, settings, context, (net) => net.path([model.lambda])))[0];
  },
});
/** An instance of {@link LassoRegressor}. */
export type LassoRegressor = InstanceType<typeof LassoRegressor>;

/** Least squares with both an L1 and an L2 penalty. */
export const ElasticNetRegressor = defineModel({
  ...REGRESSOR,
  name: 'ElasticNetRegressor',
  doc:
    'Least squares with both an L1 and an L2 penalty. It minimises Σ w (y − ŷ)² / (2 Σ w) + ' +
    `lambda (l1Ratio ‖β‖₁ + (1 − l1Ratio) ‖β‖² / 2) ${METHOD}`,
  params: {
    lambda: LAMBDA,
    l1Ratio: { ...l1Share(0.5), tune: { lower: 0.1, upper: 1 } },
    ...NET_OPTIONS,
  },
  async fit(model, data, context) {
    const settings = { ...model, name: 'ElasticNetRegressor' };
    return (await withNet(data, settings, context, (net) => net.path([model.lambda])))[0];
  },
});
/** An instance of {@link ElasticNetRegressor}. */
export type ElasticNetRegressor = InstanceType<typeof ElasticNetRegressor>;
