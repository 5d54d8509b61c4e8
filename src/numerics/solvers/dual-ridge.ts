// Ridge regression by coordinate descent on its dual, in random order (Shalev-Shwartz and Zhang, 2013).
// Its pace depends only on the penalty beside the rows' squared lengths. On normalised text it needs half
// the passes that conjugate gradients do, and each touches one long vector instead of two.
import { Random } from '../../support/random.js';
import type { CsrMatrix, ShiftedCsr } from '../arrays/csr.js';
import { matrix } from '../arrays/matrix.js';
import { axpy, dot } from '../arrays/vector.js';
import { totalWeight } from '../designs/design.js';
import { mean } from '../statistics/statistics.js';
import { ResidentCsr } from '../wasm/resident-csr.js';
import { withWorkspace, type Workspace } from '../wasm/workspace.js';
import type { Pause } from './solver.js';

/** Options of {@link ridgeByDualDescent}. `tolerance` bounds the dual gradient, relative to its start. */
export interface DualRidgeOptions {
  readonly weights?: Float64Array;
  readonly center: boolean;
  readonly l2: number;
  readonly tolerance: number;
  readonly pause?: Pause;
}

/** Beyond this mean squared length of a row, in units of the penalty, conjugate gradients are quicker. */
const MAX_ROW_SQUARE = 2;
/** The search gives up once its squared error has fallen by less than this factor a pass. */
const SLOWEST_RATE = 0.5;
const SPARE_PASSES = 3;
/** The numbers that the kernel keeps for a row. */
const RECORD = 5;
/** Neighbouring rows that are visited together, as a jump to another place in memory costs more than a row does. */
const RUN = 16;

/** Fills `order` with the rows, in runs that come in random order. */
function shuffledInRuns(order: Int32Array, random: Random): Int32Array {
  const { length } = order;
  const offset = random.integer(length);
  let at = 0;
  for (const run of random.permutation(Math.ceil(length / RUN))) {
    for (let i = run * RUN; i < Math.min(length, (run + 1) * RUN); i++) {
      order[at++] = (i + offset) % length;
    }
  }
  return order;
}

function rowSquares({ rows, starts, values }: CsrMatrix): Float64Array {
  const squares = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    const row = values.subarray(starts[i], starts[i + 1]);
    squares[i] = dot(row, row);
  }
  return squares;
}

/** What is subtracted from each stored row: the weighted means, or else the shifts' opposites. */
function centreOf(
  workspace: Workspace,
  stored: ResidentCsr,
  shifts: Float64Array | undefined,
  { weights, center }: DualRidgeOptions,
): Float64Array {
  const { rows, columns } = stored;
  const centre = workspace.vector(columns);
  if (center) {
    const resident = weights ? workspace.copy(weights) : workspace.vector(rows).fill(1);
    stored.multiplyTransposed(matrix(rows, 1, resident), matrix(columns, 1, centre));
    workspace.scale(1 / totalWeight(rows, weights), centre);
  } else if (shifts) {
    axpy(-1, shifts, centre);
  }
  return centre;
}

async function descend(
  workspace: Workspace,
  stored: ResidentCsr,
  { target, squares, centre }: Record<'target' | 'squares' | 'centre', Float64Array>,
  { weights, l2, tolerance, pause }: DualRidgeOptions,
): Promise<Float64Array | undefined> {
  const { rows, columns } = stored;
  const centreSquare = workspace.dot(centre, centre);
  const [overlaps, records] = [rows, RECORD * rows].map((length) => workspace.vector(length));
  const order = workspace.integers(rows);
  stored.multiply(matrix(columns, 1, centre), matrix(rows, 1, overlaps));
  for (let i = 0; i < rows; i++) {
    records[RECORD * i] = target[i];
    records[RECORD * i + 1] = weights ? weights[i] : 1;
    records[RECORD * i + 2] = overlaps[i];
    records[RECORD * i + 3] = Math.max(0, squares[i] - 2 * overlaps[i] + centreSquare);
  }
  const [sums, v] = [2, columns].map((length) => workspace.vector(length));
  const at = (array: ArrayBufferView): number => workspace.address(array);
  const random = new Random(0, 'dual order');
  const start = dot(target, target, weights);
  for (let passes = 0; ; passes++) {
    await pause?.();
    const inputs = [at(shuffledInRuns(order, random)), at(records), l2, centreSquare] as const;
    const error = workspace.kernels.sparseDualPass(
      ...stored.arguments(),
      ...inputs,
      at(sums),
      at(v),
    );
    if (!(error / (start || 1) <= SLOWEST_RATE ** (passes - SPARE_PASSES))) {
      return undefined;
    }
    if (error <= tolerance ** 2 * start) {
      workspace.axpy(-sums[0], centre, v);
      return v.slice();
    }
  }
}

/**
 * Minimises Σ w (y − X β)² + l2 ‖β‖² for a centred target, and gives β with the means of the columns. It is
 * undefined if the penalty is too small for this method to be quick.
 */
export async function ridgeByDualDescent(
  source: ShiftedCsr,
  target: Float64Array,
  options: DualRidgeOptions,
): Promise<{ coefficients: Float64Array; means: Float64Array } | undefined> {
  const { rows, columns, shifts } = source;
  const { weights, l2, pause } = options;
  const squares = rowSquares(source);
  const meanWeight = totalWeight(rows, weights) / rows;
  if (!(meanWeight * mean(squares, weights) < MAX_ROW_SQUARE * l2)) {
    return undefined;
  }
  const size = ResidentCsr.size(source) + (RECORD + 3) * rows + 2 * columns + 2;
  return withWorkspace(size, async (workspace) => {
    await workspace.warm(ResidentCsr.size(source), pause);
    const stored = new ResidentCsr(workspace, source);
    const centre = centreOf(workspace, stored, shifts, options);
    const coefficients = await descend(workspace, stored, { target, squares, centre }, options);
    // With no centring this leaves zeros.
    const means = centre.slice();
    if (shifts) {
      axpy(1, shifts, means);
    }
    return coefficients && { coefficients, means };
  });
}
