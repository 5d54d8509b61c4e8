// A machine for each pair of classes. They share one matrix of support vectors.
import type { Categorical } from '../../data/columns/categorical.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { allRows, gatherIntegers } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import {
  forEachKernelRow,
  type KernelFunction,
} from '../../numerics/neighbours/kernel-functions.js';
import { type Points, takePoints } from '../../numerics/neighbours/points.js';
import { concatenate } from '../../support/values.js';
import { storedPointsOf, type WeightedPoints } from '../shared/points.js';
import { finiteSums } from './expansion.js';
import { type DualSolution, type SmoOptions, solveDual } from './smo.js';

/** The rows that a classifier trains on, and how. */
export interface ClassProblem extends WeightedPoints {
  readonly y: Categorical;
  /** The class of each point. */
  readonly codes: Int32Array;
  /** The number by which the report calls each point. */
  readonly rows: Int32Array;
  /** The points that calibration must hold out together. */
  readonly groups: Int32Array | undefined;
  readonly kernel: KernelFunction;
  readonly cost: number;
  readonly solver: SmoOptions;
}

/** Tells two classes apart: its value is positive for `second`. Both are places in `present`. */
export interface PairMachine {
  readonly first: number;
  readonly second: number;
  /** Rows of the shared support vectors. */
  readonly supports: Int32Array;
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

/** A fitted kernel classifier. */
export interface PairMachines extends Classes {
  readonly kernel: KernelFunction;
  readonly supportVectors: Points;
  /** The codes of the classes that training had. */
  readonly present: Int32Array;
  readonly machines: readonly PairMachine[];
}

/** The points of each of two classes. */
export type Sides = readonly [negative: Int32Array, positive: Int32Array];

/** A trained pair, whose `supports` are still points of the problem. */
export type TrainedPair = PairMachine & DualSolution & { readonly sides: Sides };

/** Separates two sets of points. */
export function separate(
  problem: ClassProblem,
  [negative, positive]: Sides,
): Promise<DualSolution> {
  const { kernel, points, weights, cost } = problem;
  const pointOf = concatenate(Int32Array, [negative, positive]);
  const targets = new Float64Array(pointOf.length).fill(1).fill(-1, 0, negative.length);
  const bounds = targets.map((sign, i) => sign * cost * weights[pointOf[i]]);
  const lower = bounds.map((bound) => Math.min(0, bound));
  const upper = bounds.map((bound) => Math.max(0, bound));
  return solveDual({ kernel, points, pointOf, targets, lower, upper }, problem.solver);
}

/** Trains all pairs. `supportRows` are the rows of the table that became support vectors. */
export async function trainPairs(
  problem: ClassProblem,
): Promise<{ fitted: PairMachines; pairs: TrainedPair[]; supportRows: Int32Array }> {
  const { points, codes, kernel } = problem;
  await problem.solver.pause();
  const present = Int32Array.from(new Set(codes)).sort();
  const members = Array.from(present, (code) =>
    allRows(points.rows).filter((i) => codes[i] === code),
  );
  const pairs: TrainedPair[] = [];
  for (let first = 0; first < present.length; first++) {
    for (let second = first + 1; second < present.length; second++) {
      const sides = [members[first], members[second]] as const;
      pairs.push({ first, second, sides, ...(await separate(problem, sides)) });
      await problem.solver.pause();
    }
  }
  const used = Int32Array.from(new Set(pairs.flatMap((pair) => [...pair.supports]))).sort();
  const places = new Int32Array(points.rows);
  used.forEach((point, place) => (places[point] = place));
  const machines = pairs.map(({ first, second, supports, coefficients, intercept }) => ({
    first,
    second,
    supports: gatherIntegers(places, supports),
    coefficients,
    intercept,
  }));
  const supportVectors = takePoints(points, used);
  const fitted = { ...classesOf(problem.y), kernel, supportVectors, present, machines };
  return { fitted, pairs, supportRows: gatherIntegers(problem.rows, used) };
}

/** Lends `visit` the value of every machine, for each row in turn. */
export function forEachDecision(
  { kernel, supportVectors, machines }: PairMachines,
  X: Table,
  visit: (row: number, decisions: Float64Array) => void,
): void {
  const decisions = new Float64Array(machines.length);
  forEachKernelRow(kernel, storedPointsOf(X), supportVectors, (row, values) => {
    for (let m = 0; m < machines.length; m++) {
      const { supports, coefficients, intercept } = machines[m];
      let total = 0;
      for (let i = 0; i < supports.length; i++) {
        total += coefficients[i] * values[supports[i]];
      }
      decisions[m] = total + intercept;
    }
    visit(row, finiteSums(decisions));
  });
}
