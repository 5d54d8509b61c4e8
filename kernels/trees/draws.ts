// A ring of uniform numbers, which the caller fills from its own stream between slices of work.

import { whole } from '../common/numbers';
import { span } from '../common/span';
import { Plan, reserve } from './state';

/** A feature takes a number for each of its levels, and this many more once in 2⁶⁰ times. */
const SPARE = 64;

export let draws = span<f64>(0);
export let nDraws = 0;
let next = 0;
let nLeft = 0;

export function reserveDraws(): void {
  nDraws = min(1024, 4 * Plan.nRows) + Plan.maxGroups + SPARE;
  draws = reserve<f64>(nDraws);
}

/** Discards what is left, for a new stream. */
export function clearDraws(): void {
  next = 0;
  nLeft = 0;
}

/** Moves the unused numbers to the front, and gives how many they are. The caller adds the rest. */
export function renewDraws(): i32 {
  const kept = max(0, nLeft);
  memory.copy(draws.at(0), draws.at(next), 8 * kept);
  next = 0;
  nLeft = nDraws;
  return kept;
}

/** Whether there are enough to try one more feature. */
export function hasDraws(): bool {
  return nLeft >= Plan.maxGroups + SPARE;
}

export function uniform(): f64 {
  const drawn = draws[next];
  next = next + 1 < nDraws ? next + 1 : 0;
  nLeft--;
  return drawn;
}

/** A uniform integer from 0 to `bound` − 1. */
export function integer(bound: i32): i32 {
  return whole(floor(uniform() * bound));
}

/** What `integer` would give after `skipped` other draws, which must be fewer than `SPARE`. */
export function peekInteger(skipped: i32, bound: i32): i32 {
  return whole(floor(draws[next + skipped] * bound));
}
