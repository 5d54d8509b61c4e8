// Products that take long enough to need pauses, and to gain from threads.
import { type Matrix, matrix, rowBlock } from '../arrays/matrix.js';
import { runSteps, type Schedule, type Steps } from '../wasm/steps.js';
import { type ProductTerms, subview, transposed, type View } from '../wasm/views.js';
import type { Workspace } from '../wasm/workspace.js';

/** The side of the largest block of a result that one call makes. */
const MAX_SIDE = 256;
const MIN_SIDE = 16;
/** A product is cut into at least so many calls, if each then has {@link MIN_TERMS}. */
const WANTED_CALLS = 8;
const MIN_TERMS = 2 ** 18;
const MAX_TERMS = 2 ** 25;
/** The terms of a Gram matrix that are loaded at a time. */
const GRAM_DEPTH = 512;
/** Numbers that are copied between two pauses. */
const COPIED_AT_ONCE = 2 ** 19;

/** 0, step, 2·step, … below `end`. */
export function startsOf(end: number, step: number): number[] {
  return Array.from({ length: Math.ceil(end / step) }, (_, k) => k * step);
}

/** A copy in the workspace. Fresh memory is slow enough to need pauses. */
export function* copySteps(workspace: Workspace, { rows, columns, data }: Matrix): Steps<Matrix> {
  const copy = workspace.scratch(data.length);
  for (const start of startsOf(data.length, COPIED_AT_ONCE)) {
    copy.set(data.subarray(start, start + COPIED_AT_ONCE), start);
    yield;
  }
  return matrix(rows, columns, copy);
}

/** The arguments of the call that adds A B to `out`. */
export function productCall(a: View, b: View, out: View, terms: ProductTerms): number[] {
  const { alpha = 1, weights = 0, isUpper = false } = terms;
  const shape = [Number(isUpper), a.rows, b.columns, a.columns];
  const operands = [a.address, a.down, a.across, b.address, b.down, b.across];
  return [...shape, ...operands, alpha, weights, out.address, out.down];
}

/** The side of the square blocks that a result is cut into. */
function blockSide({ rows, columns }: View, depth: number): number {
  let side = MAX_SIDE;
  const count = (): number => Math.ceil(rows / side) * Math.ceil(columns / side);
  const terms = (): number => Math.min(rows, side) * Math.min(columns, side) * depth;
  while (side > MIN_SIDE && count() < WANTED_CALLS && terms() >= 4 * MIN_TERMS) {
    side /= 2;
  }
  return side;
}

function blockCalls(a: View, b: View, out: View, side: number, terms: ProductTerms): number[][] {
  return startsOf(out.rows, side).flatMap((i) =>
    startsOf(out.columns, side)
      .filter((j) => !terms.isUpper || j >= i)
      .map((j) =>
        productCall(subview(a, i, 0, side), subview(b, 0, j, b.rows, side), subview(out, i, j), {
          ...terms,
          isUpper: terms.isUpper && i === j,
        }),
      ),
  );
}

/** out += alpha·A B, with the bits that one call would give. The rows of `out` must be contiguous. */
export function* productSteps(
  a: View,
  b: View,
  out: View,
  terms: Omit<ProductTerms, 'weights'> = {},
): Steps {
  const side = blockSide(out, a.columns);
  const area = Math.min(out.rows, side) * Math.min(out.columns, side);
  // A power of two, so that the kernel's own runs of terms are not cut.
  const depth = 2 ** Math.floor(Math.log2(MAX_TERMS / Math.max(1, area)));
  for (const p of startsOf(a.columns, depth)) {
    const left = subview(a, 0, p, a.rows, depth);
    const calls = blockCalls(left, subview(b, p, 0, depth), out, side, terms);
    yield { kernel: 'addMatrixProduct', calls };
  }
}

/** A B, or A Bᵀ. */
export function largeProduct(
  a: Matrix,
  b: Matrix,
  options: Schedule & { readonly transposeB?: boolean },
): Promise<Matrix> {
  const width = options.transposeB ? b.rows : b.columns;
  const height = Math.min(
    a.rows,
    Math.max(MAX_SIDE, Math.floor(COPIED_AT_ONCE / (a.columns + width))),
  );
  const size = b.data.length + height * (a.columns + width);
  return runSteps({ size, operations: 2 * a.data.length * width }, options, function* (workspace) {
    const right = workspace.view(yield* copySteps(workspace, b), options.transposeB);
    const result = matrix(a.rows, width);
    for (const first of startsOf(a.rows, Math.max(1, height))) {
      const release = workspace.mark();
      const block = workspace.copyMatrix(rowBlock(a, first, height));
      const out = workspace.matrix(block.rows, width);
      yield* productSteps(workspace.view(block), right, workspace.view(out));
      result.data.set(out.data, first * width);
      release();
    }
    return result;
  });
}

/** Options of {@link largeGram}. */
export interface LargeGramOptions extends Schedule {
  /** Whether the vectors' outer products are summed, instead of their inner products listed. */
  readonly isOuter?: boolean;
  /** Each vector is first multiplied by these, entry by entry. */
  readonly factors?: Float64Array;
}

/** Copies `depth` terms of a Gram matrix from `first` into the workspace, and gives them with a row for each of its rows. */
function loadTerms(
  workspace: Workspace,
  vectors: readonly Float64Array[],
  first: number,
  { isOuter, factors }: LargeGramOptions,
): View {
  const cut = (x: Float64Array): Float64Array =>
    isOuter ? x : x.subarray(first, first + GRAM_DEPTH);
  const parts = isOuter ? vectors.slice(first, first + GRAM_DEPTH) : vectors.map(cut);
  const { length } = parts[0];
  const ownFactors = factors && cut(factors);
  const block = matrix(parts.length, length, workspace.scratch(parts.length * length));
  parts.forEach((part, i) => {
    block.data.set(part, i * length);
    for (let j = 0; ownFactors && j < length; j++) {
      block.data[i * length + j] *= ownFactors[j];
    }
  });
  return workspace.view(block, isOuter);
}

/** The n × n sum of T Tᵀ, over the blocks T of terms that `load` puts in the workspace. */
function sumOfSquares(
  [n, depth]: readonly number[],
  schedule: Schedule,
  load: (workspace: Workspace, first: number) => View,
): Promise<Matrix> {
  const cost = { size: n * (n + Math.min(depth, GRAM_DEPTH)), operations: n * n * depth };
  return runSteps(cost, schedule, function* (workspace) {
    const sum = workspace.matrix(n, n);
    for (const first of startsOf(depth, GRAM_DEPTH)) {
      const release = workspace.mark();
      const terms = load(workspace, first);
      yield* productSteps(terms, transposed(terms), workspace.view(sum), { isUpper: true });
      release();
    }
    workspace.kernels.mirrorUpper(n, workspace.address(sum.data));
    yield;
    return matrix(n, n, sum.data.slice());
  });
}

/** V Vᵀ, or Vᵀ V, for the matrix V whose rows are these vectors. */
export function largeGram(
  vectors: readonly Float64Array[],
  options: LargeGramOptions,
): Promise<Matrix> {
  const shape = [vectors.length, vectors[0]?.length ?? 0];
  return sumOfSquares(options.isOuter ? shape.toReversed() : shape, options, (workspace, first) =>
    loadTerms(workspace, vectors, first, options),
  );
}

/** Aᵀ A. */
export function largeGramOf(a: Matrix, schedule: Schedule): Promise<Matrix> {
  return sumOfSquares([a.columns, a.rows], schedule, (workspace, first) =>
    workspace.view(workspace.copyMatrix(rowBlock(a, first, GRAM_DEPTH)), true),
  );
}
