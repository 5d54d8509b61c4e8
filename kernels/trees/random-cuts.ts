// Proposes one random cut a feature, as extremely randomised trees do. Nothing is sorted.

import { Span, span } from '../common/span';
import { tryClassesAt } from './classes';
import { bestCells, Range } from './columns';
import { uniform } from './draws';
import { leftMask, tryMeansAt } from './means';
import { nListed } from './sparse-columns';
import { tryListAt } from './sparse-cuts';
import { Best, Missing, Node, Plan } from './state';

function isPartlyMissing(): bool {
  return Range.nMissing > 0 && Range.nMissing < Node.size;
}

/** Whether the numbers in hand can be split. */
export function numbersVary(): bool {
  return Range.least < Range.most || isPartlyMissing();
}

function isBestAt(threshold: f64, missingLeft: bool): bool {
  if (nListed > 0) {
    return tryListAt(threshold, missingLeft);
  }
  return Plan.usesMeans ? tryMeansAt(threshold, missingLeft) : tryClassesAt(threshold, missingLeft);
}

function tryAt(threshold: f64, missing: Missing): bool {
  const found = isBestAt(threshold, missing === Missing.Left);
  if (found) {
    Best.threshold = threshold;
    Best.missing = missing;
  }
  return found;
}

function drawThreshold(): f64 {
  const share = uniform();
  const drawn = (1 - share) * Range.least + share * Range.most;
  return drawn >= Range.least && drawn < Range.most ? drawn : Range.least;
}

/** Whether a random cut of the numbers in hand, which vary, is the best split so far. */
export function tryRandomCut(): bool {
  if (!isPartlyMissing()) {
    return tryAt(drawThreshold(), Missing.Unseen);
  }
  let found = false;
  if (Range.least < Range.most) {
    const threshold = drawThreshold();
    found = tryAt(threshold, Missing.Right);
    found = tryAt(threshold, Missing.Left) || found;
  }
  return tryAt(Infinity, Missing.Right) || found;
}

/** Marks the positions that the best split, a random cut, sends left. */
export function markRandomCut(goesLeft: Span<i32>): void {
  const values = span<f64>(bestCells);
  const size = Node.size;
  const threshold = f64x2.splat(Best.threshold);
  const missingLeft = Best.missing === Missing.Left;
  for (let i = 0; i < size; i += 4) {
    const first = inline.always(leftMask(v128.load(values.at(i)), threshold, missingLeft));
    const second = inline.always(leftMask(v128.load(values.at(i), 16), threshold, missingLeft));
    v128.store(goesLeft.at(i), i32x4.shr_u(i32x4.shuffle(first, second, 0, 2, 4, 6), 31));
  }
}
