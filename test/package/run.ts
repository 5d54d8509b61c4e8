import { spawnSync } from 'node:child_process';

export const TARBALL = 'mlts.tgz';
export const NPM_INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];

/** Runs a command that must succeed and end by itself, and gives all that it printed. */
export function run(command, args, cwd) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|TEST|NODE_ENV|NODE_PATH)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), NO_COLOR: '1' };
  const result = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 500_000 });
  const output = result.stdout + result.stderr;
  if (result.status !== 0) {
    const reason = result.error?.message ?? result.signal ?? `exit code ${result.status}`;
    throw new Error(`${command} ${args.join(' ')} failed (${reason}):\n${output}`);
  }
  return output;
}
