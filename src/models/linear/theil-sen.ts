import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { toDataScale } from '../../numerics/designs/design.js';
import {
  type Matrix,
  matrix,
  rowBlock,
  rowOf,
  rowsOf,
  transpose,
} from '../../numerics/arrays/matrix.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { median } from '../../numerics/statistics/statistics.js';
import { axpy, dot, maxAbs, scale } from '../../numerics/arrays/vector.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { INTERCEPT, REGRESSOR, stopping } from './declaration.js';
import { fittedOn, joinOutputs, sourceOf } from '../shared/linear-fit.js';
import { reportConvergence, standardTarget, toTargetScale } from '../shared/problem.js';
import { MAX_SPAN_COLUMNS, type RowSpan, withRowSpan } from './row-span.js';
import { allSubsets, randomSubset, subsetCount } from './subsets.js';

const OPTIONS = {
  maxSubsets: param.integer({
    default: 2000,
    min: 1,
    max: 1e6,
    doc: 'If there are more subsets than this, so many are drawn at random.',
  }),
  ...INTERCEPT,
  ...stopping(1000, 1e-9, 'a step of the spatial median, on standardised data,'),
  rng: param.seed(),
};
type Options = Values<typeof OPTIONS>;

/** Points nearer than this to the estimate are on it. */
const COINCIDENT = 1e-13;

/** For each subset of rows that fixes a plane, the coefficients and then the intercept of that plane. */
async function planesThrough(span: RowSpan, model: Options, context: FitContext): Promise<Matrix> {
  const { rows: n, columns: p } = span.design;
  const size = Math.min(n, p + Number(model.fitIntercept));
  const count = subsetCount(n, size);
  const every = count <= model.maxSubsets ? allSubsets(n, size) : undefined;
  const random = new Random(model.rng, 'subsets');
  const planes = matrix(Math.min(Math.round(count), model.maxSubsets), p + 1);
  let kept = 0;
  for (let k = 0; k < planes.rows; k++) {
    await context.pause();
    span.start(every ? every.next().value : randomSubset(random, n, size));
    if (!every) {
      span.complete(random);
    }
    const isLastChance = kept === 0 && k === planes.rows - 1;
    if (span.isComplete() || isLastChance) {
      rowOf(planes, kept++).set(span.plane);
    }
  }
  return rowBlock(planes, 0, kept);
}

/** Weiszfeld's step from `centre`, shortened as Vardi and Zhang do where points lie on it. */
function medianStep({ rows, columns, data }: Matrix, centre: Float64Array): Float64Array {
  const step = new Float64Array(columns);
  let nearness = 0;
  let coincident = 0;
  for (let start = 0; start < rows * columns; start += columns) {
    let squares = 0;
    for (let j = 0; j < columns; j++) {
      squares += (data[start + j] - centre[j]) ** 2;
    }
    const weight = squares > COINCIDENT ** 2 ? 1 / Math.sqrt(squares) : 0;
    coincident += +(weight === 0);
    nearness += weight;
    for (let j = 0; j < columns; j++) {
      step[j] += weight * (data[start + j] - centre[j]);
    }
  }
  const pull = Math.sqrt(dot(step, step));
  scale(pull > coincident ? (1 - coincident / pull) / nearness : 0, step);
  return step;
}

/** The point with the least sum of distances to the rows of `points`. */
async function spatialMedian(
  points: Matrix,
  model: Options,
  context: FitContext,
): Promise<Convergence & { centre: Float64Array }> {
  const centre = Float64Array.from(rowsOf(transpose(points)), (values) => median(values));
  let converged = false;
  let iterations = 0;
  for (; !converged && iterations < model.maxIterations; iterations++) {
    await context.pause();
    const step = medianStep(points, centre);
    axpy(1, step, centre);
    converged = maxAbs(step) <= model.tolerance;
  }
  return { centre, converged, iterations };
}

/** The spatial median of the planes through small subsets of the rows. */
export const TheilSenRegressor = defineModel({
  ...REGRESSOR,
  name: 'TheilSenRegressor',
  supportsWeights: false,
  tags: ['linear', 'robust'],
  doc:
    'Robust regression by the spatial median of the planes through small subsets of the rows. Each ' +
    'subset has as many rows as there are unknowns, and one whose features tie, so that it fixes no ' +
    'plane, does not count. The median is taken on standardised features, so ' +
    'their units do not matter. With one feature it withstands about 29% of outliers, and with more ' +
    `features fewer. Its time is cubic in the columns, of which it takes at most ${MAX_SPAN_COLUMNS}.`,
  params: OPTIONS,
  fit(model, data, context) {
    const { X } = data;
    if (X.names.length > MAX_SPAN_COLUMNS) {
      const message = `TheilSenRegressor takes at most ${MAX_SPAN_COLUMNS} columns, but the data has ${X.names.length}. Use HuberRegressor.`;
      throw new MltsError('LIMIT_EXCEEDED', message);
    }
    const target = standardTarget(data, model.fitIntercept);
    return withRowSpan(sourceOf(X), target.values, model.fitIntercept, async (span) => {
      const { design } = span;
      const planes = await planesThrough(span, model, context);
      const found = await spatialMedian(planes, model, context);
      const linear = joinOutputs([
        toDataScale(design, found.centre.subarray(0, -1), found.centre[design.columns]),
      ]);
      const convergence = reportConvergence(
        'TheilSenRegressor',
        found,
        context,
        'Raise maxIterations or tolerance.',
      );
      return {
        fitted: fittedOn(X, toTargetScale(linear, target)),
        report: { subsets: planes.rows, ...convergence },
      };
    });
  },
});
/** An instance of {@link TheilSenRegressor}. */
export type TheilSenRegressor = InstanceType<typeof TheilSenRegressor>;
