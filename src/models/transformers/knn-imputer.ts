import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { numbersIn } from '../../data/columns/column.js';
import { CountVector } from '../../data/columns/simple-vectors.js';
import { SparseColumn, toSparseColumn } from '../../data/columns/sparse-column.js';
import { gatherNumbers } from '../../data/rows/rows.js';
import { checkDenseSize } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { weighted } from '../../numerics/arrays/vector.js';
import { NearestCollector } from '../../numerics/neighbours/neighbour-collectors.js';
import { mean, roundHalfEven, sum } from '../../numerics/statistics/statistics.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { NUMERIC_COLUMNS, selectColumns, SELECTION_PARAMS } from '../shared/column-selection.js';
import {
  COLUMN_TRANSFORMER,
  type ColumnFit,
  fitColumns,
  observedSample,
  replaceColumns,
} from '../shared/columns.js';

/** A training column, with NaN wherever it is not finite. */
type Donors = ColumnFit & { values: Float64Array<ArrayBuffer>; mean: number };

interface FittedDonors {
  columns: Donors[];
  /** How many rows each training row stands for, if there were weights. */
  weights?: Float64Array;
}

/** Training rows, the nearest first. */
interface Neighbours {
  readonly rows: Int32Array;
  readonly separations: Float64Array;
  /** How many of the k places each takes, if not one. */
  readonly places?: Float64Array;
}

interface Neighbourhood {
  readonly k: number;
  readonly weighting: 'uniform' | 'distance';
}

/** Each training row's mean squared difference from `point`, over the columns that both have. */
function measure(
  point: readonly number[],
  columns: readonly Donors[],
  distances: Float64Array,
  shared: Int32Array,
): void {
  distances.fill(0);
  shared.fill(0);
  point.forEach((coordinate, j) => {
    const { values } = columns[j];
    const end = Number.isFinite(coordinate) ? values.length : 0;
    for (let row = 0; row < end; row++) {
      const difference = values[row] - coordinate;
      if (!Number.isNaN(difference)) {
        distances[row] += difference * difference;
        shared[row]++;
      }
    }
  });
  for (let row = 0; row < distances.length; row++) {
    distances[row] /= shared[row];
  }
}

/** The `count` nearest rows that have a value, or as many as there are. */
function nearestDonors(donors: Donors, distances: Float64Array, count: number): Neighbours {
  const k = Math.min(count, distances.length);
  const nearest = new NearestCollector(k);
  let nAdded = 0;
  for (let row = 0; row < distances.length; row++) {
    if (distances[row] < nearest.limit && !Number.isNaN(donors.values[row])) {
      nearest.add(distances[row], row);
      nAdded++;
    }
  }
  const rows = new Int32Array(k);
  const separations = new Float64Array(k);
  nearest.drain(rows, separations, 0);
  return nAdded < k
    ? { rows: rows.slice(0, nAdded), separations: separations.slice(0, nAdded) }
    : { rows, separations };
}

/** The nearest rows whose weights fill `k` places. The last may get less than its weight. */
function nearestByWeight(
  donors: Donors,
  distances: Float64Array,
  k: number,
  weights: Float64Array,
): Neighbours {
  for (let count = k; ; count *= 4) {
    const found = nearestDonors(donors, distances, count);
    const counts = gatherNumbers(weights, found.rows);
    if (found.rows.length < count || sum(counts) >= k) {
      let free = k;
      const places = counts.map((weight) => {
        const taken = Math.min(weight, free);
        free -= taken;
        return taken;
      });
      return { ...found, places };
    }
  }
}

function neighbourMean(
  donors: Donors,
  distances: Float64Array,
  { k, weighting }: Neighbourhood,
  weights: Float64Array | undefined,
): number {
  const { rows, separations, places } = weights
    ? nearestByWeight(donors, distances, k, weights)
    : nearestDonors(donors, distances, k);
  if (rows.length === 0) {
    return donors.mean;
  }
  const values = gatherNumbers(donors.values, rows);
  if (weighting === 'uniform') {
    return mean(values, places);
  }
  const hasTwin = separations[0] === 0;
  const nearness = separations.map((d) => (hasTwin ? Number(d === 0) : 1 / Math.sqrt(d)));
  return mean(values, places ? weighted(nearness, places) : nearness);
}

/** The columns that have a gap, filled. */
function impute(
  { columns, weights }: FittedDonors,
  X: Table,
  model: Neighbourhood,
): Map<Donors, Float64Array> {
  checkDenseSize(X, columns.length);
  const given = columns.map(({ position }) => numbersIn(X.columnAt(position)) as Float64Array);
  const gapped = [...given.keys()].filter((j) => given[j].includes(NaN));
  const filled = gapped.map((j) => given[j].slice());
  const distances = new Float64Array(gapped.length > 0 ? columns[0].values.length : 0);
  const shared = new Int32Array(distances.length);
  for (let row = 0; row < X.nRows; row++) {
    if (gapped.some((j) => Number.isNaN(given[j][row]))) {
      const point = given.map((values) => values[row]);
      measure(point, columns, distances, shared);
      gapped.forEach((j, i) => {
        filled[i][row] = Number.isNaN(point[j])
          ? neighbourMean(columns[j], distances, model, weights)
          : point[j];
      });
    }
  }
  return new Map(gapped.map((j, i) => [columns[j], filled[i]]));
}

/** Fills missing numbers from the nearest training rows. */
export const KNNImputer = defineModel({
  ...COLUMN_TRANSFORMER,
  name: 'KNNImputer',
  doc:
    'Fills each missing number with the mean of the nearest training rows that have it. Distances ' +
    'are Euclidean over the columns that both rows have, so scale them first. Counts are rounded. ' +
    'The fit holds the training columns.',
  params: {
    ...SELECTION_PARAMS,
    k: param.integer({
      default: 5,
      min: 1,
      tune: { lower: 1, upper: 30, scale: 'log' },
      doc: 'The number of neighbours.',
    }),
    weighting: param.choice({
      values: ['uniform', 'distance'],
      default: 'uniform',
      doc: 'Whether neighbours count equally, or by the inverse of their distance.',
    }),
  },
  supportsWeights: true,
  tags: ['preprocessing', 'imputation', 'missing values', 'neighbours'],
  async fit(model, { X, weights }, context) {
    const positions = selectColumns('KNNImputer', model, X, NUMERIC_COLUMNS);
    checkDenseSize(X, positions.length);
    const columns = await fitColumns('KNNImputer', X, positions, context, (column, place) => {
      const numbers = numbersIn(column) as Float64Array;
      const values = numbers.map((value) => (Number.isFinite(value) ? value : NaN));
      const observed = observedSample(values, weights, place);
      return { values, mean: mean(observed.values, observed.weights) };
    });
    const fitted: FittedDonors = {
      columns,
      ...(weights && { weights: asCounts(weights.slice()) }),
    };
    return { fitted };
  },
  transform(fitted, X, { model }) {
    const filled = impute(fitted, X, model);
    return replaceColumns(X, fitted.columns, (column, donors) => {
      const values = filled.get(donors);
      if (values && column instanceof SparseColumn) {
        return [toSparseColumn(values, column.fill)];
      }
      const isCount = values && column instanceof CountVector;
      return [isCount ? new CountVector(values.map(roundHalfEven)) : (values ?? column)];
    });
  },
});
/** An instance of {@link KNNImputer}. */
export type KNNImputer = InstanceType<typeof KNNImputer>;
