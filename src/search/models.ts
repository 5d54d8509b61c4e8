import type { Model } from '../core/model.js';
import { declarationOf, isModel, traitsOf } from '../core/traits.js';
import { idOf, type ModelEntry, storedEntry, toEntry } from '../registry/entry.js';
import { loadedCodec } from '../support/codec.js';
import { printAs } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { isPlainObject } from '../support/values.js';
import { allEntries, findEntry, type PackageOption } from './catalogue.js';
import { formatDoc, formatEntries } from './format-entries.js';

/** A test of entries, or text or a pattern to look for in their names, packages, tags and docs. */
export type ModelFilter = ((entry: ModelEntry) => unknown) | string | RegExp;

/** The last argument of {@link models}. */
export interface SearchOptions {
  /** Also lists models that wrap others, such as `Pipeline`. */
  readonly wrappers?: boolean;
}

/** Any number of filters, and then perhaps options. */
export type SearchArguments = ModelFilter[] | [...ModelFilter[], SearchOptions];

function toPredicate(filter: unknown): (entry: ModelEntry) => unknown {
  const texts = (e: ModelEntry): string[] => [e.name, e.packageName, ...e.tags, e.doc];
  if (typeof filter === 'function') {
    return (entry) => filter(entry) as unknown;
  }
  if (typeof filter === 'string') {
    const needle = filter.toLowerCase();
    return (entry) => texts(entry).some((text) => text.toLowerCase().includes(needle));
  }
  if (typeof (filter as Partial<RegExp> | null)?.exec === 'function') {
    // Unlike `test`, `search` keeps no position between calls for a global pattern.
    return (entry) => texts(entry).some((text) => text.search(filter as RegExp) >= 0);
  }
  throw invalidOption('models', 'each filter', 'a function, a string or a pattern', filter);
}

/** The registry's entries that pass every filter. No model's code is loaded. */
export function models(...search: SearchArguments): ModelEntry[] {
  const last: unknown = search.at(-1);
  const options = isPlainObject(last) ? last : undefined;
  checkOptionNames('models', options ?? {}, ['wrappers']);
  const predicates = (options ? search.slice(0, -1) : search).map(toPredicate);
  const found = allEntries()
    .filter((entry) => options?.wrappers || !entry.isWrapper)
    .filter((entry) => predicates.every((passes) => passes(entry)));
  return printAs(found, () => formatEntries(found));
}

/** As {@link models}, but only those whose code this thread has imported, loaded or registered. */
export function localModels(...search: SearchArguments): ModelEntry[] {
  return models((entry) => loadedCodec(idOf(entry)), ...(search as ModelFilter[]));
}

/** A model by its name, its entry, its class or an instance. */
export type ModelReference =
  string | ModelEntry | Model | (abstract new (...options: never[]) => Model);

/** The entry that the call `owner` means. */
export function resolveEntry(
  owner: string,
  reference: ModelReference,
  options: PackageOption = {},
): ModelEntry {
  const instance: unknown = typeof reference === 'function' ? reference.prototype : reference;
  if (isModel(instance)) {
    return toEntry(
      storedEntry(declarationOf(instance), instance === reference ? traitsOf(instance) : undefined),
    );
  }
  if (typeof reference === 'string') {
    return findEntry(owner, reference, options);
  }
  const { name, packageName } = Object(reference) as ModelEntry;
  return findEntry(owner, name, { pkg: packageName });
}

/** The registry's entry for a model. That of an instance has the traits that its options give it. */
export function info(model: ModelReference, options?: PackageOption): ModelEntry {
  return resolveEntry('info', model, options);
}

/** A model's description, data types and options, as Markdown. */
export function doc(model: ModelReference, options?: PackageOption): string {
  return formatDoc(resolveEntry('doc', model, options));
}
