import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser'];

/** Without these, Chromium calls home at every start. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const found = folders
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);
  if (!found) {
    throw new Error('The browser tests need chromium on PATH. On Debian: apt-get install chromium');
  }
  return found;
}

/** Starts a headless Chromium with a new profile. The caller closes it. */
export function launchChromium() {
  // Chromium cannot start its sandbox as root. Every other user keeps it.
  const isRoot = process.getuid?.() === 0;
  return chromium.launch({ executablePath: findChromium(), args: QUIET, chromiumSandbox: !isRoot });
}
