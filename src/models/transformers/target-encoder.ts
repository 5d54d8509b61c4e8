import type { Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Rule } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { takeRows } from '../../data/columns/column.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { LEVEL_SELECTION_PARAMS } from '../shared/column-selection.js';
import { type ColumnFit, replaceColumns } from '../shared/columns.js';
import {
  checkEncodedSize,
  encodeColumn,
  ENCODER,
  type Encoding,
  fitEncodings,
  MIN_LEVELS_PARAM,
  type Policies,
  policyParams,
} from '../shared/encoding.js';
import { type EncodingFold, encodingFolds } from './encoding-folds.js';
import { type Shrinkage, statisticCount, type Target, targetValues } from './target-statistics.js';

const aPriorWeight: Rule<number | 'auto'> = {
  type: "a number ≥ 0, or 'auto'",
  accepts: (value): value is number | 'auto' =>
    value === 'auto' || (Number.isFinite(value) && (value as number) >= 0),
};

/** A training column encoded so that no observation's own target has a part in its numbers. */
function crossFitted(
  column: Categorical,
  encoding: ColumnFit & Encoding,
  y: Target,
  folds: readonly EncodingFold[],
  model: Shrinkage & Policies,
): Float64Array[] {
  const made = encoding.names.map(() => new Float64Array(column.length));
  for (const { rows, others, weights } of folds) {
    const values = targetValues(column.take(others), takeRows(y, others), model, weights);
    encodeColumn(column.take(rows), { ...encoding, values }, model).forEach((part, j) => {
      for (let i = 0; i < rows.length; i++) {
        made[j][rows[i]] = part[i];
      }
    });
  }
  return made;
}

/** Replaces each level with the mean of the target at that level. */
export const TargetEncoder = defineModel({
  ...ENCODER,
  name: 'TargetEncoder',
  doc:
    'Replaces each level of a Multiclass column with the mean of the target at that level. For ' +
    'two classes that is the share of the first; for more, each class gets a column `column_class`. ' +
    'Later steps of a pipeline train on cross-fitted values, so the target does not leak.',
  params: {
    ...LEVEL_SELECTION_PARAMS,
    minLevels: MIN_LEVELS_PARAM,
    lambda: param.number({
      default: 1,
      min: 0,
      max: 1,
      doc: "The weight of a level's own mean; the overall mean has the rest. Below 1 it overrides `m`.",
    }),
    m: param.of(aPriorWeight, {
      default: 0,
      tune: { lower: 0.1, upper: 100, scale: 'log' },
      doc:
        "Gives a level of n rows the weight n / (n + m). For a numeric target, 'auto' is the " +
        "target's variance at the level over its overall variance.",
    }),
    nFolds: param.integer({
      default: 5,
      min: 2,
      doc: 'The folds of cross-fitting. With fewer rows than that, each row is a fold.',
    }),
    rng: param.seed({ doc: 'Seed of the dealing of rows to folds.' }),
    ...policyParams('the overall mean'),
  },
  target: vectorOf(Infinite, Finite),
  targetInFit: true,
  supportsWeights: true,
  traits: (model): Partial<Traits> => ({
    ...ENCODER.traits(model),
    ...(model.m === 'auto' && { target: vectorOf(Infinite) }),
  }),
  async fit(model, data, context) {
    const { X, y } = data;
    const weights = asCounts(data.weights);
    const classes = statisticCount(y) > 1 ? (y as Categorical).levels : undefined;
    const { fitted } = await fitEncodings('TargetEncoder', model, X, context, (encoded) => ({
      names: classes?.map((label) => encoded.giveName(`${encoded.feature}_${label}`)) ?? [
        encoded.feature,
      ],
      values: targetValues(encoded.column, y, model, weights),
    }));
    checkEncodedSize(X, fitted.columns);
    const folds = fitted.columns.length > 0 ? encodingFolds({ ...data, weights }, model) : [];
    const made = new Map<ColumnFit, Float64Array[]>();
    for (const encoding of fitted.columns) {
      const column = X.columnAt(encoding.position) as Categorical;
      made.set(encoding, crossFitted(column, encoding, y, folds, model));
      await context.pause();
    }
    const trainingOutput = replaceColumns(X, fitted.columns, (_, fit) => made.get(fit) ?? []);
    return { fitted, trainingOutput };
  },
});
/** An instance of {@link TargetEncoder}. */
export type TargetEncoder = InstanceType<typeof TargetEncoder>;
