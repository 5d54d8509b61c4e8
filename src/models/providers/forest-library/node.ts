import { RandomForestClassifier, RandomForestRegression } from 'ml-random-forest';

/** The class of ml-random-forest that grows a classifier's trees, or a regressor's. */
export function forestClass(
  isClassifier: boolean,
): typeof RandomForestClassifier | typeof RandomForestRegression {
  return isClassifier ? RandomForestClassifier : RandomForestRegression;
}
