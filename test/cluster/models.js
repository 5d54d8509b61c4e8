// Models of a user's own. The tests import this file, and workers load it with --module.
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers';
import { isMainThread } from 'node:worker_threads';
import { Continuous, defineModel, Infinite, param, tableOf, vectorOf } from 'mlts';

/** Blocks its thread, as a long fit does, until the test opens the gate. */
function waitAt(gate) {
  appendFileSync(join(gate, 'arrivals'), `${process.pid}\n`);
  const cell = new Int32Array(new SharedArrayBuffer(4));
  while (!existsSync(join(gate, 'open'))) {
    Atomics.wait(cell, 0, 0, 20);
  }
}

const FAULTS = {
  none: () => {},
  throw() {
    throw new Error('no fit today');
  },
  crash: () =>
    new Promise(() =>
      setTimeout(() => {
        throw new Error('the thread is lost');
      }),
    ),
};

export const Probe = defineModel({
  name: 'Probe',
  kind: 'deterministic',
  doc: 'Predicts the mean plus `offset`, and reports where it was trained.',
  params: {
    offset: param.number({ default: 0, doc: 'What is added.' }),
    gate: param.string({ default: '', doc: 'A folder in which to wait for a file.' }),
    fault: param.string({ default: 'none', doc: 'How to fail.' }),
    ballast: param.integer({ default: 0, doc: 'How many numbers the fit holds.' }),
    warning: param.string({ default: '', doc: 'What to warn of.' }),
  },
  input: tableOf(Infinite),
  target: vectorOf(Continuous),
  async fit(model, { y }, context) {
    if (model.gate) {
      waitAt(model.gate);
    }
    if (model.warning) {
      context.warn(model.warning);
    }
    await FAULTS[model.fault]();
    const mean = y.reduce((sum, value) => sum + value, 0) / y.length + model.offset;
    const ballast = Float64Array.from({ length: model.ballast }, (_, i) => i + mean);
    return { fitted: { mean, ballast }, report: { pid: process.pid, isMainThread } };
  },
  predict: (fitted, X) => new Float64Array(X.nRows).fill(fitted.mean),
});
