import { ascendingOrder } from '../arrays/order.js';

/** A function that is straight between its knots and level beyond them. `x` ascends strictly. */
export interface Polyline {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

interface Block {
  from: number;
  to: number;
  total: number;
  weight: number;
}

/** How many of the ascending values are less than `value`. */
export function countBelow(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

function blocksOfTies(x: Float64Array, y: Float64Array, weights: Float64Array): Block[] {
  const blocks: Block[] = [];
  for (const row of ascendingOrder(x)) {
    if (blocks.at(-1)?.to !== x[row]) {
      blocks.push({ from: x[row], to: x[row], total: 0, weight: 0 });
    }
    const block = blocks[blocks.length - 1];
    block.total += weights[row] * y[row];
    block.weight += weights[row];
  }
  return blocks;
}

function meanOf({ total, weight }: Block): number {
  return total / weight;
}

/** The closest function that never falls, by pooling adjacent violators. Weights are positive. */
export function isotonicFit(x: Float64Array, y: Float64Array, weights: Float64Array): Polyline {
  const pooled: Block[] = [];
  for (const block of blocksOfTies(x, y, weights)) {
    while (pooled.length > 0 && meanOf(pooled[pooled.length - 1]) >= meanOf(block)) {
      const last = pooled.pop() as Block;
      block.from = last.from;
      block.total += last.total;
      block.weight += last.weight;
    }
    pooled.push(block);
  }
  const endsOf = ({ from, to }: Block): number[] => (from === to ? [from] : [from, to]);
  return {
    x: Float64Array.from(pooled.flatMap(endsOf)),
    y: Float64Array.from(pooled.flatMap((block) => endsOf(block).fill(meanOf(block)))),
  };
}

/** The value of a polyline. */
export function interpolate({ x, y }: Polyline, value: number): number {
  const next = countBelow(x, value);
  if (next === 0 || next === x.length) {
    return y[Math.max(0, next - 1)];
  }
  const share = (value - x[next - 1]) / (x[next] - x[next - 1]);
  return y[next - 1] + share * (y[next] - y[next - 1]);
}
