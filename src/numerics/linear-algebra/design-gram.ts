// The two Gram matrices of a design, between pauses and on threads where they are large.
import type { Matrix } from '../arrays/matrix.js';
import { DenseDesign } from '../designs/dense-design.js';
import { checkGramSize, type DesignProducts } from '../designs/design.js';
import type { Schedule } from '../wasm/steps.js';
import { largeGram } from './large-products.js';
import { matrixOf, type SymmetricOperator } from './top-eigen.js';

/** The weights of a design's rows, and how its products are run. */
export interface WeightedSchedule extends Schedule {
  readonly weights?: Float64Array;
}

/** Up to here a Gram matrix takes some hundredths of a second, and is made in one go. */
const MAX_OPERATIONS_AT_ONCE = 2e8;

/** Multiplies each of the vectors that lie end to end by `factors`, entry by entry, if there are any. */
export function scaleEach(vectors: Float64Array, factors?: Float64Array): Float64Array {
  for (let start = 0; factors && start < vectors.length; start += factors.length) {
    for (let i = 0; i < factors.length; i++) {
      vectors[start + i] *= factors[i];
    }
  }
  return vectors;
}

/** Gives arrays of any values, on memory that is used again by the next. */
function reusedRoom(): (length: number) => Float64Array {
  let room = new Float64Array(0);
  return (length) => {
    room = room.length < length ? new Float64Array(length) : room;
    return room.subarray(0, length);
  };
}

/** Multiplies by Xᵀ W X. */
export function columnOperator(design: DesignProducts, weights?: Float64Array): SymmetricOperator {
  const roomFor = reusedRoom();
  return (vectors, out) => {
    const images = roomFor(vectors.rows * design.rows);
    design.multiply(vectors.data, images);
    design.multiplyTransposed(scaleEach(images, weights), out.data);
  };
}

/** Multiplies by √W X Xᵀ √W. */
export function rowOperator(design: DesignProducts, weights?: Float64Array): SymmetricOperator {
  const roots = weights?.map(Math.sqrt);
  const roomFor = reusedRoom();
  return (vectors, out) => {
    const images = roomFor(vectors.rows * design.columns);
    out.data.set(vectors.data);
    design.multiplyTransposed(scaleEach(out.data, roots), images);
    design.multiply(images, out.data);
    scaleEach(out.data, roots);
  };
}

/** Xᵀ W X. */
export async function columnGram(
  design: DesignProducts,
  options: WeightedSchedule,
): Promise<Matrix> {
  const { rows, columns } = design;
  checkGramSize(columns);
  if (design instanceof DenseDesign && rows * columns ** 2 > MAX_OPERATIONS_AT_ONCE) {
    return largeGram(design.vectors, { ...options, factors: options.weights?.map(Math.sqrt) });
  }
  return design.gram(options.weights);
}

/** √W X Xᵀ √W, which for wide data is the smaller. */
export async function rowGram(design: DesignProducts, options: WeightedSchedule): Promise<Matrix> {
  const { weights } = options;
  if (!(design instanceof DenseDesign)) {
    return matrixOf(rowOperator(design, weights), design.rows, options);
  }
  return largeGram(design.vectors, { ...options, isOuter: true, factors: weights?.map(Math.sqrt) });
}
