import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { numbersIn } from '../../data/columns/column.js';
import { CountVector } from '../../data/columns/simple-vectors.js';
import type { Table } from '../../data/tables/table.js';
import { gatherNumbers } from '../../data/rows/rows.js';
import { NearestCollector } from '../../numerics/neighbours/neighbour-collectors.js';
import { mean, roundHalfEven } from '../../numerics/statistics/statistics.js';
import {
  COLUMN_TRANSFORMER,
  type ColumnFit,
  fitColumns,
  observedNumbers,
  replaceColumns,
} from '../shared/columns.js';
import { NUMERIC_COLUMNS, selectColumns, SELECTION_PARAMS } from '../shared/column-selection.js';

/** A training column, with NaN wherever it is not finite. */
interface Donors extends ColumnFit {
  readonly values: Float64Array;
  readonly mean: number;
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

function neighbourMean(donors: Donors, distances: Float64Array, model: Neighbourhood): number {
  const k = Math.min(model.k, distances.length);
  const nearest = new NearestCollector(k);
  let nAdded = 0;
  for (let row = 0; row < distances.length; row++) {
    if (distances[row] < nearest.limit && !Number.isNaN(donors.values[row])) {
      nearest.add(distances[row], row);
      nAdded++;
    }
  }
  if (nAdded === 0) {
    return donors.mean;
  }
  const rows = new Int32Array(k);
  const separations = new Float64Array(k);
  nearest.drain(rows, separations, 0);
  const values = gatherNumbers(donors.values, rows.subarray(0, nAdded));
  if (model.weighting === 'uniform') {
    return mean(values);
  }
  const hasTwin = separations[0] === 0;
  const weights = separations.map((d) => (hasTwin ? Number(d === 0) : 1 / Math.sqrt(d)));
  return mean(values, weights);
}

/** The columns that have a gap, filled. */
function impute(
  columns: readonly Donors[],
  X: Table,
  model: Neighbourhood,
): Map<Donors, Float64Array> {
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
          ? neighbourMean(columns[j], distances, model)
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
  tags: ['preprocessing', 'imputation', 'missing values', 'neighbours'],
  async fit(model, { X }, context) {
    const positions = selectColumns('KNNImputer', model, X, NUMERIC_COLUMNS);
    const columns = await fitColumns('KNNImputer', X, positions, context, (column, place) => {
      const numbers = numbersIn(column) as Float64Array;
      const values = numbers.map((value) => (Number.isFinite(value) ? value : NaN));
      return { values, mean: mean(observedNumbers(values, place)) };
    });
    return { fitted: { columns } };
  },
  transform({ columns }, X, { model }) {
    const filled = impute(columns, X, model);
    return replaceColumns(X, columns, (column, donors) => {
      const values = filled.get(donors);
      const isCount = values && column instanceof CountVector;
      return [isCount ? new CountVector(values.map(roundHalfEven)) : (values ?? column)];
    });
  },
});
/** An instance of {@link KNNImputer}. */
export type KNNImputer = InstanceType<typeof KNNImputer>;
