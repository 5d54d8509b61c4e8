// Generated from the declarations by `npm run generate`. Do not edit.

/** How to load each bundled type, by the id of its codec. */
export const loaders: Readonly<Record<string, () => Promise<unknown>>> = {
  'mlts/Categorical': async () => (await import('../src/data/categorical.js')).Categorical,
  'mlts/ConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).ConstantClassifier,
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
  'mlts/MinMaxScaler': async () =>
    (await import('../src/models/transformers/scalers.js')).MinMaxScaler,
  'mlts/MixedVector': async () => (await import('../src/data/simple-vectors.js')).MixedVector,
  'mlts/OneHotEncoder': async () =>
    (await import('../src/models/transformers/one-hot-encoder.js')).OneHotEncoder,
  'mlts/RobustScaler': async () =>
    (await import('../src/models/transformers/scalers.js')).RobustScaler,
  'mlts/Scitype': async () => (await import('../src/models/trees/features.js')).TREE_INPUT,
  'mlts/Standardizer': async () =>
    (await import('../src/models/transformers/scalers.js')).Standardizer,
  'mlts/Table': async () => (await import('../src/data/row-view.js')).RowView,
  'mlts/TextVector': async () => (await import('../src/data/simple-vectors.js')).TextVector,
  'mlts/UnivariateFillImputer': async () =>
    (await import('../src/models/transformers/fill-imputer.js')).UnivariateFillImputer,
  'mlts/UnivariateFiniteVector': async () =>
    (await import('../src/distributions/univariate-finite.js')).UnivariateFiniteVector,
};
