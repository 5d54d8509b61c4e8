// Generated from the declarations by `npm run generate`. Do not edit.

/** How to load each bundled type, by the id of its codec. */
export const loaders: Readonly<Record<string, () => Promise<unknown>>> = {
  'ml-cart/DecisionTreeClassifier': async () =>
    (await import('../../models/providers/ml-cart.js')).DecisionTreeClassifier,
  'ml-cart/DecisionTreeRegressor': async () =>
    (await import('../../models/providers/ml-cart.js')).DecisionTreeRegressor,
  'ml-random-forest/RandomForestClassifier': async () =>
    (await import('../../models/providers/ml-random-forest.js')).RandomForestClassifier,
  'ml-random-forest/RandomForestRegressor': async () =>
    (await import('../../models/providers/ml-random-forest.js')).RandomForestRegressor,
  'mlts/accuracy': async () => (await import('../../measures/bundled.js')).accuracy,
  'mlts/AdaBoostClassifier': async () =>
    (await import('../../models/adaboost/classifier.js')).AdaBoostClassifier,
  'mlts/AdaBoostRegressor': async () =>
    (await import('../../models/adaboost/regressor.js')).AdaBoostRegressor,
  'mlts/Adam': async () => (await import('../../models/nn/optimisers.js')).Adam,
  'mlts/adjustedRand': async () => (await import('../../measures/bundled.js')).adjustedRand,
  'mlts/AffinityPropagation': async () =>
    (await import('../../models/clustering/affinity-propagation.js')).AffinityPropagation,
  'mlts/ARDRegressor': async () => (await import('../../models/linear/bayesian.js')).ARDRegressor,
  'mlts/auc': async () => (await import('../../measures/bundled.js')).auc,
  'mlts/averagePrecision': async () => (await import('../../measures/bundled.js')).averagePrecision,
  'mlts/balancedAccuracy': async () => (await import('../../measures/bundled.js')).balancedAccuracy,
  'mlts/BalancedBaggingClassifier': async () =>
    (await import('../../composition/imbalance/balanced-bagging.js')).BalancedBaggingClassifier,
  'mlts/BalancedModel': async () =>
    (await import('../../composition/imbalance/balanced-model.js')).BalancedModel,
  'mlts/BatchBaggingModel': async () =>
    (await import('../../batches/batch-bagging.js')).BatchBaggingModel,
  'mlts/BayesianRidgeRegressor': async () =>
    (await import('../../models/linear/bayesian.js')).BayesianRidgeRegressor,
  'mlts/BernoulliNBClassifier': async () =>
    (await import('../../models/bayes/count-models.js')).BernoulliNBClassifier,
  'mlts/BinaryThresholdPredictor': async () =>
    (await import('../../composition/imbalance/binary-threshold.js')).BinaryThresholdPredictor,
  'mlts/BM25Transformer': async () =>
    (await import('../../models/text/transformers.js')).BM25Transformer,
  'mlts/BorderlineSMOTE': async () =>
    (await import('../../models/imbalance/smote.js')).BorderlineSMOTE,
  'mlts/brierLoss': async () => (await import('../../measures/bundled.js')).brierLoss,
  'mlts/brierScore': async () => (await import('../../measures/bundled.js')).brierScore,
  'mlts/CalibratedModel': async () =>
    (await import('../../composition/uncertainty/calibrated-model.js')).CalibratedModel,
  'mlts/Callback': async () => (await import('../../iteration/callbacks.js')).Callback,
  'mlts/CardinalityReducer': async () =>
    (await import('../../models/transformers/relabellers.js')).CardinalityReducer,
  'mlts/Categorical': async () => (await import('../../data/columns/categorical.js')).Categorical,
  'mlts/ColumnCleaner': async () =>
    (await import('../../models/transformers/column-cleaner.js')).ColumnCleaner,
  'mlts/ColumnPart': async () =>
    (await import('../../composition/columns/column-part.js')).ColumnPartStruct,
  'mlts/ColumnTransformer': async () =>
    (await import('../../composition/columns/column-transformer.js')).ColumnTransformer,
  'mlts/ComplementNBClassifier': async () =>
    (await import('../../models/bayes/count-models.js')).ComplementNBClassifier,
  'mlts/ConformalModel': async () =>
    (await import('../../composition/uncertainty/conformal-model.js')).ConformalModel,
  'mlts/confusionMatrix': async () => (await import('../../measures/bundled.js')).confusionMatrix,
  'mlts/ConfusionMatrix': async () =>
    (await import('../../measures/classification/confusion-table.js')).ConfusionMatrix,
  'mlts/ConstantClassifier': async () =>
    (await import('../../models/constant/constant-classifier.js')).ConstantClassifier,
  'mlts/ConstantRegressor': async () =>
    (await import('../../models/constant/constant-regressor.js')).ConstantRegressor,
  'mlts/continuousBoyceIndex': async () =>
    (await import('../../measures/bundled.js')).continuousBoyceIndex,
  'mlts/ContinuousEncoder': async () =>
    (await import('../../models/transformers/continuous-encoder.js')).ContinuousEncoder,
  'mlts/ContrastEncoder': async () =>
    (await import('../../models/transformers/contrast-encoder.js')).ContrastEncoder,
  'mlts/Convolutional': async () => (await import('../../models/nn/builders.js')).Convolutional,
  'mlts/CountTransformer': async () =>
    (await import('../../models/text/transformers.js')).CountTransformer,
  'mlts/CountVector': async () =>
    (await import('../../data/columns/simple-vectors.js')).CountVector,
  'mlts/coverageRate': async () => (await import('../../measures/bundled.js')).coverageRate,
  'mlts/CV': async () => (await import('../../resampling/simple-strategies.js')).CV,
  'mlts/CycleLearningRate': async () =>
    (await import('../../iteration/training-controls.js')).CycleLearningRate,
  'mlts/Data': async () => (await import('../../iteration/training-controls.js')).Data,
  'mlts/DateVector': async () => (await import('../../data/columns/simple-vectors.js')).DateVector,
  'mlts/DBSCAN': async () => (await import('../../models/clustering/dbscan.js')).DBSCAN,
  'mlts/DecisionScores': async () =>
    (await import('../../distributions/decision-scores.js')).DecisionScores,
  'mlts/DecisionTreeClassifier': async () =>
    (await import('../../models/trees/decision-tree.js')).DecisionTreeClassifier,
  'mlts/DecisionTreeRegressor': async () =>
    (await import('../../models/trees/decision-tree.js')).DecisionTreeRegressor,
  'mlts/DeterministicConstantClassifier': async () =>
    (await import('../../models/constant/constant-classifier.js')).DeterministicConstantClassifier,
  'mlts/DeterministicConstantRegressor': async () =>
    (await import('../../models/constant/constant-regressor.js')).DeterministicConstantRegressor,
  'mlts/ECODDetector': async () => (await import('../../models/outliers/ecod.js')).ECODDetector,
  'mlts/ElasticNetCVRegressor': async () =>
    (await import('../../models/linear/cross-validated.js')).ElasticNetCVRegressor,
  'mlts/ElasticNetRegressor': async () =>
    (await import('../../models/linear/elastic-net.js')).ElasticNetRegressor,
  'mlts/ENNUndersampler': async () =>
    (await import('../../models/imbalance/undersamplers.js')).ENNUndersampler,
  'mlts/EnsembleModel': async () =>
    (await import('../../composition/ensembles/ensemble-model.js')).EnsembleModel,
  'mlts/EntityEmbedder': async () =>
    (await import('../../models/nn/entity-embedder.js')).EntityEmbedder,
  'mlts/EpsilonSVR': async () => (await import('../../models/svm/single-machines.js')).EpsilonSVR,
  'mlts/ErrorControl': async () => (await import('../../iteration/callbacks.js')).ErrorControl,
  'mlts/Evaluation': async () => (await import('../../resampling/evaluation.js')).Evaluation,
  'mlts/Explicit': async () =>
    (await import('../../tuning/strategies/simple-strategies.js')).Explicit,
  'mlts/ExtraTreesClassifier': async () =>
    (await import('../../models/trees/forests.js')).ExtraTreesClassifier,
  'mlts/ExtraTreesRegressor': async () =>
    (await import('../../models/trees/forests.js')).ExtraTreesRegressor,
  'mlts/f1Score': async () => (await import('../../measures/bundled.js')).f1Score,
  'mlts/FactorAnalysis': async () =>
    (await import('../../models/reduction/factor-analysis.js')).FactorAnalysis,
  'mlts/falseDiscoveryRate': async () =>
    (await import('../../measures/bundled.js')).falseDiscoveryRate,
  'mlts/falseNegative': async () => (await import('../../measures/bundled.js')).falseNegative,
  'mlts/falseNegativeRate': async () =>
    (await import('../../measures/bundled.js')).falseNegativeRate,
  'mlts/falsePositive': async () => (await import('../../measures/bundled.js')).falsePositive,
  'mlts/falsePositiveRate': async () =>
    (await import('../../measures/bundled.js')).falsePositiveRate,
  'mlts/FeatureSelector': async () =>
    (await import('../../models/transformers/feature-selector.js')).FeatureSelector,
  'mlts/FillImputer': async () =>
    (await import('../../models/transformers/fill-imputer.js')).FillImputer,
  'mlts/FrequencyEncoder': async () =>
    (await import('../../models/transformers/level-encoders.js')).FrequencyEncoder,
  'mlts/fScore': async () => (await import('../../measures/bundled.js')).fScore,
  'mlts/GaussianMixtureClusterer': async () =>
    (await import('../../models/clustering/gaussian-mixture.js')).GaussianMixtureClusterer,
  'mlts/GaussianNBClassifier': async () =>
    (await import('../../models/bayes/gaussian.js')).GaussianNBClassifier,
  'mlts/GaussianProcessRegressor': async () =>
    (await import('../../models/gaussian-process/regressor.js')).GaussianProcessRegressor,
  'mlts/gini': async () => (await import('../../measures/bundled.js')).gini,
  'mlts/GL': async () => (await import('../../iteration/criteria.js')).GL,
  'mlts/GradientBoostingClassifier': async () =>
    (await import('../../models/boosting/classifier.js')).GradientBoostingClassifier,
  'mlts/GradientBoostingCountRegressor': async () =>
    (await import('../../models/boosting/regressors.js')).GradientBoostingCountRegressor,
  'mlts/GradientBoostingGaussianRegressor': async () =>
    (await import('../../models/boosting/regressors.js')).GradientBoostingGaussianRegressor,
  'mlts/GradientBoostingRegressor': async () =>
    (await import('../../models/boosting/regressors.js')).GradientBoostingRegressor,
  'mlts/Grid': async () => (await import('../../tuning/strategies/simple-strategies.js')).Grid,
  'mlts/GroupCV': async () => (await import('../../resampling/group-cv.js')).GroupCV,
  'mlts/GroupHoldout': async () => (await import('../../resampling/group-cv.js')).GroupHoldout,
  'mlts/HDBSCAN': async () => (await import('../../models/clustering/hdbscan.js')).HDBSCAN,
  'mlts/HierarchicalClustering': async () =>
    (await import('../../models/clustering/hierarchical.js')).HierarchicalClustering,
  'mlts/Holdout': async () => (await import('../../resampling/simple-strategies.js')).Holdout,
  'mlts/HuberRegressor': async () => (await import('../../models/linear/huber.js')).HuberRegressor,
  'mlts/ICA': async () => (await import('../../models/reduction/ica.js')).ICA,
  'mlts/IForestDetector': async () =>
    (await import('../../models/outliers/isolation-forest.js')).IForestDetector,
  'mlts/ImageClassifier': async () =>
    (await import('../../models/nn/classifiers.js')).ImageClassifier,
  'mlts/ImageVector': async () => (await import('../../data/columns/image-vector.js')).ImageVector,
  'mlts/Info': async () => (await import('../../iteration/callbacks.js')).Info,
  'mlts/InSample': async () => (await import('../../resampling/simple-strategies.js')).InSample,
  'mlts/InteractionTransformer': async () =>
    (await import('../../models/transformers/interaction-transformer.js')).InteractionTransformer,
  'mlts/IntervalVector': async () =>
    (await import('../../distributions/intervals.js')).IntervalVector,
  'mlts/intervalWidth': async () => (await import('../../measures/bundled.js')).intervalWidth,
  'mlts/InvalidValue': async () => (await import('../../iteration/criteria.js')).InvalidValue,
  'mlts/IteratedModel': async () =>
    (await import('../../iteration/iterated-model.js')).IteratedModel,
  'mlts/kappa': async () => (await import('../../measures/bundled.js')).kappa,
  'mlts/KernelPCA': async () => (await import('../../models/reduction/kernel-pca.js')).KernelPCA,
  'mlts/KMeans': async () => (await import('../../models/clustering/kmeans.js')).KMeans,
  'mlts/KMedoids': async () => (await import('../../models/clustering/kmedoids.js')).KMedoids,
  'mlts/KNNClassifier': async () => (await import('../../models/neighbours/knn.js')).KNNClassifier,
  'mlts/KNNDetector': async () =>
    (await import('../../models/outliers/neighbour-detectors.js')).KNNDetector,
  'mlts/KNNImputer': async () =>
    (await import('../../models/transformers/knn-imputer.js')).KNNImputer,
  'mlts/KNNRegressor': async () => (await import('../../models/neighbours/knn.js')).KNNRegressor,
  'mlts/l1': async () => (await import('../../measures/bundled.js')).l1,
  'mlts/l2': async () => (await import('../../measures/bundled.js')).l2,
  'mlts/LabelSetVector': async () =>
    (await import('../../distributions/label-sets.js')).LabelSetVector,
  'mlts/LassoCVRegressor': async () =>
    (await import('../../models/linear/cross-validated.js')).LassoCVRegressor,
  'mlts/LassoRegressor': async () =>
    (await import('../../models/linear/elastic-net.js')).LassoRegressor,
  'mlts/LatinHypercube': async () =>
    (await import('../../tuning/strategies/latin-hypercube.js')).LatinHypercube,
  'mlts/LDA': async () => (await import('../../models/bayes/lda.js')).LDA,
  'mlts/Linear': async () => (await import('../../models/nn/builders.js')).Linear,
  'mlts/LinearCountRegressor': async () =>
    (await import('../../models/linear/count.js')).LinearCountRegressor,
  'mlts/LinearRegressor': async () =>
    (await import('../../models/linear/least-squares.js')).LinearRegressor,
  'mlts/LinearSVC': async () => (await import('../../models/svm/linear-svc.js')).LinearSVC,
  'mlts/LOFDetector': async () =>
    (await import('../../models/outliers/neighbour-detectors.js')).LOFDetector,
  'mlts/logCosh': async () => (await import('../../measures/bundled.js')).logCosh,
  'mlts/LogisticClassifier': async () =>
    (await import('../../models/linear/logistic.js')).LogisticClassifier,
  'mlts/LogisticCVClassifier': async () =>
    (await import('../../models/linear/logistic-cv.js')).LogisticCVClassifier,
  'mlts/logLoss': async () => (await import('../../measures/bundled.js')).logLoss,
  'mlts/logScore': async () => (await import('../../measures/bundled.js')).logScore,
  'mlts/Louder': async () => (await import('../../iteration/wrappers.js')).Louder,
  'mlts/lpLoss': async () => (await import('../../measures/bundled.js')).lpLoss,
  'mlts/lpSumLoss': async () => (await import('../../measures/bundled.js')).lpSumLoss,
  'mlts/mae': async () => (await import('../../measures/bundled.js')).mae,
  'mlts/mape': async () => (await import('../../measures/bundled.js')).mape,
  'mlts/mcc': async () => (await import('../../measures/bundled.js')).mcc,
  'mlts/MiniBatchKMeans': async () =>
    (await import('../../models/clustering/kmeans.js')).MiniBatchKMeans,
  'mlts/MinMaxScaler': async () =>
    (await import('../../models/transformers/scalers.js')).MinMaxScaler,
  'mlts/misclassificationRate': async () =>
    (await import('../../measures/bundled.js')).misclassificationRate,
  'mlts/MissingnessEncoder': async () =>
    (await import('../../models/transformers/relabellers.js')).MissingnessEncoder,
  'mlts/MixedVector': async () =>
    (await import('../../data/columns/simple-vectors.js')).MixedVector,
  'mlts/MixtureVector': async () =>
    (await import('../../distributions/mixture-vector.js')).MixtureVector,
  'mlts/MLP': async () => (await import('../../models/nn/builders.js')).MLP,
  'mlts/MLPClassifier': async () => (await import('../../models/mlp/models.js')).MLPClassifier,
  'mlts/MLPRegressor': async () => (await import('../../models/mlp/models.js')).MLPRegressor,
  'mlts/multiclassF1Score': async () =>
    (await import('../../measures/bundled.js')).multiclassF1Score,
  'mlts/multiclassFalseDiscoveryRate': async () =>
    (await import('../../measures/bundled.js')).multiclassFalseDiscoveryRate,
  'mlts/multiclassFalseNegative': async () =>
    (await import('../../measures/bundled.js')).multiclassFalseNegative,
  'mlts/multiclassFalseNegativeRate': async () =>
    (await import('../../measures/bundled.js')).multiclassFalseNegativeRate,
  'mlts/multiclassFalsePositive': async () =>
    (await import('../../measures/bundled.js')).multiclassFalsePositive,
  'mlts/multiclassFalsePositiveRate': async () =>
    (await import('../../measures/bundled.js')).multiclassFalsePositiveRate,
  'mlts/multiclassFScore': async () => (await import('../../measures/bundled.js')).multiclassFScore,
  'mlts/multiclassNpv': async () => (await import('../../measures/bundled.js')).multiclassNpv,
  'mlts/multiclassPrecision': async () =>
    (await import('../../measures/bundled.js')).multiclassPrecision,
  'mlts/multiclassRecall': async () => (await import('../../measures/bundled.js')).multiclassRecall,
  'mlts/multiclassSpecificity': async () =>
    (await import('../../measures/bundled.js')).multiclassSpecificity,
  'mlts/multiclassTrueNegative': async () =>
    (await import('../../measures/bundled.js')).multiclassTrueNegative,
  'mlts/multiclassTruePositive': async () =>
    (await import('../../measures/bundled.js')).multiclassTruePositive,
  'mlts/MultinomialNBClassifier': async () =>
    (await import('../../models/bayes/count-models.js')).MultinomialNBClassifier,
  'mlts/multitargetAccuracy': async () =>
    (await import('../../measures/bundled.js')).multitargetAccuracy,
  'mlts/MultitargetKNNRegressor': async () =>
    (await import('../../models/neighbours/knn.js')).MultitargetKNNRegressor,
  'mlts/multitargetL1': async () => (await import('../../measures/bundled.js')).multitargetL1,
  'mlts/multitargetL2': async () => (await import('../../measures/bundled.js')).multitargetL2,
  'mlts/MultitargetLinearRegressor': async () =>
    (await import('../../models/linear/least-squares.js')).MultitargetLinearRegressor,
  'mlts/multitargetLogCosh': async () =>
    (await import('../../measures/bundled.js')).multitargetLogCosh,
  'mlts/multitargetLpLoss': async () =>
    (await import('../../measures/bundled.js')).multitargetLpLoss,
  'mlts/multitargetLpSumLoss': async () =>
    (await import('../../measures/bundled.js')).multitargetLpSumLoss,
  'mlts/multitargetMae': async () => (await import('../../measures/bundled.js')).multitargetMae,
  'mlts/multitargetMape': async () => (await import('../../measures/bundled.js')).multitargetMape,
  'mlts/multitargetMisclassificationRate': async () =>
    (await import('../../measures/bundled.js')).multitargetMisclassificationRate,
  'mlts/MultitargetNeuralNetworkRegressor': async () =>
    (await import('../../models/nn/regressors.js')).MultitargetNeuralNetworkRegressor,
  'mlts/multitargetPinballLoss': async () =>
    (await import('../../measures/bundled.js')).multitargetPinballLoss,
  'mlts/multitargetPoissonDeviance': async () =>
    (await import('../../measures/bundled.js')).multitargetPoissonDeviance,
  'mlts/MultitargetRidgeRegressor': async () =>
    (await import('../../models/linear/ridge.js')).MultitargetRidgeRegressor,
  'mlts/multitargetRms': async () => (await import('../../measures/bundled.js')).multitargetRms,
  'mlts/multitargetRmsl': async () => (await import('../../measures/bundled.js')).multitargetRmsl,
  'mlts/multitargetRmslp1': async () =>
    (await import('../../measures/bundled.js')).multitargetRmslp1,
  'mlts/multitargetRmsp': async () => (await import('../../measures/bundled.js')).multitargetRmsp,
  'mlts/NeuralNetworkBinaryClassifier': async () =>
    (await import('../../models/nn/classifiers.js')).NeuralNetworkBinaryClassifier,
  'mlts/NeuralNetworkClassifier': async () =>
    (await import('../../models/nn/classifiers.js')).NeuralNetworkClassifier,
  'mlts/NeuralNetworkRegressor': async () =>
    (await import('../../models/nn/regressors.js')).NeuralNetworkRegressor,
  'mlts/Never': async () => (await import('../../iteration/criteria.js')).Never,
  'mlts/NominalRange': async () => (await import('../../tuning/ranges/range.js')).NominalRange,
  'mlts/NormalVector': async () => (await import('../../distributions/normal.js')).NormalVector,
  'mlts/npv': async () => (await import('../../measures/bundled.js')).npv,
  'mlts/NumberLimit': async () => (await import('../../iteration/criteria.js')).NumberLimit,
  'mlts/NumberSinceBest': async () => (await import('../../iteration/criteria.js')).NumberSinceBest,
  'mlts/NumericRange': async () => (await import('../../tuning/ranges/range.js')).NumericRange,
  'mlts/OneClassSVM': async () => (await import('../../models/svm/single-machines.js')).OneClassSVM,
  'mlts/OneHotEncoder': async () =>
    (await import('../../models/transformers/one-hot-encoder.js')).OneHotEncoder,
  'mlts/OneVsRestClassifier': async () =>
    (await import('../../composition/ensembles/one-vs-rest.js')).OneVsRestClassifier,
  'mlts/OrdinalEncoder': async () =>
    (await import('../../models/transformers/level-encoders.js')).OrdinalEncoder,
  'mlts/Patience': async () => (await import('../../iteration/criteria.js')).Patience,
  'mlts/PCA': async () => (await import('../../models/reduction/pca.js')).PCA,
  'mlts/pinballLoss': async () => (await import('../../measures/bundled.js')).pinballLoss,
  'mlts/Pipeline': async () =>
    (await import('../../composition/pipelines/pipeline-model.js')).PipelineModel,
  'mlts/Placeholder': async () => (await import('../../core/placeholder.js')).Placeholder,
  'mlts/poissonDeviance': async () => (await import('../../measures/bundled.js')).poissonDeviance,
  'mlts/PoissonVector': async () => (await import('../../distributions/poisson.js')).PoissonVector,
  'mlts/PQ': async () => (await import('../../iteration/criteria.js')).PQ,
  'mlts/precision': async () => (await import('../../measures/bundled.js')).precision,
  'mlts/precisionAtFixedRecall': async () =>
    (await import('../../measures/bundled.js')).precisionAtFixedRecall,
  'mlts/ProbabilisticSVC': async () =>
    (await import('../../models/svm/classifiers.js')).ProbabilisticSVC,
  'mlts/QDA': async () => (await import('../../models/bayes/qda.js')).QDA,
  'mlts/QuantileRegressor': async () =>
    (await import('../../models/linear/quantile.js')).QuantileRegressor,
  'mlts/RandomForestClassifier': async () =>
    (await import('../../models/trees/forests.js')).RandomForestClassifier,
  'mlts/RandomForestRegressor': async () =>
    (await import('../../models/trees/forests.js')).RandomForestRegressor,
  'mlts/RandomOversampler': async () =>
    (await import('../../models/imbalance/random-oversamplers.js')).RandomOversampler,
  'mlts/RandomSearch': async () =>
    (await import('../../tuning/strategies/simple-strategies.js')).RandomSearch,
  'mlts/RandomUndersampler': async () =>
    (await import('../../models/imbalance/undersamplers.js')).RandomUndersampler,
  'mlts/RandomWalkOversampler': async () =>
    (await import('../../models/imbalance/random-oversamplers.js')).RandomWalkOversampler,
  'mlts/RANSACRegressor': async () =>
    (await import('../../models/linear/ransac.js')).RANSACRegressor,
  'mlts/recall': async () => (await import('../../measures/bundled.js')).recall,
  'mlts/RecursiveFeatureElimination': async () =>
    (await import('../../composition/columns/recursive-feature-elimination.js'))
      .RecursiveFeatureElimination,
  'mlts/RidgeClassifier': async () =>
    (await import('../../models/linear/ridge.js')).RidgeClassifier,
  'mlts/RidgeCVRegressor': async () =>
    (await import('../../models/linear/cross-validated.js')).RidgeCVRegressor,
  'mlts/RidgeRegressor': async () => (await import('../../models/linear/ridge.js')).RidgeRegressor,
  'mlts/rms': async () => (await import('../../measures/bundled.js')).rms,
  'mlts/rmsl': async () => (await import('../../measures/bundled.js')).rmsl,
  'mlts/rmslp1': async () => (await import('../../measures/bundled.js')).rmslp1,
  'mlts/rmsp': async () => (await import('../../measures/bundled.js')).rmsp,
  'mlts/RMSProp': async () => (await import('../../models/nn/optimisers.js')).RMSProp,
  'mlts/RobustScaler': async () =>
    (await import('../../models/transformers/scalers.js')).RobustScaler,
  'mlts/ROSE': async () => (await import('../../models/imbalance/random-oversamplers.js')).ROSE,
  'mlts/rsq': async () => (await import('../../measures/bundled.js')).rsq,
  'mlts/Save': async () => (await import('../../persistence/save-control.js')).Save,
  'mlts/Scitype': async () => (await import('../../models/shared/trees/features.js')).TREE_INPUT,
  'mlts/setSize': async () => (await import('../../measures/bundled.js')).setSize,
  'mlts/SGD': async () => (await import('../../models/nn/optimisers.js')).SGD,
  'mlts/SGDClassifier': async () => (await import('../../models/linear/sgd.js')).SGDClassifier,
  'mlts/SGDRegressor': async () => (await import('../../models/linear/sgd.js')).SGDRegressor,
  'mlts/Short': async () => (await import('../../models/nn/builders.js')).Short,
  'mlts/silhouette': async () => (await import('../../measures/bundled.js')).silhouette,
  'mlts/Skip': async () => (await import('../../iteration/wrappers.js')).Skip,
  'mlts/SMOTE': async () => (await import('../../models/imbalance/smote.js')).SMOTE,
  'mlts/SMOTENC': async () => (await import('../../models/imbalance/smote.js')).SMOTENC,
  'mlts/SparseTable': async () => (await import('../../data/tables/sparse-table.js')).SparseTable,
  'mlts/specificity': async () => (await import('../../measures/bundled.js')).specificity,
  'mlts/SpectralClustering': async () =>
    (await import('../../models/clustering/spectral.js')).SpectralClustering,
  'mlts/sphericalScore': async () => (await import('../../measures/bundled.js')).sphericalScore,
  'mlts/Stack': async () => (await import('../../composition/ensembles/stack.js')).Stack,
  'mlts/Standardizer': async () =>
    (await import('../../models/transformers/scalers.js')).Standardizer,
  'mlts/Step': async () => (await import('../../iteration/training-controls.js')).Step,
  'mlts/StratifiedCV': async () => (await import('../../resampling/stratified-cv.js')).StratifiedCV,
  'mlts/StratifiedGroupCV': async () =>
    (await import('../../resampling/group-cv.js')).StratifiedGroupCV,
  'mlts/SuccessiveHalving': async () =>
    (await import('../../tuning/strategies/successive-halving.js')).SuccessiveHalving,
  'mlts/SVC': async () => (await import('../../models/svm/classifiers.js')).SVC,
  'mlts/Table': async () => (await import('../../data/tables/table.js')).Table,
  'mlts/TargetEncoder': async () =>
    (await import('../../models/transformers/target-encoder.js')).TargetEncoder,
  'mlts/task/attemptFold': async () => (await import('../../tuning/search/trials.js')).attemptFold,
  'mlts/task/drawFromChunk': async () => (await import('../../batches/borrow.js')).drawFromChunk,
  'mlts/task/fitFold': async () => (await import('../../resampling/fit-folds.js')).fitFold,
  'mlts/task/growForestTree': async () =>
    (await import('../../models/trees/grow-task.js')).growForestTree,
  'mlts/task/growProvidedTree': async () =>
    (await import('../../models/providers/ml-random-forest.js')).growProvidedTree,
  'mlts/task/helpWithAlgebra': async () =>
    (await import('../../models/shared/schedule.js')).helpWithAlgebra,
  'mlts/task/helpWithHistograms': async () =>
    (await import('../../models/boosting/histogram-helpers.js')).helpWithHistograms,
  'mlts/task/predictAtPoint': async () =>
    (await import('../../inspection/partial-dependence.js')).predictAtPoint,
  'mlts/task/predictOnChunk': async () =>
    (await import('../../batches/predictions.js')).predictOnChunk,
  'mlts/task/scoreShuffled': async () =>
    (await import('../../inspection/permutation-importance.js')).scoreShuffled,
  'mlts/task/traceCurve': async () =>
    (await import('../../tuning/comparison/learning-curve.js')).traceCurve,
  'mlts/task/trainOnChunk': async () => (await import('../../batches/bag-chunks.js')).trainOnChunk,
  'mlts/task/trainOne': async () => (await import('../../machines/train-many.js')).trainOne,
  'mlts/TextVector': async () => (await import('../../data/columns/simple-vectors.js')).TextVector,
  'mlts/TfidfTransformer': async () =>
    (await import('../../models/text/transformers.js')).TfidfTransformer,
  'mlts/TheilSenRegressor': async () =>
    (await import('../../models/linear/theil-sen.js')).TheilSenRegressor,
  'mlts/Threshold': async () => (await import('../../iteration/criteria.js')).Threshold,
  'mlts/TimeLimit': async () => (await import('../../iteration/criteria.js')).TimeLimit,
  'mlts/TimeSeriesCV': async () =>
    (await import('../../resampling/simple-strategies.js')).TimeSeriesCV,
  'mlts/TomekUndersampler': async () =>
    (await import('../../models/imbalance/undersamplers.js')).TomekUndersampler,
  'mlts/TPE': async () => (await import('../../tuning/strategies/tpe.js')).TPE,
  'mlts/TransformedTargetModel': async () =>
    (await import('../../composition/targets/transformed-target-model.js')).TransformedTargetModel,
  'mlts/trueNegative': async () => (await import('../../measures/bundled.js')).trueNegative,
  'mlts/truePositive': async () => (await import('../../measures/bundled.js')).truePositive,
  'mlts/TSVDTransformer': async () =>
    (await import('../../models/reduction/pca.js')).TSVDTransformer,
  'mlts/TunedModel': async () => (await import('../../tuning/tuned-model.js')).TunedModel,
  'mlts/TuningHistory': async () => (await import('../../tuning/search/history.js')).TuningHistory,
  'mlts/UnivariateBoxCoxTransformer': async () =>
    (await import('../../models/transformers/box-cox.js')).UnivariateBoxCoxTransformer,
  'mlts/UnivariateDiscretizer': async () =>
    (await import('../../models/transformers/discretizer.js')).UnivariateDiscretizer,
  'mlts/UnivariateFeatureSelector': async () =>
    (await import('../../models/transformers/univariate-feature-selector.js'))
      .UnivariateFeatureSelector,
  'mlts/UnivariateFillImputer': async () =>
    (await import('../../models/transformers/fill-imputer.js')).UnivariateFillImputer,
  'mlts/UnivariateFiniteVector': async () =>
    (await import('../../distributions/univariate-finite.js')).UnivariateFiniteVector,
  'mlts/UnivariateTimeTypeToContinuous': async () =>
    (await import('../../models/transformers/time-to-continuous.js'))
      .UnivariateTimeTypeToContinuous,
  'mlts/VotingModel': async () =>
    (await import('../../composition/ensembles/voting-model.js')).VotingModel,
  'mlts/Warmup': async () => (await import('../../iteration/criteria.js')).Warmup,
  'mlts/Warn': async () => (await import('../../iteration/callbacks.js')).Warn,
  'mlts/willmottD': async () => (await import('../../measures/bundled.js')).willmottD,
  'mlts/WithEvaluationDo': async () =>
    (await import('../../iteration/callbacks.js')).WithEvaluationDo,
  'mlts/WithFittedParamsDo': async () =>
    (await import('../../iteration/callbacks.js')).WithFittedParamsDo,
  'mlts/WithIterationsDo': async () =>
    (await import('../../iteration/callbacks.js')).WithIterationsDo,
  'mlts/WithLossDo': async () => (await import('../../iteration/callbacks.js')).WithLossDo,
  'mlts/WithMachineDo': async () => (await import('../../iteration/callbacks.js')).WithMachineDo,
  'mlts/WithModelDo': async () => (await import('../../iteration/callbacks.js')).WithModelDo,
  'mlts/WithNumberDo': async () => (await import('../../iteration/callbacks.js')).WithNumberDo,
  'mlts/WithReportDo': async () => (await import('../../iteration/callbacks.js')).WithReportDo,
  'mlts/WithStateDo': async () => (await import('../../iteration/wrappers.js')).WithStateDo,
  'mlts/WithTrainingLossesDo': async () =>
    (await import('../../iteration/callbacks.js')).WithTrainingLossesDo,
};
