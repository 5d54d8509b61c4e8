import { writeBytesAtomically } from '#files';
import type { Model } from '../core/model.js';
import type { Fit } from '../machines/fit.js';
import { Machine } from '../machines/machine.js';
import { throwIfAborted } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { pack } from '../support/packing.js';
import { findExcess } from './check-content.js';
import { seal } from './envelope.js';
import { tooLarge } from './format.js';
import { checkFunctions, type NamedFunctions } from './functions.js';
import { savable } from './savable.js';
import { writeTree } from './write-tree.js';

/** Options of {@link saveMachine}. */
export interface SaveOptions {
  /** The functions in the model, by names of your choosing. Pass them again when you load. */
  readonly functions?: NamedFunctions;
  readonly signal?: AbortSignal;
}

/** The file of a fit. */
export function writeFit(fit: Fit, functions: NamedFunctions): Uint8Array<ArrayBuffer> {
  const content = pack(savable(fit, functions));
  const excess = findExcess(content);
  if (excess) {
    throw tooLarge(excess);
  }
  return seal(writeTree(content));
}

function toBytes<M extends Model>(
  owner: string,
  mach: Machine<M>,
  functions: NamedFunctions = {},
): Uint8Array<ArrayBuffer> {
  if (!(mach instanceof Machine)) {
    const wanted = 'a trained machine, as await machine(model, X, y).fit() gives';
    throw invalidOption(owner, 'the first argument', wanted, mach);
  }
  checkFunctions(owner, functions);
  return writeFit(mach.requireFit(owner), functions);
}

/** The bytes of a trained machine, without its training data. `deserialize` reads them. */
export function serialize<M extends Model>(
  mach: Machine<M>,
  options: Pick<SaveOptions, 'functions'> = {},
): Uint8Array<ArrayBuffer> {
  checkOptionNames('serialize', options, ['functions']);
  return toBytes('serialize', mach, options.functions);
}

/** Writes a trained machine to a file, in Node. If that fails, a file already there stays whole. */
export async function saveMachine<M extends Model>(
  mach: Machine<M>,
  path: string | { readonly href: string },
  options: SaveOptions = {},
): Promise<void> {
  checkOptionNames('saveMachine', options, ['functions', 'signal']);
  const text = typeof path === 'string' ? path : path?.href;
  const isFileUrl = /^file:/i.test(text);
  if (!text || (!isFileUrl && (text !== path || /^https?:\/\//i.test(text)))) {
    throw invalidOption('saveMachine', 'the path', 'a path or a file: URL', path);
  }
  throwIfAborted(options.signal);
  const bytes = toBytes('saveMachine', mach, options.functions);
  await writeBytesAtomically(isFileUrl ? new URL(text) : text, bytes, options.signal);
}
