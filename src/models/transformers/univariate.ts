import { MLTS } from '../../core/packages.js';
import { numbersIn } from '../../data/columns/column.js';
import type { CountVector } from '../../data/columns/simple-vectors.js';
import { Continuous, Infinite, Missing } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';

/** What is declared by a transformer of one vector of numbers. Missing values stay missing. */
export const NUMBER_TRANSFORMER = {
  package: MLTS,
  kind: 'unsupervised',
  input: vectorOf(Infinite, Missing),
  output: vectorOf(Continuous, Missing),
  supportsWeights: true,
} as const;

/** The numbers of a numeric vector, uncopied. */
export function numbersOfVector(vector: Float64Array | CountVector): Float64Array {
  return numbersIn(vector) as Float64Array;
}
