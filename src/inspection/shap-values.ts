import type { LearnerDeclaration } from '../core/declaration.js';
import type { FeatureImportance, Model } from '../core/model.js';
import { declarationOf } from '../core/traits.js';
import type { DataSource } from '../data/data.js';
import type { Label } from '../data/columns/levels.js';
import { SparseColumn, type StoredColumn } from '../data/columns/sparse-column.js';
import { isSparse, tableOfStored } from '../data/tables/sparse-table.js';
import type { Table } from '../data/tables/table.js';
import type { Machine } from '../machines/machine.js';
import { innermostFit } from '../machines/operations.js';
import type { TreeEnsemble } from '../models/shared/trees/ensemble.js';
import { featureCells } from '../models/shared/trees/features.js';
import { featureOf } from '../models/shared/trees/tree.js';
import { cellReader } from '../models/shared/trees/walk.js';
import { MAX_DENSE_CELLS } from '../numerics/arrays/limits.js';
import { mean } from '../numerics/statistics/statistics.js';
import { MltsError } from '../support/errors.js';
import { formatGrid, formatNumber, plural, Printable } from '../support/format.js';
import { fitToExplain, outputFor } from './subject.js';
import { TreeShap } from './tree-shap.js';

/** One output's base value, and a column of contributions for each feature. */
interface Output {
  readonly baseValue: number;
  readonly values: Table;
}

/** The mean absolute value. A sparse column of values holds only zeros. */
function meanSize(column: StoredColumn): number {
  return column instanceof SparseColumn ? 0 : mean((column as Float64Array).map(Math.abs));
}

/** What each feature adds to each row's prediction. With the base value, a row's values sum to it. */
export class ShapValues extends Printable {
  /** What the values add up to: class probabilities, the predicted target, or a booster's margins. */
  readonly space: TreeEnsemble['space'];
  /** The classes that have values. Null for a regressor. */
  readonly classes: readonly Label[] | null;
  /** The explained rows as the trees saw them, after the earlier steps of any pipeline. */
  readonly data: Table;
  readonly #outputs: readonly Output[];

  /** @internal */
  constructor({ space, classes }: TreeEnsemble, data: Table, outputs: readonly Output[]) {
    super();
    this.space = space;
    this.classes = classes;
    this.data = data;
    this.#outputs = outputs;
  }

  /** A table in the shape of `data`. Name the class if there are more than two. */
  values(level?: Label): Table {
    return this.#outputs[outputFor('values', this.classes, level)].values;
  }

  /** The prediction when no feature is known. Name the class if there are more than two. */
  baseValue(level?: Label): number {
    return this.#outputs[outputFor('baseValue', this.classes, level)].baseValue;
  }

  /** Each feature's mean absolute value over rows and classes, largest first. */
  importances(): FeatureImportance[] {
    const sizes = (j: number): number[] =>
      this.#outputs.map(({ values }) => meanSize(values.storedAt(j)));
    return this.data.names
      .map((feature, j) => ({ feature, importance: mean(sizes(j)) }))
      .sort((a, b) => b.importance - a.importance);
  }

  /** The base value and the values of each class, or the only ones. */
  toJSON(): object {
    return { space: this.space, classes: this.classes, outputs: this.#outputs };
  }

  override toString(): string {
    const bases = this.#outputs.map(
      ({ baseValue }, k) => formatNumber(baseValue) + (this.classes ? ` (${this.classes[k]})` : ''),
    );
    const rows = this.importances().map((entry) => [entry.feature, formatNumber(entry.importance)]);
    return [
      `SHAP values of ${plural(this.data.nRows, 'row')}, on the scale of the ${this.space}`,
      `Base value: ${bases.join(', ')}`,
      formatGrid(['feature', 'mean |value|'], rows),
    ].join('\n');
  }
}

/** 1 for each feature that needs a column of values. Of a sparse table, only those that trees test do. */
function neededColumns({ trees, baseline }: TreeEnsemble, X: Table): Uint8Array {
  const isTested = new Uint8Array(X.names.length);
  if (!isSparse(X)) {
    return isTested.fill(1);
  }
  for (const tree of trees) {
    tree.tests.forEach((_, split) => (isTested[featureOf(tree, split)] = 1));
  }
  const perRow = baseline.length * isTested.reduce((count, flag) => count + flag, 0);
  if (X.nRows * perRow > MAX_DENSE_CELLS) {
    const message =
      `shapValues gives ${plural(perRow, 'value')} for each row, as a feature that the trees test ` +
      `counts even where it is 0. The limit is ${plural(MAX_DENSE_CELLS, 'number')}. ` +
      `Explain at most ${plural(Math.floor(MAX_DENSE_CELLS / perRow), 'row')} at a time.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  return isTested;
}

function explain(ensemble: TreeEnsemble, X: Table): Output[] {
  const { features, trees, baseline, scale } = ensemble;
  const isNeeded = neededColumns(ensemble, X);
  const cellAt = cellReader(featureCells(X, features));
  const none = new Float64Array(0);
  const totals = Array.from(baseline, () =>
    Array.from(isNeeded, (needed) => (needed ? new Float64Array(X.nRows) : none)),
  );
  const expected = new Float64Array(baseline.length);
  trees.forEach((tree, t) => {
    const shap = new TreeShap(tree);
    const first = (t * tree.width) % baseline.length;
    const own = totals.slice(first, first + tree.width);
    for (let k = 0; k < tree.width; k++) {
      expected[first + k] += shap.expected(k);
    }
    for (let row = 0; row < X.nRows; row++) {
      shap.add(cellAt, row, own);
    }
  });
  const zeros = new SparseColumn(X.nRows, new Int32Array(0), none);
  const scaled = (column: Float64Array, j: number): StoredColumn =>
    isNeeded[j] ? column.map((value) => scale * value) : zeros;
  return totals.map((own, k) => ({
    baseValue: baseline[k] + scale * expected[k],
    values: tableOfStored(features.names, own.map(scaled), X.nRows),
  }));
}

/** The exact SHAP values of a trained tree, forest or booster, also one inside pipelines and wrappers. */
export function shapValues<M extends Model>(mach: Machine<M>, X: DataSource): ShapValues {
  const inner = innermostFit(fitToExplain('shapValues', mach), X);
  const declaration = declarationOf(inner.fit.model) as LearnerDeclaration;
  const ensemble = declaration.treeEnsemble?.(inner.fit.fitted) as TreeEnsemble | undefined;
  if (!ensemble) {
    const message =
      `shapValues needs a tree, forest or booster of mlts, but the predictions come from ` +
      `${declaration.name}. permutationImportance and partialDependence explain any model.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  const data = inner.X as Table;
  return new ShapValues(ensemble, data, explain(ensemble, data));
}
