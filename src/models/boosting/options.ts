import { param, type Rule, type Values } from '../../core/param.js';
import { UNSEEN_PARAM } from '../shared/trees/features.js';
import { TREE_PARAMS } from '../shared/trees/options.js';

/** By column name: whether predictions may only rise with it, or only fall. */
export type Monotone = Readonly<Record<string, 'increasing' | 'decreasing'>>;

const directionsByName: Rule<Monotone> = {
  type: "an object that gives column names 'increasing' or 'decreasing'",
  accepts: (value): value is Monotone =>
    Object.prototype.toString.call(value) === '[object Object]' &&
    Object.values(value as object).every((way) => way === 'increasing' || way === 'decreasing'),
};

/** The declaration of `minChildWeight`, whose default depends on the model. */
export const MIN_CHILD_WEIGHT = {
  doc: 'The least sum of weighted hessians in a leaf. For squared loss, that is its number of rows.',
  default: 1,
  min: 0,
  tune: { lower: 1, upper: 50, scale: 'log' },
} as const;

/** The options of every booster. */
export const BOOSTING_PARAMS = {
  nRounds: param.integer({ doc: 'The number of boosting rounds.', default: 100, min: 0 }),
  learningRate: param.number({
    role: 'learningRate',
    doc: "The share of each tree's step that is taken.",
    default: 0.1,
    above: 0,
    tune: { lower: 0.01, upper: 0.3, scale: 'log' },
  }),
  maxDepth: param.integer({
    doc: 'The most splits on a path from the root.',
    default: 6,
    min: 0,
    unlimited: true,
    tune: { lower: 2, upper: 8 },
  }),
  minChildWeight: param.number(MIN_CHILD_WEIGHT),
  minSplitGain: param.number({
    doc: "The gain that a split must exceed, as XGBoost's gamma.",
    default: 0,
    min: 0,
  }),
  lambda: param.number({
    doc: 'The L2 penalty on leaf values.',
    default: 1,
    min: 0,
    tune: { lower: 0.1, upper: 30, scale: 'log' },
  }),
  alpha: param.number({ doc: 'The L1 penalty on leaf values.', default: 0, min: 0 }),
  levelPenalty: param.number({
    doc: 'How many times the gain that noise would bring is taken off a split on many levels.',
    default: 1,
    min: 0,
  }),
  samplingFraction: param.number({
    doc: 'The chance that a row takes part in a round.',
    default: 1,
    above: 0,
    max: 1,
    tune: { lower: 0.5, upper: 1 },
  }),
  featureFraction: param.number({
    doc: 'The share of the features, drawn at random, that a tree may use.',
    default: 1,
    above: 0,
    max: 1,
    tune: { lower: 0.5, upper: 1 },
  }),
  maxFeatures: TREE_PARAMS.maxFeatures,
  maxBins: param.integer({
    doc: 'The most bins for the values of an ordered feature. Missing values have one more.',
    default: 255,
    min: 2,
    max: 255,
  }),
  monotone: param.of(directionsByName, {
    doc: "Columns with which predictions may only rise or only fall, as { age: 'increasing' }.",
    default: null,
  }),
  unseen: UNSEEN_PARAM,
  rng: param.seed(),
  acceleration: param.acceleration(),
};

/** The options of every booster. */
export type BoostingOptions = Values<typeof BOOSTING_PARAMS>;
