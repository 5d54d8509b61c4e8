import { param, type Rule, type Values } from '../../../core/param.js';
import { UNSEEN_PARAM } from './features.js';

/** How many features a split chooses from: a rule, a whole number, or a share below 1. */
export type MaxFeatures = 'all' | 'sqrt' | 'log2' | number;

const aFeatureCount: Rule<MaxFeatures> = {
  type: "'all', 'sqrt', 'log2', a whole number ≥ 1, or a share between 0 and 1",
  accepts: (value): value is MaxFeatures =>
    typeof value === 'number'
      ? value > 0 && (value < 1 || Number.isInteger(value))
      : value === 'all' || value === 'sqrt' || value === 'log2',
};

/** What `maxFeatures` comes to for a table of `nFeatures` columns. */
export function featuresPerSplit(maxFeatures: MaxFeatures, nFeatures: number): number {
  const byRule = { all: nFeatures, sqrt: Math.sqrt(nFeatures), log2: Math.log2(nFeatures) };
  if (typeof maxFeatures === 'string') {
    return Math.max(1, Math.floor(byRule[maxFeatures]));
  }
  return maxFeatures < 1 ? Math.max(1, Math.floor(maxFeatures * nFeatures)) : maxFeatures;
}

const MAX_FEATURES = {
  doc: 'How many features, drawn at random, each split chooses from.',
  default: 'all',
} as const;
const TUNED_FEATURES = { ...MAX_FEATURES, tune: { values: ['sqrt', 0.33, 0.6, 'all'] } } as const;

const MAX_DEPTH = {
  doc: 'The most splits on a path from the root.',
  default: Infinity,
  min: 0,
} as const;

/** The options of a single tree, but for its criterion. */
export const TREE_PARAMS = {
  maxDepth: param.integer({ ...MAX_DEPTH, tune: { lower: 2, upper: 20 } }),
  minSamplesLeaf: param.integer({
    doc: 'The fewest rows in a leaf, whatever their weights.',
    default: 1,
    min: 1,
    tune: { lower: 1, upper: 50, scale: 'log' },
  }),
  minSamplesSplit: param.integer({
    doc: 'The fewest rows in a node that is split, whatever their weights.',
    default: 2,
    min: 2,
  }),
  minImpurityDecrease: param.number({
    doc: "The least fall in impurity, times the node's share of the weight, that earns a split.",
    default: 0,
    min: 0,
  }),
  maxFeatures: param.of(aFeatureCount, MAX_FEATURES),
  ccpAlpha: param.number({
    doc: 'The cost of a leaf in cost-complexity pruning. 0 prunes nothing.',
    default: 0,
    min: 0,
  }),
  unseen: UNSEEN_PARAM,
  rng: param.seed(),
};

/** The criterion of classifiers. */
export const CLASS_CRITERION = param.choice({
  doc: 'The impurity that splits lower.',
  values: ['gini', 'entropy'],
  default: 'gini',
});

/** The criterion of regressors. */
export const NUMBER_CRITERION = param.choice({
  doc: 'The impurity that splits lower.',
  values: ['squaredError'],
  default: 'squaredError',
});

const BOOTSTRAP = { doc: "Whether each tree's rows are drawn with replacement." } as const;

/** The options of a random forest for regression, but for its criterion. */
export const FOREST_PARAMS = {
  nTrees: param.integer({ doc: 'The number of trees.', default: 100, min: 1 }),
  ...TREE_PARAMS,
  maxDepth: param.integer(MAX_DEPTH),
  maxFeatures: param.of(aFeatureCount, TUNED_FEATURES),
  bootstrap: param.boolean({ ...BOOTSTRAP, default: true }),
  samplingFraction: param.number({
    doc: 'How many rows each tree draws, as a share of the training rows.',
    default: 1,
    above: 0,
    max: 1,
  }),
  outOfBag: param.boolean({
    doc: 'Whether the report scores each training row by the trees that did not draw it.',
    default: false,
  }),
  acceleration: param.acceleration(),
};

/** What differs in a forest that classifies. */
export const CLASS_FOREST_PARAMS = {
  criterion: CLASS_CRITERION,
  maxFeatures: param.of(aFeatureCount, { ...TUNED_FEATURES, default: 'sqrt' }),
};

/** What differs in extra trees. */
export const EXTRA_TREES_PARAMS = { bootstrap: param.boolean({ ...BOOTSTRAP, default: false }) };

/** The options of a single tree. */
export type TreeOptions = Values<typeof TREE_PARAMS> & {
  criterion: 'gini' | 'entropy' | 'squaredError';
};

/** The options that shape one tree. */
export type GrowthOptions = Omit<TreeOptions, 'unseen' | 'rng'>;

/** The options of a forest. */
export type ForestOptions = Values<typeof FOREST_PARAMS> & TreeOptions;

/** Just the options that shape one tree, in an object of one shape for the loops that read it. */
export function growthOptions(model: TreeOptions): GrowthOptions {
  return {
    criterion: model.criterion,
    maxDepth: model.maxDepth,
    minSamplesLeaf: model.minSamplesLeaf,
    minSamplesSplit: model.minSamplesSplit,
    minImpurityDecrease: model.minImpurityDecrease,
    maxFeatures: model.maxFeatures,
    ccpAlpha: model.ccpAlpha,
  };
}
