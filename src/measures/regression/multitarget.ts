import { MLTS } from '../../core/packages.js';
import { param, type Params } from '../../core/param.js';
import { aNumber } from '../../core/rules.js';
import type { Table } from '../../data/tables/table.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { elementsAllowed, type Scitype, tableOf } from '../../scitypes/scitype.js';
import { formatList } from '../../support/format.js';
import { invalidOption } from '../../support/options.js';
import { isPlainObject } from '../../support/values.js';
import { combine } from '../definition/aggregate.js';
import { defineMeasure, paramsOf } from '../definition/define-measure.js';
import { accuracy, misclassificationRate } from '../classification/labels.js';
import type { AnyMeasure, Measure } from '../definition/measure.js';
import {
  l1,
  l2,
  logCosh,
  lpLoss,
  lpSumLoss,
  mae,
  mape,
  pinballLoss,
  poissonDeviance,
  rms,
  rmsl,
  rmslp1,
  rmsp,
} from './regression.js';

/** One weight for each column of the target: in the order of its columns, or by name. */
type AtomicWeights = readonly number[] | Readonly<Record<string, number>>;

type RowValues = NonNullable<Measure['perObservation']>;
type Multitarget<Options> = Measure<number, Options & { atomicWeights: AtomicWeights | null }>;

const columnWeights = {
  type: 'a list, or an object by column name, of numbers ≥ 0 that are not all 0',
  accepts(value: unknown): value is AtomicWeights {
    const weights = Array.isArray(value) || isPlainObject(value) ? Object.values(value) : [];
    return weights.every((weight) => aNumber.accepts(weight) && weight >= 0) && sum(weights) > 0;
  },
};

const ATOMIC_WEIGHTS = param.of(columnWeights, {
  default: null,
  doc: 'The weight of each column of the target.',
});

function inColumnOrder(owner: string, weights: AtomicWeights, { names }: Table): number[] {
  const byName = weights as Readonly<Record<string, number>>;
  const ordered = Array.isArray(weights) ? weights : names.map((name) => byName[name]);
  if (Object.keys(weights).length !== names.length || !ordered.every(aNumber.accepts)) {
    const wanted = `one weight for each of the columns ${formatList(names)}`;
    throw invalidOption(owner, 'atomicWeights', wanted, weights);
  }
  return ordered;
}

/** The form of `atom` for tables: a row's columns combine as the rows of `atom` do. */
function multitarget<Options>(atom: Measure<number, Options>): Multitarget<Options> {
  const name = `multitarget${atom.name[0].toUpperCase()}${atom.name.slice(1)}`;
  const params: Params = { ...paramsOf(atom as AnyMeasure), atomicWeights: ATOMIC_WEIGHTS };
  const measure = defineMeasure({
    name,
    package: MLTS,
    doc: `${atom.name} over all columns of a table of targets.`,
    keywords: [...atom.keywords.filter((word) => word !== 'multiclass'), 'multioutput'],
    orientation: atom.orientation,
    aggregation: atom.aggregation,
    predictionKind: 'point',
    target: tableOf(elementsAllowed(atom.target, 'vector') as Scitype),
    params,
    perObservation(yhat, y, { atomicWeights, ...options }) {
      const weights = atomicWeights
        ? inColumnOrder(name, atomicWeights as AtomicWeights, y)
        : undefined;
      const ofColumn = atom.with(options as Partial<Options>).perObservation as RowValues;
      const columns = y.names.map((column) => ofColumn(yhat.column(column), y.column(column)));
      const cells = new Float64Array(columns.length);
      return new Float64Array(y.nRows).map((_, row) => {
        for (let j = 0; j < cells.length; j++) {
          cells[j] = columns[j][row];
        }
        return combine(atom.aggregation, cells, weights);
      });
    },
  });
  return measure as AnyMeasure as Multitarget<Options>;
}

/** `l1` over all columns of a table of targets. */
export const multitargetL1 = multitarget(l1);
/** `l2` over all columns of a table of targets. */
export const multitargetL2 = multitarget(l2);
/** `mae` over all columns of a table of targets. */
export const multitargetMae = multitarget(mae);
/** `lpLoss` over all columns of a table of targets. */
export const multitargetLpLoss = multitarget(lpLoss);
/** `lpSumLoss` over all columns of a table of targets. */
export const multitargetLpSumLoss = multitarget(lpSumLoss);
/** `rms` over all columns of a table of targets. */
export const multitargetRms = multitarget(rms);
/** `rmsl` over all columns of a table of targets. */
export const multitargetRmsl = multitarget(rmsl);
/** `rmslp1` over all columns of a table of targets. */
export const multitargetRmslp1 = multitarget(rmslp1);
/** `mape` over all columns of a table of targets. */
export const multitargetMape = multitarget(mape);
/** `rmsp` over all columns of a table of targets. */
export const multitargetRmsp = multitarget(rmsp);
/** `logCosh` over all columns of a table of targets. */
export const multitargetLogCosh = multitarget(logCosh);
/** `pinballLoss` over all columns of a table of targets. */
export const multitargetPinballLoss = multitarget(pinballLoss);
/** `poissonDeviance` over all columns of a table of targets. */
export const multitargetPoissonDeviance = multitarget(poissonDeviance);
/** `accuracy` over all columns of a table of targets. */
export const multitargetAccuracy = multitarget(accuracy);
/** `misclassificationRate` over all columns of a table of targets. */
export const multitargetMisclassificationRate = multitarget(misclassificationRate);
