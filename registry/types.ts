// Generated from the declarations by `npm run generate`. Do not edit.

/** The class of each bundled model, by package and name. */
export type BundledModels = {
  'ml-cart/DecisionTreeClassifier': typeof import('../src/models/providers/ml-cart.js').DecisionTreeClassifier;
  'ml-cart/DecisionTreeRegressor': typeof import('../src/models/providers/ml-cart.js').DecisionTreeRegressor;
  'ml-random-forest/RandomForestClassifier': typeof import('../src/models/providers/ml-random-forest.js').RandomForestClassifier;
  'ml-random-forest/RandomForestRegressor': typeof import('../src/models/providers/ml-random-forest.js').RandomForestRegressor;
  'mlts/ConstantClassifier': typeof import('../src/models/constant/constant-classifier.js').ConstantClassifier;
  'mlts/ConstantRegressor': typeof import('../src/models/constant/constant-regressor.js').ConstantRegressor;
  'mlts/ContinuousEncoder': typeof import('../src/models/transformers/continuous-encoder.js').ContinuousEncoder;
  'mlts/DecisionTreeClassifier': typeof import('../src/models/trees/decision-tree.js').DecisionTreeClassifier;
  'mlts/DecisionTreeRegressor': typeof import('../src/models/trees/decision-tree.js').DecisionTreeRegressor;
  'mlts/DeterministicConstantClassifier': typeof import('../src/models/constant/constant-classifier.js').DeterministicConstantClassifier;
  'mlts/DeterministicConstantRegressor': typeof import('../src/models/constant/constant-regressor.js').DeterministicConstantRegressor;
  'mlts/ExtraTreesClassifier': typeof import('../src/models/trees/forests.js').ExtraTreesClassifier;
  'mlts/ExtraTreesRegressor': typeof import('../src/models/trees/forests.js').ExtraTreesRegressor;
  'mlts/FeatureSelector': typeof import('../src/models/transformers/feature-selector.js').FeatureSelector;
  'mlts/FillImputer': typeof import('../src/models/transformers/fill-imputer.js').FillImputer;
  'mlts/MinMaxScaler': typeof import('../src/models/transformers/scalers.js').MinMaxScaler;
  'mlts/OneHotEncoder': typeof import('../src/models/transformers/one-hot-encoder.js').OneHotEncoder;
  'mlts/RandomForestClassifier': typeof import('../src/models/trees/forests.js').RandomForestClassifier;
  'mlts/RandomForestRegressor': typeof import('../src/models/trees/forests.js').RandomForestRegressor;
  'mlts/RobustScaler': typeof import('../src/models/transformers/scalers.js').RobustScaler;
  'mlts/Standardizer': typeof import('../src/models/transformers/scalers.js').Standardizer;
  'mlts/UnivariateFillImputer': typeof import('../src/models/transformers/fill-imputer.js').UnivariateFillImputer;
};
