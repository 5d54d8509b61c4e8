import { defineTask, type RunOptions } from '../core/context.js';
import type { Model, Prediction } from '../core/model.js';
import { Categorical } from '../data/columns/categorical.js';
import { isColumn, numbersIn, takeRows } from '../data/columns/column.js';
import type { DataSource } from '../data/data.js';
import { formatCell } from '../data/tables/format-table.js';
import type { Label } from '../data/columns/levels.js';
import { allRows } from '../data/rows/rows.js';
import type { Table } from '../data/tables/table.js';
import { combinedWeights, type Weights } from '../data/rows/weights.js';
import { UnivariateFiniteVector } from '../distributions/univariate-finite.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import type { Fit } from '../machines/fit.js';
import type { Machine } from '../machines/machine.js';
import { predictWith } from '../machines/operations.js';
import { applyOperation } from '../machines/point-predictions.js';
import { mean } from '../numerics/statistics/statistics.js';
import { MltsError } from '../support/errors.js';
import { formatGrid, formatNumber, formatValue, plural, Printable } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { type GridOptions, makeGrid } from './grid.js';
import { chosenFeatures, fitToExplain, inputTable, outputFor } from './subject.js';

const OWNER = 'partialDependence';
const OPTIONS = ['resolution', 'quantiles', 'grid', 'individual', 'weights', ...RUN_OPTIONS];
const PRINTED = 30;

/** Options of {@link partialDependence}. */
export interface PartialDependenceOptions extends GridOptions, RunOptions {
  /** Whether to keep each row's own curve too. */
  readonly individual?: boolean;
  /** The weight of each row in the average. */
  readonly weights?: Weights;
}

interface Setting {
  readonly fit: Fit;
  readonly X: Table;
  readonly grid: Table;
  readonly weights: Float64Array | undefined;
  readonly individual: boolean;
}

/** The predictions at one point of the grid, for each output. */
interface Response {
  readonly classes: readonly Label[] | null;
  readonly means: readonly number[];
  readonly perRow: readonly Float64Array[] | null;
}

/** The mean prediction at each point of a grid: a number, or a probability for each class. */
export class PartialDependence extends Printable {
  /** One column a feature, and one row a point. Of two features, the second changes fastest. */
  readonly grid: Table;
  /** Null for a regressor. */
  readonly classes: readonly Label[] | null;
  readonly #responses: readonly Response[];

  /** @internal */
  constructor(grid: Table, responses: readonly Response[]) {
    super();
    this.grid = grid;
    this.classes = responses[0].classes;
    this.#responses = responses;
  }

  /** One mean for each row of `grid`. Name the class if there are more than two. */
  average(level?: Label): Float64Array {
    const output = outputFor('average', this.classes, level);
    return Float64Array.from(this.#responses, ({ means }) => means[output]);
  }

  /** For each row of the data, its prediction at each row of `grid`. */
  individual(level?: Label): Float64Array[] {
    const output = outputFor('individual', this.classes, level);
    const points = this.#responses.flatMap(({ perRow }) => (perRow ? [perRow[output]] : []));
    if (points.length === 0) {
      const message = `The curves of the rows were not kept. Pass ${OWNER} { individual: true }.`;
      throw new MltsError('UNSUPPORTED_OPERATION', message);
    }
    return Array.from(points[0], (_, row) => Float64Array.from(points, (point) => point[row]));
  }

  /** The grid, and at each of its points one mean for each class, or the only one. */
  toJSON(): object {
    return {
      grid: this.grid,
      classes: this.classes,
      averages: this.#responses.map(({ means }) => means),
    };
  }

  override toString(): string {
    const { grid, classes } = this;
    const header = [...grid.names, ...(classes?.map((level) => `P(${level})`) ?? ['prediction'])];
    const rows = this.#responses
      .slice(0, PRINTED)
      .map(({ means }, point) => [
        ...grid.columns().map((column) => formatCell(column.at(point))),
        ...means.map((value) => formatNumber(value)),
      ]);
    const ellipsis = grid.nRows > PRINTED ? [header.map(() => '…')] : [];
    const title = `Partial dependence at ${plural(grid.nRows, 'point')}`;
    return `${title}\n${formatGrid(header, [...rows, ...ellipsis])}`;
  }
}

/** A classifier that gives only labels gives each the probability 0 or 1. */
function outputsOf(yhat: Prediction): {
  classes: readonly Label[] | null;
  columns: Float64Array[];
} {
  if (yhat instanceof UnivariateFiniteVector) {
    return { classes: yhat.levels, columns: yhat.levels.map((level) => yhat.pdf(level)) };
  }
  if (yhat instanceof Categorical) {
    const columns = yhat.levels.map((_, k) =>
      Float64Array.from(yhat.codes, (code) => +(code === k)),
    );
    return { classes: yhat.levels, columns };
  }
  const points = applyOperation('predictMean', yhat);
  const numbers = isColumn(points) && numbersIn(points);
  if (!numbers) {
    const message = `${OWNER} needs one number or class a row, but predict gave ${formatValue(yhat)}.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return { classes: null, columns: [numbers] };
}

/** Predicts with the features of every row set to one point of the grid. */
export const predictAtPoint = defineTask(
  'predictAtPoint',
  async (
    { fit, X, grid, weights, individual }: Setting,
    point: number,
    context,
  ): Promise<Response> => {
    await context.pause();
    const everyRow = new Int32Array(X.nRows).fill(point);
    const changed = grid.names.reduce(
      (table, name) => table.withColumn(name, takeRows(grid.column(name), everyRow)),
      X,
    );
    const { classes, columns } = outputsOf(predictWith(fit, changed));
    const means = columns.map((column) => mean(column, weights));
    return { classes, means, perRow: individual ? columns : null };
  },
);

/** How a trained machine's mean prediction on `X` changes as one or two input columns are set. */
export async function partialDependence<M extends Model>(
  mach: Machine<M>,
  X: DataSource,
  features: string | readonly string[],
  options: PartialDependenceOptions = {},
): Promise<PartialDependence> {
  checkOptionNames(OWNER, options, OPTIONS);
  const { individual = false } = options;
  if (typeof individual !== 'boolean') {
    throw invalidOption(OWNER, 'individual', 'true or false', individual);
  }
  const fit = fitToExplain(OWNER, mach);
  const data = inputTable(OWNER, fit, X);
  const names = chosenFeatures(OWNER, data, features);
  if (names.length > 2) {
    throw invalidOption(OWNER, 'features', 'one or two columns', features);
  }
  const weights = combinedWeights(OWNER, options, undefined, data.nRows);
  if (weights?.every((weight) => weight === 0)) {
    throw invalidOption(OWNER, 'weights', 'above 0 for some row', weights);
  }
  const grid = makeGrid(data, names, options);
  const setting = { fit, X: data, grid, weights, individual };
  const responses = await run(OWNER, options, (context) =>
    context.map(predictAtPoint, setting, [...allRows(grid.nRows)], { label: 'points' }),
  );
  return new PartialDependence(grid, responses);
}
