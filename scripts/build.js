// Strips the types from src/ and registry/ into dist/, file by file, so that bundlers can drop
// what a program does not use. `tsc` adds the declarations.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

if (process.argv.includes('--clean')) {
  rmSync('dist', { recursive: true, force: true });
}

await build({
  entryPoints: ['src/**/*.ts', 'registry/**/*.ts'],
  outbase: '.',
  outdir: 'dist',
  format: 'esm',
  target: 'node20',
  logLevel: 'error',
});
