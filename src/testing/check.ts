import { messageOf } from '../support/errors.js';
import { difference } from './compare.js';
import type { Subject } from './subject.js';

/** One property that a model must have. */
export interface Check {
  readonly name: string;
  /** True, or else the reason why the model is not held to it. */
  appliesTo(subject: Subject): true | string;
  /** Throws if the model lacks the property. The message says what differed. */
  run(subject: Subject): Promise<void>;
}

/** Fails the running check, unless `condition` holds. */
export function demand(condition: boolean, problem: string): asserts condition {
  if (!condition) {
    throw new Error(problem);
  }
}

/** Fails the running check, unless two records agree. `when` leads the message. */
export function demandSame(when: string, found: unknown, wanted: unknown, tolerance: number): void {
  const problem = difference(found, wanted, tolerance);
  demand(problem === undefined, `${when}, ${problem?.slice(1)}.`);
}

/** Runs one part of a check, and says in any failure which part it was. */
export async function within(label: string, work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (cause) {
    throw new Error(`With ${label}: ${messageOf(cause)}`, { cause });
  }
}

/** For checks of every model. */
export function always(): true {
  return true;
}

/** For checks of what a model learns. */
export function ifItLearns({ isStatic }: Subject): true | string {
  return !isStatic || 'it is static';
}

/** For checks of what a trained model makes of new data. */
export function ifItTakesNewData(subject: Subject): true | string {
  const takesNewData = subject.has('predict') || subject.has('transform');
  return takesNewData ? ifItLearns(subject) : 'it has no predict or transform';
}
