import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { PAGES_WITH_CODE, programOf, writeBesideSource } from './helpers/docs.js';

const OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  customConditions: ['mlts-source'],
  types: ['node'],
  paths: { mlts: [resolve('src/index.ts')], 'mlts/*': [resolve('src/*/index.ts')] },
};

const HOST = {
  getCanonicalFileName: String,
  getCurrentDirectory: process.cwd,
  getNewLine: () => '\n',
};

function filesIn(folder) {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => resolve(folder, file));
}

it('compiles the type tests, the examples and the code of the manual', () => {
  const pages = PAGES_WITH_CODE.map((page) => writeBesideSource(page, '.ts', programOf(page)));
  const files = [...filesIn('test/types'), ...filesIn('examples'), ...pages];
  const program = ts.createProgram(files, OPTIONS);
  const problems = files.flatMap((file) => [
    ...program.getSyntacticDiagnostics(program.getSourceFile(file)),
    ...program.getSemanticDiagnostics(program.getSourceFile(file)),
  ]);
  expect(ts.formatDiagnostics(problems, HOST)).toBe('');
});
