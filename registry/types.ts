// Generated from the declarations by `npm run generate`. Do not edit.

/** The class of each bundled model, by package and name. */
export type BundledModels = {
  'ml-cart/DecisionTreeClassifier': typeof import('../src/models/providers/ml-cart.js').DecisionTreeClassifier;
  'ml-cart/DecisionTreeRegressor': typeof import('../src/models/providers/ml-cart.js').DecisionTreeRegressor;
  'ml-random-forest/RandomForestClassifier': typeof import('../src/models/providers/ml-random-forest.js').RandomForestClassifier;
  'ml-random-forest/RandomForestRegressor': typeof import('../src/models/providers/ml-random-forest.js').RandomForestRegressor;
  'mlts/CardinalityReducer': typeof import('../src/models/transformers/relabellers.js').CardinalityReducer;
  'mlts/ConstantClassifier': typeof import('../src/models/constant/constant-classifier.js').ConstantClassifier;
  'mlts/ConstantRegressor': typeof import('../src/models/constant/constant-regressor.js').ConstantRegressor;
  'mlts/ContinuousEncoder': typeof import('../src/models/transformers/continuous-encoder.js').ContinuousEncoder;
  'mlts/ContrastEncoder': typeof import('../src/models/transformers/contrast-encoder.js').ContrastEncoder;
  'mlts/DecisionTreeClassifier': typeof import('../src/models/trees/decision-tree.js').DecisionTreeClassifier;
  'mlts/DecisionTreeRegressor': typeof import('../src/models/trees/decision-tree.js').DecisionTreeRegressor;
  'mlts/DeterministicConstantClassifier': typeof import('../src/models/constant/constant-classifier.js').DeterministicConstantClassifier;
  'mlts/DeterministicConstantRegressor': typeof import('../src/models/constant/constant-regressor.js').DeterministicConstantRegressor;
  'mlts/ExtraTreesClassifier': typeof import('../src/models/trees/forests.js').ExtraTreesClassifier;
  'mlts/ExtraTreesRegressor': typeof import('../src/models/trees/forests.js').ExtraTreesRegressor;
  'mlts/FeatureSelector': typeof import('../src/models/transformers/feature-selector.js').FeatureSelector;
  'mlts/FillImputer': typeof import('../src/models/transformers/fill-imputer.js').FillImputer;
  'mlts/FrequencyEncoder': typeof import('../src/models/transformers/level-encoders.js').FrequencyEncoder;
  'mlts/GradientBoostingClassifier': typeof import('../src/models/boosting/classifier.js').GradientBoostingClassifier;
  'mlts/GradientBoostingCountRegressor': typeof import('../src/models/boosting/regressors.js').GradientBoostingCountRegressor;
  'mlts/GradientBoostingGaussianRegressor': typeof import('../src/models/boosting/regressors.js').GradientBoostingGaussianRegressor;
  'mlts/GradientBoostingRegressor': typeof import('../src/models/boosting/regressors.js').GradientBoostingRegressor;
  'mlts/InteractionTransformer': typeof import('../src/models/transformers/interaction-transformer.js').InteractionTransformer;
  'mlts/IteratedModel': typeof import('../src/iteration/iterated-model.js').IteratedModel;
  'mlts/KNNImputer': typeof import('../src/models/transformers/knn-imputer.js').KNNImputer;
  'mlts/MinMaxScaler': typeof import('../src/models/transformers/scalers.js').MinMaxScaler;
  'mlts/MissingnessEncoder': typeof import('../src/models/transformers/relabellers.js').MissingnessEncoder;
  'mlts/OneHotEncoder': typeof import('../src/models/transformers/one-hot-encoder.js').OneHotEncoder;
  'mlts/OrdinalEncoder': typeof import('../src/models/transformers/level-encoders.js').OrdinalEncoder;
  'mlts/Pipeline': typeof import('../src/composition/pipeline-model.js').PipelineModel;
  'mlts/RandomForestClassifier': typeof import('../src/models/trees/forests.js').RandomForestClassifier;
  'mlts/RandomForestRegressor': typeof import('../src/models/trees/forests.js').RandomForestRegressor;
  'mlts/RobustScaler': typeof import('../src/models/transformers/scalers.js').RobustScaler;
  'mlts/Standardizer': typeof import('../src/models/transformers/scalers.js').Standardizer;
  'mlts/TargetEncoder': typeof import('../src/models/transformers/target-encoder.js').TargetEncoder;
  'mlts/TunedModel': typeof import('../src/tuning/tuned-model.js').TunedModel;
  'mlts/UnivariateBoxCoxTransformer': typeof import('../src/models/transformers/box-cox.js').UnivariateBoxCoxTransformer;
  'mlts/UnivariateDiscretizer': typeof import('../src/models/transformers/discretizer.js').UnivariateDiscretizer;
  'mlts/UnivariateFeatureSelector': typeof import('../src/models/transformers/univariate-feature-selector.js').UnivariateFeatureSelector;
  'mlts/UnivariateFillImputer': typeof import('../src/models/transformers/fill-imputer.js').UnivariateFillImputer;
  'mlts/UnivariateTimeTypeToContinuous': typeof import('../src/models/transformers/time-to-continuous.js').UnivariateTimeTypeToContinuous;
};
