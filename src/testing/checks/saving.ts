import type { Model } from '../../core/model.js';
import { paramOf, structInfoOf } from '../../core/struct-info.js';
import { children, fcollect } from '../../core/walk.js';
import { readFit } from '../../loading/load.js';
import { type Fit, staticFit } from '../../machines/fit.js';
import type { NamedFunctions } from '../../persistence/functions.js';
import { writeFit } from '../../persistence/save.js';
import { findCodec } from '../../registry/find-codec.js';
import { codecOf } from '../../support/codec.js';
import { hasCode } from '../../support/errors.js';
import type { CodecFinder } from '../../support/packing.js';
import { type Check, demandSame } from '../check.js';

function neededFunctions(value: unknown): unknown[] {
  const info = structInfoOf(value);
  const needed = children(value).filter(([name]) => !(info && paramOf(info, name)?.trainingOnly));
  return typeof value === 'function' ? [value] : needed.flatMap(([, x]) => neededFunctions(x));
}

/** What a user would have to list. Those said to be for training only are left out, to test that. */
function functionsOf(model: Model): NamedFunctions {
  return Object.fromEntries(neededFunctions(model).entries()) as NamedFunctions;
}

/** Finds the user's types too, without leaving them in the registry. */
function finderFor(fit: Fit): CodecFinder {
  const codecs = fcollect(fit).map(codecOf);
  return (id) => codecs.find((codec) => codec?.id === id) ?? findCodec(id);
}

/** A machine behaves the same after it is saved and loaded. */
export const roundTrip: Check = {
  name: 'a saved fit loads and works',
  appliesTo({ model }) {
    try {
      writeFit(staticFit(model), functionsOf(model));
      return true;
    } catch (error) {
      return !hasCode(error, 'NOT_PORTABLE') || 'its options or its class cannot be saved';
    }
  },
  async run(subject) {
    const fit = await subject.base();
    const functions = functionsOf(fit.model);
    const loaded = await readFit(writeFit(fit, functions), functions, finderFor(fit));
    demandSame('After saving and loading', subject.behaviour(loaded), subject.behaviour(fit), 0);
  },
};
