const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
const CASE_BIT = 32;

/** Every power of ten that a double holds exactly. */
const MAX_PLACES = 22;
const POWERS_OF_TEN = Float64Array.from({ length: MAX_PLACES + 1 }, (_, k) => Number(`1e${k}`));

/** Below this, another digit can be added to a whole number exactly. */
const ROOM_FOR_A_DIGIT = 9e14;

/** What a cell is, as far as its bytes show without making a string. */
export const Shape = {
  /** A number with no point, which means the same in every country. */
  POINTLESS: 0,
  /** Such as 1.234, whose point could also part thousands. */
  GROUPABLE: 1,
  /** A number whose point can only be a decimal one. */
  POINTED: 2,
  /** Anything else, which may yet be a number in another spelling. */
  OTHER: 3,
} as const;

/** The upper 26 bits of `x`, so that products of halves are exact (Veltkamp's split). */
function upperHalf(x: number): number {
  const scaled = 134217729 * x;
  return scaled - (scaled - x);
}

/** Exactly what rounding took from `a * b` (Dekker's product). */
function productError(a: number, b: number): number {
  const a1 = upperHalf(a);
  const b1 = upperHalf(b);
  return a1 * b1 - a * b + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
}

/** (head · shift + tail) / power, correctly rounded; or NaN if it is too near a tie to tell. */
function longQuotient(head: number, shift: number, tail: number, power: number): number {
  const high = head * shift;
  const low = productError(head, shift) + tail;
  const quotient = high / power;
  const remainder = high - quotient * power - productError(quotient, power);
  const correction = (remainder + low) / power;
  const rounded = quotient + correction * (1 + 1e-12);
  return rounded === quotient + correction * (1 - 1e-12) ? rounded : NaN;
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= ZERO + 9;
}

/** The end of the exponent, such as e-5, that starts at `start`; or `start` if none does. */
function exponentEnd(bytes: Uint8Array, start: number): number {
  const sign = start + 1 < bytes.length ? bytes[start + 1] : 0;
  const first = sign === MINUS || sign === PLUS ? start + 2 : start + 1;
  let end = first;
  while (end < bytes.length && isDigit(bytes[end])) {
    end++;
  }
  return end > first ? end : start;
}

function exponentIn(bytes: Uint8Array, start: number, end: number): number {
  let exponent = 0;
  for (let i = start + 1; i < end; i++) {
    exponent = isDigit(bytes[i]) ? exponent * 10 + bytes[i] - ZERO : exponent;
  }
  return bytes[start + 1] === MINUS ? -exponent : exponent;
}

function slowNumber(bytes: Uint8Array, start: number, end: number): number {
  return end - start > 400 ? NaN : Number(String.fromCharCode(...bytes.subarray(start, end)));
}

/** The value of the digits from `first` to `last`, with the exponent that follows them up to `end`. */
function longNumber(bytes: Uint8Array, first: number, last: number, end: number): number {
  let head = 0;
  let tail = 0;
  let shift = 1;
  let point = last - 1;
  for (let i = first; i < last; i++) {
    const digit = bytes[i] - ZERO;
    if (digit < 0) {
      point = i;
    } else if (head < ROOM_FOR_A_DIGIT) {
      head = head * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      shift *= 10;
    }
  }
  const places = last - 1 - point - (last < end ? exponentIn(bytes, last, end) : 0);
  const isInReach = places >= 0 && places <= MAX_PLACES && shift <= 1e6;
  const value = isInReach ? longQuotient(head, shift, tail, POWERS_OF_TEN[places]) : NaN;
  return Number.isNaN(value) ? slowNumber(bytes, first, end) : value;
}

/** Whether numbers could swallow this delimiter. */
export function mayBeInNumber(delimiter: string): boolean {
  return /[\d.e+-]/i.test(delimiter);
}

/**
 * Reads as much of a plain decimal, such as -12.5 or 1e-3, as stands at `start`, and returns where it
 * ends. Its {@link Shape} goes to `shapes[j]`, and its correctly rounded value to `values[j]`.
 */
export function scanNumber(
  bytes: Uint8Array,
  start: number,
  values: Float64Array,
  shapes: Int32Array,
  j: number,
): number {
  const { length } = bytes;
  const first = bytes[start] === MINUS ? start + 1 : start;
  let digits = 0;
  let point = -1;
  let last = first;
  let code = 0;
  for (; last < length; last++) {
    code = bytes[last];
    if (code >= ZERO && code <= ZERO + 9) {
      digits = digits * 10 + (code - ZERO);
    } else if (code === POINT && point < 0) {
      point = last;
    } else {
      break;
    }
  }
  const nWhole = (point < 0 ? last : point) - first;
  const places = point < 0 ? 0 : last - point - 1;
  if (nWhole + places === 0 || (nWhole > 1 && bytes[first] === ZERO)) {
    shapes[j] = Shape.OTHER;
    return last;
  }
  const end = (code | CASE_BIT) === LOWER_E ? exponentEnd(bytes, last) : last;
  // Where digits and power are both exact doubles, their quotient is correctly rounded.
  const isShort = last === end && digits < 9e15 && places <= MAX_PLACES;
  const value = isShort ? digits / POWERS_OF_TEN[places] : longNumber(bytes, first, last, end);
  values[j] = first > start ? -value : value;
  if (!isShort && !(value <= (point < 0 && last === end ? 2 ** 53 - 1 : Number.MAX_VALUE))) {
    shapes[j] = Shape.OTHER;
  } else if (point < 0) {
    shapes[j] = Shape.POINTLESS;
  } else {
    const isGroupable = places === 3 && last === end && nWhole <= 3 && bytes[first] > ZERO;
    shapes[j] = isGroupable ? Shape.GROUPABLE : Shape.POINTED;
  }
  return end;
}
