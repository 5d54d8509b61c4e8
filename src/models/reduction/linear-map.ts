// What the linear reductions share: their state, their operations and their options.
import type { FitContext } from '../../core/context.js';
import { MLTS } from '../../core/packages.js';
import { fromRowMajor, featureMatrix } from '../../data/tables/matrix.js';
import { Table } from '../../data/tables/table.js';
import type { ShiftedCsr } from '../../numerics/arrays/csr.js';
import { SparseDesign } from '../../numerics/designs/sparse-design.js';
import type { Design, DesignOptions } from '../../numerics/designs/design.js';
import { type Matrix, matrix, rowsOf, shiftedRows } from '../../numerics/arrays/matrix.js';
import { multiply } from '../../numerics/linear-algebra/products.js';
import { truncatedSvd, type TruncatedSvd } from '../../numerics/linear-algebra/truncated-svd.js';
import { withDesignProducts } from '../../numerics/designs/with-design.js';
import { withWorkspaceSync } from '../../numerics/wasm/workspace.js';
import { Continuous, Infinite } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { checkNewCells } from '../shared/columns.js';
import { sourceOf } from '../shared/linear-fit.js';
import { scheduleOf } from '../shared/schedule.js';

/** The output is (x − means) · projectionᵀ, and the way back is output · loadings + means. */
export interface LinearMap {
  readonly names: readonly string[];
  readonly means: Float64Array;
  readonly projection: Matrix;
  readonly loadings: Matrix;
}

/** What users see of a {@link LinearMap}. The tables have a row for each component. */
export interface LinearMapParams {
  readonly means: Float64Array;
  readonly projection: Table;
  readonly loadings: Table;
}

/** What every reduction declares. */
export const REDUCTION = {
  package: MLTS,
  kind: 'unsupervised',
  input: tableOf(Infinite),
  isScaleSensitive: true,
  supportsWeights: true,
  output: tableOf(Continuous),
} as const;

/** The tag that finds every reduction. */
export const REDUCTION_TAG = 'dimension reduction';

/** The tuning range of `nComponents`. */
export const COMPONENTS_HINT = { lower: 1, upper: 10 };

/** A variance below this share of the largest cannot be told from rounding error. */
export const NULL_SHARE = 1e-13;

/** If both rows and columns are more, a whole decomposition does not fit in memory. */
const MAX_WHOLE_SIDE = 9000;
const MAX_COMPONENTS = 3000;

/** `x1`, `x2`, …, as `table` names the columns of a matrix. */
export function componentNames(count: number): string[] {
  return Array.from({ length: count }, (_, k) => `x${k + 1}`);
}

/** Refuses more components than the data has. `reason` says what sets the limit. */
export function checkComponents(name: string, wanted: number, most: number, reason: string): void {
  if (wanted > most) {
    const fix = most > 0 ? `Set nComponents to ${most} or less.` : 'Give it rows that differ.';
    const message = `${name} cannot find ${plural(wanted, 'component')}: ${reason}. ${fix}`;
    throw new MltsError('INVALID_DATA', message);
  }
}

/** The number of components asked for, checked against the shape of `X`; by default the most. */
export function componentCount(name: string, wanted: number | null, X: Table): number {
  const most = Math.min(X.nRows, X.names.length);
  const shape = `the data has ${plural(X.nRows, 'row')} and ${plural(X.names.length, 'column')}`;
  checkComponents(name, wanted ?? 1, most, shape);
  const count = wanted ?? most;
  if (most > MAX_WHOLE_SIDE && count > MAX_COMPONENTS) {
    const message =
      `${name} finds at most ${plural(MAX_COMPONENTS, 'component')} of so large a table: ${shape}. ` +
      `Set nComponents, for example to 100.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  checkNewCells(name, count, X.names.length, 'Set nComponents, for example to 100.');
  return count;
}

/** Leading singular values and vectors, with what the design did to the columns. */
export interface Axes extends TruncatedSvd, Pick<Design, 'means' | 'scales'> {
  /** The weighted sum of squares of each column of the design. */
  readonly squaredNorms: Float64Array;
}

/** The `count` leading axes of a table, which stays sparse if it is. Weights count in every sum. */
export function leadingAxes(
  X: Table,
  count: number,
  options: DesignOptions,
  context: FitContext,
): Promise<Axes> {
  const schedule = scheduleOf(context);
  return withDesignProducts(sourceOf(X), { ...options, ...schedule }, async (design) => {
    const found = await truncatedSvd(design, count, { ...schedule, weights: options.weights });
    if (!found.converged) {
      context.warn('The singular vectors did not converge. Ask for fewer components.');
    }
    const { means, scales } = design;
    return { ...found, means, scales, squaredNorms: design.squaredNorms(options.weights) };
  });
}

/** A copy with each entry times `factor(row, column)`. */
export function rescaled(a: Matrix, factor: (row: number, column: number) => number): Matrix {
  const { rows, columns } = a;
  const data = a.data.slice();
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      data[row * columns + column] *= factor(row, column);
    }
  }
  return matrix(rows, columns, data);
}

/** Each variance, and its share of the total. */
export function explained(
  explainedVariance: Float64Array,
  totalVariance: number,
): {
  explainedVariance: Float64Array;
  explainedVarianceRatio: Float64Array;
  totalVariance: number;
} {
  const explainedVarianceRatio = explainedVariance.map((value) => value / (totalVariance || 1));
  return { explainedVariance, explainedVarianceRatio, totalVariance };
}

function projectSparse({ means, projection }: LinearMap, source: ShiftedCsr): Float64Array[] {
  const shifts = means.map((mean, j) => (source.shifts?.[j] ?? 0) - mean);
  const output = matrix(projection.rows, source.rows);
  withWorkspaceSync(SparseDesign.size(source), (workspace) =>
    new SparseDesign(workspace, { ...source, shifts }, {}).multiply(projection.data, output.data),
  );
  return rowsOf(output).map((column) => column.slice());
}

/** The components of each row. */
export function project(map: LinearMap, X: Table): Table {
  const names = componentNames(map.projection.rows);
  const source = sourceOf(X);
  if ('starts' in source) {
    return new Table(names, projectSparse(map, source));
  }
  const rows = featureMatrix(X);
  const centred = shiftedRows(rows, map.means, -1, rows);
  return fromRowMajor(multiply(centred, map.projection, { transposeB: true }).data, names);
}

/** The rows that these components stand for. */
export function reconstruct({ names, means, loadings }: LinearMap, output: Table): Table {
  checkNewCells('inverseTransform', output.nRows, names.length, 'Give it fewer rows at a time.');
  return fromRowMajor(shiftedRows(multiply(featureMatrix(output), loadings), means, 1).data, names);
}

/** The map with its matrices as tables. */
export function describeMap({ names, means, projection, loadings }: LinearMap): LinearMapParams {
  return {
    means,
    projection: fromRowMajor(projection.data, names),
    loadings: fromRowMajor(loadings.data, names),
  };
}

/** What every linear reduction declares. */
export const LINEAR_REDUCTION = {
  ...REDUCTION,
  transform: project,
  inverseTransform: reconstruct,
  fittedParams: describeMap,
};
