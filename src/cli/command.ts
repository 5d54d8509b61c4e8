import { parseArgs } from 'node:util';
import { messageOf } from '../support/errors.js';
import { formatList } from '../support/format.js';
import { suggest } from '../support/suggest.js';

/** What a command can ask of the process that runs it. Tests pass one of their own. */
export interface Terminal {
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Writes a line of the command's result, to stdout. */
  print(text: string): void;
  /** Writes a line of anything else, to stderr. */
  note(text: string): void;
}

/** A `--flag` of a command. */
export interface Flag {
  readonly doc: string;
  /** What its value is called in the help, such as `FILE`. Without it the flag is a switch. */
  readonly value?: string;
  /** Whether it may be given more than once. */
  readonly multiple?: true;
}

type Flags = Readonly<Record<string, Flag>>;

/** The values of these flags, as they were typed. */
export type FlagValues<F extends Flags> = {
  readonly [Name in keyof F]: F[Name] extends { multiple: true }
    ? string[]
    : F[Name] extends { value: string }
      ? string | undefined
      : boolean;
};

/** One command of `mlts`. It fails by throwing. */
export interface Command<F extends Flags = Flags> {
  /** What follows the command's name in the help. */
  readonly usage: string;
  /** The names of its arguments, in order. One in square brackets may be left out. */
  readonly operands?: readonly string[];
  readonly flags: F;
  run(flags: FlagValues<F>, operands: string[], terminal: Terminal): Promise<void>;
}

/** A command line that makes no sense, as against work that failed. */
export class UsageError extends Error {}

/** The user stopped the work. */
export class Interruption extends Error {}

/** Declares a command, with the types of its flags inferred. */
export function defineCommand<const F extends Flags>(command: Command<F>): Command {
  return command as unknown as Command;
}

/** The value of a flag that is a whole number of at least `least`. */
export function integerFlag(name: string, text: string | undefined, least = 1): number | undefined {
  if (text !== undefined && !(/^-?\d+$/.test(text) && Number(text) >= least)) {
    throw new UsageError(
      `--${name} must be a whole number, at least ${least}, but it is '${text}'.`,
    );
  }
  return text === undefined ? undefined : Number(text);
}

/** The value of a flag that is one of a few words. */
export function choiceFlag<const Word extends string>(
  name: string,
  text: string | undefined,
  words: readonly Word[],
): Word | undefined {
  if (text !== undefined && !words.includes(text as Word)) {
    throw new UsageError(`--${name} must be one of ${formatList(words)}, but it is '${text}'.`);
  }
  return text as Word | undefined;
}

/** The value of a flag that must be given. */
export function requiredFlag(name: string, text: string | undefined): string {
  if (text === undefined) {
    throw new UsageError(`--${name} is missing.`);
  }
  return text;
}

function refuseUnknownFlags(flags: Flags, args: string[]): void {
  for (const token of parseArgs({ args, strict: false, tokens: true }).tokens) {
    if (
      token.kind === 'option' &&
      token.rawName.startsWith('--') &&
      !Object.hasOwn(flags, token.name)
    ) {
      const advice = suggest(token.name, Object.keys(flags), 'flags');
      throw new UsageError(`There is no flag ${token.rawName}. ${advice}`);
    }
  }
}

function checkOperands(wanted: readonly string[], found: readonly string[]): void {
  const missing = wanted.slice(found.length).find((name) => !name.startsWith('['));
  if (missing) {
    throw new UsageError(`${missing} is missing.`);
  }
  // The surplus is not repeated, as it may be a URL with a password whose flag was forgotten.
  if (found.length > wanted.length) {
    const count = wanted.length === 0 ? 'no arguments' : `only ${wanted.join(' ')}`;
    throw new UsageError(`It takes ${count} besides its flags, but was given ${found.length}.`);
  }
}

/** Reads the arguments that follow a command's name. */
export function parseCommandLine(
  { flags, operands = [] }: Command,
  args: string[],
): { values: FlagValues<Flags>; positionals: string[] } {
  refuseUnknownFlags(flags, args);
  const specs = Object.entries(flags).map(([name, { value, multiple = false }]) => {
    const unset = multiple ? { default: [] } : {};
    return [
      name,
      value ? { type: 'string', multiple, ...unset } : { type: 'boolean', default: false },
    ];
  });
  try {
    const parsed = parseArgs({ args, options: Object.fromEntries(specs), allowPositionals: true });
    checkOperands(operands, parsed.positionals);
    return parsed as ReturnType<typeof parseCommandLine>;
  } catch (cause) {
    throw new UsageError(messageOf(cause), { cause });
  }
}
