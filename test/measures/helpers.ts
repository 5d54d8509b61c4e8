import { univariateFinite } from 'mlts';

/** Predictions of the classes 0 and 1, from the probabilities of 1. */
export function scored(scores: readonly number[]) {
  return univariateFinite(
    [0, 1],
    scores.map((p) => [1 - p, p]),
  );
}
