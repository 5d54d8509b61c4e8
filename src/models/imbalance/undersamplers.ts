import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { nearestNeighbours, type Neighbours } from '../../numerics/neighbours/neighbours.js';
import { Infinite, Unknown } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { Random, type Seed } from '../../support/random.js';
import { floorQuotas, type Quota, ratiosParam, shrinkQuotas } from './ratios.js';
import { sparsePointsOf } from '../shared/points.js';
import { pointsOf, type Resampled, resampledAt, RESAMPLER } from './resampler.js';

const TAGS = ['imbalance', 'undersampling'];
const CLEANER = {
  ...RESAMPLER,
  isScaleSensitive: true,
  tags: [...TAGS, 'neighbours'],
  input: tableOf(Infinite),
};

const CLEANING_PARAMS = {
  ratios: ratiosParam(
    'The least that each class keeps, as a multiple of the smallest class: 1 spares that class, ' +
      'and 0 cleans all. An object gives it by class, and leaves the classes that it omits as they are.',
  ),
  rng: param.seed({ doc: 'Seed of the choice of rows to spare, when `ratios` calls for one.' }),
};

/** The data, in its order, less the unwanted rows, or as many random ones as each quota allows. */
function undersample(
  [X, y]: Resampled,
  quotas: readonly Quota[],
  rng: Seed,
  isUnwanted: (row: number) => boolean,
): Resampled {
  const isDropped = new Uint8Array(X.nRows);
  for (const { code, rows, size } of quotas) {
    const unwanted = new Random(rng, 'undersample', code).shuffle(rows.filter(isUnwanted));
    for (const row of unwanted.subarray(0, rows.length - size)) {
      isDropped[row] = 1;
    }
  }
  const kept = allRows(X.nRows).filter((row) => isDropped[row] === 0);
  return resampledAt(X, y, kept);
}

function neighboursIn(X: Table, k: number): Neighbours {
  const points = sparsePointsOf(X) ?? pointsOf(X);
  return nearestNeighbours(points, points, k, { excludeSelf: true });
}

/** Shrinks the larger classes to a random part of their rows. */
export const RandomUndersampler = defineModel({
  ...RESAMPLER,
  name: 'RandomUndersampler',
  doc: 'Shrinks the larger classes to a random part of their rows. It takes any columns.',
  tags: TAGS,
  params: {
    ratios: ratiosParam(
      'The size that each larger class shrinks to, as a multiple of the smallest class. ' +
        'An object gives it by class, and leaves the classes that it omits as they are.',
      { lower: 1, upper: 4 },
    ),
    rng: param.seed(),
  },
  input: tableOf(Unknown),
  supportsInfinity: true,
  transform: ({ ratios, rng }, X, y) =>
    undersample([X, y], shrinkQuotas('RandomUndersampler', ratios, y), rng, () => true),
});
/** An instance of {@link RandomUndersampler}. */
export type RandomUndersampler = InstanceType<typeof RandomUndersampler>;

/** Removes the rows of the larger classes that are in a Tomek link. */
export const TomekUndersampler = defineModel({
  ...CLEANER,
  name: 'TomekUndersampler',
  doc:
    'Removes the rows of the larger classes that are in a Tomek link. That is two rows of ' +
    'different classes, each the nearest to the other.',
  params: CLEANING_PARAMS,
  transform({ ratios, rng }, X, y) {
    const quotas = floorQuotas('TomekUndersampler', ratios, y);
    const nearest = neighboursIn(X, 1).indices;
    const isLinked = (row: number): boolean =>
      nearest[nearest[row]] === row && y.codes[nearest[row]] !== y.codes[row];
    return undersample([X, y], quotas, rng, isLinked);
  },
});
/** An instance of {@link TomekUndersampler}. */
export type TomekUndersampler = InstanceType<typeof TomekUndersampler>;

/** Whether to keep a row, given the votes of its neighbours for its class and for the best rival. */
const KEEP_CONDITIONS = {
  exists: (own: number, _rival: number): boolean => own > 0,
  mode: (own: number, rival: number): boolean => own >= rival,
  onlyMode: (own: number, rival: number): boolean => own > rival,
  all: (_own: number, rival: number): boolean => rival === 0,
};

function tally(votes: Int32Array, code: number): [own: number, rival: number] {
  const counts = new Map<number, number>();
  votes.forEach((vote) => counts.set(vote, (counts.get(vote) ?? 0) + 1));
  const own = counts.get(code) ?? 0;
  counts.delete(code);
  return [own, Math.max(0, ...counts.values())];
}

/** Removes the rows of the larger classes that their nearest neighbours disagree with. */
export const ENNUndersampler = defineModel({
  ...CLEANER,
  name: 'ENNUndersampler',
  doc:
    'Removes the rows of the larger classes that their nearest neighbours disagree with ' +
    '(edited nearest neighbours).',
  params: {
    k: param.integer({
      default: 5,
      min: 1,
      doc: 'How many nearest rows judge a row.',
      tune: { lower: 1, upper: 10 },
    }),
    keepCondition: param.choice({
      values: ['exists', 'mode', 'onlyMode', 'all'],
      default: 'mode',
      doc:
        'A row stays if its class is that of some neighbour, a commonest one among them, the ' +
        'only commonest one, or that of all.',
      tune: { values: ['mode', 'all'] },
    }),
    ...CLEANING_PARAMS,
  },
  transform(model, X, y) {
    const quotas = floorQuotas('ENNUndersampler', model.ratios, y);
    const { k, indices } = neighboursIn(X, model.k);
    const votes = gatherIntegers(y.codes, indices);
    const keeps = KEEP_CONDITIONS[model.keepCondition];
    const isOutvoted = (row: number): boolean =>
      !keeps(...tally(votes.subarray(row * k, (row + 1) * k), y.codes[row]));
    return undersample([X, y], quotas, model.rng, isOutvoted);
  },
});
/** An instance of {@link ENNUndersampler}. */
export type ENNUndersampler = InstanceType<typeof ENNUndersampler>;
