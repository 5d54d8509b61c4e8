import type { CalibrationCurve } from '../measures/ranking/calibration-curve.js';
import type { PrecisionRecallCurve, RocCurve } from '../measures/ranking/curves.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { isFloat64Array, isPlainObject } from '../support/values.js';
import { extentOf, xAxis, yAxis } from './axes.js';
import { type Chart, drawChart, type Plot } from './chart.js';
import { GUIDE, PALETTE } from './colours.js';
import { type Figure, type PlotOptions, readOptions } from './figure.js';

/** One result, or several by name. */
export type OneOrNamed<Result> = Result | Readonly<Record<string, Result>>;

type Point = [x: number, y: number];

/** One kind of curve in the unit square. */
interface CurveKind<Curve> {
  readonly owner: string;
  /** The function that makes such curves. */
  readonly maker: string;
  readonly title: string;
  readonly x: readonly [field: keyof Curve, label: string];
  readonly y: readonly [field: keyof Curve, label: string];
  /** What the diagonal means, if it is drawn. */
  readonly diagonal?: string;
  readonly interpolation?: 'step-before';
  summary?(x: Float64Array, y: Float64Array): string;
  marks?(Plot: Plot, curve: Curve, colour: string): Chart['marks'];
}

const MAX_POINTS = 1000;
const RESOLUTION = 1 / 500;

function namedCurves<Curve>(kind: CurveKind<Curve>, given: OneOrNamed<Curve>): [string, Curve][] {
  const isCurve = (value: unknown): value is Curve =>
    [kind.x, kind.y].every(([field]) => isFloat64Array((value as Curve | undefined)?.[field]));
  if (isCurve(given)) {
    return [['', given]];
  }
  const entries = isPlainObject(given) ? Object.entries<Curve>(given) : [];
  if (entries.length === 0 || !entries.every(([, curve]) => isCurve(curve))) {
    const wanted = `what ${kind.maker} gives, or an object of those by name`;
    throw invalidOption(kind.owner, 'the curve', wanted, given);
  }
  return entries;
}

/** Of a long curve, only the points that lie visibly apart, so that its corners stay. */
function visiblePoints(x: Float64Array, y: Float64Array): Point[] {
  const gap = x.length > MAX_POINTS ? RESOLUTION : 0;
  const points: Point[] = [];
  for (let i = 0; i < x.length; i++) {
    const last = points.at(-1);
    const isNear = last && Math.abs(x[i] - last[0]) + Math.abs(y[i] - last[1]) < gap;
    if (!isNear || i === x.length - 1) {
      points.push([x[i], y[i]]);
    }
  }
  return points;
}

function area(x: Float64Array, heightAt: (i: number) => number): string {
  return x
    .reduce((total, _, i) => (i > 0 ? total + (x[i] - x[i - 1]) * heightAt(i) : 0), 0)
    .toFixed(3);
}

async function plotCurves<Curve>(
  kind: CurveKind<Curve>,
  given: OneOrNamed<Curve>,
  options: PlotOptions,
): Promise<string> {
  const frame = readOptions(kind.owner, options, kind.title);
  const all = namedCurves(kind, given);
  const lines = all.slice(0, PALETTE.length).map(([name, curve], k) => {
    const [x, y] = [curve[kind.x[0]], curve[kind.y[0]]] as Float64Array[];
    const label = [name, kind.summary?.(x, y)].filter(Boolean).join(': ');
    return { curve, label, colour: PALETTE[k], points: visiblePoints(x, y), length: x.length };
  });
  const notes: Figure['notes'] = [
    kind.diagonal,
    all.length > lines.length &&
      `Only the first ${lines.length} of ${plural(all.length, 'curve')} are shown.`,
    lines.some(({ points, length }) => points.length < length) &&
      'Thinned to the points that lie visibly apart.',
  ];
  const legend = lines.filter(({ label }) => label);
  return drawChart({ ...frame, legend, notes }, (Plot) => ({
    height: Math.round(frame.width * 0.72),
    x: xAxis(kind.x[1], { domain: [0, 1] }),
    ...yAxis(kind.y[1], [0, 1]),
    r: { type: 'identity' },
    marks: [
      kind.diagonal
        ? Plot.line([0, 1], { x: Number, y: Number, stroke: GUIDE, strokeDasharray: '4 4' })
        : null,
      // The first curve is drawn last, on top.
      ...lines
        .toReversed()
        .flatMap(({ curve, points, colour }) => [
          Plot.line(points, { stroke: colour, strokeWidth: 2, curve: kind.interpolation }),
          ...(kind.marks?.(Plot, curve, colour) ?? []),
        ]),
    ],
  }));
}

const ROC: CurveKind<RocCurve> = {
  owner: 'plotRoc',
  maker: 'rocCurve',
  title: 'ROC curve',
  x: ['falsePositiveRates', 'False positive rate'],
  y: ['truePositiveRates', 'True positive rate'],
  diagonal: 'Nearer the top left is better. Guessing lies on the dashed line.',
  summary: (x, y) => `AUC ${area(x, (i) => (y[i] + y[i - 1]) / 2)}`,
};

const PRECISION_RECALL: CurveKind<PrecisionRecallCurve> = {
  owner: 'plotPrecisionRecall',
  maker: 'precisionRecallCurve',
  title: 'Precision and recall',
  x: ['recalls', 'Recall'],
  y: ['precisions', 'Precision'],
  // Precision does not change linearly between thresholds.
  interpolation: 'step-before',
  summary: (x, y) => `average precision ${area(x, (i) => y[i])}`,
};

const CALIBRATION: CurveKind<CalibrationCurve> = {
  owner: 'plotCalibration',
  maker: 'calibrationCurve',
  title: 'Calibration',
  x: ['predicted', 'Predicted probability'],
  y: ['observed', 'Observed share'],
  diagonal: 'Honest probabilities lie on the dashed line. Larger dots hold more rows.',
  marks(Plot, { predicted, observed, counts }, colour) {
    const [, most] = extentOf(counts);
    const r = counts.map((count) => 2 + 5 * Math.sqrt(count / most));
    return [Plot.dot(predicted, { x: predicted, y: observed, r, fill: colour })];
  },
};

/** An SVG of one or several ROC curves, each with its area. */
export function plotRoc(curves: OneOrNamed<RocCurve>, options: PlotOptions = {}): Promise<string> {
  return plotCurves(ROC, curves, options);
}

/** An SVG of one or several precision-recall curves, each with its average precision. */
export function plotPrecisionRecall(
  curves: OneOrNamed<PrecisionRecallCurve>,
  options: PlotOptions = {},
): Promise<string> {
  return plotCurves(PRECISION_RECALL, curves, options);
}

/** An SVG of one or several calibration curves. */
export function plotCalibration(
  curves: OneOrNamed<CalibrationCurve>,
  options: PlotOptions = {},
): Promise<string> {
  return plotCurves(CALIBRATION, curves, options);
}
