import type { FitContext } from '../../core/context.js';
import { numericColumns } from '../../data/tables/matrix.js';
import type { Table } from '../../data/tables/table.js';
import type { ShiftedCsr } from '../../numerics/arrays/csr.js';
import { matrix, rowsOf } from '../../numerics/arrays/matrix.js';
import { dot } from '../../numerics/arrays/vector.js';
import { toDataScale } from '../../numerics/designs/design.js';
import { type DesignSource, withDesignProducts } from '../../numerics/designs/with-design.js';
import { startsOf } from '../../numerics/linear-algebra/large-products.js';
import {
  leastSquares,
  type LeastSquaresFit,
  leastSquaresByQr,
} from '../../numerics/linear-algebra/least-squares.js';
import { NormalEquations } from '../../numerics/linear-algebra/normal-equations.js';
import { ridgeByConjugateGradient } from '../../numerics/solvers/conjugate-gradient.js';
import { ridgeByDualDescent } from '../../numerics/solvers/dual-ridge.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { MAX_PANEL_WIDTH } from '../../numerics/wasm/resident-csr.js';
import {
  type FittedLinear,
  type FittedMultitarget,
  fittedOn,
  joinOutputs,
  type Linear,
  sourceOf,
} from '../shared/linear-fit.js';
import { centred, type Problem, reportConvergence } from '../shared/problem.js';
import { scheduleOf } from '../shared/schedule.js';
import { lambdaScale, warnOfSmallWeights } from '../shared/small-weights.js';

/** Beyond this many columns, QR or a sparse table's factorisation costs more than conjugate gradients do. */
const MAX_FACTORED_COLUMNS = 1000;
const TOLERANCE = 1e-12;
/** Conjugate gradients seldom end sooner, so a factorisation that costs no more goes first. */
const FEWEST_ITERATIONS = 20;
/** With no penalty, conjugate gradients seek the shortest solution for so many steps. */
const PLAIN_ITERATIONS = 2000;

/** What least squares needs to know. `name` is for warnings. */
export interface RidgeSettings {
  readonly name: string;
  readonly lambda?: number;
  readonly fitIntercept: boolean;
}

/** Features, and the weights of their rows. */
interface Rows {
  readonly X: Table;
  readonly weights: Float64Array | undefined;
}

/** Ridge regression on one design, for any penalty. */
export interface Ridge {
  readonly equations: NormalEquations;
  /** Centred, if there is an intercept. */
  readonly targets: readonly Float64Array[];
  fit(lambda: number): Promise<Linear>;
}

type Equations = Pick<Ridge, 'equations' | 'targets'>;

function linearOf({ coefficients, intercepts }: LeastSquaresFit): Linear {
  return joinOutputs(
    coefficients.map((own, k) => ({ coefficients: own, intercept: intercepts[k] })),
  );
}

async function byConjugateGradient(
  { equations: { design, options }, targets }: Equations,
  limits: { l2: number; maxIterations?: number; plainIterations?: number },
): Promise<Convergence & { solutions: Float64Array[] }> {
  const found = { solutions: [] as Float64Array[], converged: true, iterations: 0 };
  for (const first of startsOf(targets.length, MAX_PANEL_WIDTH)) {
    const some = targets.slice(first, first + MAX_PANEL_WIDTH);
    const joined = new Float64Array(some.length * design.rows);
    some.forEach((target, k) => joined.set(target, k * design.rows));
    const settings = { ...options, ...limits, tolerance: TOLERANCE };
    const fit = await ridgeByConjugateGradient(design, joined, settings);
    found.solutions.push(...rowsOf(matrix(some.length, design.columns, fit.coefficients)));
    found.converged &&= fit.converged;
    found.iterations = Math.max(found.iterations, fit.iterations);
  }
  return found;
}

/** Conjugate gradients get as long as a factorisation would take, and then it has its turn. */
async function solveSparse(ridge: Equations, l2: number): Promise<Float64Array[] | undefined> {
  const { equations, targets } = ridge;
  const { rows, columns, nEntries } = equations.design;
  const size = Math.min(rows, columns);
  const ofIteration = 8 * nEntries + 16 * (rows + columns);
  const ofGram = columns > rows ? (rows * ofIteration) / 2 : (2 * nEntries ** 2) / rows;
  const maxIterations = Math.floor((ofGram + size ** 3 / 3) / (ofIteration * targets.length));
  if (l2 > 0 && size <= MAX_FACTORED_COLUMNS && maxIterations >= FEWEST_ITERATIONS) {
    const found = await byConjugateGradient(ridge, { l2, maxIterations });
    if (found.converged) {
      return found.solutions;
    }
  }
  return (await equations.solve(targets, l2, MAX_FACTORED_COLUMNS))?.solutions;
}

/** Lends `use` the means to minimise Σ w (y − X β − b)² + lambda ‖β‖² for each target. All penalties share a Gram matrix. */
export function withRidge<T>(
  { source, weights }: { readonly source: DesignSource; readonly weights?: Float64Array },
  given: readonly Float64Array[],
  { name, fitIntercept }: RidgeSettings,
  context: FitContext,
  use: (ridge: Ridge) => Promise<T>,
): Promise<T> {
  const options = { weights, center: fitIntercept, ...scheduleOf(context) };
  const shifted = given.map((target) => centred(target, weights, fitIntercept));
  const targets = shifted.map((target) => target.values);
  return withDesignProducts(source, options, (design) => {
    const ridge = { equations: new NormalEquations(design, options), targets };
    const iterate = async (l2: number): Promise<Float64Array[]> => {
      const plainIterations = l2 === 0 ? PLAIN_ITERATIONS : 0;
      const found = await byConjugateGradient(ridge, { l2, plainIterations });
      const fix = 'The features are nearly collinear: use a ridge penalty with a larger lambda.';
      reportConvergence(name, found, context, fix);
      return found.solutions;
    };
    const fit = async (l2: number): Promise<Linear> => {
      const direct =
        'starts' in source
          ? await solveSparse(ridge, l2)
          : (await ridge.equations.solve(targets, l2))?.solutions;
      if (!direct && !('starts' in source) && source.length <= MAX_FACTORED_COLUMNS) {
        return linearOf(await leastSquaresByQr(source, given, { ...options, fitIntercept, l2 }));
      }
      const solutions = direct ?? (await iterate(l2));
      return joinOutputs(solutions.map((beta, k) => toDataScale(design, beta, shifted[k].centre)));
    };
    return use({ ...ridge, fit });
  });
}

/** The fit of one target on a wide sparse table, if its penalty is large enough for dual descent. */
async function byDualDescent(
  { source, weights }: { readonly source: ShiftedCsr; readonly weights?: Float64Array },
  target: Float64Array,
  { lambda: l2 = 0, fitIntercept: center }: RidgeSettings,
  context: FitContext,
): Promise<Linear | undefined> {
  const { values, centre } = centred(target, weights, center);
  const options = { weights, center, l2, tolerance: TOLERANCE, pause: () => context.pause() };
  const found = await ridgeByDualDescent(source, values, options);
  return (
    found && joinOutputs([{ ...found, intercept: centre - dot(found.coefficients, found.means) }])
  );
}

/** Minimises Σ w (y − X β − b)² + lambda ‖β‖² for each target. */
export async function fitRidge(
  { X, weights }: Rows,
  targets: readonly Float64Array[],
  settings: RidgeSettings,
  context: FitContext,
): Promise<Linear> {
  const { lambda = 0, fitIntercept } = settings;
  warnOfSmallWeights(settings.name, weights, lambdaScale(settings), context);
  const source = sourceOf(X);
  if (lambda === 0 && !('starts' in source)) {
    const options = { weights, fitIntercept, ...scheduleOf(context) };
    return linearOf(await leastSquares(source, targets, options));
  }
  const quick =
    'starts' in source && source.columns > source.rows && targets.length === 1
      ? await byDualDescent({ source, weights }, targets[0], settings, context)
      : undefined;
  return (
    quick ??
    withRidge({ source, weights }, targets, settings, context, (ridge) => ridge.fit(lambda))
  );
}

/** The fit of one target. */
export async function fitOneTarget(
  data: Problem,
  settings: RidgeSettings,
  context: FitContext,
): Promise<{ fitted: FittedLinear }> {
  return { fitted: fittedOn(data.X, await fitRidge(data, [data.y], settings, context)) };
}

/** The fit of a table of targets. */
export async function fitTargets(
  data: Problem<Table>,
  settings: RidgeSettings,
  context: FitContext,
): Promise<{ fitted: FittedMultitarget }> {
  const linear = await fitRidge(data, numericColumns(data.y), settings, context);
  return { fitted: { ...fittedOn(data.X, linear), targets: data.y.names } };
}
