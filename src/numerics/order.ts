const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const HIGH_WORD = 0;
const LOW_WORD = 4;

interface Keyed {
  readonly keys: Int32Array;
  readonly rows: Int32Array;
}

/** One half of each value's bits, changed so that their unsigned order is that of the numbers. */
function fillKeys({ keys, rows }: Keyed, values: Float64Array, word: number): void {
  const bits = new DataView(new ArrayBuffer(8));
  const signBit = word === HIGH_WORD ? 1 << 31 : 0;
  for (let i = 0; i < rows.length; i++) {
    bits.setFloat64(0, values[rows[i]]);
    const allOnesIfNegative = bits.getInt32(HIGH_WORD) >> 31;
    keys[i] = bits.getInt32(word) ^ (allOnesIfNegative | signBit);
  }
}

function sortByDigit({ keys, rows }: Keyed, to: Keyed, shift: number): void {
  const starts = new Int32Array(DIGIT_MASK + 2);
  for (let i = 0; i < keys.length; i++) {
    starts[((keys[i] >>> shift) & DIGIT_MASK) + 1]++;
  }
  for (let digit = 1; digit < starts.length; digit++) {
    starts[digit] += starts[digit - 1];
  }
  for (let i = 0; i < keys.length; i++) {
    const place = starts[(keys[i] >>> shift) & DIGIT_MASK]++;
    to.keys[place] = keys[i];
    to.rows[place] = rows[i];
  }
}

/**
 * The positions of `values`, which hold no NaN, from the least to the greatest. A radix sort,
 * because sorting positions with a comparison function is several times slower.
 */
export function ascendingOrder(values: Float64Array): Int32Array {
  const n = values.length;
  let from: Keyed = { keys: new Int32Array(n), rows: new Int32Array(n).map((_, i) => i) };
  let to: Keyed = { keys: new Int32Array(n), rows: new Int32Array(n) };
  for (const word of [LOW_WORD, HIGH_WORD]) {
    fillKeys(from, values, word);
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      sortByDigit(from, to, shift);
      [from, to] = [to, from];
    }
  }
  return from.rows;
}
