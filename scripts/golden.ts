// Adds the golden files that are missing: of the named models, or of all. It never rewrites one.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { load, machine, serialize } from '../src/index.js';
import { declarationOf } from '../src/core/traits.js';
import { nRowsOf } from '../src/data/data.js';
import { allRows } from '../src/data/rows/rows.js';
import { FORMAT_VERSION } from '../src/persistence/migrations.js';
import { messageOf } from '../src/support/errors.js';
import { samplesFor } from '../src/testing/check-model.js';
import { withFewIterations } from '../src/testing/options.js';
import { copyRows } from '../src/testing/samples.js';
import { BUNDLED, formatCase, GOLDEN, outputsOf } from '../test/golden/golden.js';
import { SAMPLES } from '../test/golden/samples.js';

const N_ROWS = 6;
const MAX_BYTES = 32_000;
const folder = join(GOLDEN, `format-${FORMAT_VERSION}`);

function lastRows(data) {
  return copyRows(data, allRows(nRowsOf(data)).slice(-N_ROWS));
}

async function make({ packageName, name }) {
  const { model: given, X, y } = SAMPLES[`${packageName}/${name}`]?.() ?? {};
  const model = given ?? withFewIterations(new (await load(name, { pkg: packageName }))());
  const { main } = samplesFor(model, { X, y });
  if (declarationOf(model).kind === 'static') {
    // A static model learns from the rows that it is given, so it gets all of them.
    return { mach: machine(model), inputs: main.y ? [main.X, main.y] : [main.X] };
  }
  const mach = await machine(model, main.X, main.y).fit({ acceleration: 'serial', verbosity: -1 });
  return { mach, inputs: [lastRows(main.probe)] };
}

async function add(entry) {
  const { mach, inputs } = await make(entry);
  const bytes = serialize(mach);
  if (bytes.length > MAX_BYTES) {
    throw new Error(`The file would take ${bytes.length} bytes, more than ${MAX_BYTES}.`);
  }
  writeFileSync(join(folder, `${entry.stem}.json`), formatCase(inputs, outputsOf(mach, inputs)));
  writeFileSync(join(folder, `${entry.stem}.mlts`), bytes, { flag: 'wx' });
  console.log(`Added ${entry.stem}.mlts (${bytes.length} bytes).`);
}

function fail(message: string) {
  console.error(message);
  process.exitCode = 1;
}

const names = process.argv.slice(2);
const isNamed = (entry, name) => name === entry.name || name === entry.stem;
for (const name of names.filter((name) => !BUNDLED.some((entry) => isNamed(entry, name)))) {
  fail(`The registry has no ${name}. If it is new, run npm run generate first.`);
}
mkdirSync(folder, { recursive: true });
for (const entry of BUNDLED) {
  const isWanted = names.length === 0 || names.some((name) => isNamed(entry, name));
  if (isWanted && !existsSync(join(folder, `${entry.stem}.mlts`))) {
    await add(entry).catch((error) =>
      fail(`${entry.stem}: ${messageOf(error)} Give it a sample in test/golden/samples.ts.`),
    );
  }
}
