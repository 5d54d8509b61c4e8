import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import type { ModelType } from '../core/model.js';
import { isModel } from '../core/traits.js';
import { registerModel } from '../search/catalogue.js';
import { findCodec, isBundledId } from '../registry/find-codec.js';
import {
  type Codec,
  codecOf,
  loadedCodec,
  loadedCodecIds,
  registerCodec,
} from '../support/codec.js';
import { messageOf, MltsError } from '../support/errors.js';
import { guardPaths } from '../support/files/system.js';
import { formatValue } from '../support/format.js';
import { confine } from './allowed-folders.js';
import { CLUSTER_CODEC } from './cluster.js';

/** What each thread of a worker is started with. All paths are absolute. */
export interface ThreadData {
  readonly modules: readonly string[];
  readonly folders: readonly string[];
}

async function loadModels(path: string): Promise<void> {
  try {
    const exports = (await import(pathToFileURL(path).href)) as { default?: object };
    // Those of a CommonJS module may all be under `default`.
    for (const type of Object.values({ ...exports.default, ...exports }) as ModelType[]) {
      if (isModel(type?.prototype) && codecOf(type.prototype)) {
        registerModel(type);
      }
    }
  } catch (cause) {
    throw new Error(`the module '${path}' cannot be loaded: ${messageOf(cause)}`, { cause });
  }
}

/** Loads the user's modules, and then shuts this thread's way to files outside the folders. */
export async function setUpThread(): Promise<void> {
  const { modules, folders } = Tinypool.workerData as ThreadData;
  for (const path of modules) {
    await loadModels(path);
  }
  if (modules.length > 0 && loadedCodecIds().every((id) => loadedCodec(id)?.bundled)) {
    throw new Error('its modules export no model. Export each class that defineModel gives.');
  }
  registerCodec(CLUSTER_CODEC);
  guardPaths((path) => confine(folders, path));
}

/** As `findCodec`, with the advice that suits a worker. */
export async function findWorkersCodec(id: string): Promise<Codec> {
  if (!loadedCodec(id) && !isBundledId(id)) {
    const message =
      `A worker does not know the type ${formatValue(id)}. ` +
      `Start every worker with --module and the file that exports it.`;
    throw new MltsError('UNKNOWN_MODEL', message);
  }
  return findCodec(id);
}
