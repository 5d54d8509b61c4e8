import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import { type Data, nRowsOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import type { Fit } from '../../machines/fit.js';
import { argMax, median } from '../../numerics/statistics/statistics.js';
import { type Check, demand, demandSame, ifItLearns } from '../check.js';
import { difference, record } from '../compare.js';
import { columnsOf, copyRows, type Sample } from '../samples.js';
import type { Subject } from '../subject.js';
import { checkWellFormed } from '../well-formed.js';

const HEAVY = 12;

function ifWeighted(subject: Subject): true | string {
  return subject.traits.supportsWeights ? ifItLearns(subject) : 'it takes no weights';
}

async function weightedFit(
  subject: Subject,
  weightOf: (row: number) => number,
  y = subject.samples.main.y,
): Promise<Fit> {
  const { X } = subject.samples.main;
  const weights = Float64Array.from(allRows(nRowsOf(X)), weightOf);
  return (await subject.train({ X, y, weights })).fit;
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
    const [found, plain] = [fit, await subject.base()].map((one) => [
      subject.behaviour(one),
      record(one.fitted),
    ]);
    const problem = 'The fit is the same as with no weights, though it declares supportsWeights.';
    demand(difference(found, plain, subject.tolerance) !== undefined, problem);
  },
};

const zeroWeights: Check = {
  name: 'the target of a row of weight 0 has no effect',
  appliesTo: (subject) => (subject.samples.main.y ? ifWeighted(subject) : 'it takes no target'),
  async run(subject) {
    const y = subject.samples.main.y as Data;
    const weightOf = (row: number): number => (row % 5 === 1 ? 0 : 1);
    const swapped = allRows(nRowsOf(y)).map((row) => (weightOf(row) === 0 ? row - 1 : row));
    const fit = await weightedFit(subject, weightOf);
    checkWellFormed(subject, fit, subject.samples.main);
    const found = subject.behaviour(await weightedFit(subject, weightOf, copyRows(y, swapped)));
    demandSame('With other targets there', found, subject.behaviour(fit), subject.tolerance);
  },
};

/** Checks of models that declare `supportsWeights`. */
export const WEIGHT_CHECKS: readonly Check[] = [unitWeights, unevenWeights, zeroWeights];
