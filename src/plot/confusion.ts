import { ConfusionMatrix } from '../measures/classification/confusion-table.js';
import { sum } from '../numerics/statistics/statistics.js';
import { invalidOption } from '../support/options.js';
import { shade } from './colours.js';
import { type PlotOptions, readOptions } from './figure.js';
import { drawHeatmap } from './heatmap.js';
import { formatAmount } from './text.js';

const OWNER = 'plotConfusionMatrix';
const MAX_CLASSES = 20;

/** The number of rows that are truly of each class. */
export function classTotals({ levels, counts }: ConfusionMatrix): number[] {
  return levels.map((_, truth) => sum(levels.map((_, row) => counts[row * levels.length + truth])));
}

/** The positions of the `limit` largest totals, in their own order. */
export function commonest(totals: readonly number[], limit: number): number[] {
  const ranked = [...totals.keys()].sort((a, b) => totals[b] - totals[a]);
  return ranked.slice(0, limit).sort((a, b) => a - b);
}

/** An SVG of a confusion matrix, laid out as it prints: predicted classes down, true ones across. */
export async function plotConfusionMatrix(
  matrix: ConfusionMatrix,
  options: PlotOptions = {},
): Promise<string> {
  const frame = readOptions(OWNER, options, 'Confusion matrix');
  if (!(matrix instanceof ConfusionMatrix)) {
    throw invalidOption(OWNER, 'the matrix', 'what confusionMatrix gives', matrix);
  }
  const { levels, counts } = matrix;
  const totals = classTotals(matrix);
  const shown = commonest(totals, MAX_CLASSES);
  const cells = shown.flatMap((predicted, row) =>
    shown.map((truth, column) => {
      const count = counts[predicted * levels.length + truth];
      const text = count > 0 || shown.length <= 10 ? formatAmount(count, 3) : undefined;
      return { row, column, share: count / (totals[truth] || 1), text };
    }),
  );
  const labels = shown.map((k) => String(levels[k]));
  const legend = [0, 0.5, 1].map((share) => ({
    label: `${100 * share}%${share === 1 ? ' of the true class' : ''}`,
    colour: shade(share),
  }));
  const notes = [
    shown.length < levels.length &&
      `Only the ${shown.length} commonest of ${levels.length} classes are shown.`,
  ];
  return drawHeatmap(
    { ...frame, legend, notes },
    { title: 'Predicted', labels },
    { title: 'True class', labels },
    cells,
  );
}
