import { MltsError } from '../support/errors.js';
import { formatList, plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { compareEntries, type HistoryEntry, TuningHistory } from '../tuning/search/history.js';
import type { LearningCurve } from '../tuning/comparison/learning-curve.js';
import { thinned, valueAxis, yAxis } from './axes.js';
import { drawChart } from './chart.js';
import { BLUE, GUIDE, RED } from './colours.js';
import { type PlotOptions, readOptions } from './figure.js';
import { formatAmount } from './text.js';

const MAX_POINTS = 1000;
const MAX_DOTTED = 40;

/** Options of {@link plotTuningHistory}. */
export interface TuningPlotOptions extends PlotOptions {
  /** The path of a tuned option, to draw the candidates against its value instead of in order. */
  readonly parameter?: string;
}

function thinningNote(shown: number, count: number, noun: string): string | false {
  return shown < count && `Thinned to ${shown.toLocaleString('en-US')} of ${plural(count, noun)}.`;
}

/** An SVG of a measure on the training rows and on the held-out rows, along an option or a size. */
export async function plotLearningCurve(
  curve: LearningCurve,
  options: PlotOptions = {},
): Promise<string> {
  const owner = 'plotLearningCurve';
  const frame = readOptions(owner, options, 'Learning curve');
  if (![curve?.values, curve?.train, curve?.test, curve?.uncertainty].every(Array.isArray)) {
    throw invalidOption(owner, 'the curve', 'what learningCurve gives', curve);
  }
  const points = thinned([...curve.values.keys()], MAX_POINTS);
  const pick = <T>(values: readonly T[]): T[] => points.map((i) => values[i]);
  const label = curve.parameter === 'rows' ? 'Training rows' : curve.parameter;
  const { x, positions, isOrdered } = valueAxis(label, pick(curve.values), frame.width);
  const [y1, y2] = [-1, 1].map((side) =>
    points.map((i) => curve.test[i] + side * curve.uncertainty[i]),
  );
  const legend = [
    { label: 'Training rows', colour: RED, y: pick(curve.train) },
    { label: 'Held-out rows', colour: BLUE, y: pick(curve.test) },
  ];
  const hasBand = y1.some(Number.isFinite);
  const notes = [
    hasBand && 'Shading spans 1.96 standard errors each way.',
    thinningNote(points.length, curve.values.length, 'point'),
  ];
  const at = { x: positions, sort: { value: (i: number) => Number(positions[i]) } };
  const data = [...points.keys()];
  return drawChart({ ...frame, legend, notes }, (Plot) => {
    const band = { ...at, y1, y2 };
    const drawBand = (): ReturnType<typeof Plot.areaY | typeof Plot.ruleX> =>
      isOrdered
        ? Plot.areaY(data, { ...band, fill: BLUE, fillOpacity: 0.15 })
        : Plot.ruleX(data, { ...band, stroke: BLUE, strokeOpacity: 0.2, strokeWidth: 10 });
    return {
      height: Math.round(frame.width * 0.62),
      x,
      ...yAxis(curve.measure, [...y1, ...y2, ...legend.flatMap(({ y }) => y)]),
      marks: [
        hasBand ? drawBand() : null,
        legend.map(({ y, colour }) => [
          isOrdered ? Plot.line(data, { ...at, y, stroke: colour, strokeWidth: 2 }) : null,
          !isOrdered || points.length <= MAX_DOTTED
            ? Plot.dot(data, { ...at, y, fill: colour })
            : null,
        ]),
      ],
    };
  });
}

/** The paths of the options that a search set. */
export function tunedPaths(history: TuningHistory): string[] {
  return [...new Set(history.flatMap(({ params }) => Object.keys(params)))];
}

/** For each entry, the best of it and those before it. */
function bestSoFar(entries: readonly HistoryEntry[]): HistoryEntry[] {
  let best = entries[0];
  return entries.map((entry) => {
    best = compareEntries(entry, best) < 0 ? entry : best;
    return best;
  });
}

function scoredEntries(owner: string, history: TuningHistory, parameter?: string): HistoryEntry[] {
  if (!(history instanceof TuningHistory)) {
    throw invalidOption(owner, 'the history', "the history in a TunedModel's report", history);
  }
  if (parameter !== undefined && !tunedPaths(history).includes(parameter)) {
    throw invalidOption(
      owner,
      'parameter',
      `one of the tuned options (${formatList(tunedPaths(history))})`,
      parameter,
    );
  }
  const scored = history.filter(({ error }) => error === null);
  if (scored.length === 0) {
    throw new MltsError(
      'EMPTY_DATA',
      `${owner}: no candidate has a score. Print the history to see why.`,
    );
  }
  return scored;
}

/** An SVG of a search's candidates by the first measure: in order, or against one option. */
export async function plotTuningHistory(
  history: TuningHistory,
  options: TuningPlotOptions = {},
): Promise<string> {
  const owner = 'plotTuningHistory';
  const frame = readOptions(owner, options, 'Tuning history', ['width', 'parameter']);
  const { parameter } = options;
  const scored = scoredEntries(owner, history, parameter);
  const leaders = bestSoFar(scored);
  const best = leaders[leaders.length - 1];
  const spaced = new Set(thinned(scored, MAX_POINTS));
  const points = [...scored.keys()].filter(
    (i) => spaced.has(scored[i]) || leaders[i] === scored[i],
  );
  const shown = points.map((i) => scored[i]);
  const places = new Map(history.map((entry, place) => [entry, place]));
  const values = shown.map((entry) =>
    parameter === undefined ? places.get(entry) : entry.params[parameter],
  );
  const { x, positions } = valueAxis(parameter ?? 'Candidate', values, frame.width);
  const y = shown.map(({ measurement }) => measurement[0]);
  const fill = shown.map(({ budget }) => ((budget?.share ?? 1) < 1 ? GUIDE : BLUE));
  const legend = [
    { label: 'Candidate', colour: BLUE },
    ...(fill.includes(GUIDE) ? [{ label: 'On part of the budget', colour: GUIDE }] : []),
    { label: `Best: ${formatAmount(best.measurement[0])}`, colour: RED },
  ];
  const notes = [
    scored.length < history.length &&
      `${plural(history.length - scored.length, 'candidate')} failed.`,
    thinningNote(shown.length, scored.length, 'candidate'),
  ];
  const record = points.map((i) => leaders[i].measurement[0]);
  return drawChart({ ...frame, legend, notes }, (Plot) => ({
    height: Math.round(frame.width * 0.62),
    x,
    ...yAxis(history.measures[0], y),
    color: { type: 'identity' },
    marks: [
      parameter === undefined
        ? Plot.line(shown, { x: positions, y: record, stroke: RED, curve: 'step-after' })
        : null,
      Plot.dot(shown, { x: positions, y, fill, fillOpacity: 0.75, r: 3.5 }),
      Plot.dot([best], {
        x: [positions[shown.indexOf(best)]],
        y: [best.measurement[0]],
        fill: RED,
        r: 5.5,
      }),
    ],
  }));
}
