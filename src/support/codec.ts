/** The key under which a value that is not plain data carries its {@link Codec}. */
export const CODEC: unique symbol = Symbol.for('mlts.codec');

/** How values of one type turn into data and back, to cross to a thread or into a file. */
export interface Codec<T = unknown, State = unknown> {
  /** `package/Name`. Saved files hold it, so it never changes. */
  readonly id: string;
  /** Whether the type ships with mlts, so that every worker can load it. */
  readonly bundled: boolean;
  /** The value's content: plain data, and other values that have codecs. */
  pack(value: T): State;
  unpack(state: State): T;
  /** Loads what the type, or this value of it, needs before it can be used. */
  ready?(value?: T): Promise<void>;
}

const loadedCodecs = new Map<string, Codec>();

/** Lets data that names this codec's id be read in this thread. */
export function registerCodec(codec: Codec): void {
  loadedCodecs.set(codec.id, codec);
}

/** The codec with this id, if its code is loaded. */
export function loadedCodec(id: string): Codec | undefined {
  return loadedCodecs.get(id);
}

/** The ids of all codecs whose code is loaded. */
export function loadedCodecIds(): string[] {
  return [...loadedCodecs.keys()];
}

/** Gives `holder`, a prototype or a single value, its codec. */
export function attachCodec<T, State>(holder: object, codec: Codec<T, State>): void {
  Object.defineProperty(holder, CODEC, { value: codec });
  if (codec.bundled) {
    registerCodec(codec);
  }
}

/** Makes a class of mlts portable. Call it in a static block, and export the class from its file. */
export function portableClass<T extends object, State>(
  type: { readonly prototype: T },
  name: string,
  conversions: { pack(value: T): State; unpack(state: State): T },
): void {
  attachCodec(type.prototype, { id: `mlts/${name}`, bundled: true, ...conversions });
}

/** The codec of `value`, if it has one. */
export function codecOf(value: unknown): Codec | undefined {
  return (value as { [CODEC]?: Codec } | null | undefined)?.[CODEC];
}
