import type { FitContext } from '../../core/context.js';
import type { PreviousFit } from '../../core/declaration.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { sameExcept } from '../../core/walk.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { axpy, dot, maxAbs, scale } from '../../numerics/arrays/vector.js';
import { Random } from '../../support/random.js';
import { TREE_INPUT, UNSEEN_PARAM } from '../shared/trees/features.js';
import { addImportances, sharesOf } from '../shared/trees/fitted.js';
import { Grower } from '../shared/trees/grower.js';
import { type GrowthOptions, TREE_PARAMS } from '../shared/trees/options.js';
import { addTree, type TreeSum } from '../shared/trees/predict.js';
import type { GrownTree } from '../shared/trees/prune.js';
import { rankTable } from '../shared/trees/ranks.js';
import {
  rawCells,
  type TrainingSet,
  readTraining,
  type TreeData,
} from '../shared/trees/training-set.js';
import type { Tree } from '../shared/trees/tree.js';
import type { Cells } from '../shared/trees/walk.js';

/** The declaration of `maxDepth`, but for its default. */
export const MAX_DEPTH = {
  doc: 'The most splits on a path from the root of a tree.',
  min: 1,
  unlimited: true,
  tune: { lower: 1, upper: 8 },
} as const;

/** The options of both kinds of AdaBoost. */
export const ADABOOST_PARAMS = {
  nRounds: param.integer({
    doc: 'The most trees. Boosting ends sooner at a tree that is perfect, or too weak to help.',
    default: 50,
    min: 1,
  }),
  learningRate: param.number({
    role: 'learningRate',
    doc: 'A factor on the weight of each new tree.',
    default: 1,
    above: 0,
    max: 10,
    tune: { lower: 0.05, upper: 1.5, scale: 'log' },
  }),
  maxDepth: param.integer({ ...MAX_DEPTH, default: 1 }),
  minSamplesLeaf: TREE_PARAMS.minSamplesLeaf,
  unseen: UNSEEN_PARAM,
  rng: param.seed(),
};

/** The options of both kinds of AdaBoost. */
export type AdaBoostOptions = Values<typeof ADABOOST_PARAMS>;

/** The fitted state of AdaBoost. */
export interface FittedAdaBoost extends TreeSum {
  /** By tree: its say in predictions. */
  readonly treeWeights: Float64Array;
  /** By tree: its mean row loss, under the row weights of its round. */
  readonly treeErrors: Float64Array;
  readonly importances: Float64Array;
  /** One a round. Rounds after boosting has ended repeat the last. */
  readonly losses: Float64Array;
}

/** What SAMME and AdaBoost.R2 do differently. */
export interface BoostingRule {
  readonly criterion: GrowthOptions['criterion'];
  /** The error of guessing. A tree must do better. */
  readonly chance: number;
  /** The row weights that a tree is grown on. */
  treeRows(rowWeights: Float64Array, random: Random): Float64Array;
  /** The tree with one number a leaf: what it predicts. */
  decisions(tree: Tree): Tree;
  /** Each row's loss, from 0 to 1. */
  rowLosses(predicted: Float64Array, rowWeights: Float64Array): Float64Array;
  /** Takes in a tree's predictions, and gives the training loss of all trees so far. */
  add(predicted: Float64Array, treeWeight: number): number;
}

/** The error at which a perfect tree is weighed. */
const LEAST_ERROR = 1e-12;
/** The weight of a first tree that is too weak: it predicts alone, and with no confidence. */
const TOKEN_WEIGHT = 1e-12;

/** Boosting in progress, which a warm restart goes on with. */
export class AdaBooster {
  readonly trees: Tree[] = [];
  readonly treeWeights: number[] = [];
  readonly treeErrors: number[] = [];
  readonly losses: number[] = [];
  readonly gains: Float64Array;
  hasEnded = false;
  readonly #rule: BoostingRule;
  readonly #grower: Grower;
  readonly #cells: Cells;
  /** They add up to 1. */
  readonly #rowWeights: Float64Array;

  constructor(set: TrainingSet, cells: Cells, rule: BoostingRule, model: AdaBoostOptions) {
    this.#rule = rule;
    this.#cells = cells;
    this.#rowWeights = sharesOf(set.weights);
    this.gains = new Float64Array(set.nLevels.length);
    this.#grower = new Grower(set, {
      criterion: rule.criterion,
      maxDepth: model.maxDepth,
      minSamplesLeaf: model.minSamplesLeaf,
      minSamplesSplit: 2,
      minImpurityDecrease: 0,
      maxFeatures: 'all',
      ccpAlpha: 0,
    });
  }

  /** Grows a tree, keeps it if it helps, and shifts weight to the rows that it gets wrong. */
  async addRound({ learningRate, rng }: AdaBoostOptions, context: FitContext): Promise<void> {
    const rule = this.#rule;
    const random = new Random(rng, 'tree', this.trees.length);
    const grown = await this.#grower.grow(rule.treeRows(this.#rowWeights, random), random, context);
    const sums = new Float64Array(this.#rowWeights.length);
    addTree(rule.decisions(grown.tree), this.#cells, { sums, stride: 1, offset: 0 }, sums.length);
    const rowLosses = rule.rowLosses(sums, this.#rowWeights);
    const error = dot(rowLosses, this.#rowWeights);
    const isWeak = error > rule.chance - LEAST_ERROR;
    this.hasEnded = isWeak || error === 0;
    if (!isWeak) {
      const odds = (1 - error) / Math.max(error, LEAST_ERROR);
      const weight = learningRate * Math.log((odds * rule.chance) / (1 - rule.chance));
      this.#keep(grown, sums, weight, error);
      this.#reweigh(rowLosses, weight);
    } else if (this.trees.length === 0) {
      this.#keep(grown, sums, TOKEN_WEIGHT, error);
      if (error > 0) {
        context.warn(
          'AdaBoost ended at its first tree, which is too weak to boost. Raise maxDepth.',
        );
      }
    }
  }

  #keep(grown: GrownTree, predicted: Float64Array, weight: number, error: number): void {
    const shares = new Float64Array(this.gains.length);
    addImportances(shares, grown);
    axpy(weight, shares, this.gains);
    this.trees.push(grown.tree);
    this.treeWeights.push(weight);
    this.treeErrors.push(error);
    this.losses.push(this.#rule.add(predicted, weight));
  }

  #reweigh(rowLosses: Float64Array, treeWeight: number): void {
    const weights = this.#rowWeights;
    const worst = maxAbs(rowLosses);
    for (let row = 0; row < weights.length; row++) {
      weights[row] *= Math.exp(treeWeight * (rowLosses[row] - worst));
    }
    scale(1 / sum(weights), weights);
  }
}

/** What `fit` and `update` of AdaBoost give. */
export interface AdaBoostFit<Fitted> {
  readonly fitted: Fitted & FittedAdaBoost;
  readonly cache: AdaBooster;
}

async function extend<Fitted extends Pick<TreeSum, 'features'>>(
  base: Fitted,
  booster: AdaBooster,
  model: AdaBoostOptions,
  context: FitContext,
): Promise<AdaBoostFit<Fitted>> {
  while (booster.trees.length < model.nRounds && !booster.hasEnded) {
    await booster.addRound(model, context);
    context.progress({ label: 'rounds', done: booster.trees.length, total: model.nRounds });
    await context.pause();
  }
  const losses = new Float64Array(model.nRounds).fill(booster.losses.at(-1) as number);
  losses.set(booster.losses);
  const fitted = {
    ...base,
    trees: booster.trees.slice(),
    treeWeights: Float64Array.from(booster.treeWeights),
    treeErrors: Float64Array.from(booster.treeErrors),
    importances: sharesOf(booster.gains),
    losses,
  };
  return { fitted, cache: booster };
}

/** A cold fit. The columns are ranked once, for all rounds. */
export async function boost(
  model: AdaBoostOptions,
  data: TreeData,
  ruleFor: (set: TrainingSet) => BoostingRule,
  context: FitContext,
): Promise<AdaBoostFit<unknown>> {
  const { features, set } = await readTraining(data, context);
  const cells = await rawCells(data, features, context);
  return extend({ features }, new AdaBooster(set, cells, ruleFor(set), model), model, context);
}

/** A warm restart, if there are more rounds. A new learning rate applies only to those. */
export function resume<Model extends AdaBoostOptions, Fitted extends FittedAdaBoost>(
  model: Model,
  previous: PreviousFit<Model, Fitted, unknown, AdaBooster>,
  context: FitContext,
): Promise<AdaBoostFit<Fitted>> | undefined {
  const isWarm =
    model.nRounds > previous.model.nRounds &&
    sameExcept<AdaBoostOptions>(model, previous.model, ['nRounds', 'learningRate', 'unseen']);
  return isWarm ? extend(previous.fitted, previous.cache, model, context) : undefined;
}

/** What the declarations of both kinds of AdaBoost have in common. */
export const ADABOOST = {
  package: MLTS,
  input: TREE_INPUT,
  supportsWeights: true,
  iterationParameter: 'nRounds',
  tags: ['tree', 'boosting', 'ensemble'],
  prepare: rankTable,
  featureImportances: (fitted: FittedAdaBoost): Float64Array => fitted.importances,
  trainingLosses: (fitted: FittedAdaBoost): Float64Array => fitted.losses,
} as const;
