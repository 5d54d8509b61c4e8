import { declarationOf, isModel } from '../../src/core/traits.js';
import { storedEntry, toEntry } from '../../src/registry/entry.js';
import { formatDoc } from '../../src/search/format-entries.js';
import { scanExports } from './scan.js';

const NOTICE = 'Generated from the declarations by `npm run generate`. Do not edit.';

function entriesFile(entries) {
  return `// ${NOTICE}
    import type { StoredEntry } from '../entry.js';

    /** The metadata of every bundled model. As a function it costs nothing until a search. */
    export function storedEntries(): StoredEntry[] { return ${JSON.stringify(entries)}; }`;
}

function loadersFile(exports) {
  const lines = exports.map(
    ({ id, path, name }) => `'${id}': async () => (await import('../../${path}')).${name},`,
  );
  return `// ${NOTICE}

    /** How to load each bundled type, by the id of its codec. */
    export const loaders: Readonly<Record<string, () => Promise<unknown>>> = {${lines.join('\n')}};`;
}

function typesFile(models) {
  const lines = models.map(
    ({ id, path, name }) => `'${id}': typeof import('../../${path}').${name};`,
  );
  return `// ${NOTICE}

    /** The class of each bundled model, by package and name. */
    export type BundledModels = {${lines.join('\n')}};`;
}

function referencePage(entries) {
  const intro =
    'Every model in the registry. `doc(name)` gives the same text. Import ours from `mlts`; ' +
    'get those of other packages with `await load(name, { pkg })`.';
  const sorted = entries.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  const sections = sorted.map((entry) => formatDoc(toEntry(entry)));
  return [`<!-- ${NOTICE} -->`, '# Model reference', intro, ...sections].join('\n\n');
}

/** The registry and the model reference, by path. */
export async function registryFiles() {
  const exports = await scanExports();
  const models = exports.filter(({ value }) => isModel(value.prototype));
  const entries = models.map(({ value }) => storedEntry(declarationOf(value.prototype)));
  return {
    'src/registry/generated/entries.ts': entriesFile(entries),
    'src/registry/generated/loaders.ts': loadersFile(exports),
    'src/registry/generated/types.ts': typesFile(models),
    'docs/model-reference.md': referencePage(entries),
  };
}
