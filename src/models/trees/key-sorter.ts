const INSERTION_ROWS = 12;
const BUCKET_ROWS = 320;
const MAX_DIGIT_BITS = 11;

function bitLength(value: number): number {
  return 32 - Math.clz32(value);
}

/** Sorts items by whole-number keys, stably and in linear time, with no allocation. */
export class KeySorter {
  /** Fill this before a sort. A sort swaps arrays, so read the field again after it. */
  keys: Int32Array;
  /** What moves with each key. */
  items: Int32Array;
  #spareKeys: Int32Array;
  #spareItems: Int32Array;
  readonly #starts = new Int32Array(1 << MAX_DIGIT_BITS);

  constructor(capacity: number) {
    this.keys = new Int32Array(capacity);
    this.items = new Int32Array(capacity);
    this.#spareKeys = new Int32Array(capacity);
    this.#spareItems = new Int32Array(capacity);
  }

  /** Sorts the first `n` pairs, whose keys lie from `min` to `max`. */
  sort(n: number, min: number, max: number): void {
    const bits = bitLength(max - min);
    if (n <= INSERTION_ROWS) {
      this.#insert(n);
    } else if (n <= BUCKET_ROWS) {
      // Ranks are spread evenly, so a bucket or two a key leaves very little out of order.
      const digitBits = Math.min(bits, bitLength(n));
      this.#distribute(n, min, bits - digitBits, digitBits);
      if (digitBits < bits) {
        this.#insert(n);
      }
    } else {
      const digitBits = Math.ceil(bits / Math.ceil(bits / MAX_DIGIT_BITS));
      for (let shift = 0; shift < bits; shift += digitBits) {
        this.#distribute(n, min, shift, digitBits);
      }
    }
  }

  /** Moves the pairs from `first` up to `n` to the front. */
  rotate(first: number, n: number): void {
    const { keys, items } = this;
    const newKeys = this.#spareKeys;
    const newItems = this.#spareItems;
    for (let i = 0; i < n; i++) {
      const to = i < first ? i + n - first : i - first;
      newKeys[to] = keys[i];
      newItems[to] = items[i];
    }
    this.#swap();
  }

  #insert(n: number): void {
    const { keys, items } = this;
    for (let i = 1; i < n; i++) {
      const key = keys[i];
      const item = items[i];
      let to = i;
      while (to > 0 && keys[to - 1] > key) {
        keys[to] = keys[to - 1];
        items[to] = items[to - 1];
        to--;
      }
      keys[to] = key;
      items[to] = item;
    }
  }

  /** One pass of a radix sort. */
  #distribute(n: number, min: number, shift: number, digitBits: number): void {
    const { keys, items } = this;
    const newKeys = this.#spareKeys;
    const newItems = this.#spareItems;
    const starts = this.#starts;
    const mask = (1 << digitBits) - 1;
    for (let digit = 0; digit <= mask; digit++) {
      starts[digit] = 0;
    }
    for (let i = 0; i < n; i++) {
      starts[((keys[i] - min) >> shift) & mask]++;
    }
    let total = 0;
    for (let digit = 0; digit <= mask; digit++) {
      const count = starts[digit];
      starts[digit] = total;
      total = (total + count) | 0;
    }
    for (let i = 0; i < n; i++) {
      const key = keys[i];
      const to = starts[((key - min) >> shift) & mask]++;
      newKeys[to] = key;
      newItems[to] = items[i];
    }
    this.#swap();
  }

  #swap(): void {
    const { keys, items } = this;
    this.keys = this.#spareKeys;
    this.items = this.#spareItems;
    this.#spareKeys = keys;
    this.#spareItems = items;
  }
}
