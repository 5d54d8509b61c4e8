import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { defineStruct } from '../../core/struct.js';
import { Random, type Seed } from '../../support/random.js';
import { drawnValue } from '../ranges/priors.js';
import { isNominal, type ParamRange } from '../ranges/range.js';
import { type Axis, axesOf, distinct, gridValues, paramsAt } from '../ranges/spacing.js';
import { type Candidate, nextIndices, type SearchSpace, type SearchState } from './strategy.js';

interface GridOptions {
  readonly goal: number | null;
  readonly resolution: number;
}

function product(factors: readonly number[]): number {
  return factors.reduce((total, factor) => total * factor, 1);
}

/** The largest resolution at which the grid has at most `goal` points, or else 1. */
function resolutionFor(goal: number, axes: readonly Axis[]): number {
  const sizeOf = ({ ranges }: Axis, resolution: number): number =>
    ranges.reduce((size, range) => size + (isNominal(range) ? range.values.length : resolution), 0);
  let resolution = 1;
  while (resolution < goal && product(axes.map((axis) => sizeOf(axis, resolution + 1))) <= goal) {
    resolution++;
  }
  return resolution;
}

function gridOf({ goal, resolution }: GridOptions, axes: readonly Axis[]): unknown[][] {
  const forGoal = goal === null ? null : resolutionFor(goal, axes);
  const valuesOf = (range: ParamRange): unknown[] =>
    gridValues(range, forGoal ?? (isNominal(range) ? null : range.resolution) ?? resolution);
  return axes.map(({ ranges }) => distinct(ranges.flatMap(valuesOf)));
}

/** The first `count` items of a shuffle of the integers below `size`, which may be vast. */
function shuffledStart(size: number, count: number, random: Random): number[] {
  const moved = new Map<number, number>();
  return Array.from({ length: count }, (_, i) => {
    const j = i + random.integer(size - i);
    const item = moved.get(j) ?? j;
    moved.set(j, moved.get(i) ?? i);
    return item;
  });
}

function gridPoint(axes: readonly Axis[], grid: readonly unknown[][], index: number): Candidate {
  const params: Record<string, unknown> = {};
  let rest = index;
  for (const [j, values] of grid.entries()) {
    params[axes[j].path] = values[rest % values.length];
    rest = Math.floor(rest / values.length);
  }
  return { params };
}

/** Tries every combination of evenly spaced values. */
export const Grid = defineStruct({
  name: 'Grid',
  package: MLTS,
  params: {
    resolution: param.integer({ default: 10, min: 1, doc: 'Points along each numeric range.' }),
    goal: param.integer({
      default: null,
      min: 1,
      doc: 'The most points in all; it overrides every resolution.',
    }),
    shuffle: param.boolean({
      default: true,
      doc: 'Whether the order is random. If not, the first range varies fastest.',
    }),
    rng: param.seed(),
  },
  methods: {
    defaultN({ ranges }: SearchSpace): number {
      return product(gridOf(this, axesOf(ranges)).map(({ length }) => length));
    },
    propose(state: SearchState): Candidate[] {
      const axes = axesOf(state.ranges);
      const grid = gridOf(this, axes);
      const size = product(grid.map(({ length }) => length));
      const indices = nextIndices(state, size);
      const end = state.history.length + indices.length;
      const order = this.shuffle ? shuffledStart(size, end, new Random(this.rng, 'grid')) : null;
      return indices.map((i) => gridPoint(axes, grid, order?.[i] ?? i));
    },
  },
});
/** An instance of {@link Grid}. */
export type Grid = InstanceType<typeof Grid>;

/** The uniform point of the unit cube that is the candidate at `index`. */
export function randomPoint(axes: readonly Axis[], rng: Seed, index: number): number[] {
  const random = new Random(rng, 'candidate', index);
  return axes.map(() => random.uniform());
}

/** The options of the candidate at `index`, each drawn from its prior. */
export function randomParams(
  axes: readonly Axis[],
  rng: Seed,
  index: number,
): Record<string, unknown> {
  return paramsAt(axes, randomPoint(axes, rng, index), drawnValue);
}

/** Draws each option from the prior of its range. */
export const RandomSearch = defineStruct({
  name: 'RandomSearch',
  package: MLTS,
  params: { rng: param.seed() },
  methods: {
    propose(state: SearchState): Candidate[] {
      const axes = axesOf(state.ranges);
      return nextIndices(state).map((i) => ({ params: randomParams(axes, this.rng, i) }));
    },
  },
});
/** An instance of {@link RandomSearch}. */
export type RandomSearch = InstanceType<typeof RandomSearch>;

/** Tries the `models` of a TunedModel in order. */
export const Explicit = defineStruct({
  name: 'Explicit',
  package: MLTS,
  params: {},
  methods: {
    defaultN({ models }: SearchSpace): number {
      return models.length;
    },
    propose({ models, history }: SearchState): Candidate[] {
      return models.slice(history.length).map((model) => ({ model }));
    },
  },
});
/** An instance of {@link Explicit}. */
export type Explicit = InstanceType<typeof Explicit>;
