import { defineModel } from '../../core/define-model.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { ColorImage, Finite, GrayImage, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf, vectorOf } from '../../scitypes/scitype.js';
import {
  type Fitted,
  NEEDS,
  NETWORK,
  outputsOf,
  type TrainingParts,
  trainingParts,
} from './declaration.js';
import type { Features } from './inputs.js';
import {
  type ClassOptions,
  classObjective,
  distributionsOf,
  finalise,
  givesScores,
  type KnownClasses,
  knownClasses,
} from './objectives.js';
import {
  finaliserParam,
  IMAGE_PARAMS,
  lossParam,
  type NetworkOptions,
  TABLE_PARAMS,
} from './options.js';

type Options = NetworkOptions & ClassOptions;
type Labelled = { readonly X: Features; readonly y: Categorical };

interface ClassifierParts extends TrainingParts<Options, Labelled, KnownClasses> {
  predict(
    fitted: Fitted<KnownClasses>,
    X: Features,
    context: { model: Options },
  ): UnivariateFiniteVector;
}

function classifierParts(owner: string, isBinary: boolean): ClassifierParts {
  return {
    ...trainingParts(owner, (model: Options, { X, y }: Labelled) => ({
      X,
      objective: classObjective(model, y, isBinary),
      extra: knownClasses(y),
    })),
    predict(fitted, X, { model }) {
      const outputs = outputsOf(owner, model, fitted.network, X, (tf, raw) =>
        givesScores(model) ? raw : finalise(tf, model, raw),
      );
      return distributionsOf(owner, model, outputs, fitted, isBinary);
    },
  };
}

const CLASSIFIER = { ...NETWORK, kind: 'probabilistic' } as const;
const loss = lossParam('crossEntropy');

/** A neural network of your own shape that predicts classes. */
export const NeuralNetworkClassifier = defineModel({
  ...CLASSIFIER,
  name: 'NeuralNetworkClassifier',
  doc: `A neural network of your own shape that predicts classes. Standardise its features. ${NEEDS}`,
  params: { ...TABLE_PARAMS, loss, finaliser: finaliserParam('softmax') },
  input: tableOf(Infinite, Finite),
  target: vectorOf(Finite),
  ...classifierParts('NeuralNetworkClassifier', false),
});
/** An instance of {@link NeuralNetworkClassifier}. */
export type NeuralNetworkClassifier = InstanceType<typeof NeuralNetworkClassifier>;

/** A neural network with one output: the probability of the second of two classes. */
export const NeuralNetworkBinaryClassifier = defineModel({
  ...CLASSIFIER,
  name: 'NeuralNetworkBinaryClassifier',
  doc: `A neural network with one output: the probability of the second of two classes. Standardise its features. ${NEEDS}`,
  params: { ...TABLE_PARAMS, loss, finaliser: finaliserParam('sigmoid') },
  input: tableOf(Infinite, Finite),
  target: vectorOf(Finite(2)),
  ...classifierParts('NeuralNetworkBinaryClassifier', true),
});
/** An instance of {@link NeuralNetworkBinaryClassifier}. */
export type NeuralNetworkBinaryClassifier = InstanceType<typeof NeuralNetworkBinaryClassifier>;

/** A neural network that classifies images, by default with convolutions. */
export const ImageClassifier = defineModel({
  ...CLASSIFIER,
  name: 'ImageClassifier',
  doc: `A neural network that classifies images, by default with convolutions. Scale pixels to between 0 and 1. ${NEEDS}`,
  params: { ...IMAGE_PARAMS, loss, finaliser: finaliserParam('softmax') },
  isScaleSensitive: false,
  input: vectorOf(GrayImage, ColorImage),
  target: vectorOf(Finite),
  ...classifierParts('ImageClassifier', false),
});
/** An instance of {@link ImageClassifier}. */
export type ImageClassifier = InstanceType<typeof ImageClassifier>;
