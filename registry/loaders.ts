// Generated from the declarations by `npm run generate`. Do not edit.

/** How to load each bundled type, by the id of its codec. */
export const loaders: Readonly<Record<string, () => Promise<unknown>>> = {
  'mlts/accuracy': async () => (await import('../src/measures/labels.js')).accuracy,
  'mlts/auc': async () => (await import('../src/measures/ranking.js')).auc,
  'mlts/averagePrecision': async () =>
    (await import('../src/measures/ranking.js')).averagePrecision,
  'mlts/balancedAccuracy': async () => (await import('../src/measures/labels.js')).balancedAccuracy,
  'mlts/brierLoss': async () => (await import('../src/measures/probabilistic.js')).brierLoss,
  'mlts/brierScore': async () => (await import('../src/measures/probabilistic.js')).brierScore,
  'mlts/Categorical': async () => (await import('../src/data/categorical.js')).Categorical,
  'mlts/confusionMatrix': async () => (await import('../src/measures/labels.js')).confusionMatrix,
  'mlts/ConfusionMatrix': async () =>
    (await import('../src/measures/confusion-table.js')).ConfusionMatrix,
  'mlts/ConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).ConstantClassifier,
  'mlts/ConstantRegressor': async () =>
    (await import('../src/models/constant/constant-regressor.js')).ConstantRegressor,
  'mlts/continuousBoyceIndex': async () =>
    (await import('../src/measures/ranking.js')).continuousBoyceIndex,
  'mlts/ContinuousEncoder': async () =>
    (await import('../src/models/transformers/continuous-encoder.js')).ContinuousEncoder,
  'mlts/CountVector': async () => (await import('../src/data/simple-vectors.js')).CountVector,
  'mlts/DateVector': async () => (await import('../src/data/simple-vectors.js')).DateVector,
  'mlts/DeterministicConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).DeterministicConstantClassifier,
  'mlts/DeterministicConstantRegressor': async () =>
    (await import('../src/models/constant/constant-regressor.js')).DeterministicConstantRegressor,
  'mlts/FeatureSelector': async () =>
    (await import('../src/models/transformers/feature-selector.js')).FeatureSelector,
  'mlts/FillImputer': async () =>
    (await import('../src/models/transformers/fill-imputer.js')).FillImputer,
  'mlts/gini': async () => (await import('../src/measures/ranking.js')).gini,
  'mlts/kappa': async () => (await import('../src/measures/labels.js')).kappa,
  'mlts/l1': async () => (await import('../src/measures/regression.js')).l1,
  'mlts/l2': async () => (await import('../src/measures/regression.js')).l2,
  'mlts/logCosh': async () => (await import('../src/measures/regression.js')).logCosh,
  'mlts/logLoss': async () => (await import('../src/measures/probabilistic.js')).logLoss,
  'mlts/logScore': async () => (await import('../src/measures/probabilistic.js')).logScore,
  'mlts/lpLoss': async () => (await import('../src/measures/regression.js')).lpLoss,
  'mlts/lpSumLoss': async () => (await import('../src/measures/regression.js')).lpSumLoss,
  'mlts/mae': async () => (await import('../src/measures/regression.js')).mae,
  'mlts/mape': async () => (await import('../src/measures/regression.js')).mape,
  'mlts/mcc': async () => (await import('../src/measures/labels.js')).mcc,
  'mlts/MinMaxScaler': async () =>
    (await import('../src/models/transformers/scalers.js')).MinMaxScaler,
  'mlts/misclassificationRate': async () =>
    (await import('../src/measures/labels.js')).misclassificationRate,
  'mlts/MixedVector': async () => (await import('../src/data/simple-vectors.js')).MixedVector,
  'mlts/NormalVector': async () => (await import('../src/distributions/normal.js')).NormalVector,
  'mlts/OneHotEncoder': async () =>
    (await import('../src/models/transformers/one-hot-encoder.js')).OneHotEncoder,
  'mlts/PoissonVector': async () => (await import('../src/distributions/poisson.js')).PoissonVector,
  'mlts/precisionAtFixedRecall': async () =>
    (await import('../src/measures/ranking.js')).precisionAtFixedRecall,
  'mlts/rms': async () => (await import('../src/measures/regression.js')).rms,
  'mlts/rmsl': async () => (await import('../src/measures/regression.js')).rmsl,
  'mlts/rmslp1': async () => (await import('../src/measures/regression.js')).rmslp1,
  'mlts/rmsp': async () => (await import('../src/measures/regression.js')).rmsp,
  'mlts/RobustScaler': async () =>
    (await import('../src/models/transformers/scalers.js')).RobustScaler,
  'mlts/rsq': async () => (await import('../src/measures/regression.js')).rsq,
  'mlts/Scitype': async () => (await import('../src/models/trees/features.js')).TREE_INPUT,
  'mlts/sphericalScore': async () =>
    (await import('../src/measures/probabilistic.js')).sphericalScore,
  'mlts/Standardizer': async () =>
    (await import('../src/models/transformers/scalers.js')).Standardizer,
  'mlts/Table': async () => (await import('../src/data/row-view.js')).RowView,
  'mlts/TextVector': async () => (await import('../src/data/simple-vectors.js')).TextVector,
  'mlts/UnivariateFillImputer': async () =>
    (await import('../src/models/transformers/fill-imputer.js')).UnivariateFillImputer,
  'mlts/UnivariateFiniteVector': async () =>
    (await import('../src/distributions/univariate-finite.js')).UnivariateFiniteVector,
  'mlts/willmottD': async () => (await import('../src/measures/regression.js')).willmottD,
};
