import { mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NPM_INSTALL, run, TARBALL } from './run.js';

/**
 * Packs the checkout and installs it, with no optional peer, in the folder MLTS_PACKED. Packing
 * empties dist/, so it happens once, before any test. A second project finds the variable set.
 */
export default function pack() {
  if (process.env.MLTS_PACKED) {
    return undefined;
  }
  const folder = mkdtempSync(join(tmpdir(), 'mlts-packed-'));
  const remove = () => {
    delete process.env.MLTS_PACKED;
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    run('npm', ['pack', '--silent', '--pack-destination', folder], process.cwd());
    const [name] = readdirSync(folder);
    renameSync(join(folder, name), join(folder, TARBALL));
    writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    run('npm', [...NPM_INSTALL, `./${TARBALL}`], folder);
  } catch (error) {
    remove();
    throw error;
  }
  process.env.MLTS_PACKED = folder;
  return remove;
}
