import type { BigIntStats } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf, MltsError } from '../support/errors.js';
import { setLogger } from '../support/logger.js';
import {
  type Command,
  defineCommand,
  type Flag,
  type FlagValues,
  Interruption,
  UsageError,
} from './command.js';
import { onFirstSignal } from './signals.js';

/** What a command that works on data is given, besides its command line. */
export interface Job {
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
  /** The library's warnings so far. */
  readonly warnings: readonly string[];
  /** Tells the user something at once, on stderr. */
  note(text: string): void;
}

/** A result, for people and for `--json`. */
export interface Outcome {
  readonly text: string;
  readonly json: object;
}

interface DataCommand<F extends Record<string, Flag>> extends Omit<Command<F>, 'run'> {
  run(flags: FlagValues<F>, operands: string[], job: Job): Promise<Outcome>;
}

function flagFor(_match: string, option: string, value: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} ${value}`;
}

/** The reader's advice names options, which are flags here. */
function inFlags(message: string): string {
  return message
    .replace(/\{ (decimal|dateOrder|delimiter|encoding|skip|sheet): ('[^']*'|\d+) \}/g, flagFor)
    .replace(/\{ header: false \}/g, '--no-header')
    .replace(/ in (types|missing)(?=[.,])/g, ' with --$1');
}

/** Declares a command that takes `--json`, stops on Ctrl-C, and keeps warnings off stdout. */
export function defineDataCommand<const F extends Record<string, Flag>>(
  command: DataCommand<F>,
): Command {
  return defineCommand<Record<string, Flag>>({
    ...command,
    flags: { ...command.flags, json: { doc: 'Prints the result as JSON.' } },
    async run(flags, operands, terminal) {
      const controller = new AbortController();
      const release = onFirstSignal(() => controller.abort());
      const warnings: string[] = [];
      const note = (text: string): void => terminal.note(text);
      const logger = setLogger({
        warn(message) {
          warnings.push(inFlags(message));
          note(`Warning: ${inFlags(message)}`);
        },
      });
      try {
        const job = { signal: controller.signal, warnings, note };
        const { text, json } = await command.run(flags as FlagValues<F>, operands, job);
        terminal.print(flags.json ? JSON.stringify({ ...json, warnings }) : text);
      } catch (cause) {
        if (controller.signal.aborted) {
          throw new Interruption();
        }
        throw cause instanceof MltsError
          ? new MltsError(cause.code, inFlags(cause.message), { cause })
          : cause;
      } finally {
        release();
        setLogger(logger);
      }
    },
  });
}

/** Throws now if writing `path` would fail after the work, or would replace one of the inputs. */
export async function checkOutput(path: string, inputs: readonly string[]): Promise<void> {
  const find = (file: string): Promise<BigIntStats | undefined> =>
    stat(file, { bigint: true }).catch(() => undefined);
  const [found, ...read] = await Promise.all([path, ...inputs].map(find));
  if (path === '' || found?.isDirectory()) {
    throw new UsageError(`'${path}' is a folder. Name a file to write.`);
  }
  if (found && read.some((input) => input?.ino === found.ino && input.dev === found.dev)) {
    throw new UsageError(`Writing '${path}' would replace an input. Name another file.`);
  }
  await access(dirname(resolve(path)), constants.W_OK).catch((cause: unknown) => {
    throw new MltsError('IO_FAILED', `Cannot write '${path}': ${messageOf(cause)}`, { cause });
  });
}
