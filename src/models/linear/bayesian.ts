import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import type { Table } from '../../data/tables/table.js';
import { NormalVector } from '../../distributions/normal.js';
import { type Design, toDataScale, totalWeight } from '../../numerics/designs/design.js';
import { rowsOf } from '../../numerics/arrays/matrix.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { median } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { axpy, weighted } from '../../numerics/arrays/vector.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { MltsError } from '../../support/errors.js';
import { INTERCEPT, ONE_OUTPUT, stopping } from './declaration.js';
import {
  maximiseEvidence,
  type Posterior,
  type Prior,
  separatePrior,
  sharedPrior,
} from './evidence.js';
import {
  applyLinear,
  coefficientRows,
  type FittedLinear,
  fittedOn,
  joinOutputs,
  type Linear,
  outputsOf,
  sourceOf,
} from '../shared/linear-fit.js';
import {
  type Problem,
  reportConvergence,
  type SolverSettings,
  standardTarget,
  toTargetScale,
} from '../shared/problem.js';

/** The posterior covariance is kept, and every step factorises its inverse. */
const MAX_COLUMNS = 2000;

/** The variance of a prediction is `baseVariance` plus the squares of the outputs of `uncertainty`. */
interface FittedBayesian extends FittedLinear {
  /** That of the noise and of the intercept. */
  readonly baseVariance: number;
  readonly uncertainty: Linear;
}

/** The precisions that were found, in the data's own units. */
export interface BayesianReport extends Convergence {
  readonly noisePrecision: number;
  /** That of the prior on each coefficient. It is infinite for a feature that was dropped. */
  readonly coefficientPrecisions: Float64Array;
}

interface BayesianSettings extends SolverSettings {
  readonly name: string;
  readonly standardize: boolean;
  priorFor(design: Design, weights: Float64Array | undefined): Prior;
}

function uncertaintyOf(design: Design, { kept, root }: Posterior, spread: number): Linear {
  return joinOutputs(
    rowsOf(root).map((row) => {
      const full = new Float64Array(design.columns);
      kept.forEach((j, k) => full.fill(row[k] * spread, j, j + 1));
      return toDataScale(design, full);
    }),
  );
}

function fitBayesian(
  problem: Problem,
  settings: BayesianSettings,
  context: FitContext,
): Promise<{ fitted: FittedBayesian; report: BayesianReport }> {
  const { X } = problem;
  // The noise is estimated from the number of rows, which small weights would understate.
  const weights = asCounts(problem.weights);
  const { name, fitIntercept, standardize } = settings;
  if (X.names.length > MAX_COLUMNS) {
    const message = `${name} takes at most ${MAX_COLUMNS} columns, but the data has ${X.names.length}. Reduce the features first, or use RidgeCVRegressor.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  const target = standardTarget(problem, fitIntercept);
  return withDesign(sourceOf(X), { weights, center: fitIntercept, standardize }, async (design) => {
    const found = await maximiseEvidence(
      design,
      { target: target.values, weights },
      settings.priorFor(design, weights),
      settings,
      () => context.pause(),
    );
    const noisePrecision = found.noisePrecision / target.spread ** 2;
    const interceptShare = fitIntercept ? 1 / totalWeight(X.nRows, weights) : 0;
    return {
      fitted: {
        ...fittedOn(X, toTargetScale(joinOutputs([toDataScale(design, found.mean)]), target)),
        baseVariance: (1 + interceptShare) / noisePrecision,
        uncertainty: uncertaintyOf(design, found, target.spread),
      },
      report: {
        noisePrecision,
        coefficientPrecisions: found.precisions.map(
          (value, j) => value * (design.scales[j] / target.spread) ** 2,
        ),
        ...reportConvergence(name, found, context, 'Raise maxIterations or tolerance.'),
      },
    };
  });
}

function predictNormal(fitted: FittedBayesian, X: Table): NormalVector {
  const source = sourceOf(X);
  const variances = new Float64Array(X.nRows).fill(fitted.baseVariance);
  coefficientRows(fitted.uncertainty).forEach((row, k) => {
    const part = applyLinear(source, row, fitted.uncertainty.intercepts[k]);
    axpy(1, weighted(part, part), variances);
  });
  return new NormalVector(outputsOf(fitted, X)[0], variances.map(Math.sqrt));
}

const BAYESIAN = {
  ...ONE_OUTPUT,
  kind: 'probabilistic',
  tags: ['linear', 'bayesian'],
  predict: predictNormal,
} as const;
const OPTIONS = {
  ...INTERCEPT,
  ...stopping(1000, 1e-7, 'the move of every coefficient, on standardised data,'),
};
const PREDICTS =
  'It predicts Normal distributions, whose variance is that of the noise plus that of the fit, ' +
  `intercept included. It takes at most ${MAX_COLUMNS} columns.`;

/** Ridge regression that estimates its own penalty and noise. */
export const BayesianRidgeRegressor = defineModel({
  ...BAYESIAN,
  name: 'BayesianRidgeRegressor',
  doc:
    'Ridge regression that estimates its own penalty and noise, by maximising the evidence. The nearly ' +
    `flat priors on both follow the units of the data. ${PREDICTS}`,
  params: OPTIONS,
  fit(model, data, context) {
    const priorFor = (design: Design, weights: Float64Array | undefined): Prior => {
      const norms = design.squaredNorms(weights).filter((norm) => norm > 0);
      return sharedPrior(median(norms) / totalWeight(design.rows, weights) || 1);
    };
    return fitBayesian(
      data,
      { ...model, name: 'BayesianRidgeRegressor', standardize: false, priorFor },
      context,
    );
  },
});
/** An instance of {@link BayesianRidgeRegressor}. */
export type BayesianRidgeRegressor = InstanceType<typeof BayesianRidgeRegressor>;

/** Bayesian regression that drops irrelevant features. */
export const ARDRegressor = defineModel({
  ...BAYESIAN,
  name: 'ARDRegressor',
  doc:
    'Bayesian regression that drops irrelevant features, by automatic relevance determination. Each ' +
    'coefficient has a penalty of its own, found by maximising the evidence. It works on standardised ' +
    `features and target, so their units do not matter. ${PREDICTS}`,
  params: {
    maxPrecision: param.number({
      default: 1e4,
      above: 0,
      unlimited: true,
      doc: 'A feature is dropped once the prior on its standardised coefficient is this precise. The default drops those below about 0.01.',
    }),
    ...OPTIONS,
  },
  fit(model, data, context) {
    const priorFor = (): Prior => separatePrior(model.maxPrecision);
    return fitBayesian(
      data,
      { ...model, name: 'ARDRegressor', standardize: true, priorFor },
      context,
    );
  },
});
/** An instance of {@link ARDRegressor}. */
export type ARDRegressor = InstanceType<typeof ARDRegressor>;
