// Probabilities from the values of pair machines: Platt's sigmoid for each pair, then coupling.
import { gatherNumbers } from '../../data/rows/rows.js';
import { matrix, type Matrix } from '../../numerics/arrays/matrix.js';
import { cholesky, choleskySolve } from '../../numerics/linear-algebra/cholesky.js';
import { takePoints } from '../../numerics/neighbours/points.js';
import { fitSigmoid, type Sigmoid } from '../../numerics/solvers/sigmoid-fit.js';
import type { Convergence } from '../../numerics/solvers/solver.js';
import { sigmoid } from '../../numerics/statistics/special.js';
import { sum } from '../../numerics/statistics/statistics.js';
import type { Random } from '../../support/random.js';
import { cached } from '../../support/values.js';
import { kernelSumsAsync } from './expansion.js';
import {
  type ClassProblem,
  type PairMachine,
  separate,
  type Sides,
  type TrainedPair,
} from './one-against-one.js';
import type { DualSolution } from './smo.js';

/** The second class of a pair has the probability sigmoid(slope · value + offset). */
export type Calibration = Sigmoid;

const N_FOLDS = 5;
/** No pair is quite certain, which keeps the coupled probabilities positive. */
const LEAST_PROBABILITY = 1e-7;

/** The fold of each point of a pair. Points are dealt in turn, and a group follows its first point. */
function dealFolds({ groups }: ClassProblem, sides: Sides, nFolds: number): Map<number, number> {
  const foldOfGroup = new Map<number, number>();
  const folds = sides.flatMap((side) => {
    let turn = 0;
    const deal = (): number => turn++ % nFolds;
    return Array.from(
      side,
      (point) => [point, cached(foldOfGroup, groups?.[point] ?? point, deal)] as const,
    );
  });
  return new Map(folds);
}

/** For each point of the pair, the value of a machine that was trained without it. */
async function heldOutValues(
  problem: ClassProblem,
  pair: TrainedPair,
  random: Random,
): Promise<{ values: Float64Array; solves: DualSolution[] }> {
  const { kernel, points, solver } = problem;
  const [negative, positive] = pair.sides.map((side) => random.shuffle(side.slice()));
  const nFolds = Math.min(N_FOLDS, negative.length, positive.length);
  const foldOf = dealFolds(problem, [negative, positive], nFolds);
  const values = new Float64Array(points.rows);
  const solves: DualSolution[] = [];
  for (const fold of new Set([...foldOf.values()].sort())) {
    const part = (isHeld: boolean): Sides => {
      const isInPart = (point: number): boolean => (foldOf.get(point) === fold) === isHeld;
      return [negative.filter(isInPart), positive.filter(isInPart)];
    };
    // A class of one row or group cannot be held out.
    const trained = part(false);
    const solution = trained.some((side) => side.length === 0)
      ? pair
      : await separate(problem, trained);
    const held = Int32Array.from(part(true).flatMap((side) => [...side]));
    const expansion = {
      ...solution,
      kernel,
      supportVectors: takePoints(points, solution.supports),
    };
    const sums = await kernelSumsAsync(expansion, takePoints(points, held), solver.pause);
    held.forEach((point, i) => (values[point] = sums[i]));
    solves.push(solution);
  }
  return { values, solves };
}

/** Fits a pair's sigmoid to cross-validated values. */
export async function calibrate(
  problem: ClassProblem,
  pair: TrainedPair,
  random: Random,
): Promise<{ calibration: Calibration; solves: Convergence[] }> {
  const { values, solves } = await heldOutValues(problem, pair, random);
  const [negative, positive] = pair.sides;
  const members = [...negative, ...positive];
  // Platt's targets stop short of 0 and 1, so that separable classes get a finite slope.
  const targets = new Float64Array(members.length)
    .fill(1 - 1 / (positive.length + 2))
    .fill(1 / (negative.length + 2), 0, negative.length);
  const weights = gatherNumbers(problem.weights, members);
  return {
    calibration: await fitSigmoid(gatherNumbers(values, members), targets, weights),
    solves,
  };
}

/** The probability of a pair's second class. */
export function pairProbability({ slope, offset }: Calibration, value: number): number {
  const probability = sigmoid(slope * value + offset);
  return Math.min(1 - LEAST_PROBABILITY, Math.max(LEAST_PROBABILITY, probability));
}

/**
 * The probabilities of `k` classes that agree best with those of the pairs, by the second method of
 * Wu, Lin and Weng (2004). They minimise pᵀQp with Σp = 1, so they are proportional to (Q + 11ᵀ)⁻¹1.
 */
export function couple(
  k: number,
  pairs: readonly PairMachine[],
  ofSecond: Float64Array,
): Float64Array {
  if (k === 2) {
    return Float64Array.of(1 - ofSecond[0], ofSecond[0]);
  }
  const q = new Float64Array(k * k).fill(1);
  pairs.forEach(({ first, second }, m) => {
    const r = ofSecond[m];
    q[first * k + first] += r * r;
    q[second * k + second] += (1 - r) * (1 - r);
    q[first * k + second] -= r * (1 - r);
    q[second * k + first] -= r * (1 - r);
  });
  const lower = cholesky(matrix(k, k, q)) as Matrix;
  const shares = choleskySolve(lower, new Float64Array(k).fill(1)).map((p) => Math.max(0, p));
  const total = sum(shares);
  return shares.map((share) => share / total);
}
