import type { Command } from './command.js';
import type { CommandEntry } from './commands.js';

function twoColumns(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`);
}

/** The text of `mlts --help`. */
export function overview(commands: Readonly<Record<string, CommandEntry>>): string {
  return [
    'Usage: mlts COMMAND [flags]',
    '',
    ...twoColumns(Object.entries(commands).map(([name, { summary }]) => [name, summary])),
    '',
    "'mlts COMMAND --help' describes a command, and 'mlts --version' gives the version.",
    'The exit code is 0 for success, 1 if the work failed, 2 for a wrong command line and 130 after Ctrl-C.',
  ].join('\n');
}

/** The text of `mlts NAME --help`. */
export function helpFor(name: string, summary: string, { usage, flags }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, multiple, doc }]): [string, string] => [
    value ? `--${flag} ${value}` : `--${flag}`,
    multiple ? `${doc} May be repeated.` : doc,
  ]);
  return [`Usage: mlts ${name} ${usage}`, '', summary, '', ...twoColumns(rows)].join('\n');
}
