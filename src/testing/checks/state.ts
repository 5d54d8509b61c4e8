import type { Model } from '../../core/model.js';
import { withPaths } from '../../core/paths.js';
import { declarationOf, isModel } from '../../core/traits.js';
import { fcollect, fmap } from '../../core/walk.js';
import { nRowsOf } from '../../data/data.js';
import { viewData } from '../../data/training-data.js';
import type { Fit } from '../../machines/fit.js';
import { train } from '../../machines/train.js';
import { attachCodec, type Codec } from '../../support/codec.js';
import { notPortable, pack, unpackValue } from '../../support/packing.js';
import { Random } from '../../support/random.js';
import { always, type Check, demandSame, ifItLearns } from '../check.js';
import { record } from '../compare.js';
import { tunableChanges, withMoreIterations } from '../options.js';
import { withRows } from '../samples.js';
import { copyOf, type Subject, trainingCopy } from '../subject.js';
import { demandResultOrRefusal } from '../well-formed.js';

function stateOf({ fitted, report }: Fit): object {
  return { fitted, report };
}

const sameSeed: Check = {
  name: 'same seed, same fit',
  appliesTo: always,
  async run(subject) {
    // Both fits share one table, and with it what `prepare` made, as the folds of an evaluation do.
    const first = await subject.train(subject.samples.main);
    const { fit } = await train(subject.model, first.data, subject.context);
    const when = 'In a second fit';
    demandSame(when, subject.behaviour(fit), subject.behaviour(first.fit), 0);
    // A wrapper's state holds the reports of its inner fits, which may record the time taken.
    if (!subject.isWrapper) {
      demandSame(when, record({ fitted: fit.fitted }), record({ fitted: first.fit.fitted }), 0);
    }
  },
};

/** Gives a function that fails the running check if `value` has changed since this call. */
function watch(value: object): (when: string) => void {
  const before = record(value);
  return (when) => demandSame(when, record(value), before, 0);
}

function changedModel({ model }: Subject): Model | undefined {
  const [change] = tunableChanges(model);
  return withMoreIterations(model) ?? (change && withPaths(model, { [change.path]: change.value }));
}

const nothingMutated: Check = {
  name: 'nothing is mutated',
  appliesTo: always,
  async run(subject) {
    const { main } = subject.samples;
    const weights = subject.traits.supportsWeights
      ? Float64Array.from({ length: nRowsOf(main.X) }, (_, row) => 1 + (row % 3))
      : undefined;
    const data = trainingCopy({ ...main, weights });
    const probe = copyOf(subject.probeOf(main));
    const checkData = watch({ ...data, newData: probe });
    const training = await train(subject.model, data, subject.context);
    const { fit } = training;
    checkData('After fit');
    const checkState = watch(stateOf(fit));
    subject.apply(fit, probe, data.y);
    subject.behaviour(fit);
    checkData('After the fit was used');
    checkState('After the fit was used');
    demandSame('After use', record({ model: fit.model }), record({ model: subject.model }), 0);
    const changed = changedModel(subject);
    if (changed) {
      const refit = { ...main, label: 'a changed option' };
      await demandResultOrRefusal(subject, refit, () => subject.retrain(training, changed));
      checkData('After update');
      checkState('After update');
    }
  },
};

const onlyGivenRows: Check = {
  name: 'a fit on some rows learns from no others',
  appliesTo: ifItLearns,
  async run(subject) {
    const { main } = subject.samples;
    const nRows = nRowsOf(main.X);
    const rows = new Random('checkModel', 'rows').sample(nRows, Math.ceil(0.8 * nRows));
    const view = await train(subject.model, viewData(trainingCopy(main), rows), subject.context);
    const alone = await subject.train(withRows(main, 'some rows', rows));
    const when = 'With fit({ rows }) against a table of those rows alone';
    demandSame(when, subject.behaviour(view.fit), subject.behaviour(alone.fit), subject.tolerance);
  },
};

/** The state of a fit, after a journey like that to another thread. */
async function sentState(fit: Fit): Promise<object> {
  const holdsModels = fcollect(fit.model).filter(isModel).length > 1;
  const allowsCodecs = holdsModels || declarationOf(fit.model).isWrapper === true;
  const options = new Set<unknown>();
  fmap((leaf) => options.add(leaf), fit.model);
  const codecs = new Map<string, Codec>();
  const packed = pack(stateOf(fit), {
    accepts(codec) {
      codecs.set(codec.id, codec);
      return allowsCodecs;
    },
    // The inner fits of a wrapper hold their options, and a user may have put functions there.
    replace(value, path) {
      if (!allowsCodecs || !options.has(value)) {
        throw notPortable(value, path);
      }
      const standIn = {};
      const id = `option/${codecs.size}`;
      attachCodec(standIn, { id, bundled: false, pack: () => null, unpack: () => value });
      return standIn;
    },
  });
  return (await unpackValue(structuredClone(packed), (id) => codecs.get(id) as Codec)) as object;
}

const plainData: Check = {
  name: 'fitted and report are plain data',
  appliesTo: ifItLearns,
  async run(subject) {
    const fit = await subject.base();
    const copy = { ...fit, ...(await sentState(fit)) };
    demandSame('With a copy of the state', subject.behaviour(copy), subject.behaviour(fit), 0);
  },
};

/** Checks of what a fit keeps, and of what it leaves alone. */
export const STATE_CHECKS: readonly Check[] = [sameSeed, nothingMutated, onlyGivenRows, plainData];
