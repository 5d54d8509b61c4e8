import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { NPM_INSTALL, run, TARBALL } from './run.js';

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** A user's project outside the checkout. */
export class Project {
  readonly folder: string;

  constructor(parent = tmpdir()) {
    this.folder = mkdtempSync(join(parent, 'mlts-user-'));
    this.write('package.json', '{ "type": "module", "private": true }');
    cpSync('test/package/consumers', this.folder, { recursive: true });
  }

  /** A project that needs no install: it finds mlts, and no optional peer, in the folder above. */
  static withMlts() {
    return new Project(process.env.MLTS_PACKED);
  }

  write(file, text) {
    writeFileSync(join(this.folder, file), text);
  }

  /** Runs a command that must succeed and end by itself, and gives all that it printed. */
  run(command, args, cwd = this.folder) {
    return run(command, args, cwd);
  }

  /** Runs one of the checkout's own tools on this project. */
  runTool(name, args) {
    return this.run(resolve('node_modules/.bin', name), args);
  }

  /** Installs mlts from `source`, and these packages in the versions that we develop with. */
  install(source, others = []) {
    this.add([source, ...others.map((name) => `${name}@${devDependencies[name]}`)]);
  }

  /** Installs packages, named as npm takes them. */
  add(packages) {
    this.run('npm', [...NPM_INSTALL, ...packages]);
  }

  /** The path of the tarball that the global setup packed. */
  pack() {
    return join(process.env.MLTS_PACKED, TARBALL);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
