// A fit keeps a private copy of its model. Such a copy is settled: validated, and never changed
// again, so that inner models need no further copying or checking.
import { recordInstances } from './instances.js';
import { structInfoOf } from './struct-info.js';
import { fcollect } from './walk.js';

const SETTLED = Symbol('mlts.settled');

/** As {@link settle}, for one part of a model, and not for what is inside it. */
export function settlePart(part: object): void {
  if (structInfoOf(part) && !isSettled(part)) {
    Object.defineProperty(part, SETTLED, { value: true });
    recordInstances(part);
  }
}

/** Declares that a validated private copy, and every model inside it, will never be changed. */
export function settle<M extends object>(model: M): M {
  fcollect(model).forEach(settlePart);
  return model;
}

/** Whether `model` is settled. */
export function isSettled(model: object): boolean {
  return Object(model) === model && SETTLED in model;
}
