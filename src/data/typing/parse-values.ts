const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;
const ISO_DATE =
  /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;

/** The number that decimal text stands for, or NaN. `Number` would also take '', '0x1F' and 1e999. */
export function parseNumber(text: string): number {
  if (DECIMAL.test(text)) {
    const number = Number(text);
    return Number.isFinite(number) ? number : NaN;
  }
  if (INFINITY.test(text)) {
    return text.startsWith('-') ? -Infinity : Infinity;
  }
  return NaN;
}

/**
 * The milliseconds since 1970 of an ISO 8601 date, or NaN. A time with no zone is taken as UTC, so
 * that it is the same on every machine.
 */
export function parseTime(text: string): number {
  const match = ISO_DATE.exec(text);
  if (!match) {
    return NaN;
  }
  const [, date, day, time = '00:00', zoneHours = '+00', zoneMinutes = '00'] = match;
  // `Date` would roll 30 February over into March.
  const exists = new Date(date).getUTCDate() === Number(day);
  return exists ? Date.parse(`${date}T${time}${zoneHours}:${zoneMinutes}`) : NaN;
}
