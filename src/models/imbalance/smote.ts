import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import type { Matrix } from '../../numerics/arrays/matrix.js';
import { nearestNeighbours } from '../../numerics/neighbours/neighbours.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { formatValue } from '../../support/format.js';
import { warn } from '../../support/logger.js';
import type { Random } from '../../support/random.js';
import { mixedPoints } from './mixed-points.js';
import {
  drawPositions,
  type Growth,
  oversample,
  OVERSAMPLING_PARAMS,
  type Synthesis,
} from './oversample.js';
import { pointsOf, RESAMPLER } from './resampler.js';

const SMOTE_FAMILY = {
  ...RESAMPLER,
  isScaleSensitive: true,
  tags: ['imbalance', 'oversampling', 'neighbours'],
};

const PARAMS = {
  k: param.integer({
    default: 5,
    min: 1,
    doc: 'How many nearest rows of its class a row may be blended with.',
    tune: { lower: 1, upper: 10 },
  }),
  ...OVERSAMPLING_PARAMS,
};

/** The commonest of `codes`; of equally common ones, a random one. */
function vote(codes: Int32Array, random: Random): number {
  const counts = codes.map((code) => codes.reduce((n, other) => n + Number(other === code), 0));
  const most = counts.reduce((a, b) => Math.max(a, b));
  const winners = codes.filter((_, i) => counts[i] === most);
  return winners[random.integer(winners.length)];
}

function warnOfFewRows({ owner, label, rows }: Growth): void {
  const outcome =
    rows.length === 1
      ? 'has one row, which is only repeated.'
      : 'has no more than k rows, so all of them count as neighbours. Lower k.';
  warn(`${owner}: the class ${formatValue(label)} ${outcome}`);
}

/** New rows, each on the line from one of `starts` to one of its `wanted` nearest in the class. */
function blended(growth: Growth, points: Matrix, wanted: number, starts?: Int32Array): Synthesis {
  const { rows, count, random } = growth;
  const pool = starts ?? allRows(rows.length);
  const seeds = gatherIntegers(pool, drawPositions(random, pool.length, count));
  if (rows.length <= wanted) {
    warnOfFewRows(growth);
  }
  if (rows.length === 1) {
    return { seeds };
  }
  const { k, indices } = nearestNeighbours(points, points, wanted, { excludeSelf: true });
  const partners = seeds.map((seed) => indices[seed * k + random.integer(k)]);
  const steps = new Float64Array(count).map(() => random.uniform());
  return {
    seeds,
    numbers: (values) =>
      steps.map((step, i) => values[seeds[i]] + step * (values[partners[i]] - values[seeds[i]])),
    codes: (codes) =>
      seeds.map((seed) =>
        vote(gatherIntegers(codes, indices.subarray(seed * k, (seed + 1) * k)), random),
      ),
  };
}

/** Grows the smaller classes with rows that lie between near rows of theirs. */
export const SMOTE = defineModel({
  ...SMOTE_FAMILY,
  name: 'SMOTE',
  doc:
    'Grows the smaller classes with rows that lie between near rows of theirs. Distances are ' +
    'Euclidean, so put the columns on one scale first.',
  params: PARAMS,
  input: tableOf(Infinite),
  transform: (model, X, y) =>
    oversample('SMOTE', model, [X, y], (growth) =>
      blended(growth, pointsOf(X.take(growth.rows)), model.k),
    ),
});
/** An instance of {@link SMOTE}. */
export type SMOTE = InstanceType<typeof SMOTE>;

/** SMOTE for tables with categorical columns too. */
export const SMOTENC = defineModel({
  ...SMOTE_FAMILY,
  name: 'SMOTENC',
  doc:
    'SMOTE for tables with categorical columns too. A differing level counts as far as the ' +
    'median spread of the numeric columns in the class, and a new row takes the commonest level ' +
    'among the neighbours. The rows of a class times its levels may be at most 2^27.',
  params: PARAMS,
  input: tableOf(Infinite, Finite),
  transform: (model, X, y) =>
    oversample('SMOTENC', model, [X, y], (growth) =>
      blended(growth, mixedPoints(growth.owner, X.take(growth.rows)), model.k),
    ),
});
/** An instance of {@link SMOTENC}. */
export type SMOTENC = InstanceType<typeof SMOTENC>;

/** The positions in the class of rows of whose `m` nearest at least half, but not all, are foreign. */
function borderline(X: Table, y: Categorical, growth: Growth, own: Matrix, m: number): Int32Array {
  const { k, indices } = nearestNeighbours(pointsOf(X), own, m + 1);
  return allRows(own.rows).filter((i) => {
    const near = indices
      .subarray(i * k, (i + 1) * k)
      .filter((row) => row !== growth.rows[i])
      .subarray(0, m);
    const nForeign = near.filter((row) => y.codes[row] !== growth.code).length;
    return nForeign >= near.length / 2 && nForeign < near.length;
  });
}

/** SMOTE that starts only from rows on the border with other classes. */
export const BorderlineSMOTE = defineModel({
  ...SMOTE_FAMILY,
  name: 'BorderlineSMOTE',
  doc:
    'SMOTE that starts only from rows on the border with other classes. Those are the rows of ' +
    'whose `m` nearest at least half, but not all, are of another class.',
  params: {
    m: param.integer({
      default: 10,
      min: 2,
      doc: 'How many nearest rows, of any class, decide whether a row is on the border.',
      tune: { lower: 4, upper: 20 },
    }),
    ...PARAMS,
  },
  input: tableOf(Infinite),
  transform: (model, X, y) =>
    oversample('BorderlineSMOTE', model, [X, y], (growth) => {
      const points = pointsOf(X.take(growth.rows));
      const starts = borderline(X, y, growth, points, model.m);
      if (starts.length === 0) {
        warn(
          `BorderlineSMOTE: the class ${formatValue(growth.label)} has no row on a border, so it ` +
            `is left as it is. Raise m, or use SMOTE.`,
        );
        return { seeds: starts };
      }
      return blended(growth, points, model.k, starts);
    }),
});
/** An instance of {@link BorderlineSMOTE}. */
export type BorderlineSMOTE = InstanceType<typeof BorderlineSMOTE>;
