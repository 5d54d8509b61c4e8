// The declaration files of users' libraries name our types by file, as mlts/internal-types/<path>.js.
// So a file that has moved since a release leaves one behind that forwards to it.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';

const moved = JSON.parse(readFileSync('scripts/moved-types.json', 'utf8'));
for (const [old, present] of Object.entries(moved)) {
  if (!existsSync(`dist/src/${present}.d.ts`)) {
    throw new Error(`src/${present}.ts has moved again: update scripts/moved-types.json.`);
  }
  const folder = posix.dirname(old);
  mkdirSync(`dist/src/${folder}`, { recursive: true });
  writeFileSync(
    `dist/src/${old}.d.ts`,
    `export * from './${posix.relative(folder, present)}.js';\n`,
  );
}
