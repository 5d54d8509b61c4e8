/** The stable `code` of an {@link MltsError}. */
export type ErrorCode =
  | 'ABORTED'
  | 'CHECK_FAILED'
  | 'CLUSTER_FAILED'
  | 'EMPTY_DATA'
  | 'FIT_FAILED'
  | 'INVALID_DATA'
  | 'INVALID_DECLARATION'
  | 'INVALID_FILE'
  | 'INVALID_OPTION'
  | 'INVALID_SPLIT'
  | 'IO_FAILED'
  | 'LENGTH_MISMATCH'
  | 'LIMIT_EXCEEDED'
  | 'MISSING_PACKAGE'
  | 'MISSING_TARGET'
  | 'MISSING_VALUES'
  | 'NON_FINITE_VALUES'
  | 'NOT_FITTED'
  | 'NOT_PORTABLE'
  | 'NUMERICAL_FAILURE'
  | 'SCITYPE_MISMATCH'
  | 'UNKNOWN_COLUMN'
  | 'UNKNOWN_MODEL'
  | 'UNSEEN_LEVEL'
  | 'UNSUPPORTED_OPERATION';

/** Every error of mlts. Branch on `code`; the message is for people and may be reworded. */
export class MltsError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    // Code that handles cancellation recognises it by this name.
    this.name = code === 'ABORTED' ? 'AbortError' : 'MltsError';
    this.code = code;
  }
}

/** Throws an `ABORTED` error once `signal` has fired. */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) {
    throw new MltsError('ABORTED', 'The work was aborted.', { cause: signal.reason });
  }
}

/** Whether `error` is an mlts error with this code. */
export function hasCode(error: unknown, code: ErrorCode): error is MltsError {
  return error instanceof MltsError && error.code === code;
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** The same error, its message led by where it arose. Foreign errors and aborts pass unchanged. */
export function locateError(error: unknown, place: string): unknown {
  if (!(error instanceof MltsError) || error.code === 'ABORTED') {
    return error;
  }
  return new MltsError(error.code, `${place}: ${error.message}`, { cause: error });
}

/** Runs `work`, and has any error of it say that it arose at `place`. */
export function locating<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw locateError(error, place);
  }
}
