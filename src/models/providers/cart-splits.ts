/*
 * Two rules of ml-cart lose splits, and it has no option for either. It tries a threshold only where
 * neighbouring rows differ in target, so among rows of equal value their order decides what is tried.
 * And it refuses a split that scores just what its parent did, as every exact split at the root does.
 */

/** The methods of ml-cart's nodes that hold those rules. */
interface NodeMethods {
  featureSplit: (values: readonly number[], targets: readonly number[]) => number[];
  train: (rows: unknown, targets: number[], depth: number, parentGain: number) => void;
}

/** By distinct value: the target of its rows, or NaN if they have several. */
function targetsByValue(
  values: readonly number[],
  targets: readonly number[],
): Map<number, number> {
  const found = new Map<number, number>();
  values.forEach((value, row) => {
    const isAlike = !found.has(value) || found.get(value) === targets[row];
    found.set(value, isAlike ? targets[row] : NaN);
  });
  return found;
}

/**
 * A threshold between each two neighbouring values, unless all their rows have one target, as the
 * best cut never lies there (Fayyad and Irani, 1992). Smaller values go left.
 */
function thresholdsToTry(values: readonly number[], targets: readonly number[]): number[] {
  const groups = [...targetsByValue(values, targets)].sort(([a], [b]) => a - b);
  const thresholds: number[] = [];
  for (let i = 1; i < groups.length; i++) {
    const [low, lowTarget] = groups[i - 1];
    const [high, highTarget] = groups[i];
    if (lowTarget !== highTarget) {
      const middle = low / 2 + high / 2;
      thresholds.push(middle > low ? middle : high);
    }
  }
  return thresholds;
}

/**
 * Runs `work`, which must be synchronous, with both rules mended. The library exports no class of its
 * nodes, so that comes from a `sample` node. Other users of the library find it as it was.
 */
export function withAllSplits(sample: object, work: () => void): void {
  const methods = Object.getPrototypeOf(sample) as NodeMethods;
  const { featureSplit, train } = methods;
  methods.featureSplit = thresholdsToTry;
  methods.train = function (rows, targets, depth): void {
    // No gain equals NaN.
    train.call(this, rows, targets, depth, NaN);
  };
  try {
    work();
  } finally {
    Object.assign(methods, { featureSplit, train });
  }
}
