import { nameOf } from '../../core/traits.js';
import { mean } from '../../numerics/statistics/statistics.js';
import { type Evaluation, uncertaintyOf } from '../../resampling/evaluation.js';
import type { Fold } from '../../resampling/folds.js';
import { formatList, formatValue, plural, Printable } from '../../support/format.js';
import type { Comparison, ComparisonRow } from '../../tuning/comparison/comparison.js';
import { formatColumn, formatEstimate, plotComparison } from '../comparison.js';
import { mainModel } from '../fits.js';
import { type Content, tag } from '../markup.js';
import { formatAmount } from '../text.js';
import { dataSection } from './data.js';
import { bullets, grid, optionsOf, paragraph, pictures, section } from './elements.js';
import { type HeldOut, heldOutOf } from './held-out.js';
import { heldOutImportances, tuningSection } from './learned.js';
import { inWords, performanceSection } from './performance.js';
import type { Report, Setting } from './setting.js';

const MAX_FOLDS = 10;

function betterSide({ measures }: Evaluation, m: number): string {
  return { loss: 'lower', score: 'higher', unoriented: '' }[measures[m].orientation];
}

function scoreInWords(evaluation: Evaluation, m = 0): string {
  const side = betterSide(evaluation, m);
  const estimate = formatEstimate(evaluation.measurement[m], evaluation.uncertainty[m]);
  return `${evaluation.measures[m]} ${estimate}${side && ` (${side} is better)`}`;
}

function countRows(folds: readonly Fold[]): number {
  const used = new Set<number>();
  folds.flat().forEach((rows) => rows.forEach((row) => used.add(row)));
  return used.size;
}

function methodInWords({ state: { folds } }: Evaluation): string {
  const rows = ` of ${plural(countRows(folds), 'row')}`;
  return folds.length > 1
    ? `Measured on ${folds.length} folds${rows}; ± is 1.96 standard errors, from the spread between folds.`
    : `Measured on one split${rows}, so the uncertainty is not known.`;
}

async function detailsOf(
  name: string,
  evaluation: Evaluation,
  heldOut: HeldOut | undefined,
  setting: Setting,
): Promise<Content> {
  const { fits, outOfFold } = evaluation.state;
  return [
    await performanceSection(name, heldOut),
    await heldOutImportances(evaluation),
    await tuningSection(
      fits[0],
      fits.length > 1 ? 'Each fold ran its own search; this is that of the first.' : undefined,
    ),
    dataSection(outOfFold?.data, fits[0], setting),
  ];
}

function measureTable(evaluation: Evaluation): Content {
  const { measures, measurement, uncertainty, perFold } = evaluation;
  const nShown = perFold[0].length > 1 ? Math.min(perFold[0].length, MAX_FOLDS) : 0;
  const isNumber = (m: number): boolean => typeof measurement[m] === 'number';
  const rows = [...measures.keys()]
    .filter(isNumber)
    .map((m) => [
      String(measures[m]),
      betterSide(evaluation, m),
      formatEstimate(measurement[m], uncertainty[m]),
      ...perFold[m].slice(0, nShown).map((value) => formatAmount(value)),
    ]);
  const header = [
    'Measure',
    'Better',
    'Value',
    ...Array.from({ length: nShown }, (_, k) => `Fold ${k + 1}`),
  ];
  return [
    rows.length > 0 && grid(header, rows),
    paragraph(
      [perFold[0].length > MAX_FOLDS && `Only the first ${MAX_FOLDS} folds are listed.`],
      'aside',
    ),
    measures.map(
      (measure, m) => !isNumber(m) && tag('pre', {}, `${measure}: ${printed(measurement[m])}`),
    ),
  ];
}

function printed(value: unknown): string {
  return value instanceof Printable ? String(value) : formatValue(value);
}

function predicting({ target }: Setting): string {
  return target === undefined ? '' : ` for predicting ${target}`;
}

/** The report of one model's evaluation. */
export async function evaluationReport(evaluation: Evaluation, setting: Setting): Promise<Report> {
  const name = nameOf(mainModel(evaluation.model));
  const heldOut = heldOutOf(evaluation);
  const m = evaluation.measurement.findIndex((value) => typeof value === 'number');
  return {
    title: `Evaluation of ${name}${predicting(setting)}`,
    summary: [
      paragraph([m >= 0 && `${name} has ${scoreInWords(evaluation, m)}.`], 'lead'),
      paragraph([inWords(heldOut)]),
      paragraph([methodInWords(evaluation)], 'aside'),
    ],
    sections: [
      section('Measures', measureTable(evaluation), optionsOf(evaluation.model)),
      await detailsOf(name, evaluation, heldOut, setting),
    ],
  };
}

/** The folds are shared, so the differences fold by fold say more than the two intervals. */
function isClose(row: ComparisonRow, best: ComparisonRow): boolean {
  const [own, leading] = [row, best].map(({ evaluation }) => evaluation!.perFold[0]);
  const gaps = own.map((value, k) => value - leading[k]);
  return Math.abs(mean(gaps)) <= uncertaintyOf(gaps);
}

function rivalsInWords([best, ...others]: readonly ComparisonRow[]): string | false {
  if (others.length === 0 || best.evaluation!.perFold[0].length < 2) {
    return false;
  }
  const close = others.filter((row) => isClose(row, best)).map(({ name }) => name);
  return close.length === 0
    ? `Compared fold by fold, it is clearly ahead of the next, ${others[0].name}.`
    : `Compared fold by fold, its lead over ${formatList(close, String, 4)} is small enough to be chance.`;
}

async function rankingSection(
  comparison: Comparison,
  scored: readonly ComparisonRow[],
): Promise<Content> {
  const columns = comparison.measures.map((_, m) => formatColumn(scored, m));
  const rows = scored.map(({ name, seconds }, i) => [
    String(i + 1),
    name,
    ...columns.map((column) => column[i]),
    seconds.toFixed(2),
  ]);
  const title = `${plural(scored.length, 'model')} by ${comparison.measures[0]}`;
  return section(
    'Ranking',
    pictures([await plotComparison(comparison, { width: 760, title })]),
    grid(['Rank', 'Model', ...comparison.measures, 'Seconds'], rows),
    optionsOf(scored[0].model, `Show ${scored[0].name} as it was evaluated`),
  );
}

/** The report of a comparison, with the details of its best model. */
export async function comparisonReport(comparison: Comparison, setting: Setting): Promise<Report> {
  const title = `Comparison of ${plural(comparison.rows.length, 'model')}${predicting(setting)}`;
  const scored = comparison.rows.filter(({ error }) => error === null);
  const failures = comparison.rows.flatMap(({ name, error }) =>
    error === null ? [] : `${name}: ${error}`,
  );
  const failed = failures.length > 0 && section('Models that failed', bullets(failures));
  if (scored.length === 0) {
    return { title, summary: paragraph(['Every model failed.'], 'lead'), sections: failed };
  }
  const { name } = scored[0];
  const evaluation = scored[0].evaluation!;
  const heldOut = heldOutOf(evaluation);
  const caveat =
    scored.length > 1 && "The winner's score is a little optimistic, as the same folds chose it.";
  return {
    title,
    summary: [
      paragraph([`${name} did best, with ${scoreInWords(evaluation)}.`], 'lead'),
      paragraph([inWords(heldOut)]),
      paragraph([
        rivalsInWords(scored),
        failures.length > 0 && `${plural(failures.length, 'model')} failed.`,
      ]),
      paragraph([methodInWords(evaluation), caveat], 'aside'),
    ],
    sections: [
      await rankingSection(comparison, scored),
      failed,
      await detailsOf(name, evaluation, heldOut, setting),
    ],
  };
}
