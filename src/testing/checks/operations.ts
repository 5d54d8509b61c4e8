import { iterationsOf } from '../../core/paths.js';
import { nRowsOf, scitypeOfData, toData } from '../../data/data.js';
import { Table } from '../../data/tables/table.js';
import type { Fit } from '../../machines/fit.js';
import {
  decisionScoresWith,
  importancesOf,
  inverseTransformWith,
  lossesOf,
  predictWith,
} from '../../machines/operations.js';
import { applyOperation } from '../../machines/point-predictions.js';
import { Unknown } from '../../scitypes/hierarchy.js';
import { isSubtype, type Scitype, tupleOf } from '../../scitypes/scitype.js';
import { formatList, plural } from '../../support/format.js';
import { always, type Check, demand, demandSame, within } from '../check.js';
import { quietly, type Subject } from '../subject.js';
import { checkWellFormed, demandResult, isPair } from '../well-formed.js';

/** The check that the others depend on. */
export const trains: Check = {
  name: 'a well-formed fit',
  appliesTo: always,
  run(subject) {
    const { main } = subject.samples;
    return within(main.label, async () => checkWellFormed(subject, await subject.base(), main));
  },
};

const declaredTypes: Check = {
  name: 'every declared kind of input and target',
  appliesTo: ({ samples }) => samples.others.length > 0 || 'there is one kind of data to try',
  async run(subject) {
    for (const sample of subject.samples.others) {
      await demandResult(subject, sample);
    }
  },
};

/** A fit on data with no missing values, which a transformer would be free to pass on. */
async function completeFit(subject: Subject): Promise<Fit> {
  const { main, complete } = subject.samples;
  return main === complete ? subject.base() : (await subject.train(complete)).fit;
}

function scitypeOfOutput(subject: Subject, output: unknown): Scitype {
  const scitypeOf = (part: unknown): Scitype => scitypeOfData(toData(part));
  if (!isPair(subject, output)) {
    return scitypeOf(output);
  }
  const declaresBoth = subject.traits.output.form.kind === 'tuple';
  return declaresBoth ? tupleOf(...output.map(scitypeOf)) : scitypeOf(output[0]);
}

const outputScitype: Check = {
  name: 'the declared output scitype',
  appliesTo: (subject) =>
    (subject.has('transform') && subject.traits.output !== Unknown) || 'it declares no output',
  async run(subject) {
    const { transform } = subject.outputs(await completeFit(subject), subject.samples.complete);
    const found = scitypeOfOutput(subject, transform);
    const { output } = subject.traits;
    demand(isSubtype(found, output), `transform gives ${found}, but output is ${output}.`);
  },
};

const inverse: Check = {
  name: 'inverseTransform',
  appliesTo: (subject) =>
    (subject.has('transform') && subject.has('inverseTransform')) || 'it has no inverseTransform',
  async run(subject) {
    const fit = await subject.base();
    const { transform } = subject.outputs(fit);
    const restored = toData(quietly(() => inverseTransformWith(fit, transform)));
    const [found, wanted] = [restored, subject.probeOf(subject.samples.main)].map((data) => ({
      nRows: nRowsOf(data),
      names: data instanceof Table ? data.names : 'those of a vector',
    }));
    demandSame('Against the input', found, wanted, 0);
  },
};

const importances: Check = {
  name: 'featureImportances',
  appliesTo: (subject) => subject.has('featureImportances') || 'it has no featureImportances',
  async run(subject) {
    const entries = importancesOf(await subject.base());
    const features = entries.map(({ feature }) => feature);
    const { X } = subject.samples.main;
    // The inner model of a wrapper may see other columns than the wrapper does.
    const names = X instanceof Table && !subject.isWrapper ? X.names : [...new Set(features)];
    demand(
      features.length === names.length && names.every((name) => features.includes(name)),
      `There are importances for ${formatList(features)}, not one each for ${formatList(names)}.`,
    );
    const areNumbers = entries.every(({ importance }) => typeof importance === 'number');
    demand(areNumbers, 'An importance is not a number.');
  },
};

const losses: Check = {
  name: 'trainingLosses',
  appliesTo: (subject) => subject.has('trainingLosses') || 'it has no trainingLosses',
  async run(subject) {
    const found = Array.from(lossesOf(await subject.base()));
    demand(found.length > 0, 'There are none.');
    demand(found.every(Number.isFinite), `They are ${formatList(found)}, not all numbers.`);
    // A model may stop early, and may record the loss before its first iteration.
    const count = (subject.isWrapper ? undefined : iterationsOf(subject.model)) ?? Infinity;
    const problem = `There are ${found.length} for ${plural(count, 'iteration')}.`;
    demand(found.length <= count + 1, problem);
  },
};

const scores: Check = {
  name: 'decisionScores',
  appliesTo: (subject) => subject.has('decisionScores') || 'it has no decisionScores',
  async run(subject) {
    const fit = await subject.base();
    const { probe } = subject.samples.main;
    const found = quietly(() => decisionScoresWith(fit, probe));
    demand(!found.values.includes(NaN), 'A score is NaN.');
    if (found.levels.length === 2) {
      const predicted = quietly(() => applyOperation('predictMode', predictWith(fit, probe)));
      demandSame('The classes with the higher score, against predict', found.mode(), predicted, 0);
    }
  },
};

/** Checks of what a model declares that it takes and gives. */
export const OPERATION_CHECKS: readonly Check[] = [
  declaredTypes,
  outputScitype,
  inverse,
  importances,
  losses,
  scores,
];
