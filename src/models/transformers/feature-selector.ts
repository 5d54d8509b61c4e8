import { defineModel } from '../../core/define-model.js';
import { MltsError } from '../../support/errors.js';
import { formatList } from '../../support/format.js';
import { COLUMN_TRANSFORMER } from '../shared/columns.js';
import { ANY_COLUMN, selectInListedOrder, SELECTION_PARAMS } from '../shared/column-selection.js';

/** Keeps or drops columns by name. */
export const FeatureSelector = defineModel({
  ...COLUMN_TRANSFORMER,
  name: 'FeatureSelector',
  doc: 'Keeps or drops columns by name. Columns that are listed to be kept come out in that order.',
  params: SELECTION_PARAMS,
  tags: ['preprocessing', 'feature selection'],
  fit({ features, ignore }, { X, origin }) {
    // A column that was given as the groups has been dropped already.
    const isGone = (name: string): boolean =>
      X.positionOf(name) < 0 && Boolean(origin?.groupColumns?.some(([known]) => known === name));
    const left =
      ignore && Array.isArray(features) ? features.filter((name) => !isGone(name)) : features;
    const positions = selectInListedOrder(
      'FeatureSelector',
      { features: left, ignore },
      X,
      ANY_COLUMN,
    );
    if (positions.length === 0) {
      const message =
        `FeatureSelector would keep none of the columns ${formatList(X.names)}. ` +
        `Change features or ignore so that one is kept.`;
      throw new MltsError('EMPTY_DATA', message);
    }
    return { fitted: { features: positions.map((j) => X.names[j]) } };
  },
  transform: ({ features }, X) => X.select(features),
});
/** An instance of {@link FeatureSelector}. */
export type FeatureSelector = InstanceType<typeof FeatureSelector>;
