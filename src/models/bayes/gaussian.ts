import type { FitContext } from '../../core/context.js';
import { defineModel } from '../../core/define-model.js';
import { param, type Values } from '../../core/param.js';
import { type Classes, classesOf } from '../../data/columns/levels.js';
import { allRows } from '../../data/rows/rows.js';
import type { Table } from '../../data/tables/table.js';
import { derivedFrom } from '../../support/derived.js';
import {
  BAYES_CLASSIFIER,
  byClass,
  posterior,
  PRIORS_PARAM,
  priorsOf,
} from '../shared/posterior.js';
import {
  addMoments,
  classMoments,
  type LabelledData,
  type Moments,
  overallMoments,
  shiftedEntriesOf,
  withoutRounding,
} from './moments.js';

const NAME = 'GaussianNBClassifier';

const PARAMS = {
  varSmoothing: param.number({
    doc: "The share of each column's own variance that is added to its variance in every class.",
    default: 1e-9,
    above: 0,
    tune: { lower: 1e-9, upper: 1, scale: 'log' },
  }),
  priors: PRIORS_PARAM,
};

/** The fitted state of {@link GaussianNBClassifier}. */
export interface FittedGaussians {
  readonly classes: Classes;
  readonly priors: Float64Array;
  readonly moments: Moments;
  /** Class after class, one a column. A constant column has 0, and is ignored. */
  readonly variances: Float64Array;
}

async function learn(
  model: Values<typeof PARAMS>,
  data: LabelledData,
  context: FitContext,
  earlier?: Moments,
): Promise<{ fitted: FittedGaussians }> {
  const found = await classMoments(data, context);
  const width = data.X.names.length;
  const moments = earlier ? withoutRounding(addMoments(found, earlier), width) : found;
  const overall = overallMoments(NAME, moments, data.X.names);
  const variances = moments.squares.map((squares, at) => {
    const ofColumn = overall.squares[at % width] / overall.weights[at % width];
    return squares / (moments.weights[at] || 1) + model.varSmoothing * ofColumn;
  });
  const classes = classesOf(data.y);
  const counts = Float64Array.from(classes.levels, (_, k) => moments.weights[k * width]);
  const priors = priorsOf(NAME, model.priors, classes, counts);
  return { fitted: { classes, priors, moments, variances } };
}

/** The squared number of standard deviations beyond which 0 is far from a mean. */
const FAR = 1e4;

/**
 * A row is scored as a row of zeros, plus what its entries change, so sparse rows are cheap. That
 * would cancel badly in a column that lies far from 0, so such columns are scored directly.
 */
interface Scoring {
  readonly farColumns: Int32Array;
  readonly isFar: Uint8Array;
  /** Half the inverse of each variance. */
  readonly factors: Float64Array;
  /** By class: the score of a row of zeros, but for the far columns. */
  readonly baseline: Float64Array;
}

function scoringOf({ priors, moments: { means }, variances }: FittedGaussians): Scoring {
  const width = means.length / priors.length;
  const factors = variances.map((variance) => (variance > 0 ? 0.5 / variance : 0));
  const atZero = factors.map((factor, at) => factor * means[at] ** 2);
  const isFar = new Uint8Array(width);
  atZero.forEach((cost, at) => (isFar[at % width] |= Number(cost > FAR)));
  const baseline = priors.map(Math.log);
  variances.forEach((variance, at) => {
    const spread = variance > 0 ? Math.log(variance) / 2 : 0;
    baseline[Math.floor(at / width)] -= spread + (isFar[at % width] ? 0 : atZero[at]);
  });
  return { farColumns: allRows(width).filter((j) => isFar[j]), isFar, factors, baseline };
}

/** The same fit for columns from which `shifts` have been taken. */
function shiftedBy(fitted: FittedGaussians, shifts: Float64Array): FittedGaussians {
  const means = fitted.moments.means.map((mean, at) => mean - shifts[at % shifts.length]);
  return { ...fitted, moments: { ...fitted.moments, means } };
}

function logDensities(given: FittedGaussians, X: Table): Float64Array {
  const { rows, columns, starts, indices, values, shifts } = shiftedEntriesOf(X);
  const fitted = shifts ? shiftedBy(given, shifts) : given;
  const { farColumns, isFar, factors, baseline } = derivedFrom(fitted, scoringOf);
  const { means } = fitted.moments;
  const scores = new Float64Array(rows * baseline.length);
  const farValues = new Float64Array(columns);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < baseline.length; k++) {
      const offset = k * columns;
      let score = baseline[k];
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const j = indices[at];
        if (isFar[j]) {
          farValues[j] = values[at];
        } else {
          score -= factors[offset + j] * values[at] * (values[at] - 2 * means[offset + j]);
        }
      }
      for (let i = 0; i < farColumns.length; i++) {
        const j = farColumns[i];
        score -= factors[offset + j] * (farValues[j] - means[offset + j]) ** 2;
        farValues[j] = 0;
      }
      scores[row * baseline.length + k] = score;
    }
  }
  return scores;
}

/** Naive Bayes for measurements: within a class, each column is normal and independent. */
export const GaussianNBClassifier = defineModel({
  ...BAYES_CLASSIFIER,
  name: NAME,
  doc:
    'Naive Bayes for measurements: within a class, each column is normal and independent. ' +
    'The units of the columns do not matter, and constant columns are ignored.',
  params: PARAMS,
  isScaleSensitive: true,
  tags: ['bayes', 'sparse'],
  supportsWeights: true,
  fit: (model, data, context) => learn(model, data, context),
  ingest: (model, data, { fitted }, context) => learn(model, data, context, fitted.moments),
  predict: (fitted, X) => posterior(NAME, logDensities(fitted, X), fitted.classes),
  fittedParams: ({ classes, priors, moments, variances }) => ({
    levels: classes.levels,
    priors,
    means: byClass(moments.means, classes),
    variances: byClass(variances, classes),
  }),
});
/** An instance of {@link GaussianNBClassifier}. */
export type GaussianNBClassifier = InstanceType<typeof GaussianNBClassifier>;
