import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { numbersIn } from '../../data/columns/column.js';
import { Table } from '../../data/tables/table.js';
import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import { checkNewCells, COLUMN_TRANSFORMER, nameGiver } from '../shared/columns.js';
import {
  NUMERIC_COLUMNS,
  selectInListedOrder,
  SELECTION_PARAMS,
} from '../shared/column-selection.js';

const NAME = 'InteractionTransformer';
const MAX_PRODUCTS = 1_000_000;
const FIX = 'Lower order, or list fewer features.';

/** A product of columns. `last` is the index of its last factor among the chosen columns. */
interface Term {
  readonly name: string;
  readonly values: Float64Array;
  readonly last: number;
}

function checkSize(nRows: number, nFactors: number, order: number): void {
  let total = 0;
  let ofSize = nFactors;
  for (let size = 2; size <= Math.min(order, nFactors); size++) {
    ofSize = (ofSize * (nFactors - size + 1)) / size;
    total += ofSize;
  }
  if (total > MAX_PRODUCTS) {
    const message =
      `${NAME} would make ${plural(total, 'column')}, but its limit is ` +
      `${plural(MAX_PRODUCTS, 'column')}. ${FIX}`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
  checkNewCells(NAME, nRows, total, FIX);
}

function product(term: Term, factor: Term): Term {
  const name = `${term.name}_${factor.name}`;
  const values = new Float64Array(term.values.length);
  for (let row = 0; row < values.length; row++) {
    values[row] = term.values[row] * factor.values[row];
    if (Number.isNaN(values[row]) && !Number.isNaN(term.values[row] + factor.values[row])) {
      const message =
        `${NAME}: ${formatValue(name)} is 0 times ±Infinity in row ${row}, which has no value. ` +
        `Replace the infinite number, or leave its column out of features.`;
      throw new MltsError('NON_FINITE_VALUES', message);
    }
  }
  return { name, values, last: factor.last };
}

/** Appends products of distinct numeric columns. */
export const InteractionTransformer = defineModel({
  ...COLUMN_TRANSFORMER,
  name: NAME,
  kind: 'static',
  doc: 'Appends the products of 2 to `order` distinct numeric columns, named `a_b`. It makes no powers.',
  params: {
    order: param.integer({ default: 2, min: 2, doc: 'The most columns in one product.' }),
    ...SELECTION_PARAMS,
    // With nothing learned, every `transform` needs the selection.
    features: { ...SELECTION_PARAMS.features, trainingOnly: false },
  },
  tags: ['preprocessing', 'feature engineering'],
  transform(model, X) {
    const factors = selectInListedOrder(NAME, model, X, NUMERIC_COLUMNS).map((j, last) => ({
      name: X.names[j],
      values: numbersIn(X.columnAt(j)) as Float64Array,
      last,
    }));
    checkSize(X.nRows, factors.length, model.order);
    const bySize: Term[][] = [factors];
    while (bySize.length < Math.min(model.order, factors.length)) {
      const longer = bySize[bySize.length - 1].flatMap((term) =>
        factors.slice(term.last + 1).map((factor) => product(term, factor)),
      );
      bySize.push(longer);
    }
    const products = bySize.slice(1).flat();
    const giveName = nameGiver(X.names);
    const names = [...X.names, ...products.map(({ name }) => giveName(name))];
    return new Table(names, [...X.columns(), ...products.map(({ values }) => values)], X.nRows);
  },
});
/** An instance of {@link InteractionTransformer}. */
export type InteractionTransformer = InstanceType<typeof InteractionTransformer>;
