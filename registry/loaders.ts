// Generated from the declarations by `npm run generate`. Do not edit.

/** How to load each bundled type, by the id of its codec. */
export const loaders: Readonly<Record<string, () => Promise<unknown>>> = {
  'mlts/Categorical': async () => (await import('../src/data/categorical.js')).Categorical,
  'mlts/ConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).ConstantClassifier,
  'mlts/CountVector': async () => (await import('../src/data/simple-vectors.js')).CountVector,
  'mlts/DateVector': async () => (await import('../src/data/simple-vectors.js')).DateVector,
  'mlts/DeterministicConstantClassifier': async () =>
    (await import('../src/models/constant/constant-classifier.js')).DeterministicConstantClassifier,
  'mlts/DeterministicConstantRegressor': async () =>
    (await import('../src/models/constant/constant-regressor.js')).DeterministicConstantRegressor,
  'mlts/MixedVector': async () => (await import('../src/data/simple-vectors.js')).MixedVector,
  'mlts/Scitype': async () => (await import('../src/models/trees/features.js')).TREE_INPUT,
  'mlts/Table': async () => (await import('../src/data/row-view.js')).RowView,
  'mlts/TextVector': async () => (await import('../src/data/simple-vectors.js')).TextVector,
  'mlts/UnivariateFiniteVector': async () =>
    (await import('../src/distributions/univariate-finite.js')).UnivariateFiniteVector,
};
