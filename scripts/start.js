// npm start                      compares models on the built-in penguins
// npm start -- file.csv target   does the same for your file
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const BIN = resolve('dist/node/cli/bin.js');

/** Runs the three commands in `cwd` until one fails, and gives the exit code. */
function tour(cwd, file, target) {
  for (const command of ['schema', 'models', 'compare']) {
    const args = [command, file, '--target', target];
    console.log(`\n$ mlts ${args.join(' ')}`);
    const { status } = spawnSync(process.execPath, [BIN, ...args], { cwd, stdio: 'inherit' });
    if (status !== 0) {
      return status ?? 1;
    }
  }
  return 0;
}

async function tourPenguins() {
  const { loadPenguins, writeCsv } = await import('mlts');
  const { X, y } = loadPenguins();
  const folder = mkdtempSync(join(tmpdir(), 'mlts-'));
  try {
    await writeCsv(X.withColumn('species', y), join(folder, 'penguins.csv'));
    return tour(folder, 'penguins.csv', 'species');
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const args = process.argv.slice(2);
if (args.length === 0) {
  process.exitCode = await tourPenguins();
} else if (args.length === 2) {
  // npm runs scripts in the package's folder, and keeps the user's in INIT_CWD.
  process.exitCode = tour(process.env.INIT_CWD, ...args);
} else {
  console.error('Name a file and its target: npm start -- file.csv target');
  process.exitCode = 2;
}
