import type { Task } from '../core/context.js';
import { type ErrorCode, MltsError, messageOf } from '../support/errors.js';

/** What all items of one `map` have in common. It is sent once. */
export interface Job {
  readonly task: Task<unknown, unknown, unknown>;
  readonly shared: unknown;
  readonly verbosity: number;
}

/** An error as data. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack?: string;
}

/** A worker's answer for one item. */
export interface Reply {
  readonly result?: unknown;
  readonly failure?: Failure;
  readonly log: readonly { readonly level: 'warn' | 'info'; readonly message: string }[];
}

/** What was thrown, as data. */
export function toFailure(error: unknown): Failure {
  const code = error instanceof MltsError ? error.code : 'FIT_FAILED';
  return { code, message: messageOf(error), stack: (error as Error | null)?.stack };
}

/** The error to throw for a failure, with the stack of the place where it arose. */
export function fromFailure({ code, message, stack }: Failure): MltsError {
  const error = new MltsError(code, message);
  error.stack = stack ?? error.stack;
  return error;
}
