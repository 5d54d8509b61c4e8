// Reads plain decimals, such as -12.5 or 1e-3. It may look at eight bytes beyond their end.

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
const CASE_BIT = 32;

/** As `Shape` in src/io/cell-batch.ts. */
export const enum Shape {
  Pointless,
  Groupable,
  Pointed,
  Other,
}

/** Every power of ten that a double holds exactly. */
const MAX_PLACES = 22;
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
]);
const WHOLE_POWERS = memory.data<u32>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000,
]);
/** By the number of further digits: the least whole number that they would take beyond 18 digits. */
const ROOM = memory.data<u64>([
  1000000000000000000, 100000000000000000, 10000000000000000, 1000000000000000, 100000000000000,
  10000000000000, 1000000000000, 100000000000, 10000000000,
]);
const TOO_LONG: u64 = 1 << 62;
const MAX_EXACT: u64 = (1 << 53) - 1;
const MAX_EXPONENT = 9999;

/** The number last read. */
export class Scanned {
  static shape: Shape = Shape.Other;
  /** Correctly rounded, or NaN if that takes more care than is taken here. */
  static value: f64 = 0;
}

let digits: u64 = 0;
let exponent = 0;

/** The value of eight bytes, each of which holds a digit from 0 to 9. */
function valueOfDigits(word: u64): u64 {
  const pairs = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/** Appends the digits from `at` to `digits`, eight at a time, and gives where they end. */
function readDigits(at: usize): usize {
  let count: usize;
  do {
    const word = load<u64>(at) ^ 0x3030303030303030;
    count = (<usize>ctz(((word + 0x7676767676767676) | word) & 0x8080808080808080)) >> 3;
    const added = valueOfDigits(select<u64>(word << (64 - (count << 3)), 0, count));
    const longer = digits * load<u32>(WHOLE_POWERS + (count << 2)) + added;
    digits = select<u64>(longer, TOO_LONG, digits < load<u64>(ROOM + (count << 3)));
    at += count;
  } while (count === 8);
  return at;
}

function digitAt(at: usize): u32 {
  return <u32>load<u8>(at) - ZERO;
}

/** Reads the exponent whose letter is at `start`, and gives its end; or `start` if it has no digits. */
function readExponent(start: usize): usize {
  const sign = load<u8>(start + 1);
  const first = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  let end = first;
  for (; digitAt(end) < 10; end++) {
    exponent = min(10 * exponent + digitAt(end), MAX_EXPONENT);
  }
  exponent = sign === MINUS ? -exponent : exponent;
  return end > first ? end : start;
}

/** The upper 26 bits of `x`, so that products of halves are exact (Veltkamp's split). */
function upperHalf(x: f64): f64 {
  const scaled = 134217729 * x;
  return scaled - (scaled - x);
}

/** Exactly what rounding took from `a * b` (Dekker's product). */
function productError(a: f64, b: f64): f64 {
  const a1 = upperHalf(a);
  const b1 = upperHalf(b);
  return a1 * b1 - a * b + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
}

/** `digits / power`, correctly rounded; or NaN if it is too near a tie to tell. */
function longQuotient(power: f64): f64 {
  const high = <f64>(<i64>(digits & ~0x7ff));
  const low = <f64>(<i32>(digits & 0x7ff));
  const quotient = high / power;
  const remainder = high - quotient * power - productError(quotient, power);
  const correction = (remainder + low) / power;
  const rounded = quotient + correction * (1 + 1e-12);
  return rounded === quotient + correction * (1 - 1e-12) ? rounded : NaN;
}

/** `digits` with the point moved left by `places`. */
function shifted(places: i32): f64 {
  if (abs(places) > MAX_PLACES || abs(exponent) === MAX_EXPONENT || digits === TOO_LONG) {
    return NaN;
  }
  const power = load<f64>(POWERS + ((<usize>abs(places)) << 3));
  // Where both are exact doubles, their quotient or product is correctly rounded.
  if (digits <= MAX_EXACT) {
    return places < 0 ? <f64>(<i64>digits) * power : <f64>(<i64>digits) / power;
  }
  return places < 0 ? NaN : longQuotient(power);
}

/** Reads as much of a number as stands at `start` into `Scanned`, and gives where it ends. */
export function scanNumber(start: usize): usize {
  const nSigns = usize(load<u8>(start) === MINUS);
  const first = start + nSigns;
  digits = 0;
  exponent = 0;
  const point = inline.always(readDigits(first));
  const hasPoint = load<u8>(point) === POINT;
  const last = hasPoint ? inline.always(readDigits(point + 1)) : point;
  const nWhole = <i32>(point - first);
  const places = <i32>(last - point) - i32(hasPoint);
  const leadsWithZero = i32(load<u8>(first) === ZERO);
  if (nWhole + places === 0 || (leadsWithZero & i32(nWhole > 1)) !== 0) {
    Scanned.shape = Shape.Other;
    return last;
  }
  const end = (load<u8>(last) | CASE_BIT) === LOWER_E ? readExponent(last) : last;
  const size = inline.always(shifted(places - exponent));
  Scanned.value = reinterpret<f64>(reinterpret<u64>(size) | ((<u64>nSigns) << 63));
  if (hasPoint) {
    const isShort = i32(<u32>(nWhole - 1) < 3) & (leadsWithZero ^ 1);
    Scanned.shape = Shape.Pointed - (isShort & i32(places === 3) & i32(last === end));
  } else {
    // A whole number that a double would round is taken for an identifier.
    Scanned.shape = last === end && digits > MAX_EXACT ? Shape.Other : Shape.Pointless;
  }
  return end;
}
