import { loaders } from './generated/loaders.js';
import { type Codec, loadedCodec } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { formatValue } from '../support/format.js';

/** Whether a type that ships with mlts has this id. */
export function isBundledId(id: string): boolean {
  return Object.hasOwn(loaders, id);
}

/** Loads the export of mlts that has this id. Only the generated table decides what is imported. */
export async function loadBundled(id: string): Promise<unknown> {
  return isBundledId(id) ? loaders[id]() : undefined;
}

/** The codec of a bundled or registered type, whose code is loaded if it was not yet. */
export async function findCodec(id: string): Promise<Codec> {
  if (!loadedCodec(id)) {
    await loadBundled(id);
  }
  const codec = loadedCodec(id);
  if (!codec) {
    const message =
      `The type ${formatValue(id)} is not known here. ` +
      `If it is a model of your own, call registerModel(type) first.`;
    throw new MltsError('UNKNOWN_MODEL', message);
  }
  return codec;
}
