/** Where mlts sends its warnings, and the detail that `verbosity` asks for. */
export interface Logger {
  warn(message: string): void;
  info(message: string): void;
}

/* eslint-disable no-console -- the one place that writes to the console */
const consoleLogger: Logger = {
  warn: (message) => console.warn(`mlts: ${message}`),
  // Detail goes to stderr too, so that it never mixes with a program's own output.
  info: (message) => console.error(`mlts: ${message}`),
};
/* eslint-enable no-console */

let current = consoleLogger;

/** Replaces the logger, and returns the one it replaces. What is left out goes to the console. */
export function setLogger(logger: Partial<Logger> = {}): Logger {
  const replaced = current;
  current = {
    warn: logger.warn?.bind(logger) ?? consoleLogger.warn,
    info: logger.info?.bind(logger) ?? consoleLogger.info,
  };
  return replaced;
}

/** Logs a warning. During training use `context.warn`, which drops repeats. */
export function warn(message: string): void {
  current.warn(message);
}

/** Runs synchronous `work`, and hands its warnings to `receive` instead of the logger. */
export function divertWarnings<T>(receive: (message: string) => void, work: () => T): T {
  const warnings: string[] = [];
  const original = current;
  current = { ...original, warn: (message) => warnings.push(message) };
  try {
    return work();
  } finally {
    current = original;
    warnings.forEach((message) => receive(message));
  }
}

/** Logs detail. */
export function info(message: string): void {
  current.info(message);
}
