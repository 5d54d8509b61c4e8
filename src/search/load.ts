import type { BundledModels } from '../registry/generated/types.js';
import type { ModelType } from '../core/model.js';
import { codecOf } from '../support/codec.js';
import { type PackageOption, registeredType } from './catalogue.js';
import { idOf, type ModelEntry } from '../registry/entry.js';
import { loadBundled } from '../registry/find-codec.js';
import { resolveEntry } from './models.js';

/** The class of a bundled model, where the compiler knows its name and package. */
export type LoadedType<
  Name extends string,
  Package extends string,
> = `${Package}/${Name}` extends keyof BundledModels
  ? BundledModels[`${Package}/${Name}`]
  : ModelType;

/** The class of a model, by name or entry. A provider's code is loaded only now. */
export async function load<Name extends string, Package extends string = 'mlts'>(
  model: Name,
  options?: PackageOption<Package>,
): Promise<LoadedType<Name, Package>>;
export async function load(model: ModelEntry): Promise<ModelType>;
export async function load(model: string | ModelEntry, options?: PackageOption): Promise<unknown> {
  const entry = resolveEntry('load', model, options);
  const type = registeredType(entry) ?? ((await loadBundled(idOf(entry))) as ModelType);
  await codecOf(type.prototype)?.ready?.();
  return type;
}
