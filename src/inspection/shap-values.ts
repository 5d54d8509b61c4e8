import type { LearnerDeclaration } from '../core/declaration.js';
import type { FeatureImportance, Model } from '../core/model.js';
import { declarationOf } from '../core/traits.js';
import type { DataSource } from '../data/data.js';
import type { Label } from '../data/columns/levels.js';
import { Table } from '../data/tables/table.js';
import type { Machine } from '../machines/machine.js';
import { innermostFit } from '../machines/operations.js';
import type { TreeEnsemble } from '../models/shared/trees/ensemble.js';
import { featureCells } from '../models/shared/trees/features.js';
import { cellReader } from '../models/shared/trees/walk.js';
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
      this.#outputs.map(({ values }) => mean((values.columnAt(j) as Float64Array).map(Math.abs)));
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

function explain({ features, trees, baseline, scale }: TreeEnsemble, X: Table): Output[] {
  const cellAt = cellReader(featureCells(X, features));
  const totals = Array.from(baseline, () => features.names.map(() => new Float64Array(X.nRows)));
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
  const scaled = (column: Float64Array): Float64Array => column.map((value) => scale * value);
  return totals.map((own, k) => ({
    baseValue: baseline[k] + scale * expected[k],
    values: new Table(features.names, own.map(scaled), X.nRows),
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
