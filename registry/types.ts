// Generated from the declarations by `npm run generate`. Do not edit.

/** The class of each bundled model, by package and name. */
export type BundledModels = {
  'mlts/ConstantClassifier': typeof import('../src/models/constant/constant-classifier.js').ConstantClassifier;
  'mlts/DeterministicConstantClassifier': typeof import('../src/models/constant/constant-classifier.js').DeterministicConstantClassifier;
  'mlts/DeterministicConstantRegressor': typeof import('../src/models/constant/constant-regressor.js').DeterministicConstantRegressor;
};
