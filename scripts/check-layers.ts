// Fails if a folder of src/ imports from one listed after it, or if modules import in a cycle.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { findLayerProblems } from './layers.js';

const sources = new Map(
  readdirSync('src', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => posix.join('src', file.replaceAll('\\', '/')))
    .map((file) => [file, readFileSync(file, 'utf8')]),
);
const problems = findLayerProblems(sources);
console.log(problems.join('\n') || `The layers hold in ${sources.size} files.`);
process.exitCode = problems.length > 0 ? 1 : 0;
