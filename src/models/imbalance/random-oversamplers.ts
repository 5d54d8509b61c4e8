import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { gatherIntegers, gatherNumbers } from '../../data/rows/rows.js';
import { Finite, Infinite, Unknown } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import {
  drawPositions,
  type Growth,
  oversample,
  OVERSAMPLING_PARAMS,
  populationSpread,
  type Synthesis,
} from './oversample.js';
import { RESAMPLER } from './resampler.js';

const TAGS = ['imbalance', 'oversampling'];

/** Random rows of the class, with normal noise of `width` times each column's spread in it. */
function jittered({ rows, count, random }: Growth, width: number): Synthesis {
  const seeds = drawPositions(random, rows.length, count);
  return {
    seeds,
    numbers(values) {
      const spread = width * populationSpread(values);
      return gatherNumbers(values, seeds).map((value) => value + spread * random.normal());
    },
    codes: (codes) => gatherIntegers(codes, drawPositions(random, rows.length, count)),
  };
}

/** Grows the smaller classes by repeating random rows of theirs. */
export const RandomOversampler = defineModel({
  ...RESAMPLER,
  name: 'RandomOversampler',
  doc: 'Grows the smaller classes by repeating random rows of theirs. It takes any columns.',
  tags: TAGS,
  params: OVERSAMPLING_PARAMS,
  input: tableOf(Unknown),
  supportsInfinity: true,
  transform: (model, X, y) =>
    oversample('RandomOversampler', model, [X, y], ({ rows, count, random }) => ({
      seeds: drawPositions(random, rows.length, count),
    })),
});
/** An instance of {@link RandomOversampler}. */
export type RandomOversampler = InstanceType<typeof RandomOversampler>;

/** Grows the smaller classes with rows that lie a small random step from theirs. */
export const RandomWalkOversampler = defineModel({
  ...RESAMPLER,
  name: 'RandomWalkOversampler',
  doc:
    'Grows the smaller classes with rows that lie a small random step from theirs. In a class of ' +
    'm rows, each number moves by normal noise of σ / √m, and each categorical value is drawn ' +
    'afresh from its frequencies in the class.',
  tags: TAGS,
  params: OVERSAMPLING_PARAMS,
  input: tableOf(Infinite, Finite),
  transform: (model, X, y) =>
    oversample('RandomWalkOversampler', model, [X, y], (growth) =>
      jittered(growth, 1 / Math.sqrt(growth.rows.length)),
    ),
});
/** An instance of {@link RandomWalkOversampler}. */
export type RandomWalkOversampler = InstanceType<typeof RandomWalkOversampler>;

/** Silverman's bandwidth for a normal kernel, in standard deviations. */
function bandwidth(nRows: number, nColumns: number): number {
  return (4 / ((nColumns + 2) * nRows)) ** (1 / (nColumns + 4));
}

/** Grows the smaller classes with draws from a kernel density estimate of each. */
export const ROSE = defineModel({
  ...RESAMPLER,
  name: 'ROSE',
  doc:
    'Grows the smaller classes with draws from a kernel density estimate of each. The kernel is ' +
    "normal, with Silverman's bandwidth for the class.",
  tags: TAGS,
  params: {
    shrinkage: param.number({
      default: 1,
      min: 0,
      doc: 'Multiplies the bandwidth. At 0, rows are only repeated.',
      tune: { lower: 0.1, upper: 2 },
    }),
    ...OVERSAMPLING_PARAMS,
  },
  input: tableOf(Infinite),
  transform: (model, X, y) =>
    oversample('ROSE', model, [X, y], (growth) =>
      jittered(growth, model.shrinkage * bandwidth(growth.rows.length, X.names.length)),
    ),
});
/** An instance of {@link ROSE}. */
export type ROSE = InstanceType<typeof ROSE>;
