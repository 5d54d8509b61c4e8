// Least squares and its standard errors, which share one Gram matrix.
import type { FitContext } from '../../core/context.js';
import type { Table } from '../../data/tables/table.js';
import { diagonalOf, type Matrix, matrix, rowOf, rowsOf } from '../../numerics/arrays/matrix.js';
import { axpy, dot } from '../../numerics/arrays/vector.js';
import { type DesignProducts, totalWeight } from '../../numerics/designs/design.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { formatNumber } from '../../support/format.js';
import { coefficientRows, fittedOn, sourceOf } from '../shared/linear-fit.js';
import {
  findObstacle,
  type FittedWithInference,
  type Inference,
  type Obstacle,
  weightNotes,
} from './inference.js';
import { fitRidge, type RidgeSettings, withRidge } from './ridge-solver.js';
import { covarianceOf, MAX_TABLE_TERMS } from './standard-errors.js';

/** Σ w r² as a difference of two sums keeps enough digits if it is this share of their terms. */
const MIN_UNEXPLAINED = 1e-5;

const NO_FREEDOM: Obstacle = {
  obstacle:
    'it has a coefficient for every row, which leaves none to show the noise. Use more rows or fewer features.',
};

/** A design, with the weights that centred it and Xᵀ W X. */
interface Products {
  readonly design: DesignProducts;
  readonly weights: Float64Array | undefined;
  readonly gram: Matrix;
}

/** Σ w r² at the solution `beta`. Only a nearly perfect or nearly collinear fit needs a pass over the rows. */
function residualSquares(
  { design, weights, gram }: Products,
  target: Float64Array,
  beta: Float64Array,
): number {
  const pulls = Float64Array.from(rowsOf(gram), (row) => dot(row, beta));
  const rest = dot(target, target, weights) - dot(beta, pulls);
  if (rest > MIN_UNEXPLAINED * dot(beta, beta, diagonalOf(gram))) {
    return rest;
  }
  const residuals = new Float64Array(design.rows);
  design.multiply(beta, residuals);
  axpy(-1, target, residuals);
  return dot(residuals, residuals, weights);
}

/** Centred columns are orthogonal to that of the intercept. */
function withIntercept({ design, weights, gram }: Products, fitIntercept: boolean): Matrix {
  const bordered = matrix(gram.rows + 1, gram.rows + 1);
  rowsOf(gram).forEach((row, j) => rowOf(bordered, j).set(row));
  rowOf(bordered, gram.rows)[gram.rows] = fitIntercept ? totalWeight(design.rows, weights) : 0;
  return bordered;
}

function inferenceOf(
  products: Products,
  squares: readonly number[],
  fitIntercept: boolean,
): Inference | Obstacle {
  const { rows, means } = products.design;
  const unit = covarianceOf(withIntercept(products, fitIntercept), means);
  const counts = asCounts(products.weights);
  const degreesOfFreedom = totalWeight(rows, counts) - unit.rank;
  if (degreesOfFreedom < 0.5) {
    return NO_FREEDOM;
  }
  const errors = squares.flatMap((total) =>
    Array.from(unit.standardErrors, (error) => error * Math.sqrt(total / degreesOfFreedom)),
  );
  return {
    standardErrors: Float64Array.from(errors),
    statuses: squares.flatMap(() => unit.statuses),
    fitIntercept,
    degreesOfFreedom,
    notes: [`Degrees of freedom: ${formatNumber(degreesOfFreedom, 6)}.`, ...weightNotes(counts)],
  };
}

/** The least-squares fit of each target, with its standard errors. */
export async function fitOrdinary(
  data: { readonly X: Table; readonly weights: Float64Array | undefined },
  targets: readonly Float64Array[],
  settings: RidgeSettings,
  context: FitContext,
): Promise<FittedWithInference> {
  const { X, weights } = data;
  const { fitIntercept } = settings;
  const obstacle = findObstacle(X.names.length + 1);
  if (obstacle) {
    return {
      ...fittedOn(X, await fitRidge(data, targets, settings, context)),
      inference: obstacle,
    };
  }
  return withRidge({ source: sourceOf(X), weights }, targets, settings, context, async (ridge) => {
    const fitted = fittedOn(X, await ridge.fit(0));
    const gram = await ridge.equations.firstOf(MAX_TABLE_TERMS, (form) =>
      Promise.resolve(form.isDual ? undefined : form.gram),
    );
    const products = { design: ridge.equations.design, weights, gram: gram as Matrix };
    await context.pause();
    const squares = coefficientRows(fitted).map((beta, k) =>
      residualSquares(products, ridge.targets[k], beta),
    );
    return { ...fitted, inference: inferenceOf(products, squares, fitIntercept) };
  });
}
