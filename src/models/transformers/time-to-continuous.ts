import { defineModel } from '../../core/define-model.js';
import { param, type Rule } from '../../core/param.js';
import { DateVector } from '../../data/columns/simple-vectors.js';
import { Missing, ScientificDateTime } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { isDate, isMissing } from '../../support/values.js';
import { observedNumbers } from '../shared/columns.js';
import { NUMBER_TRANSFORMER } from './univariate.js';

const NAME = 'UnivariateTimeTypeToContinuous';

const aDate: Rule<Date> = {
  type: 'a valid Date',
  accepts: (value): value is Date => isDate(value) && !isMissing(value),
};

function earliest({ values }: DateVector): number {
  return observedNumbers(values, `${NAME}: the vector`).reduce((a, b) => Math.min(a, b));
}

/** Turns a vector of dates into the time since a start. */
export const UnivariateTimeTypeToContinuous = defineModel({
  ...NUMBER_TRANSFORMER,
  name: NAME,
  doc: 'Turns a vector of dates into the number of days, or other steps, since a start.',
  params: {
    zeroTime: param.of(aDate, {
      default: null,
      doc: 'The time that becomes 0. Null means the earliest in training.',
    }),
    step: param.number({
      default: 86_400_000,
      above: 0,
      doc: 'The span that becomes 1, in milliseconds. The default is 24 hours.',
    }),
  },
  input: vectorOf(ScientificDateTime, Missing),
  tags: ['preprocessing', 'encoding', 'time'],
  fit: ({ zeroTime, step }, { X }) => ({
    fitted: { zeroTime: zeroTime?.getTime() ?? earliest(X), step },
  }),
  transform: ({ zeroTime, step }, X): Float64Array =>
    X.values.map((time) => (time - zeroTime) / step),
  inverseTransform: ({ zeroTime, step }, output) =>
    new DateVector(output.map((steps) => Math.round(zeroTime + steps * step))),
  fittedParams: ({ zeroTime, step }) => ({ zeroTime: new Date(zeroTime), step }),
});
/** An instance of {@link UnivariateTimeTypeToContinuous}. */
export type UnivariateTimeTypeToContinuous = InstanceType<typeof UnivariateTimeTypeToContinuous>;
