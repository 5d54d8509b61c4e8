import type { Memo } from '../../core/declaration.js';
import type { Model } from '../../core/model.js';
import { iterationsOf, withPaths } from '../../core/paths.js';
import { nRowsOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import type { Fit } from '../../machines/fit.js';
import { ingestInto } from '../../machines/ingest-batch.js';
import { predictWith, transformWith } from '../../machines/operations.js';
import { formatValue } from '../../support/format.js';
import { type Check, demand, demandSame, ifItTakesNewData } from '../check.js';
import { record } from '../compare.js';
import { tunableChanges, withMoreIterations } from '../options.js';
import { withRows } from '../samples.js';
import { copyOf, quietly, type Subject, trainingCopy } from '../subject.js';
import { checkWellFormed, demandResultOrRefusal } from '../well-formed.js';

const warmEqualsCold: Check = {
  name: 'a warm restart equals a cold fit',
  appliesTo: ({ model }) => withMoreIterations(model) !== undefined || 'it counts no iterations',
  async run(subject) {
    const { model, samples, tolerance, traits } = subject;
    const longer = withMoreIterations(model) as Model;
    const [few, more] = [model, longer].map(iterationsOf);
    const raised = await subject.retrain(await subject.train(samples.main), longer);
    const cold = await subject.train(samples.main, longer);
    const when = `After raising ${traits.iterationParameter} from ${few} to ${more}`;
    demandSame(when, subject.behaviour(raised.fit), subject.behaviour(cold.fit), tolerance);
    const lowered = await subject.retrain(raised, model);
    const wanted = subject.behaviour(await subject.base());
    demandSame(`${when} and lowering it again`, subject.behaviour(lowered.fit), wanted, tolerance);
  },
};

const changedOptions: Check = {
  name: 'a refit after each tunable option changes',
  appliesTo: ({ model }) => tunableChanges(model).length > 0 || 'no other option has a tune hint',
  async run(subject) {
    const { main } = subject.samples;
    let training = await subject.train(main);
    for (const { path, value, declared } of tunableChanges(subject.model)) {
      const label = `${path} changed to ${formatValue(value)}`;
      const problem = `The tune hint of ${path} gives ${formatValue(value)}, not ${declared.type}.`;
      demand(declared.accepts(value), problem);
      await demandResultOrRefusal(subject, { ...main, label }, async () => {
        training = await subject.retrain(training, withPaths(subject.model, { [path]: value }));
        return training;
      });
    }
  },
};

/** Fits as a caller with a memo meets them: one, its continuation, an earlier one, a stranger. */
async function successiveFits(subject: Subject): Promise<Fit[]> {
  const { main } = subject.samples;
  const backwards = allRows(nRowsOf(main.X)).slice(1).reverse();
  const stranger = await subject.train(withRows(main, 'other rows', backwards));
  const longer = withMoreIterations(subject.model);
  if (!longer) {
    return [await subject.base(), stranger.fit];
  }
  const first = await subject.train(main);
  const continued = await subject.retrain(first, longer);
  return [first.fit, continued.fit, first.fit, stranger.fit, continued.fit];
}

const memoised: Check = {
  name: 'a memo changes no result',
  appliesTo: ifItTakesNewData,
  async run(subject) {
    const fits = await successiveFits(subject);
    const probe = copyOf(subject.samples.main.probe);
    const operations = { predict: predictWith, transform: transformWith };
    for (const name of (['predict', 'transform'] as const).filter((x) => subject.has(x))) {
      const results = (memo?: Memo): unknown =>
        record({
          [name]: quietly(() => fits.map((fit) => operations[name](fit, probe, { memo }))),
        });
      demandSame('With one memo for fit after fit', results({}), results(), subject.tolerance);
    }
  },
};

const ingests: Check = {
  name: 'ingest',
  appliesTo: (subject) => subject.has('ingest') || 'it has no ingest',
  async run(subject) {
    const { main } = subject.samples;
    const { fit } = await subject.train(main);
    const before = record({ fitted: fit.fitted });
    const next = await ingestInto(fit, trainingCopy(main), subject.context);
    checkWellFormed(subject, next, main);
    demandSame('In the fit that it started from', record({ fitted: fit.fitted }), before, 0);
  },
};

/** Checks of one fit that follows another. */
export const REFIT_CHECKS: readonly Check[] = [warmEqualsCold, changedOptions, memoised, ingests];
