import { MltsError } from '../../../support/errors.js';

/**
 * A dependency of ml-random-forest requires Node's `crypto`, which stops esbuild. Every page that can
 * load a machine reaches this file, so it leaves the library out. Prediction does not need it.
 */
export function forestClass(_isClassifier: boolean): never {
  const message =
    'The forests of ml-random-forest train only in Node. ' +
    "Import RandomForestClassifier or RandomForestRegressor from 'mlts' instead.";
  throw new MltsError('FIT_FAILED', message);
}
