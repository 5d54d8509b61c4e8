import type { ShiftedCsr } from '../../numerics/arrays/csr.js';
import { copyRows, type Matrix, matrix, rowBlock } from '../../numerics/arrays/matrix.js';
import { type Standardization, standardizeSparse } from '../../numerics/designs/standardization.js';
import type { DesignSource } from '../../numerics/designs/with-design.js';
import type { Pause } from '../../numerics/solvers/solver.js';
import { ResidentCsr } from '../../numerics/wasm/resident-csr.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';

const CELLS_PER_PAUSE = 2 ** 14;

function standardizeRows(
  { rows, columns, data }: Matrix,
  means: Float64Array,
  factors: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      data[i * columns + j] = (data[i * columns + j] - means[j]) * factors[j];
    }
  }
}

async function loadDense(
  workspace: Workspace,
  vectors: readonly Float64Array[],
  { means, scales }: Standardization,
  pause: Pause,
): Promise<void> {
  const [rows, columns] = [vectors[0].length, vectors.length];
  const cells = matrix(rows, columns, workspace.scratch(rows * columns));
  const factors = scales.map((scale) => 1 / scale);
  const height = Math.ceil(CELLS_PER_PAUSE / columns);
  for (let first = 0; first < rows; first += height) {
    await pause();
    const block = copyRows({ rows, columns, vectors }, first, rowBlock(cells, first, height));
    standardizeRows(block, means, factors);
  }
  workspace.kernels.setDescentRows(columns, 0, 0, workspace.address(cells.data), 0, 0);
}

function loadSparse(
  workspace: Workspace,
  source: ShiftedCsr,
  units: Standardization,
  hasL1: boolean,
): void {
  const { columns } = source;
  const stored = new ResidentCsr(workspace, source);
  const offsets = standardizeSparse(source, units, stored.values);
  const hasOffsets = offsets.some((offset) => offset !== 0);
  const [, starts, indices, values] = stored.arguments();
  workspace.kernels.setDescentRows(
    columns,
    starts,
    indices,
    values,
    hasOffsets ? workspace.address(workspace.copy(offsets)) : 0,
    hasOffsets && hasL1 ? workspace.address(workspace.scratch(2 * columns)) : 0,
  );
}

/** The room that {@link loadRows} takes. */
export function rowsSize(source: DesignSource): number {
  return 'starts' in source
    ? ResidentCsr.size(source) + 3 * source.columns
    : source.length * source[0].length;
}

/** Gives the kernels of descent a standardised copy of the rows. Sparse ones stay sparse. */
export async function loadRows(
  workspace: Workspace,
  source: DesignSource,
  units: Standardization,
  { hasL1, pause }: { readonly hasL1: boolean; readonly pause: Pause },
): Promise<void> {
  if ('starts' in source) {
    await workspace.warm(ResidentCsr.size(source), pause);
    loadSparse(workspace, source, units, hasL1);
  } else {
    await loadDense(workspace, source, units, pause);
  }
}
