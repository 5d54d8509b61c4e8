import { TASK_PREFIX } from '../core/context.js';
import type { Model } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { isModel, nameOf } from '../core/traits.js';
import { children, clone } from '../core/walk.js';
import { bytesOf, type FileSource } from '../io/source.js';
import type { Fit } from '../machines/fit.js';
import { Machine } from '../machines/machine.js';
import { findCodec, isBundledId } from '../registry/find-codec.js';
import type { SizeCheck } from '../support/chunks.js';
import { type Codec, codecOf, loadedCodec } from '../support/codec.js';
import { messageOf, MltsError, throwIfAborted } from '../support/errors.js';
import { formatList, formatValue, plural } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { type CodecFinder, type Packed, unpackValue } from '../support/packing.js';
import { checkedContent, checkedFit } from '../persistence/check-content.js';
import { unseal } from '../persistence/envelope.js';
import { FUNCTION_ID, malformed } from '../persistence/format.js';
import { checkFunctions, type NamedFunctions } from '../persistence/functions.js';
import type { LoadedModel } from './loaded-model.js';
import { migrate } from '../persistence/migrations.js';
import { readTree } from '../persistence/read-tree.js';

/** Options of {@link loadMachine} and {@link deserialize}. */
export interface LoadOptions<M extends Model = Model> {
  /** A model of the type that the file should hold, or its class. It also types the machine. */
  readonly model?: M | (abstract new (...options: never[]) => M);
  /** The functions that were listed when the machine was saved, under the same names. */
  readonly functions?: NamedFunctions;
  /** The largest file to read. By default 1 GiB. */
  readonly maxBytes?: number;
  readonly signal?: AbortSignal;
}

const DEFAULT_MAX_BYTES = 2 ** 30;

function sizeCheck(owner: string, maxBytes: number): SizeCheck {
  if (!(typeof maxBytes === 'number' && maxBytes > 0)) {
    throw invalidOption(owner, 'maxBytes', 'a number > 0', maxBytes);
  }
  return (nBytes) => {
    if (nBytes > maxBytes) {
      const message =
        `The file has at least ${plural(nBytes, 'byte')}, but maxBytes is ` +
        `${maxBytes.toLocaleString('en-US')}. If you expect a machine this large, raise maxBytes.`;
      throw new MltsError('INVALID_FILE', message);
    }
  };
}

function requireFunctions({ parts }: Packed, functions: NamedFunctions): void {
  const names = new Set(parts.filter(({ codec }) => codec === FUNCTION_ID).map((p) => p.state));
  if (![...names].every((name) => typeof name === 'string')) {
    throw malformed('a function has no name');
  }
  const missing = [...names].filter((name) => !Object.hasOwn(functions, name as string));
  if (missing.length > 0) {
    const message =
      `This machine needs the ${missing.length > 1 ? 'functions' : 'function'} ` +
      `${formatList(missing)}. Pass { functions }, with the names that it was saved with.`;
    throw new MltsError('INVALID_OPTION', message);
  }
}

/** The codec, with whatever it makes of a bad state turned into an error about the file. */
function guarded(codec: Codec): Codec {
  const unpack = (state: unknown): unknown => {
    try {
      return codec.unpack(state);
    } catch (cause) {
      const message =
        `The file holds a ${codec.id} that cannot be read here. It is malformed, or was saved ` +
        `with a newer release or another declaration of that type. ${messageOf(cause)}`;
      throw new MltsError('INVALID_FILE', message, { cause });
    }
  };
  return { ...codec, unpack };
}

async function codecFor(id: string, functions: NamedFunctions, find: CodecFinder): Promise<Codec> {
  if (id === FUNCTION_ID) {
    return { id, bundled: false, pack: () => null, unpack: (name) => functions[name as string] };
  }
  if (id.startsWith(TASK_PREFIX) || !/^.+\/\w+$/s.test(id)) {
    throw malformed(`${formatValue(id)} is not a type that a file may hold`);
  }
  if (id.startsWith(`${MLTS.name}/`) && !isBundledId(id) && !loadedCodec(id)) {
    const message =
      `The file holds a ${formatValue(id)}, which this release of mlts does not have. ` +
      `It was probably saved by a newer one: update mlts.`;
    throw new MltsError('INVALID_FILE', message);
  }
  return guarded(await find(id));
}

/** The fit in a file. */
export async function readFit(
  file: Uint8Array,
  functions: NamedFunctions,
  find: CodecFinder = findCodec,
): Promise<Fit> {
  const { version, body } = unseal(file);
  const content = migrate(checkedContent(readTree(body)), version);
  requireFunctions(content, functions);
  return checkedFit(await unpackValue(content, (id) => codecFor(id, functions, find)));
}

/** Throws unless `found` is of the type of `wanted`, as are the models that `wanted` holds. */
function checkType(owner: string, found: unknown, wanted: Model, path: readonly string[]): void {
  if (!isModel(found) || codecOf(found)?.id !== codecOf(wanted)?.id) {
    const held = isModel(found) ? `a ${codecOf(found)?.id}` : 'no model';
    const place = path.length > 0 ? ` at '${path.join('.')}'` : '';
    const message =
      `${owner}: the file holds ${held}${place}, but the model option has a ` +
      `${codecOf(wanted)?.id ?? nameOf(wanted)}. Check the file, or leave the option out.`;
    throw new MltsError('INVALID_FILE', message);
  }
  const fields = new Map(children(found));
  for (const [key, inner] of children(wanted)) {
    if (isModel(inner)) {
      checkType(owner, fields.get(key), inner, [...path, key]);
    }
  }
}

async function restore<M extends Model>(
  owner: string,
  source: FileSource,
  options: LoadOptions<M>,
): Promise<Machine<M>> {
  checkOptionNames(owner, options, ['model', 'functions', 'maxBytes', 'signal']);
  const { model, functions = {}, maxBytes = DEFAULT_MAX_BYTES, signal } = options;
  const wanted: unknown = typeof model === 'function' ? model.prototype : model;
  if (model !== undefined && !isModel(wanted)) {
    throw invalidOption(owner, 'model', 'a model or its class', model);
  }
  checkFunctions(owner, functions);
  const checkSize = sizeCheck(owner, maxBytes);
  const file = await bytesOf(owner, source, signal, checkSize);
  checkSize(file.length);
  const fit = await readFit(file, functions);
  throwIfAborted(signal);
  if (isModel(wanted)) {
    checkType(owner, fit.model, wanted, []);
  }
  return new Machine(clone(fit.model) as M, undefined, fit);
}

/** The machine in a file that `saveMachine` wrote: at a path, at a URL or in a `Blob`. */
export function loadMachine<M extends Model = LoadedModel>(
  source: FileSource,
  options: LoadOptions<M> = {},
): Promise<Machine<M>> {
  return restore('loadMachine', source, options);
}

/** The machine in bytes that `serialize` gave. */
export async function deserialize<M extends Model = LoadedModel>(
  bytes: ArrayBufferLike | ArrayBufferView,
  options: LoadOptions<M> = {},
): Promise<Machine<M>> {
  if (typeof bytes?.byteLength !== 'number') {
    const wanted = 'bytes (for a path, a URL or a Blob, use loadMachine)';
    throw invalidOption('deserialize', 'the first argument', wanted, bytes);
  }
  return restore('deserialize', bytes, options);
}
