import { defineModel } from '../../core/define-model.js';
import type { Column } from '../../data/columns/column.js';
import { Finite, Infinite, Missing } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { NUMERIC_OR_FINITE, selectColumns, SELECTION_PARAMS } from '../shared/column-selection.js';
import {
  COLUMN_TRANSFORMER,
  fitStoredColumns,
  mapCells,
  replaceColumns,
} from '../shared/columns.js';
import { FILL_PARAMS, filled, fillLearner } from './fills.js';

const TAGS = ['preprocessing', 'imputation', 'missing values'];

/** Fills the missing values of a table with each column's median or mode. */
export const FillImputer = defineModel({
  ...COLUMN_TRANSFORMER,
  name: 'FillImputer',
  doc:
    "Fills missing values with each column's training median, or its mode if it is categorical. " +
    'Columns that were complete in training get a fill too.',
  params: { ...SELECTION_PARAMS, ...FILL_PARAMS },
  supportsWeights: true,
  tags: TAGS,
  async fit(model, { X, weights }, context) {
    const positions = selectColumns('FillImputer', model, X, NUMERIC_OR_FINITE);
    const learnFill = fillLearner(model, weights);
    const columns = await fitStoredColumns(
      'FillImputer',
      X,
      positions,
      context,
      (column, place) => ({
        fill: learnFill(column, place),
      }),
    );
    return { fitted: { columns } };
  },
  transform: ({ columns }, X) =>
    replaceColumns(X, columns, (column, { fill }) => [
      mapCells(column, (cells) => filled(cells, fill)),
    ]),
});
/** An instance of {@link FillImputer}. */
export type FillImputer = InstanceType<typeof FillImputer>;

/** Fills the missing values of a vector with its median or mode. */
export const UnivariateFillImputer = defineModel({
  ...COLUMN_TRANSFORMER,
  name: 'UnivariateFillImputer',
  doc: "Fills a vector's missing values with its training median, or its mode if it is categorical.",
  params: FILL_PARAMS,
  input: vectorOf(Infinite, Finite, Missing),
  output: vectorOf(Infinite, Finite),
  supportsWeights: true,
  tags: TAGS,
  fit: (model, { X, weights }) => ({
    fitted: { fill: fillLearner(model, weights)(X, 'UnivariateFillImputer: the vector') },
  }),
  transform: ({ fill }, X): Column => filled(X, fill),
});
/** An instance of {@link UnivariateFillImputer}. */
export type UnivariateFillImputer = InstanceType<typeof UnivariateFillImputer>;
