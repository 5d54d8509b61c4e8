import { categorical, levelCounts } from '../../data/columns/categorical.js';
import type { VectorSource } from '../../data/columns/column.js';
import { formatCell } from '../../data/tables/format-table.js';
import type { Label } from '../../data/columns/levels.js';
import { formatGrid, plural, printAs } from '../../support/format.js';

/** One line of {@link checkBalance}. */
export interface ClassBalance {
  readonly level: Label;
  readonly count: number;
  /** Of the rows that have a class. */
  readonly share: number;
  /** To the largest class, as the `ratios` of an oversampler count. */
  readonly ratio: number;
}

const BAR_WIDTH = 30;
const PRINTED = 40;

function formatBalance(classes: readonly ClassBalance[], nMissing: number): string {
  const cells = classes
    .slice(0, PRINTED)
    .map(({ level, count, share, ratio }) => [
      formatCell(level),
      count.toLocaleString('en-US'),
      (100 * share).toFixed(1),
      '█'.repeat(Math.ceil(BAR_WIDTH * ratio)),
    ]);
  return [
    formatGrid(['class', 'rows', '%', 'size'], cells),
    ...(classes.length > PRINTED ? [`… (${classes.length - PRINTED} more)`] : []),
    ...(nMissing > 0 ? [`${plural(nMissing, 'row')} with no class`] : []),
  ].join('\n');
}

/** The count and share of each level of a target, in their order. It prints as a bar chart. */
export function checkBalance(y: VectorSource): ClassBalance[] {
  const labels = categorical(y);
  const counts = levelCounts(labels);
  const total = counts.reduce((a, b) => a + b, 0);
  const largest = counts.reduce((a, b) => Math.max(a, b), 1);
  const classes = labels.levels.map((level, code) => ({
    level,
    count: counts[code],
    share: counts[code] / Math.max(1, total),
    ratio: counts[code] / largest,
  }));
  return printAs(classes, () => formatBalance(classes, labels.length - total));
}
