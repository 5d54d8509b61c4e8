// Generated from the declarations by `npm run generate`. Do not edit.

/** How to load each bundled type, by the id of its codec. */
export const loaders: Readonly<Record<string, () => Promise<unknown>>> = {
  'ml-cart/DecisionTreeClassifier': async () =>
    (await import('../src/models/providers/ml-cart.js')).DecisionTreeClassifier,
  'ml-cart/DecisionTreeRegressor': async () =>
    (await import('../src/models/providers/ml-cart.js')).DecisionTreeRegressor,
  'ml-random-forest/RandomForestClassifier': async () =>
    (await import('../src/models/providers/ml-random-forest.js')).RandomForestClassifier,
  'ml-random-forest/RandomForestRegressor': async () =>
    (await import('../src/models/providers/ml-random-forest.js')).RandomForestRegressor,
  'mlts/accuracy': async () => (await import('../src/measures/bundled.js')).accuracy,
  'mlts/AdaBoostClassifier': async () =>
    (await import('../src/models/adaboost/classifier.js')).AdaBoostClassifier,
  'mlts/AdaBoostRegressor': async () =>
    (await import('../src/models/adaboost/regressor.js')).AdaBoostRegressor,
  'mlts/Adam': async () => (await import('../src/models/nn/optimisers.js')).Adam,
  'mlts/adjustedRand': async () => (await import('../src/measures/bundled.js')).adjustedRand,
  'mlts/AffinityPropagation': async () =>
    (await import('../src/models/clustering/affinity-propagation.js')).AffinityPropagation,
  'mlts/ARDRegressor': async () => (await import('../src/models/linear/bayesian.js')).ARDRegressor,
  'mlts/auc': async () => (await import('../src/measures/bundled.js')).auc,
  'mlts/averagePrecision': async () =>
    (await import('../src/measures/bundled.js')).averagePrecision,
  'mlts/balancedAccuracy': async () =>
    (await import('../src/measures/bundled.js')).balancedAccuracy,
  'mlts/BalancedBaggingClassifier': async () =>
    (await import('../src/composition/balanced-bagging.js')).BalancedBaggingClassifier,
  'mlts/BalancedModel': async () =>
    (await import('../src/composition/balanced-model.js')).BalancedModel,
  'mlts/BatchBaggingModel': async () =>
    (await import('../src/batches/batch-bagging.js')).BatchBaggingModel,
  'mlts/BayesianRidgeRegressor': async () =>
    (await import('../src/models/linear/bayesian.js')).BayesianRidgeRegressor,
  'mlts/BernoulliNBClassifier': async () =>
    (await import('../src/models/bayes/count-models.js')).BernoulliNBClassifier,
  'mlts/BinaryThresholdPredictor': async () =>
    (await import('../src/composition/binary-threshold.js')).BinaryThresholdPredictor,
  'mlts/BM25Transformer': async () =>
    (await import('../src/models/text/transformers.js')).BM25Transformer,
  'mlts/BorderlineSMOTE': async () =>
    (await import('../src/models/imbalance/smote.js')).BorderlineSMOTE,
  'mlts/brierLoss': async () => (await import('../src/measures/bundled.js')).brierLoss,
  'mlts/brierScore': async () => (await import('../src/measures/bundled.js')).brierScore,
  'mlts/CalibratedModel': async () =>
    (await import('../src/composition/calibrated-model.js')).CalibratedModel,
  'mlts/Callback': async () => (await import('../src/iteration/callbacks.js')).Callback,
  'mlts/CardinalityReducer': async () =>
    (await import('../src/models/transformers/relabellers.js')).CardinalityReducer,
  'mlts/Categorical': async () => (await import('../src/data/categorical.js')).Categorical,
  'mlts/ColumnCleaner': async () =>
    (await import('../src/models/transformers/column-cleaner.js')).ColumnCleaner,
  'mlts/ColumnPart': async () =>
    (await import('../src/composition/column-part.js')).ColumnPartStruct,
  'mlts/ColumnTransformer': async () =>
    (await import('../src/composition/column-transformer.js')).ColumnTransformer,
  'mlts/ComplementNBClassifier': async () =>
    (await import('../src/models/bayes/count-models.js')).ComplementNBClassifier,
  'mlts/ConformalModel': async () =>
    (await import('../src/composition/conformal-model.js')).ConformalModel,
  'mlts/confusionMatrix': async () => (await import('../src/measures/bundled.js')).confusionMatrix,
  'mlts/ConfusionMatrix': async () =>
    (await import('../src/measures/confusion-table.js')).ConfusionMatrix,
  'mlts/ConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).ConstantClassifier,
  'mlts/ConstantRegressor': async () =>
    (await import('../src/models/constant/constant-regressor.js')).ConstantRegressor,
  'mlts/continuousBoyceIndex': async () =>
    (await import('../src/measures/bundled.js')).continuousBoyceIndex,
  'mlts/ContinuousEncoder': async () =>
    (await import('../src/models/transformers/continuous-encoder.js')).ContinuousEncoder,
  'mlts/ContrastEncoder': async () =>
    (await import('../src/models/transformers/contrast-encoder.js')).ContrastEncoder,
  'mlts/Convolutional': async () => (await import('../src/models/nn/builders.js')).Convolutional,
  'mlts/CountTransformer': async () =>
    (await import('../src/models/text/transformers.js')).CountTransformer,
  'mlts/CountVector': async () => (await import('../src/data/simple-vectors.js')).CountVector,
  'mlts/coverageRate': async () => (await import('../src/measures/bundled.js')).coverageRate,
  'mlts/CV': async () => (await import('../src/resampling/simple-strategies.js')).CV,
  'mlts/CycleLearningRate': async () =>
    (await import('../src/iteration/training-controls.js')).CycleLearningRate,
  'mlts/Data': async () => (await import('../src/iteration/training-controls.js')).Data,
  'mlts/DateVector': async () => (await import('../src/data/simple-vectors.js')).DateVector,
  'mlts/DBSCAN': async () => (await import('../src/models/clustering/dbscan.js')).DBSCAN,
  'mlts/DecisionTreeClassifier': async () =>
    (await import('../src/models/trees/decision-tree.js')).DecisionTreeClassifier,
  'mlts/DecisionTreeRegressor': async () =>
    (await import('../src/models/trees/decision-tree.js')).DecisionTreeRegressor,
  'mlts/DeterministicConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).DeterministicConstantClassifier,
  'mlts/DeterministicConstantRegressor': async () =>
    (await import('../src/models/constant/constant-regressor.js')).DeterministicConstantRegressor,
  'mlts/ECODDetector': async () => (await import('../src/models/outliers/ecod.js')).ECODDetector,
  'mlts/ElasticNetCVRegressor': async () =>
    (await import('../src/models/linear/cross-validated.js')).ElasticNetCVRegressor,
  'mlts/ElasticNetRegressor': async () =>
    (await import('../src/models/linear/elastic-net.js')).ElasticNetRegressor,
  'mlts/ENNUndersampler': async () =>
    (await import('../src/models/imbalance/undersamplers.js')).ENNUndersampler,
  'mlts/EnsembleModel': async () =>
    (await import('../src/composition/ensemble-model.js')).EnsembleModel,
  'mlts/EntityEmbedder': async () =>
    (await import('../src/models/nn/entity-embedder.js')).EntityEmbedder,
  'mlts/EpsilonSVR': async () => (await import('../src/models/svm/single-machines.js')).EpsilonSVR,
  'mlts/ErrorControl': async () => (await import('../src/iteration/callbacks.js')).ErrorControl,
  'mlts/Evaluation': async () => (await import('../src/resampling/evaluation.js')).Evaluation,
  'mlts/Explicit': async () => (await import('../src/tuning/simple-strategies.js')).Explicit,
  'mlts/ExtraTreesClassifier': async () =>
    (await import('../src/models/trees/forests.js')).ExtraTreesClassifier,
  'mlts/ExtraTreesRegressor': async () =>
    (await import('../src/models/trees/forests.js')).ExtraTreesRegressor,
  'mlts/f1Score': async () => (await import('../src/measures/binary.js')).f1Score,
  'mlts/FactorAnalysis': async () =>
    (await import('../src/models/reduction/factor-analysis.js')).FactorAnalysis,
  'mlts/falseDiscoveryRate': async () =>
    (await import('../src/measures/binary.js')).falseDiscoveryRate,
  'mlts/falseNegative': async () => (await import('../src/measures/binary.js')).falseNegative,
  'mlts/falseNegativeRate': async () =>
    (await import('../src/measures/binary.js')).falseNegativeRate,
  'mlts/falsePositive': async () => (await import('../src/measures/binary.js')).falsePositive,
  'mlts/falsePositiveRate': async () =>
    (await import('../src/measures/binary.js')).falsePositiveRate,
  'mlts/FeatureSelector': async () =>
    (await import('../src/models/transformers/feature-selector.js')).FeatureSelector,
  'mlts/FillImputer': async () =>
    (await import('../src/models/transformers/fill-imputer.js')).FillImputer,
  'mlts/FrequencyEncoder': async () =>
    (await import('../src/models/transformers/level-encoders.js')).FrequencyEncoder,
  'mlts/fScore': async () => (await import('../src/measures/binary.js')).fScore,
  'mlts/GaussianMixtureClusterer': async () =>
    (await import('../src/models/clustering/gaussian-mixture.js')).GaussianMixtureClusterer,
  'mlts/GaussianNBClassifier': async () =>
    (await import('../src/models/bayes/gaussian.js')).GaussianNBClassifier,
  'mlts/GaussianProcessRegressor': async () =>
    (await import('../src/models/gaussian-process/regressor.js')).GaussianProcessRegressor,
  'mlts/gini': async () => (await import('../src/measures/bundled.js')).gini,
  'mlts/GL': async () => (await import('../src/iteration/criteria.js')).GL,
  'mlts/GradientBoostingClassifier': async () =>
    (await import('../src/models/boosting/classifier.js')).GradientBoostingClassifier,
  'mlts/GradientBoostingCountRegressor': async () =>
    (await import('../src/models/boosting/regressors.js')).GradientBoostingCountRegressor,
  'mlts/GradientBoostingGaussianRegressor': async () =>
    (await import('../src/models/boosting/regressors.js')).GradientBoostingGaussianRegressor,
  'mlts/GradientBoostingRegressor': async () =>
    (await import('../src/models/boosting/regressors.js')).GradientBoostingRegressor,
  'mlts/Grid': async () => (await import('../src/tuning/simple-strategies.js')).Grid,
  'mlts/GroupCV': async () => (await import('../src/resampling/group-cv.js')).GroupCV,
  'mlts/HDBSCAN': async () => (await import('../src/models/clustering/hdbscan.js')).HDBSCAN,
  'mlts/HierarchicalClustering': async () =>
    (await import('../src/models/clustering/hierarchical.js')).HierarchicalClustering,
  'mlts/Holdout': async () => (await import('../src/resampling/simple-strategies.js')).Holdout,
  'mlts/HuberRegressor': async () => (await import('../src/models/linear/huber.js')).HuberRegressor,
  'mlts/ICA': async () => (await import('../src/models/reduction/ica.js')).ICA,
  'mlts/IForestDetector': async () =>
    (await import('../src/models/outliers/isolation-forest.js')).IForestDetector,
  'mlts/ImageClassifier': async () =>
    (await import('../src/models/nn/classifiers.js')).ImageClassifier,
  'mlts/ImageVector': async () => (await import('../src/data/image-vector.js')).ImageVector,
  'mlts/Info': async () => (await import('../src/iteration/callbacks.js')).Info,
  'mlts/InSample': async () => (await import('../src/resampling/simple-strategies.js')).InSample,
  'mlts/InteractionTransformer': async () =>
    (await import('../src/models/transformers/interaction-transformer.js')).InteractionTransformer,
  'mlts/IntervalVector': async () =>
    (await import('../src/distributions/intervals.js')).IntervalVector,
  'mlts/intervalWidth': async () => (await import('../src/measures/bundled.js')).intervalWidth,
  'mlts/InvalidValue': async () => (await import('../src/iteration/criteria.js')).InvalidValue,
  'mlts/IteratedModel': async () =>
    (await import('../src/iteration/iterated-model.js')).IteratedModel,
  'mlts/kappa': async () => (await import('../src/measures/bundled.js')).kappa,
  'mlts/KernelPCA': async () => (await import('../src/models/reduction/kernel-pca.js')).KernelPCA,
  'mlts/KMeans': async () => (await import('../src/models/clustering/kmeans.js')).KMeans,
  'mlts/KMedoids': async () => (await import('../src/models/clustering/kmedoids.js')).KMedoids,
  'mlts/KNNClassifier': async () => (await import('../src/models/neighbours/knn.js')).KNNClassifier,
  'mlts/KNNDetector': async () =>
    (await import('../src/models/outliers/neighbour-detectors.js')).KNNDetector,
  'mlts/KNNImputer': async () =>
    (await import('../src/models/transformers/knn-imputer.js')).KNNImputer,
  'mlts/KNNRegressor': async () => (await import('../src/models/neighbours/knn.js')).KNNRegressor,
  'mlts/l1': async () => (await import('../src/measures/bundled.js')).l1,
  'mlts/l2': async () => (await import('../src/measures/bundled.js')).l2,
  'mlts/LabelSetVector': async () =>
    (await import('../src/distributions/label-sets.js')).LabelSetVector,
  'mlts/LassoCVRegressor': async () =>
    (await import('../src/models/linear/cross-validated.js')).LassoCVRegressor,
  'mlts/LassoRegressor': async () =>
    (await import('../src/models/linear/elastic-net.js')).LassoRegressor,
  'mlts/LatinHypercube': async () =>
    (await import('../src/tuning/latin-hypercube.js')).LatinHypercube,
  'mlts/LDA': async () => (await import('../src/models/bayes/lda.js')).LDA,
  'mlts/Linear': async () => (await import('../src/models/nn/builders.js')).Linear,
  'mlts/LinearCountRegressor': async () =>
    (await import('../src/models/linear/count.js')).LinearCountRegressor,
  'mlts/LinearRegressor': async () =>
    (await import('../src/models/linear/least-squares.js')).LinearRegressor,
  'mlts/LinearSVC': async () => (await import('../src/models/svm/linear-svc.js')).LinearSVC,
  'mlts/LOFDetector': async () =>
    (await import('../src/models/outliers/neighbour-detectors.js')).LOFDetector,
  'mlts/logCosh': async () => (await import('../src/measures/bundled.js')).logCosh,
  'mlts/LogisticClassifier': async () =>
    (await import('../src/models/linear/logistic.js')).LogisticClassifier,
  'mlts/LogisticCVClassifier': async () =>
    (await import('../src/models/linear/cross-validated.js')).LogisticCVClassifier,
  'mlts/logLoss': async () => (await import('../src/measures/bundled.js')).logLoss,
  'mlts/logScore': async () => (await import('../src/measures/bundled.js')).logScore,
  'mlts/Louder': async () => (await import('../src/iteration/wrappers.js')).Louder,
  'mlts/lpLoss': async () => (await import('../src/measures/bundled.js')).lpLoss,
  'mlts/lpSumLoss': async () => (await import('../src/measures/bundled.js')).lpSumLoss,
  'mlts/mae': async () => (await import('../src/measures/bundled.js')).mae,
  'mlts/mape': async () => (await import('../src/measures/bundled.js')).mape,
  'mlts/mcc': async () => (await import('../src/measures/bundled.js')).mcc,
  'mlts/MiniBatchKMeans': async () =>
    (await import('../src/models/clustering/kmeans.js')).MiniBatchKMeans,
  'mlts/MinMaxScaler': async () =>
    (await import('../src/models/transformers/scalers.js')).MinMaxScaler,
  'mlts/misclassificationRate': async () =>
    (await import('../src/measures/bundled.js')).misclassificationRate,
  'mlts/MissingnessEncoder': async () =>
    (await import('../src/models/transformers/relabellers.js')).MissingnessEncoder,
  'mlts/MixedVector': async () => (await import('../src/data/simple-vectors.js')).MixedVector,
  'mlts/MixtureVector': async () =>
    (await import('../src/distributions/mixture-vector.js')).MixtureVector,
  'mlts/MLP': async () => (await import('../src/models/nn/builders.js')).MLP,
  'mlts/MLPClassifier': async () => (await import('../src/models/mlp/models.js')).MLPClassifier,
  'mlts/MLPRegressor': async () => (await import('../src/models/mlp/models.js')).MLPRegressor,
  'mlts/multiclassF1Score': async () =>
    (await import('../src/measures/bundled.js')).multiclassF1Score,
  'mlts/multiclassFalseDiscoveryRate': async () =>
    (await import('../src/measures/bundled.js')).multiclassFalseDiscoveryRate,
  'mlts/multiclassFalseNegative': async () =>
    (await import('../src/measures/bundled.js')).multiclassFalseNegative,
  'mlts/multiclassFalseNegativeRate': async () =>
    (await import('../src/measures/bundled.js')).multiclassFalseNegativeRate,
  'mlts/multiclassFalsePositive': async () =>
    (await import('../src/measures/bundled.js')).multiclassFalsePositive,
  'mlts/multiclassFalsePositiveRate': async () =>
    (await import('../src/measures/bundled.js')).multiclassFalsePositiveRate,
  'mlts/multiclassFScore': async () =>
    (await import('../src/measures/bundled.js')).multiclassFScore,
  'mlts/multiclassNpv': async () => (await import('../src/measures/bundled.js')).multiclassNpv,
  'mlts/multiclassPrecision': async () =>
    (await import('../src/measures/bundled.js')).multiclassPrecision,
  'mlts/multiclassRecall': async () =>
    (await import('../src/measures/bundled.js')).multiclassRecall,
  'mlts/multiclassSpecificity': async () =>
    (await import('../src/measures/bundled.js')).multiclassSpecificity,
  'mlts/multiclassTrueNegative': async () =>
    (await import('../src/measures/bundled.js')).multiclassTrueNegative,
  'mlts/multiclassTruePositive': async () =>
    (await import('../src/measures/bundled.js')).multiclassTruePositive,
  'mlts/MultinomialNBClassifier': async () =>
    (await import('../src/models/bayes/count-models.js')).MultinomialNBClassifier,
  'mlts/multitargetAccuracy': async () =>
    (await import('../src/measures/bundled.js')).multitargetAccuracy,
  'mlts/MultitargetKNNRegressor': async () =>
    (await import('../src/models/neighbours/knn.js')).MultitargetKNNRegressor,
  'mlts/multitargetL1': async () => (await import('../src/measures/bundled.js')).multitargetL1,
  'mlts/multitargetL2': async () => (await import('../src/measures/bundled.js')).multitargetL2,
  'mlts/MultitargetLinearRegressor': async () =>
    (await import('../src/models/linear/least-squares.js')).MultitargetLinearRegressor,
  'mlts/multitargetLogCosh': async () =>
    (await import('../src/measures/bundled.js')).multitargetLogCosh,
  'mlts/multitargetLpLoss': async () =>
    (await import('../src/measures/bundled.js')).multitargetLpLoss,
  'mlts/multitargetLpSumLoss': async () =>
    (await import('../src/measures/bundled.js')).multitargetLpSumLoss,
  'mlts/multitargetMae': async () => (await import('../src/measures/bundled.js')).multitargetMae,
  'mlts/multitargetMape': async () => (await import('../src/measures/bundled.js')).multitargetMape,
  'mlts/multitargetMisclassificationRate': async () =>
    (await import('../src/measures/bundled.js')).multitargetMisclassificationRate,
  'mlts/MultitargetNeuralNetworkRegressor': async () =>
    (await import('../src/models/nn/regressors.js')).MultitargetNeuralNetworkRegressor,
  'mlts/MultitargetRidgeRegressor': async () =>
    (await import('../src/models/linear/least-squares.js')).MultitargetRidgeRegressor,
  'mlts/multitargetRms': async () => (await import('../src/measures/bundled.js')).multitargetRms,
  'mlts/multitargetRmsl': async () => (await import('../src/measures/bundled.js')).multitargetRmsl,
  'mlts/multitargetRmslp1': async () =>
    (await import('../src/measures/bundled.js')).multitargetRmslp1,
  'mlts/multitargetRmsp': async () => (await import('../src/measures/bundled.js')).multitargetRmsp,
  'mlts/NeuralNetworkBinaryClassifier': async () =>
    (await import('../src/models/nn/classifiers.js')).NeuralNetworkBinaryClassifier,
  'mlts/NeuralNetworkClassifier': async () =>
    (await import('../src/models/nn/classifiers.js')).NeuralNetworkClassifier,
  'mlts/NeuralNetworkRegressor': async () =>
    (await import('../src/models/nn/regressors.js')).NeuralNetworkRegressor,
  'mlts/Never': async () => (await import('../src/iteration/criteria.js')).Never,
  'mlts/NominalRange': async () => (await import('../src/tuning/range.js')).NominalRange,
  'mlts/NormalVector': async () => (await import('../src/distributions/normal.js')).NormalVector,
  'mlts/npv': async () => (await import('../src/measures/binary.js')).npv,
  'mlts/NumberLimit': async () => (await import('../src/iteration/criteria.js')).NumberLimit,
  'mlts/NumberSinceBest': async () =>
    (await import('../src/iteration/criteria.js')).NumberSinceBest,
  'mlts/NumericRange': async () => (await import('../src/tuning/range.js')).NumericRange,
  'mlts/OneClassSVM': async () =>
    (await import('../src/models/svm/single-machines.js')).OneClassSVM,
  'mlts/OneHotEncoder': async () =>
    (await import('../src/models/transformers/one-hot-encoder.js')).OneHotEncoder,
  'mlts/OneVsRestClassifier': async () =>
    (await import('../src/composition/one-vs-rest.js')).OneVsRestClassifier,
  'mlts/OrdinalEncoder': async () =>
    (await import('../src/models/transformers/level-encoders.js')).OrdinalEncoder,
  'mlts/Patience': async () => (await import('../src/iteration/criteria.js')).Patience,
  'mlts/PCA': async () => (await import('../src/models/reduction/pca.js')).PCA,
  'mlts/Pipeline': async () => (await import('../src/composition/pipeline-model.js')).PipelineModel,
  'mlts/Placeholder': async () => (await import('../src/core/placeholder.js')).Placeholder,
  'mlts/PoissonVector': async () => (await import('../src/distributions/poisson.js')).PoissonVector,
  'mlts/PQ': async () => (await import('../src/iteration/criteria.js')).PQ,
  'mlts/precision': async () => (await import('../src/measures/binary.js')).precision,
  'mlts/precisionAtFixedRecall': async () =>
    (await import('../src/measures/bundled.js')).precisionAtFixedRecall,
  'mlts/ProbabilisticSVC': async () =>
    (await import('../src/models/svm/classifiers.js')).ProbabilisticSVC,
  'mlts/QDA': async () => (await import('../src/models/bayes/qda.js')).QDA,
  'mlts/QuantileRegressor': async () =>
    (await import('../src/models/linear/quantile.js')).QuantileRegressor,
  'mlts/RandomForestClassifier': async () =>
    (await import('../src/models/trees/forests.js')).RandomForestClassifier,
  'mlts/RandomForestRegressor': async () =>
    (await import('../src/models/trees/forests.js')).RandomForestRegressor,
  'mlts/RandomOversampler': async () =>
    (await import('../src/models/imbalance/random-oversamplers.js')).RandomOversampler,
  'mlts/RandomSearch': async () =>
    (await import('../src/tuning/simple-strategies.js')).RandomSearch,
  'mlts/RandomUndersampler': async () =>
    (await import('../src/models/imbalance/undersamplers.js')).RandomUndersampler,
  'mlts/RandomWalkOversampler': async () =>
    (await import('../src/models/imbalance/random-oversamplers.js')).RandomWalkOversampler,
  'mlts/RANSACRegressor': async () =>
    (await import('../src/models/linear/ransac.js')).RANSACRegressor,
  'mlts/recall': async () => (await import('../src/measures/binary.js')).recall,
  'mlts/RecursiveFeatureElimination': async () =>
    (await import('../src/composition/recursive-feature-elimination.js'))
      .RecursiveFeatureElimination,
  'mlts/RidgeClassifier': async () =>
    (await import('../src/models/linear/least-squares.js')).RidgeClassifier,
  'mlts/RidgeCVRegressor': async () =>
    (await import('../src/models/linear/cross-validated.js')).RidgeCVRegressor,
  'mlts/RidgeRegressor': async () =>
    (await import('../src/models/linear/least-squares.js')).RidgeRegressor,
  'mlts/rms': async () => (await import('../src/measures/bundled.js')).rms,
  'mlts/rmsl': async () => (await import('../src/measures/bundled.js')).rmsl,
  'mlts/rmslp1': async () => (await import('../src/measures/bundled.js')).rmslp1,
  'mlts/rmsp': async () => (await import('../src/measures/bundled.js')).rmsp,
  'mlts/RMSProp': async () => (await import('../src/models/nn/optimisers.js')).RMSProp,
  'mlts/RobustScaler': async () =>
    (await import('../src/models/transformers/scalers.js')).RobustScaler,
  'mlts/ROSE': async () => (await import('../src/models/imbalance/random-oversamplers.js')).ROSE,
  'mlts/rsq': async () => (await import('../src/measures/bundled.js')).rsq,
  'mlts/Save': async () => (await import('../src/persistence/save-control.js')).Save,
  'mlts/Scitype': async () => (await import('../src/models/trees/features.js')).TREE_INPUT,
  'mlts/setSize': async () => (await import('../src/measures/bundled.js')).setSize,
  'mlts/SGD': async () => (await import('../src/models/nn/optimisers.js')).SGD,
  'mlts/SGDClassifier': async () => (await import('../src/models/linear/sgd.js')).SGDClassifier,
  'mlts/SGDRegressor': async () => (await import('../src/models/linear/sgd.js')).SGDRegressor,
  'mlts/Short': async () => (await import('../src/models/nn/builders.js')).Short,
  'mlts/silhouette': async () => (await import('../src/measures/bundled.js')).silhouette,
  'mlts/Skip': async () => (await import('../src/iteration/wrappers.js')).Skip,
  'mlts/SMOTE': async () => (await import('../src/models/imbalance/smote.js')).SMOTE,
  'mlts/SMOTENC': async () => (await import('../src/models/imbalance/smote.js')).SMOTENC,
  'mlts/SparseTable': async () => (await import('../src/data/sparse-table.js')).SparseTable,
  'mlts/specificity': async () => (await import('../src/measures/binary.js')).specificity,
  'mlts/SpectralClustering': async () =>
    (await import('../src/models/clustering/spectral.js')).SpectralClustering,
  'mlts/sphericalScore': async () => (await import('../src/measures/bundled.js')).sphericalScore,
  'mlts/Stack': async () => (await import('../src/composition/stack.js')).Stack,
  'mlts/Standardizer': async () =>
    (await import('../src/models/transformers/scalers.js')).Standardizer,
  'mlts/Step': async () => (await import('../src/iteration/training-controls.js')).Step,
  'mlts/StratifiedCV': async () =>
    (await import('../src/resampling/stratified-cv.js')).StratifiedCV,
  'mlts/StratifiedGroupCV': async () =>
    (await import('../src/resampling/group-cv.js')).StratifiedGroupCV,
  'mlts/SuccessiveHalving': async () =>
    (await import('../src/tuning/successive-halving.js')).SuccessiveHalving,
  'mlts/SVC': async () => (await import('../src/models/svm/classifiers.js')).SVC,
  'mlts/Table': async () => (await import('../src/data/table.js')).Table,
  'mlts/TargetEncoder': async () =>
    (await import('../src/models/transformers/target-encoder.js')).TargetEncoder,
  'mlts/task/attemptFold': async () => (await import('../src/tuning/trials.js')).attemptFold,
  'mlts/task/drawFromChunk': async () => (await import('../src/batches/borrow.js')).drawFromChunk,
  'mlts/task/fitFold': async () => (await import('../src/resampling/fit-folds.js')).fitFold,
  'mlts/task/growForestTree': async () =>
    (await import('../src/models/trees/grow-task.js')).growForestTree,
  'mlts/task/growProvidedTree': async () =>
    (await import('../src/models/providers/ml-random-forest.js')).growProvidedTree,
  'mlts/task/helpWithHistograms': async () =>
    (await import('../src/models/boosting/crew.js')).helpWithHistograms,
  'mlts/task/predictAtPoint': async () =>
    (await import('../src/inspection/partial-dependence.js')).predictAtPoint,
  'mlts/task/predictOnChunk': async () =>
    (await import('../src/batches/predictions.js')).predictOnChunk,
  'mlts/task/scoreShuffled': async () =>
    (await import('../src/inspection/permutation-importance.js')).scoreShuffled,
  'mlts/task/traceCurve': async () => (await import('../src/tuning/learning-curve.js')).traceCurve,
  'mlts/task/trainOnChunk': async () => (await import('../src/batches/bag-chunks.js')).trainOnChunk,
  'mlts/task/trainOne': async () => (await import('../src/machines/train-many.js')).trainOne,
  'mlts/TextVector': async () => (await import('../src/data/simple-vectors.js')).TextVector,
  'mlts/TfidfTransformer': async () =>
    (await import('../src/models/text/transformers.js')).TfidfTransformer,
  'mlts/TheilSenRegressor': async () =>
    (await import('../src/models/linear/theil-sen.js')).TheilSenRegressor,
  'mlts/Threshold': async () => (await import('../src/iteration/criteria.js')).Threshold,
  'mlts/TimeLimit': async () => (await import('../src/iteration/criteria.js')).TimeLimit,
  'mlts/TimeSeriesCV': async () =>
    (await import('../src/resampling/simple-strategies.js')).TimeSeriesCV,
  'mlts/TomekUndersampler': async () =>
    (await import('../src/models/imbalance/undersamplers.js')).TomekUndersampler,
  'mlts/TPE': async () => (await import('../src/tuning/tpe.js')).TPE,
  'mlts/TransformedTargetModel': async () =>
    (await import('../src/composition/transformed-target-model.js')).TransformedTargetModel,
  'mlts/trueNegative': async () => (await import('../src/measures/binary.js')).trueNegative,
  'mlts/truePositive': async () => (await import('../src/measures/binary.js')).truePositive,
  'mlts/TSVDTransformer': async () =>
    (await import('../src/models/reduction/pca.js')).TSVDTransformer,
  'mlts/TunedModel': async () => (await import('../src/tuning/tuned-model.js')).TunedModel,
  'mlts/TuningHistory': async () => (await import('../src/tuning/history.js')).TuningHistory,
  'mlts/UnivariateBoxCoxTransformer': async () =>
    (await import('../src/models/transformers/box-cox.js')).UnivariateBoxCoxTransformer,
  'mlts/UnivariateDiscretizer': async () =>
    (await import('../src/models/transformers/discretizer.js')).UnivariateDiscretizer,
  'mlts/UnivariateFeatureSelector': async () =>
    (await import('../src/models/transformers/univariate-feature-selector.js'))
      .UnivariateFeatureSelector,
  'mlts/UnivariateFillImputer': async () =>
    (await import('../src/models/transformers/fill-imputer.js')).UnivariateFillImputer,
  'mlts/UnivariateFiniteVector': async () =>
    (await import('../src/distributions/univariate-finite.js')).UnivariateFiniteVector,
  'mlts/UnivariateTimeTypeToContinuous': async () =>
    (await import('../src/models/transformers/time-to-continuous.js'))
      .UnivariateTimeTypeToContinuous,
  'mlts/VotingModel': async () => (await import('../src/composition/voting-model.js')).VotingModel,
  'mlts/Warmup': async () => (await import('../src/iteration/criteria.js')).Warmup,
  'mlts/Warn': async () => (await import('../src/iteration/callbacks.js')).Warn,
  'mlts/willmottD': async () => (await import('../src/measures/bundled.js')).willmottD,
  'mlts/WithEvaluationDo': async () =>
    (await import('../src/iteration/callbacks.js')).WithEvaluationDo,
  'mlts/WithFittedParamsDo': async () =>
    (await import('../src/iteration/callbacks.js')).WithFittedParamsDo,
  'mlts/WithIterationsDo': async () =>
    (await import('../src/iteration/callbacks.js')).WithIterationsDo,
  'mlts/WithLossDo': async () => (await import('../src/iteration/callbacks.js')).WithLossDo,
  'mlts/WithMachineDo': async () => (await import('../src/iteration/callbacks.js')).WithMachineDo,
  'mlts/WithModelDo': async () => (await import('../src/iteration/callbacks.js')).WithModelDo,
  'mlts/WithNumberDo': async () => (await import('../src/iteration/callbacks.js')).WithNumberDo,
  'mlts/WithReportDo': async () => (await import('../src/iteration/callbacks.js')).WithReportDo,
  'mlts/WithStateDo': async () => (await import('../src/iteration/wrappers.js')).WithStateDo,
  'mlts/WithTrainingLossesDo': async () =>
    (await import('../src/iteration/callbacks.js')).WithTrainingLossesDo,
};
