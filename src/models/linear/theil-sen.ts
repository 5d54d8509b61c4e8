import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { toDataScale } from '../../numerics/designs/design.js';
import { type Matrix, matrix, rowOf, rowsOf, transpose } from '../../numerics/arrays/matrix.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { median } from '../../numerics/statistics/statistics.js';
import { axpy, dot, maxAbs, scale } from '../../numerics/arrays/vector.js';
import { withDesign } from '../../numerics/designs/with-design.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { INTERCEPT, REGRESSOR, stopping } from './declaration.js';
import { fittedOn, joinOutputs, sourceOf } from '../shared/linear-fit.js';
import { reportConvergence, standardTarget, toTargetScale } from '../shared/problem.js';
import { RowReader } from './row-reader.js';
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

const MAX_COLUMNS = 200;
/** The share of a row that must lie outside the span of the others for it to count. */
const RANK_TOLERANCE = 1e-9;
/** Points nearer than this to the estimate are on it. */
const COINCIDENT = 1e-13;

/** Adds to `solution` the shortest x with equations · x = sides, by Gram-Schmidt. Both are overwritten. */
function interpolate(equations: Float64Array[], sides: Float64Array, solution: Float64Array): void {
  for (let i = 0; i < equations.length; i++) {
    const row = equations[i];
    const before = dot(row, row);
    for (let k = 0; k < i; k++) {
      const along = dot(row, equations[k]);
      axpy(-along, equations[k], row);
      sides[i] -= along * sides[k];
    }
    const after = dot(row, row);
    const factor = after > RANK_TOLERANCE ** 2 * before ? 1 / Math.sqrt(after) : 0;
    scale(factor, row);
    sides[i] *= factor;
    axpy(sides[i], row, solution);
  }
}

/** For each subset of rows, the coefficients and then the intercept of the plane through them. */
async function planesThrough(
  reader: RowReader,
  y: Float64Array,
  model: Options,
  context: FitContext,
): Promise<Matrix> {
  const p = reader.values.length;
  const size = Math.min(y.length, p + Number(model.fitIntercept));
  const count = subsetCount(y.length, size);
  const every = count <= model.maxSubsets ? allSubsets(y.length, size) : undefined;
  const random = new Random(model.rng, 'subsets');
  const planes = matrix(Math.min(Math.round(count), model.maxSubsets), p + 1);
  const equations = rowsOf(matrix(size, p + 1));
  const sides = new Float64Array(size);
  for (let k = 0; k < planes.rows; k++) {
    await context.pause();
    const subset: Int32Array = every ? every.next().value : randomSubset(random, y.length, size);
    subset.forEach((row, i) => {
      reader.read(row);
      equations[i].fill(0)[p] = Number(model.fitIntercept);
      for (let at = 0; at < reader.count; at++) {
        equations[i][reader.columns[at]] = reader.values[at];
      }
      sides[i] = y[row];
    });
    interpolate(equations, sides, rowOf(planes, k));
  }
  return planes;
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
    'subset has as many rows as there are unknowns. The median is taken on standardised features, so ' +
    'their units do not matter. With one feature it withstands about 29% of outliers, and with more ' +
    `features fewer. Its time is cubic in the columns, of which it takes at most ${MAX_COLUMNS}.`,
  params: OPTIONS,
  fit(model, data, context) {
    const { X } = data;
    if (X.names.length > MAX_COLUMNS) {
      const message = `TheilSenRegressor takes at most ${MAX_COLUMNS} columns, but the data has ${X.names.length}. Use HuberRegressor.`;
      throw new MltsError('LIMIT_EXCEEDED', message);
    }
    const source = sourceOf(X);
    const target = standardTarget(data, model.fitIntercept);
    return withDesign(source, { center: model.fitIntercept, standardize: true }, async (design) => {
      const planes = await planesThrough(
        new RowReader(source, design),
        target.values,
        model,
        context,
      );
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
