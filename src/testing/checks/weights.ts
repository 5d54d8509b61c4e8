import { isSupervised } from '../../core/traits.js';
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import { nRowsOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import { workerContext } from '../../execution/run.js';
import type { Fit } from '../../machines/fit.js';
import { train } from '../../machines/train.js';
import { argMax, median } from '../../numerics/statistics/statistics.js';
import { joinRows } from '../../resampling/strategy.js';
import { type Check, demand, demandSame, ifItLearns } from '../check.js';
import { difference, record } from '../compare.js';
import { rangeOf } from '../predicted-numbers.js';
import { columnsOf, type Sample, withRows } from '../samples.js';
import { type Subject, trainingCopy } from '../subject.js';
import { checkWellFormed } from '../well-formed.js';

const HEAVY = 12;
/** A penalty rightly shrinks a fit on small weights, but below this share of its range nothing is left. */
const LEAST_LEARNT = 0.05;

function ifWeighted(subject: Subject): true | string {
  return subject.traits.supportsWeights ? ifItLearns(subject) : 'it takes no weights';
}

function weightsOf(subject: Subject, weightOf: (row: number) => number): Float64Array {
  return Float64Array.from(allRows(nRowsOf(subject.samples.main.X)), weightOf);
}

async function weightedFit(subject: Subject, weightOf: (row: number) => number): Promise<Fit> {
  const { X, y } = subject.samples.main;
  return (await subject.train({ X, y, weights: weightsOf(subject, weightOf) })).fit;
}

const unitWeights: Check = {
  name: 'weights of 1 equal none',
  appliesTo: ifWeighted,
  async run(subject) {
    const found = subject.behaviour(await weightedFit(subject, () => 1));
    const wanted = subject.behaviour(await subject.base());
    demandSame('With weights of 1', found, wanted, subject.tolerance);
  },
};

/** Picks rows whose weight even a baseline must feel: another class than the commonest, or large values. */
function unusualRows({ X, y }: Sample): (row: number) => boolean {
  const [column] = columnsOf(y ?? X);
  if (column instanceof Categorical) {
    const commonest = argMax(levelCounts(column));
    return (row) => column.codes[row] !== commonest;
  }
  const values = numbersIn(column) ?? allRows(column.length);
  const middle = median(values);
  return (row) => values[row] > middle;
}

const unevenWeights: Check = {
  name: 'uneven weights change the fit',
  appliesTo: ifWeighted,
  async run(subject) {
    const isHeavy = unusualRows(subject.samples.main);
    const fit = await weightedFit(subject, (row) => (isHeavy(row) ? HEAVY : 1) / (1 + (row % 3)));
    checkWellFormed(subject, fit, subject.samples.main);
    // Labels can stay the same while the boundary moves, so the learned state counts too.
    const stateOf = (one: Fit): unknown => [subject.behaviour(one), record(one.fitted)];
    const plain = stateOf(await subject.base());
    const isChanged = (one: Fit): boolean =>
      difference(stateOf(one), plain, subject.tolerance) !== undefined;
    const problem = 'The fit is the same as with no weights, though it declares supportsWeights.';
    if (!isChanged(fit)) {
      // That is right only for a transformer that copies of rows do not move either, as with a maximum.
      demand(!isSupervised(subject.traits.kind), problem);
      const { main } = subject.samples;
      const all = allRows(nRowsOf(main.X));
      const repeated = withRows(main, 'repeated rows', joinRows([all, all.filter(isHeavy)]));
      demand(!isChanged((await subject.train(repeated)).fit), problem);
    }
  },
};

const zeroWeights: Check = {
  name: 'a row of weight 0 equals a dropped row',
  appliesTo: ifWeighted,
  async run(subject) {
    const { main } = subject.samples;
    const weightOf = (row: number): number => (row % 5 === 1 ? 0 : 1);
    const fit = await weightedFit(subject, weightOf);
    checkWellFormed(subject, fit, main);
    const kept = allRows(nRowsOf(main.X)).filter(weightOf);
    const weights = new Float64Array(kept.length).fill(1);
    const dropped = await subject.train({ ...withRows(main, 'fewer rows', kept), weights });
    demandSame(
      'With rows of weight 0',
      subject.behaviour(fit),
      subject.behaviour(dropped.fit),
      subject.tolerance,
    );
  },
};

const smallWeights: Check = {
  name: 'weights that sum to 1',
  appliesTo: (subject) =>
    isSupervised(subject.traits.kind) ? ifWeighted(subject) : 'it is not supervised',
  async run(subject) {
    const { main } = subject.samples;
    const weights = weightsOf(subject, () => 1 / nRowsOf(main.X));
    const warnings: string[] = [];
    const logger = { warn: (message: string) => warnings.push(message), info: () => undefined };
    const context = workerContext(0, logger).with({ signal: subject.context.signal });
    const { fit } = await train(
      subject.model,
      trainingCopy({ X: main.X, y: main.y, weights }),
      context,
    );
    checkWellFormed(subject, fit, main);
    const [found, wanted] = [fit, await subject.base()].map((one) =>
      rangeOf(subject.outputs(one).predict),
    );
    demand(
      found >= LEAST_LEARNT * wanted || wanted <= subject.tolerance || warnings.length > 0,
      'With equal weights that sum to 1 it predicts nearly the same for all rows, and gives no ' +
        'warning. Divide small weights by their mean, or call context.warn.',
    );
  },
};

/** Checks of models that declare `supportsWeights`. */
export const WEIGHT_CHECKS: readonly Check[] = [
  unitWeights,
  unevenWeights,
  zeroWeights,
  smallWeights,
];
