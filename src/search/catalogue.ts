import { storedEntries } from '../registry/generated/entries.js';
import type { Model, ModelType } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { declarationOf, isModel } from '../core/traits.js';
import { type Codec, codecOf, registerCodec } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { suggest } from '../support/suggest.js';
import { idOf, type ModelEntry, storedEntry, toEntry } from '../registry/entry.js';

/** Chooses among packages that have a model of the same name. */
export interface PackageOption<Name extends string = string> {
  /** By default `'mlts'`, or else the only package that has the model. */
  readonly pkg?: Name;
}

const registered = new Map<string, { entry: ModelEntry; type: ModelType }>();
let bundledEntries: readonly ModelEntry[] | undefined;

/** By name, and ours first among those of one name. */
export function compareEntries(
  a: Pick<ModelEntry, 'name' | 'packageName'>,
  b: Pick<ModelEntry, 'name' | 'packageName'>,
): number {
  const rank = (entry: typeof a): string => (entry.packageName === MLTS.name ? '' : idOf(entry));
  return a.name.localeCompare(b.name, 'en') || rank(a).localeCompare(rank(b), 'en');
}

/** Every entry, bundled or registered. */
export function allEntries(): ModelEntry[] {
  bundledEntries ??= storedEntries().map(toEntry);
  const added = [...registered.values()].map(({ entry }) => entry);
  return [...bundledEntries, ...added].sort(compareEntries);
}

/** The class of a model that a user registered. */
export function registeredType(entry: ModelEntry): ModelType | undefined {
  return registered.get(idOf(entry))?.type;
}

/**
 * Adds a model of your own to the registry, so that it can be searched for and loaded by name.
 * Registering a name again replaces the earlier type.
 */
export function registerModel(type: abstract new (...options: never[]) => Model): ModelEntry {
  const prototype: unknown = type?.prototype;
  const codec = codecOf(prototype) as Codec;
  if (!isModel(prototype) || !codec) {
    throw invalidOption('registerModel', 'its argument', 'a class from defineModel', type);
  }
  if (codec.bundled) {
    return allEntries().find((entry) => idOf(entry) === codec.id) as ModelEntry;
  }
  const entry = toEntry(storedEntry(declarationOf(prototype)));
  if (storedEntries().some(({ packageName }) => packageName === entry.packageName)) {
    const message =
      `${entry.name} cannot join the package '${entry.packageName}', which ships with mlts. ` +
      `Declare it with package: { name: 'my-package' }, or with none.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  registered.set(codec.id, { entry, type: type as unknown as ModelType });
  registerCodec(codec);
  return entry;
}

/** The one entry that the call `owner` means by a name and a package. */
export function findEntry(owner: string, name: string, options: PackageOption): ModelEntry {
  checkOptionNames(owner, options, ['pkg']);
  const all = allEntries();
  const named = all.filter((entry) => entry.name === name);
  if (named.length === 0) {
    const advice = suggest(name, [...new Set(all.map((entry) => entry.name))], 'models');
    throw new MltsError('UNKNOWN_MODEL', `There is no model ${formatValue(name)}. ${advice}`);
  }
  const pkg = options.pkg ?? (named.length === 1 ? named[0].packageName : MLTS.name);
  const found = named.find((entry) => entry.packageName === pkg);
  if (!found) {
    const packages = named.map((entry) => entry.packageName);
    const message =
      `The package ${formatValue(pkg)} has no ${name}. It is in ${formatList(packages)}: ` +
      `use ${owner}('${name}', { pkg: '${packages[0]}' }).`;
    throw new MltsError('UNKNOWN_MODEL', message);
  }
  return found;
}
