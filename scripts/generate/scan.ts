import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { CODEC, codecOf, loadedCodecIds } from '../../src/support/codec.js';

/** An export whose values can travel to a worker or into a file. */
export interface PortableExport {
  id: string;
  /** The module, from src/, with the extension it has when built. */
  path: string;
  name: string;
  value: { prototype?: unknown };
}

const ENTRY_POINTS =
  /(^|\/)(index|worker|cluster-thread|browser)\.ts$|\.d\.ts$|^(registry|search|loading|testing|cluster|cli)\//;

function sourceFiles() {
  return readdirSync('src', { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.ts') && !ENTRY_POINTS.test(file))
    .sort();
}

/** Imports the source, and finds for each bundled codec the export that brings it in. */
export async function scanExports(): Promise<PortableExport[]> {
  const found = new Map<string, PortableExport>();
  for (const file of sourceFiles()) {
    const exports = await import(pathToFileURL(`src/${file}`).href);
    for (const [name, value] of Object.entries<PortableExport['value']>(exports)) {
      // A subclass inherits the codec, but is not what it unpacks to.
      const holder = [value?.prototype, value].find((part) => Object.hasOwn(Object(part), CODEC));
      const codec = codecOf(holder);
      if (codec?.bundled && !found.has(codec.id)) {
        found.set(codec.id, {
          id: codec.id,
          path: file.replace(/ts$/, 'js'),
          name,
          value,
        });
      }
    }
  }
  const unreachable = loadedCodecIds().filter((id) => !found.has(id));
  if (unreachable.length > 0) {
    throw new Error(
      `Export these from their files, for workers to load: ${unreachable.join(', ')}`,
    );
  }
  return [...found.values()].sort((a, b) => a.id.localeCompare(b.id, 'en'));
}
