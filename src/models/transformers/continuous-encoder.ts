import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import { Continuous, Missing } from '../../scitypes/hierarchy.js';
import { tableOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { formatList } from '../../support/format.js';
import { COLUMN_TRANSFORMER, fitColumns, nameGiver } from '../shared/columns.js';
import {
  checkMissingPolicy,
  ENCODER,
  encodeTable,
  type Encoding,
  oneHotNames,
  ordinalValues,
  policyParams,
} from '../shared/encoding.js';

const NAME = 'ContinuousEncoder';

const KEEPING_ADVICE =
  'It keeps numbers and classes only. If text holds classes, use coerce(X, [Textual, Multiclass]); ' +
  'to leave a column out on purpose, use X.drop(names).';

/** Makes every column `Continuous`, or drops it. */
export const ContinuousEncoder = defineModel({
  ...COLUMN_TRANSFORMER,
  name: NAME,
  doc:
    'Makes every column Continuous. Multiclass is one-hot encoded, OrderedFactor becomes its level ' +
    'number from 1, and Count its value. Other columns are dropped, with a warning.',
  params: {
    dropLast: param.boolean({ default: false, doc: 'Whether the last level gets no column.' }),
    oneHotOrderedFactors: param.boolean({
      default: false,
      doc: 'Whether OrderedFactor columns are one-hot encoded too.',
    }),
    ...policyParams('zeros'),
  },
  output: tableOf(Continuous, Missing),
  unseenLevels: 'refused',
  tags: ENCODER.tags,
  async fit(model, { X }, context) {
    const giveName = nameGiver(X.names);
    const positions = X.names
      .map((_, j) => j)
      .filter((j) => X.profileAt(j).type.kind !== 'continuous');
    const columns = await fitColumns<Encoding>(
      NAME,
      X,
      positions,
      context,
      (column, place, feature) => {
        if (!(column instanceof Categorical)) {
          return { levels: [], names: numbersIn(column) ? [feature] : [] };
        }
        checkMissingPolicy(column, place, model);
        const { levels } = column;
        return column.ordered && !model.oneHotOrderedFactors
          ? { levels, names: [feature], values: ordinalValues(column) }
          : { levels, names: oneHotNames({ column, feature, giveName }, model.dropLast) };
      },
    );
    const dropped = columns.filter(({ names }) => names.length === 0).map(({ feature }) => feature);
    if (dropped.length === X.names.length) {
      const message = `${NAME} would drop every column: ${formatList(dropped)}. ${KEEPING_ADVICE}`;
      throw new MltsError('SCITYPE_MISMATCH', message);
    }
    if (dropped.length > 0) {
      context.warn(`${NAME} drops ${formatList(dropped)}. ${KEEPING_ADVICE}`);
    }
    return { fitted: { columns }, report: { dropped } };
  },
  transform: (fitted, X, { model }) => encodeTable(fitted, X, model),
});
/** An instance of {@link ContinuousEncoder}. */
export type ContinuousEncoder = InstanceType<typeof ContinuousEncoder>;
