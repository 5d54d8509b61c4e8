// Splits on sets of levels: the best cut of the groups in the order of their scores, or a random set.

import { itemAt, sortNumbers } from '../common/sort';
import { copy, Span, span } from '../common/span';
import { bestCells, featureAt } from './columns';
import { integer } from './draws';
import { reserveGroupScores, scoreGroups } from './group-scores';
import {
  clearGroups,
  groupKeys,
  nGroups,
  reserveGroups,
  sendLeft,
  sumGroups,
  tryLeft,
} from './groups';
import { Best, Missing, Node, Plan, reserve } from './state';

const FEW_GROUPS = 48;

let scores = span<f64>(0);
let entries = span<u64>(0);
let spare = span<u64>(0);
/** The keys of the split in hand, those that go left first. */
let ordered = span<i32>(0);
/** By key: 1 if the best split sends it left. */
let isLeft = span<u8>(0);

/** As `ordered`, for the best split. */
export let bestKeys = span<i32>(0);
export let nBestKeys = 0;
export let nLeftKeys = 0;

export function reserveLevels(): void {
  reserveGroups();
  reserveGroupScores();
  scores = reserve<f64>(Plan.maxGroups);
  entries = reserve<u64>(Plan.maxGroups);
  spare = reserve<u64>(Plan.maxGroups);
  ordered = reserve<i32>(Plan.maxGroups);
  bestKeys = reserve<i32>(Plan.maxGroups);
  isLeft = reserve<u8>(Plan.maxGroups);
}

function insertByScore(): void {
  const keys = ordered;
  const sorted = scores;
  for (let group = 0; group < nGroups; group++) {
    const score = sorted[group];
    let to = group;
    for (; to > 0 && sorted[to - 1] > score; to--) {
      sorted[to] = sorted[to - 1];
      keys[to] = keys[to - 1];
    }
    sorted[to] = score;
    keys[to] = groupKeys[group];
  }
}

function orderByScore(): void {
  if (nGroups === 2) {
    copy(groupKeys, ordered, 2);
    return;
  }
  scoreGroups(scores);
  if (nGroups <= FEW_GROUPS) {
    insertByScore();
    return;
  }
  sortNumbers(scores, entries, spare, nGroups);
  for (let place = 0; place < nGroups; place++) {
    ordered[place] = groupKeys[itemAt(entries, place)];
  }
}

/** If a cut of the ordered groups is the best split so far, gives how many go left, and else 0. */
function tryOrderedGroups(): i32 {
  orderByScore();
  let best = 0;
  for (let cut = 1; cut < nGroups; cut++) {
    inline.always(sendLeft(ordered[cut - 1]));
    if (inline.always(tryLeft())) {
      best = cut;
    }
  }
  return best;
}

/** The first group stays left, and the others toss coins. Gives how many go left. */
function tossGroups(): i32 {
  let nLeft = 1;
  let last = nGroups - 1;
  ordered[0] = groupKeys[0];
  for (let group = 1; group < nGroups; group++) {
    const side = integer(2);
    ordered[nLeft] = groupKeys[group];
    ordered[last] = groupKeys[group];
    nLeft += 1 - side;
    last -= side;
  }
  return nLeft;
}

/** As `tryOrderedGroups`, for one random set. */
function tryRandomGroups(): i32 {
  let nLeft = nGroups;
  while (nLeft === nGroups) {
    nLeft = tossGroups();
  }
  for (let place = 0; place < nLeft; place++) {
    inline.always(sendLeft(ordered[place]));
  }
  return tryLeft() ? nLeft : 0;
}

/** Whether a split of the levels in hand, which vary, is the best so far. */
export function tryLevels(): bool {
  sumGroups();
  const nLeft = Plan.cutsAtRandom ? tryRandomGroups() : tryOrderedGroups();
  clearGroups();
  if (nLeft > 0) {
    const kept = ordered;
    ordered = bestKeys;
    bestKeys = kept;
    nBestKeys = nGroups;
    nLeftKeys = nLeft;
  }
  return nLeft > 0;
}

/** Marks the positions that the best split, one on levels, sends left, and finds its missing side. */
export function markLevels(goesLeft: Span<i32>): void {
  const keys = span<i32>(bestCells);
  const sides = isLeft;
  const size = Node.size;
  Best.missing = Missing.Unseen;
  for (let place = 0; place < nBestKeys; place++) {
    sides[bestKeys[place]] = u8(place < nLeftKeys);
    if (bestKeys[place] === featureAt(Best.feature).missingKey) {
      Best.missing = place < nLeftKeys ? Missing.Left : Missing.Right;
    }
  }
  for (let i = 0; i < size; i++) {
    goesLeft[i] = sides[keys[i]];
  }
}
