import { MltsError } from '../support/errors.js';
import { suggest } from '../support/suggest.js';
import { VERSION } from '../support/version.js';
import { Interruption, parseCommandLine, type Terminal, UsageError } from './command.js';
import { COMMANDS } from './commands.js';
import { helpFor, overview } from './help.js';

const ExitCode = { success: 0, failure: 1, usage: 2, interrupted: 130 } as const;
const HELP_FLAGS = ['--help', '-h'];

async function dispatch(
  args: string[],
  terminal: Terminal,
  commands: typeof COMMANDS,
): Promise<void> {
  const [name, ...rest] = args;
  if (name === '--version') {
    return terminal.print(VERSION);
  }
  if (name === 'help' || HELP_FLAGS.includes(name)) {
    return rest.length > 0
      ? dispatch([rest[0], '--help'], terminal, commands)
      : terminal.print(overview(commands));
  }
  if (!Object.hasOwn(commands, name)) {
    const shown = /^[\w-]+$/.test(name) ? ` '${name}'` : ' of that name';
    const advice = suggest(name, Object.keys(commands), 'commands');
    throw new UsageError(`There is no command${shown}. ${advice}`);
  }
  const command = await commands[name].load();
  if (rest.some((arg) => HELP_FLAGS.includes(arg))) {
    return terminal.print(helpFor(name, commands[name].summary, command));
  }
  const { values, positionals } = parseCommandLine(command, rest);
  return command.run(values, positionals, terminal);
}

/** Runs the command line that follows `mlts`, and gives the exit code. It never rejects. */
export async function main(
  args: string[],
  terminal: Terminal,
  commands = COMMANDS,
): Promise<number> {
  if (args.length === 0) {
    terminal.note(overview(commands));
    return ExitCode.usage;
  }
  try {
    await dispatch(args, terminal, commands);
    return ExitCode.success;
  } catch (error) {
    if (error instanceof Interruption) {
      terminal.note('mlts: Interrupted.');
      return ExitCode.interrupted;
    }
    if (error instanceof UsageError) {
      const call = Object.hasOwn(commands, args[0]) ? `mlts ${args[0]}` : 'mlts';
      terminal.note(`${call}: ${error.message}\nSee '${call} --help'.`);
      return ExitCode.usage;
    }
    // Any other error is a fault in code, ours or the user's, and its stack says where.
    const text = error instanceof MltsError ? error.message : (error as Error | null)?.stack;
    terminal.note(`mlts: ${text ?? String(error)}`);
    return ExitCode.failure;
  }
}
