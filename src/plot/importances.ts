import type { FeatureImportance } from '../core/model.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { namedRows, spanOf, xAxis } from './axes.js';
import { drawChart } from './chart.js';
import { INK, SKY } from './colours.js';
import { checkLimit, type PlotOptions, readOptions } from './figure.js';

const OWNER = 'plotImportances';

type Entry = FeatureImportance & { readonly std?: number };

/** Options of {@link plotImportances}. */
export interface ImportancePlotOptions extends PlotOptions {
  /** How many features to show. Default 20. */
  readonly maxFeatures?: number;
}

function isEntry(value: Partial<Entry> | null): boolean {
  return typeof value?.feature === 'string' && typeof value.importance === 'number';
}

/** An SVG of what `featureImportances` or `permutationImportance` gives, largest first. */
export async function plotImportances(
  importances: readonly Entry[],
  options: ImportancePlotOptions = {},
): Promise<string> {
  const frame = readOptions(OWNER, options, 'Feature importances', ['width', 'maxFeatures']);
  const { maxFeatures = 20 } = options;
  checkLimit(OWNER, 'maxFeatures', maxFeatures, 1);
  if (
    !Array.isArray(importances as unknown) ||
    importances.length === 0 ||
    !importances.every(isEntry)
  ) {
    throw invalidOption(OWNER, 'the importances', 'a list of { feature, importance }', importances);
  }
  const finite = importances.filter(({ importance }) => Number.isFinite(importance));
  const shown = finite.sort((a, b) => b.importance - a.importance).slice(0, maxFeatures);
  const y = [...shown.keys()];
  const [x1, x2] = [-1, 1].map((side) =>
    shown.map(({ importance, std = NaN }) => importance + side * std),
  );
  const x = shown.map(({ importance }) => importance);
  const notes = [
    x1.some(Number.isFinite) && 'Lines span one standard deviation each way.',
    shown.length < importances.length &&
      `Only the largest ${shown.length} of ${plural(importances.length, 'feature')} are shown.`,
  ];
  return drawChart({ ...frame, notes }, (Plot) => ({
    ...namedRows(
      shown.map(({ feature }) => feature),
      frame.width,
    ),
    marginRight: 32,
    x: xAxis('Importance', { domain: spanOf([0, ...x, ...x1, ...x2]), ticks: 4 }),
    marks: [
      Plot.barX(shown, { x, y, fill: SKY }),
      Plot.ruleY(shown, { x1, x2, y, stroke: INK }),
      Plot.ruleX([0]),
    ],
  }));
}
