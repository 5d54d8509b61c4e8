import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { groupsToKeep } from '../../data/rows/row-facts.js';
import {
  leaveOneOutLosses,
  MAX_LEAVE_ONE_OUT_SIZE,
} from '../../numerics/linear-algebra/leave-one-out.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { CV } from '../../resampling/simple-strategies.js';
import { type FittedLinear, fittedOn, type Linear, sourceOf } from '../shared/linear-fit.js';
import type { Problem } from '../shared/problem.js';
import { lambdaScale, warnOfSmallWeights } from '../shared/small-weights.js';
import { bestOf, foldLosses, type LambdaChoice, logGrid, squaredErrors } from './choose-lambda.js';
import { INTERCEPT, l1Share, REGRESSOR } from './declaration.js';
import { NET_OPTIONS, type NetSettings, withNet } from './elastic-net.js';
import { descending, FOLD_TOLERANCE, N_FOLDS, REPORT, searchOptions } from './lambda-options.js';
import { type Ridge, withRidge } from './ridge-solver.js';

const NET_SEARCH = {
  ...searchOptions(
    '`nLambdas` of them, down from the least that makes every coefficient 0',
    `${N_FOLDS} consecutive folds`,
  ),
  nLambdas: param.integer({
    default: 100,
    min: 2,
    doc: 'How many penalties to try, if `lambdas` is null.',
  }),
  minLambdaRatio: param.number({
    default: 1e-3,
    above: 0,
    below: 1,
    doc: 'The least of those penalties, as a share of the largest.',
  }),
};

function netLambdas(maxL1: number, settings: NetSettings & Values<typeof NET_SEARCH>): number[] {
  if (settings.lambdas) {
    return descending(settings.lambdas);
  }
  // No L2 penalty makes coefficients 0, so the grid starts where a small L1 share would.
  const largest = (maxL1 || 1) / Math.max(settings.l1Ratio, 1e-3);
  return logGrid(largest, settings.minLambdaRatio, settings.nLambdas);
}

function fitNetByCV(
  data: Problem,
  settings: NetSettings & Values<typeof NET_SEARCH>,
  context: FitContext,
): Promise<{ fitted: FittedLinear; report: LambdaChoice & Convergence }> {
  const rough = { ...settings, tolerance: Math.max(settings.tolerance, FOLD_TOLERANCE) };
  const resampling = settings.resampling ?? new CV({ nFolds: N_FOLDS });
  return withNet(data, settings, context, async (net) => {
    const lambdas = netLambdas(net.maxL1, settings);
    const score = async (train: Problem, test: Problem): Promise<number[]> => {
      const fits = await withNet(train, rough, context, (own) => own.path(lambdas));
      return squaredErrors(
        fits.map(({ fitted }) => fitted),
        test,
        context,
      );
    };
    const losses = await foldLosses(settings.name, data, resampling, score, context);
    const choice = bestOf(lambdas, losses);
    const [{ fitted, report }] = await net.path([choice.lambda]);
    return { fitted, report: { ...choice, ...report } };
  });
}

/** The lasso, with its penalty chosen by cross-validation. */
export const LassoCVRegressor = defineModel({
  ...REGRESSOR,
  name: 'LassoCVRegressor',
  doc:
    'The lasso, with its penalty chosen by cross-validation. Each fold follows the whole path of ' +
    `penalties, which is far quicker than tuning a LassoRegressor. The least squared error wins. ${REPORT}`,
  params: { ...NET_SEARCH, ...NET_OPTIONS },
  fit: (model, data, context) =>
    fitNetByCV(data, { ...model, name: 'LassoCVRegressor', l1Ratio: 1 }, context),
});
/** An instance of {@link LassoCVRegressor}. */
export type LassoCVRegressor = InstanceType<typeof LassoCVRegressor>;

/** The elastic net, with its penalty chosen by cross-validation. */
export const ElasticNetCVRegressor = defineModel({
  ...REGRESSOR,
  name: 'ElasticNetCVRegressor',
  doc:
    'The elastic net, with its penalty chosen by cross-validation. Each fold follows the whole path ' +
    `of penalties for one \`l1Ratio\`, and the least squared error wins. ${REPORT}`,
  params: {
    l1Ratio: { ...l1Share(0.5), tune: { lower: 0.1, upper: 1 } },
    ...NET_SEARCH,
    ...NET_OPTIONS,
  },
  fit: (model, data, context) =>
    fitNetByCV(data, { ...model, name: 'ElasticNetCVRegressor' }, context),
});
/** An instance of {@link ElasticNetCVRegressor}. */
export type ElasticNetCVRegressor = InstanceType<typeof ElasticNetCVRegressor>;

async function ridgePath(ridge: Ridge, lambdas: readonly number[]): Promise<Linear[]> {
  const fits: Linear[] = [];
  for (const lambda of lambdas) {
    fits.push(await ridge.fit(lambda));
  }
  return fits;
}

/** Ridge regression, with its penalty chosen by cross-validation. */
export const RidgeCVRegressor = defineModel({
  ...REGRESSOR,
  name: 'RidgeCVRegressor',
  doc:
    'Ridge regression, with its penalty chosen by cross-validation. By default that is exact ' +
    `leave-one-out, from one decomposition. If both rows and columns exceed ${MAX_LEAVE_ONE_OUT_SIZE}, with groups, ` +
    `or where rounding would decide the errors, it is ${N_FOLDS} consecutive folds. ${REPORT}`,
  params: { ...searchOptions('13 from 1,000 to 0.001', 'one at a time'), ...INTERCEPT },
  async fit(model, data, context) {
    const settings = { name: 'RidgeCVRegressor', fitIntercept: model.fitIntercept };
    const lambdas = descending(model.lambdas ?? logGrid(1e3, 1e-6, 13));
    warnOfSmallWeights(
      settings.name,
      data.weights,
      lambdaScale({ lambda: lambdas.at(-1) }),
      context,
    );
    const withRidgeOn = <T>(
      { X, y, weights }: Problem,
      use: (ridge: Ridge) => Promise<T>,
    ): Promise<T> => withRidge({ source: sourceOf(X), weights }, [y], settings, context, use);
    const score = async (train: Problem, test: Problem): Promise<number[]> =>
      squaredErrors(await withRidgeOn(train, (ridge) => ridgePath(ridge, lambdas)), test, context);
    const resampling = model.resampling ?? new CV({ nFolds: N_FOLDS });
    return withRidgeOn(data, async (ridge) => {
      const canLeaveOneOut = !model.resampling && !groupsToKeep(data);
      const losses =
        (canLeaveOneOut && (await leaveOneOutLosses(ridge.equations, ridge.targets[0], lambdas))) ||
        (await foldLosses(settings.name, data, resampling, score, context));
      const report = bestOf(lambdas, losses);
      return { fitted: fittedOn(data.X, await ridge.fit(report.lambda)), report };
    });
  },
});
/** An instance of {@link RidgeCVRegressor}. */
export type RidgeCVRegressor = InstanceType<typeof RidgeCVRegressor>;
