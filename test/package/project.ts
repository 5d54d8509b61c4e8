import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** A user's project outside the checkout. */
export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'mlts-user-'));

  constructor() {
    this.write('package.json', '{ "type": "module", "private": true }');
    cpSync('test/package/consumers', this.folder, { recursive: true });
  }

  write(file, text) {
    writeFileSync(join(this.folder, file), text);
  }

  /** Runs a command that must succeed and end by itself, and gives all that it printed. */
  run(command, args, cwd = this.folder) {
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(VITEST|TEST|NODE_ENV)/.test(name),
    );
    const env = { ...Object.fromEntries(inherited), NO_COLOR: '1' };
    const result = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 500_000 });
    const output = result.stdout + result.stderr;
    expect(result.status, output).toBe(0);
    return output;
  }

  /** Installs mlts from `source`, and these packages in the versions that we develop with. */
  install(source, others = []) {
    const versions = others.map((name) => `${name}@${devDependencies[name]}`);
    this.run('npm', [
      'install',
      '--prefer-offline',
      '--no-audit',
      '--no-fund',
      source,
      ...versions,
    ]);
  }

  /** Packs the checkout into this project's folder, and gives the tarball's path. */
  pack() {
    const args = ['pack', '--silent', '--pack-destination', this.folder];
    const name = this.run('npm', args, process.cwd()).trim().split('\n').at(-1);
    return join(this.folder, name);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
