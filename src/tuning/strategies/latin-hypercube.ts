import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { defineStruct } from '../../core/struct.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import { isNominal, type ParamRange } from '../ranges/range.js';
import { axesOf, evenPlace, paramsAt, spacedValue } from '../ranges/spacing.js';
import { type Candidate, LARGEST_BATCH, type SearchState } from './strategy.js';

/** For each axis, the level of each point. */
type Plan = readonly Int32Array[];

/** The share of one point in the Audze-Eglais energy: the sum of its inverse squared distances. */
function energyOf(plan: Plan, point: number): number {
  let energy = 0;
  for (let other = 0; other < plan[0].length; other++) {
    let squared = 0;
    for (const levels of plan) {
      squared += (levels[point] - levels[other]) ** 2;
    }
    energy += other === point ? 0 : 1 / squared;
  }
  return energy;
}

/** Swaps the levels of two points on one axis whenever that spreads the plan further. */
function spread(plan: Plan, nSwaps: number, random: Random): void {
  const size = plan[0].length;
  for (let attempt = 0; attempt < nSwaps; attempt++) {
    const levels = plan[random.integer(plan.length)];
    const [a, b] = [random.integer(size), random.integer(size)];
    const before = energyOf(plan, a) + energyOf(plan, b);
    [levels[a], levels[b]] = [levels[b], levels[a]];
    if (energyOf(plan, a) + energyOf(plan, b) > before) {
      [levels[a], levels[b]] = [levels[b], levels[a]];
    }
  }
}

function checkScale(range: ParamRange): void {
  if (!isNominal(range) && typeof range.scale === 'function') {
    const message =
      `LatinHypercube cannot use the function that is the scale of '${range.path}'. ` +
      `Name a scale, such as 'log', or use RandomSearch.`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/**
 * Spreads `n` candidates so that each range has `n` evenly spaced values, each used once. Raising `n`
 * adds a further hypercube of the added size.
 */
export const LatinHypercube = defineStruct({
  name: 'LatinHypercube',
  package: MLTS,
  params: {
    nSwaps: param.integer({
      default: 1000,
      min: 0,
      doc: 'Attempts to move the points further apart.',
    }),
    rng: param.seed(),
  },
  methods: {
    propose({ ranges, history, remaining }: SearchState): Candidate[] {
      ranges.forEach(checkScale);
      const axes = axesOf(ranges);
      const size = Number.isFinite(remaining) ? remaining : LARGEST_BATCH;
      const random = new Random(this.rng, 'hypercube', history.length);
      const plan = axes.map(() => random.permutation(size));
      spread(plan, this.nSwaps, random);
      // An added hypercube lies at random within its cells, or it would repeat the values of the first.
      const place = (level: number): number =>
        history.length === 0 ? evenPlace(level, size) : (level + random.uniform()) / size;
      return Array.from({ length: size }, (_, i) => {
        const point = plan.map((levels) => place(levels[i]));
        return { params: paramsAt(axes, point, spacedValue) };
      });
    },
  },
});
/** An instance of {@link LatinHypercube}. */
export type LatinHypercube = InstanceType<typeof LatinHypercube>;
