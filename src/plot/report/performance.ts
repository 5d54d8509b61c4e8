// How held-out predictions fared, in plain words and in pictures.
import { Categorical } from '../../data/columns/categorical.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { calibrationCurve } from '../../measures/ranking/calibration-curve.js';
import { precisionRecallCurve, type RocCurve, rocCurve } from '../../measures/ranking/curves.js';
import { argMax, mean, median, sum } from '../../numerics/statistics/statistics.js';
import { plural } from '../../support/format.js';
import { PALETTE } from '../colours.js';
import { classTotals, commonest, plotConfusionMatrix } from '../confusion.js';
import { plotCalibration, plotPrecisionRecall, plotRoc } from '../curves.js';
import type { Content } from '../markup.js';
import { plotResiduals } from '../residuals.js';
import { formatAmount, formatShare } from '../text.js';
import { HALF_WIDTH as width, paragraph, pictures, section } from './elements.js';
import type { HeldOut, HeldOutClasses, HeldOutNumbers } from './held-out.js';

const YES_OR_NO = { levels: [false, true], ordered: true };

function classesInWords({ matrix }: HeldOutClasses): string {
  const totals = classTotals(matrix);
  const right = sum(matrix.levels.map((level) => matrix.get(level, level)));
  const top = argMax(totals);
  return (
    `It names the right class for ${formatShare(right / sum(totals))} of the rows that it has not seen. ` +
    `Always answering “${matrix.levels[top]}” would be right for ${formatShare(totals[top] / sum(totals))}.`
  );
}

function numbersInWords({ truth, predicted }: HeldOutNumbers): string {
  const centre = median(truth);
  const error = mean(truth.map((value, i) => Math.abs(value - predicted[i])));
  const spread = mean(truth.map((value) => Math.abs(value - centre)));
  return (
    `On rows that it has not seen, it is off by ${formatAmount(error, 3)} on average. ` +
    `Always answering the median, ${formatAmount(centre)}, would be off by ${formatAmount(spread, 3)}.`
  );
}

/** How good the predictions are, beside the best constant answer. */
export function inWords(heldOut: HeldOut | undefined): string | undefined {
  if (!heldOut || heldOut.truth.length === 0) {
    return undefined;
  }
  return heldOut.kind === 'classes' ? classesInWords(heldOut) : numbersInWords(heldOut);
}

/** The question whether a row is of class `k`. */
function againstRest(
  yhat: UnivariateFiniteVector,
  truth: Categorical,
  k: number,
): [UnivariateFiniteVector, Categorical] {
  const p = yhat.pdf(truth.levels[k]);
  const pairs = Float64Array.from({ length: 2 * p.length }, (_, i) =>
    i % 2 ? p[i >> 1] : 1 - p[i >> 1],
  );
  const codes = truth.codes.map((code) => Number(code === k));
  return [new UnivariateFiniteVector(pairs, YES_OR_NO), new Categorical(codes, YES_OR_NO)];
}

function classPictures({ truth, matrix, probabilities }: HeldOutClasses): Promise<string>[] {
  const confusion = plotConfusionMatrix(matrix, { width });
  const totals = classTotals(matrix);
  const present = commonest(totals, PALETTE.length).filter((k) => totals[k] > 0);
  if (!probabilities || present.length < 2) {
    return [confusion];
  }
  if (truth.levels.length === 2) {
    const question = againstRest(probabilities, truth, 1);
    const about = (name: string): object => ({ width, title: `${name} for “${truth.levels[1]}”` });
    return [
      confusion,
      plotRoc(rocCurve(...question), about('ROC curve')),
      plotPrecisionRecall(precisionRecallCurve(...question), about('Precision and recall')),
      plotCalibration(calibrationCurve(...question), about('Calibration')),
    ];
  }
  const curves = present.map((k): [string, RocCurve] => [
    String(truth.levels[k]),
    rocCurve(...againstRest(probabilities, truth, k)),
  ]);
  const which =
    present.length < totals.filter(Boolean).length
      ? `the ${present.length} commonest classes, each`
      : 'each class';
  return [
    confusion,
    plotRoc(Object.fromEntries(curves), { width, title: `ROC curve of ${which} against the rest` }),
  ];
}

/** The pictures of a model's held-out predictions. */
export async function performanceSection(
  name: string,
  heldOut: HeldOut | undefined,
): Promise<Content> {
  if (!heldOut || heldOut.truth.length === 0) {
    return undefined;
  }
  const drawn =
    heldOut.kind === 'classes'
      ? classPictures(heldOut)
      : [plotResiduals(heldOut.predicted, heldOut.truth, { width: 760 })];
  const svgs = await Promise.all(drawn);
  return section(
    `How ${name} predicts`,
    paragraph(
      [
        `From ${plural(heldOut.truth.length, 'prediction')}, unweighted, each made by a model that was trained without that row.`,
      ],
      'aside',
    ),
    pictures(svgs),
  );
}
