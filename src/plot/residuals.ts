import type { Prediction } from '../core/model.js';
import { isColumn, numbersIn } from '../data/columns/column.js';
import { type DataSource, toData } from '../data/data.js';
import { DistributionVector } from '../distributions/distribution-vector.js';
import { withoutIntervals } from '../distributions/intervals.js';
import { applyOperation } from '../machines/point-predictions.js';
import { MltsError } from '../support/errors.js';
import { formatValue, plural } from '../support/format.js';
import { Random } from '../support/random.js';
import { spanOf, xAxis, yAxis } from './axes.js';
import { drawChart } from './chart.js';
import { BLUE, INK } from './colours.js';
import { type PlotOptions, readOptions } from './figure.js';

const OWNER = 'plotResiduals';
const MAX_DOTS = 2000;
const EXTREMES = 20;

function numbersOf(name: string, given: Prediction | DataSource): Float64Array {
  const plain = withoutIntervals(given as Prediction);
  const data = toData(
    plain instanceof DistributionVector ? applyOperation('predictMean', plain) : plain,
  );
  const numbers = isColumn(data) && numbersIn(data);
  if (!numbers) {
    const message = `${OWNER}: ${name} must be one number a row, but it is ${formatValue(data)}. For classes, use plotConfusionMatrix.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  return numbers;
}

/** A random sample, and the largest errors, which are what a reader looks for. */
function sampled(rows: number[], residuals: Float64Array): number[] {
  if (rows.length <= MAX_DOTS) {
    return rows;
  }
  const ranked = rows.toSorted((a, b) => Math.abs(residuals[b]) - Math.abs(residuals[a]));
  const order = new Random(OWNER).permutation(ranked.length - EXTREMES);
  const sample = Array.from(order.subarray(0, MAX_DOTS - EXTREMES), (i) => ranked[EXTREMES + i]);
  return [...ranked.slice(0, EXTREMES), ...sample];
}

/** An SVG of a regressor's errors against its predictions. A distribution stands for its mean. */
export async function plotResiduals(
  yhat: Prediction | DataSource,
  y: DataSource,
  options: PlotOptions = {},
): Promise<string> {
  const frame = readOptions(OWNER, options, 'Residuals');
  const predicted = numbersOf('yhat', yhat);
  const truth = numbersOf('y', y);
  if (predicted.length !== truth.length) {
    const message = `${OWNER}: yhat has ${plural(predicted.length, 'row')} and y has ${truth.length}. Pass the same rows of both.`;
    throw new MltsError('LENGTH_MISMATCH', message);
  }
  const residuals = truth.map((value, row) => value - predicted[row]);
  const complete = [...residuals.keys()].filter((row) => Number.isFinite(residuals[row]));
  const rows = sampled(complete, residuals);
  const [x, errors] = [predicted, residuals].map((values) => rows.map((row) => values[row]));
  const notes = [
    'Above the line, the prediction was too low. A good model leaves no pattern.',
    rows.length < complete.length &&
      `Thinned from ${plural(complete.length, 'row')} to the ${EXTREMES} largest errors and ${plural(rows.length - EXTREMES, 'other')} at random.`,
    complete.length < truth.length &&
      `Missing or infinite, and left out: ${plural(truth.length - complete.length, 'row')}.`,
  ];
  return drawChart({ ...frame, notes }, (Plot) => ({
    height: Math.round(frame.width * 0.62),
    marginRight: 36,
    x: xAxis('Predicted', { domain: spanOf(x), inset: 8 }),
    ...yAxis('Truth − predicted', [0, ...errors]),
    marks: [
      Plot.dot(rows, {
        x,
        y: errors,
        r: 2.5,
        fill: BLUE,
        fillOpacity: rows.length > 300 ? 0.35 : 0.7,
      }),
      Plot.ruleY([0], { stroke: INK }),
    ],
  }));
}
