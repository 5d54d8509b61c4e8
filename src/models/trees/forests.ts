import { defineModel } from '../../core/define-model.js';
import { CLASSIFIER, type FittedTrees, REGRESSOR } from '../shared/trees/fitted.js';
import { forestTraining } from './forest-training.js';
import {
  CLASS_FOREST_PARAMS,
  EXTRA_TREES_PARAMS,
  FOREST_PARAMS,
  type ForestOptions,
  NUMBER_CRITERION,
} from '../shared/trees/options.js';
import { classScores, numberScores } from './out-of-bag.js';
import { rankTable } from '../shared/trees/ranks.js';
import { type TreeView, viewTrees } from '../shared/trees/tree-view.js';

const FOREST = {
  tags: ['tree', 'forest', 'ensemble'],
  iterationParameter: 'nTrees',
  validate: ({ outOfBag, bootstrap, samplingFraction }: ForestOptions): string | undefined =>
    outOfBag && !bootstrap && samplingFraction === 1
      ? 'outOfBag needs rows that a tree leaves out. Set bootstrap, or a samplingFraction below 1.'
      : undefined,
  fittedParams: ({ trees, features, classes }: FittedTrees): { trees: readonly TreeView[] } => ({
    trees: viewTrees(trees, features, classes?.levels),
  }),
} as const;

const CLASS_FOREST = { ...CLASSIFIER, ...FOREST, ...forestTraining(classScores) };
const NUMBER_FOREST = { ...REGRESSOR, ...FOREST, ...forestTraining(numberScores) };

/** A random forest: the mean class probabilities of trees grown on random rows and features. */
export const RandomForestClassifier = defineModel({
  ...CLASS_FOREST,
  name: 'RandomForestClassifier',
  doc:
    'A random forest: the mean class probabilities of trees grown on random rows and features. ' +
    'It takes categorical columns and missing values as they are.',
  params: { ...FOREST_PARAMS, ...CLASS_FOREST_PARAMS },
  prepare: rankTable,
});
/** An instance of {@link RandomForestClassifier}. */
export type RandomForestClassifier = InstanceType<typeof RandomForestClassifier>;

/** A random forest: the mean predictions of trees grown on random rows and features. */
export const RandomForestRegressor = defineModel({
  ...NUMBER_FOREST,
  name: 'RandomForestRegressor',
  doc:
    'A random forest: the mean predictions of trees grown on random rows and features. ' +
    'It takes categorical columns and missing values as they are.',
  params: { ...FOREST_PARAMS, criterion: NUMBER_CRITERION },
  prepare: rankTable,
});
/** An instance of {@link RandomForestRegressor}. */
export type RandomForestRegressor = InstanceType<typeof RandomForestRegressor>;

/** Extremely randomised trees: the mean class probabilities of trees with random cuts. */
export const ExtraTreesClassifier = defineModel({
  ...CLASS_FOREST,
  name: 'ExtraTreesClassifier',
  doc:
    'Extremely randomised trees: the mean class probabilities of trees with random cuts. ' +
    'It takes categorical columns and missing values as they are.',
  params: { ...FOREST_PARAMS, ...EXTRA_TREES_PARAMS, ...CLASS_FOREST_PARAMS },
});
/** An instance of {@link ExtraTreesClassifier}. */
export type ExtraTreesClassifier = InstanceType<typeof ExtraTreesClassifier>;

/** Extremely randomised trees: the mean predictions of trees with random cuts. */
export const ExtraTreesRegressor = defineModel({
  ...NUMBER_FOREST,
  name: 'ExtraTreesRegressor',
  doc:
    'Extremely randomised trees: the mean predictions of trees with random cuts. ' +
    'It takes categorical columns and missing values as they are.',
  params: { ...FOREST_PARAMS, ...EXTRA_TREES_PARAMS, criterion: NUMBER_CRITERION },
});
/** An instance of {@link ExtraTreesRegressor}. */
export type ExtraTreesRegressor = InstanceType<typeof ExtraTreesRegressor>;
