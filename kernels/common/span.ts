/** An address seen as an array. It has no length and checks nothing. */
@unmanaged
export class Span<T> {
  @inline
  @operator('[]')
  get(i: i32): T {
    return load<T>(this.at(i));
  }

  @inline
  @operator('[]=')
  set(i: i32, value: T): void {
    store<T>(this.at(i), value);
  }

  /** The address of item `i`. */
  @inline
  at(i: i32): usize {
    return changetype<usize>(this) + <usize>i * sizeof<T>();
  }

  /** The items from `i` on. */
  @inline
  from(i: i32): Span<T> {
    return changetype<Span<T>>(this.at(i));
  }
}

/** The array that begins at `address`. */
export function span<T>(address: usize): Span<T> {
  return changetype<Span<T>>(address);
}

/** As `memory.copy`, which leaves WebAssembly and so is slow for a few items. */
export function copy<T>(from: Span<T>, to: Span<T>, n: i32): void {
  if (n > 32) {
    memory.copy(to.at(0), from.at(0), <usize>n * sizeof<T>());
    return;
  }
  for (let i = 0; i < n; i++) {
    to[i] = from[i];
  }
}
