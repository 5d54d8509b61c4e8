// Writes every generated file. With --check, fails instead if one is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { datasetFiles } from './datasets.js';
import { kernelFiles } from './kernels.js';
import { registryFiles } from './registry.js';

const onlyCheck = process.argv.includes('--check');

async function emit(files: Record<string, string>) {
  for (const [path, raw] of Object.entries(files)) {
    const text = await format(raw, { ...(await resolveConfig(path)), filepath: path });
    if (existsSync(path) && readFileSync(path, 'utf8') === text) {
      continue;
    }
    if (onlyCheck) {
      console.error(`${path} is stale: run npm run generate.`);
      process.exitCode = 1;
    } else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
}

// The registry is made by importing all of src/, so the data sets and kernels must be there first.
await emit(datasetFiles());
await emit(await kernelFiles(onlyCheck));
await emit(await registryFiles());
