import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import type { Table } from '../../data/tables/table.js';
import {
  type Metric,
  nearestNeighbours,
  nearestNeighboursAsync,
  type Neighbours,
} from '../../numerics/neighbours/neighbours.js';
import type { Points } from '../../numerics/neighbours/points.js';
import { mean, median } from '../../numerics/statistics/statistics.js';
import { MltsError } from '../../support/errors.js';
import { METRIC_PARAM, warnOfFewRows } from '../shared/neighbour-options.js';
import { showingPoints, storedPointsOf } from '../shared/points.js';
import {
  CONTAMINATION_PARAM,
  DETECTOR,
  DETECTOR_DOC,
  detectorFit,
  detectorOperations,
  detectorTags,
} from '../shared/detector.js';

const K_SPEC = {
  doc: 'How many neighbours a row is compared with.',
  min: 1,
  tune: { lower: 3, upper: 40, scale: 'log' },
} as const;

const SHARED_DOC =
  'In training a row is not its own neighbour, so the scores in the report differ from those ' +
  'that `transform` gives for the same rows. Standardise the features first. The fitted model ' +
  `holds the training rows. ${DETECTOR_DOC}`;

const AGGREGATES = {
  max: (ascending: Float64Array): number => ascending[ascending.length - 1],
  mean,
  median,
};

/** Keeps the density among duplicates finite, as a share of the typical reach. */
const LEAST_REACH = 1e-10;

interface SearchOptions {
  readonly k: number;
  readonly metric: Metric;
}

interface Reference {
  readonly points: Points;
}

interface Densities extends Reference {
  /** For each training row, the distance to its kth neighbour. */
  readonly radii: Float64Array;
  /** For each training row, its mean reachability distance: the inverse of its density. */
  readonly reaches: Float64Array;
  readonly leastReach: number;
}

function ownNeighbours(
  name: string,
  points: Points,
  { k, metric }: SearchOptions,
  context: FitContext,
): Promise<Neighbours> {
  if (points.rows < 2) {
    const message = `${name} compares rows with each other, but got only 1. Give it at least 2.`;
    throw new MltsError('INVALID_DATA', message);
  }
  warnOfFewRows(name, k, points.rows - 1, context);
  const pause = (): Promise<void> | undefined => context.pause();
  return nearestNeighboursAsync(points, points, k, { metric, excludeSelf: true, pause });
}

function neighboursOf({ points }: Reference, X: Table, { k, metric }: SearchOptions): Neighbours {
  return nearestNeighbours(points, storedPointsOf(X), Math.min(k, points.rows - 1), { metric });
}

/** One number from each run of `k` values. */
function perRow(
  values: Float64Array,
  k: number,
  reduce: (run: Float64Array) => number,
): Float64Array {
  return new Float64Array(values.length / k).map((_, i) =>
    reduce(values.subarray(i * k, (i + 1) * k)),
  );
}

function meanReaches({ k, indices, distances }: Neighbours, radii: Float64Array): Float64Array {
  const reaches = new Float64Array(indices.length / k);
  for (let row = 0; row < reaches.length; row++) {
    let total = 0;
    for (let at = row * k; at < (row + 1) * k; at++) {
      total += Math.max(distances[at], radii[indices[at]]);
    }
    reaches[row] = total / k;
  }
  return reaches;
}

/** `own` holds the mean reaches of the rows that `found` is of. */
function outlierFactors(
  { k, indices }: Neighbours,
  own: Float64Array,
  learned: Densities,
): Float64Array {
  const { reaches, leastReach } = learned;
  const factors = new Float64Array(own.length);
  for (let row = 0; row < own.length; row++) {
    let densities = 0;
    for (let at = row * k; at < (row + 1) * k; at++) {
      densities += 1 / (reaches[indices[at]] + leastReach);
    }
    factors[row] = (own[row] + leastReach) * (densities / k);
  }
  return factors;
}

function distanceScores(
  learned: Reference,
  X: Table,
  model: SearchOptions & { readonly aggregate: keyof typeof AGGREGATES },
): Float64Array {
  const { k, distances } = neighboursOf(learned, X, model);
  return perRow(distances, k, AGGREGATES[model.aggregate]);
}

function densityScores(learned: Densities, X: Table, model: SearchOptions): Float64Array {
  const found = neighboursOf(learned, X, model);
  return outlierFactors(found, meanReaches(found, learned.radii), learned);
}

/** Scores a row by its distance from the nearest training rows. */
export const KNNDetector = defineModel({
  ...DETECTOR,
  name: 'KNNDetector',
  doc: `Detects outliers by their distance from the k nearest training rows. ${SHARED_DOC}`,
  isScaleSensitive: true,
  tags: detectorTags('neighbours'),
  params: {
    k: param.integer({ ...K_SPEC, default: 5 }),
    aggregate: param.choice({
      doc: 'How the k distances make one score.',
      values: ['max', 'mean', 'median'],
      default: 'max',
    }),
    metric: METRIC_PARAM,
    contamination: CONTAMINATION_PARAM,
  },
  async fit(model, { X }, context) {
    const points = storedPointsOf(X);
    const { k, distances } = await ownNeighbours('KNNDetector', points, model, context);
    return detectorFit({ points }, perRow(distances, k, AGGREGATES[model.aggregate]), model);
  },
  ...detectorOperations(distanceScores),
  fittedParams: (fitted) => showingPoints(fitted),
});
/** An instance of {@link KNNDetector}. */
export type KNNDetector = InstanceType<typeof KNNDetector>;

/** Scores a row by its local outlier factor. */
export const LOFDetector = defineModel({
  ...DETECTOR,
  name: 'LOFDetector',
  doc:
    'Detects outliers by the local outlier factor: how much denser the data is around the k ' +
    'nearest training rows than around the row itself. Normal rows score about 1. Next to more ' +
    `than k equal rows the factor is huge, so drop duplicates or raise k. ${SHARED_DOC}`,
  isScaleSensitive: true,
  tags: detectorTags('neighbours', 'density'),
  params: {
    k: param.integer({ ...K_SPEC, default: 20 }),
    metric: METRIC_PARAM,
    contamination: CONTAMINATION_PARAM,
  },
  async fit(model, { X }, context) {
    const points = storedPointsOf(X);
    const found = await ownNeighbours('LOFDetector', points, model, context);
    const radii = perRow(found.distances, found.k, AGGREGATES.max);
    const reaches = meanReaches(found, radii);
    const learned = {
      points,
      radii,
      reaches,
      leastReach: LEAST_REACH * (median(reaches) || mean(reaches) || 1),
    };
    return detectorFit(learned, outlierFactors(found, reaches, learned), model);
  },
  ...detectorOperations(densityScores),
  fittedParams: (fitted) => showingPoints(fitted),
});
/** An instance of {@link LOFDetector}. */
export type LOFDetector = InstanceType<typeof LOFDetector>;
