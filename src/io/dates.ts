import { parseTime } from '../data/typing/parse-values.js';

/** Which of day and month comes first in a date such as 01/02/2024. */
export type DateOrder = 'dmy' | 'mdy';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const MAX_LENGTH = 64;
/** A quick test, which spares most identifiers the slow ones. */
const MAY_BE_DATE = /^(?:\d{1,4}[-/. ]|\d\d?[a-z]{2}|[a-z]{3,9}[-/., ])/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const CLOCK =
  /(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.]|\. )(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4})$/i;

type DateParts = readonly [year: string, month: string, day: string];

function monthCalled(name: string): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

function dateParts(text: string, order: DateOrder): DateParts | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) {
    return [match[1], match[3], match[4]];
  }
  match = YEAR_LAST.exec(text);
  if (match) {
    const [, first, separator, second, year] = match;
    // 1.2.10 is a version, and 10-11-12 could be anything.
    const isDate = year.length === 4 || separator === '/' || /^\d\d\.\d\d\./.test(text);
    return isDate ? (order === 'dmy' ? [year, second, first] : [year, first, second]) : undefined;
  }
  match = DAY_THEN_NAME.exec(text);
  if (match) {
    return [match[3], monthCalled(match[2]), match[1]];
  }
  match = NAME_THEN_DAY.exec(text);
  return match ? [match[3], monthCalled(match[1]), match[2]] : undefined;
}

function isoClock(clock: RegExpExecArray): string {
  const [, hours, minutes, seconds = '00', fraction = '0', half, zone = ''] = clock;
  const isTwelveHour = half !== undefined && Number(hours) <= 12;
  const hour = isTwelveHour ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours;
  return `T${String(hour).padStart(2, '0')}:${minutes}:${seconds}.${fraction}${zone}`;
}

function splitDate(cell: string, order: DateOrder): [DateParts | undefined, string] {
  const clock = CLOCK.exec(cell);
  const date = cell.slice(0, clock?.index).replace(WEEKDAY, '');
  return [dateParts(date, order), clock ? isoClock(clock) : ''];
}

/** The milliseconds since 1970 of a date in any common spelling, or NaN. With no zone it is UTC. */
export function cellTime(cell: string, order: DateOrder): number {
  const iso = parseTime(cell);
  if (!Number.isNaN(iso) || !MAY_BE_DATE.test(cell)) {
    return iso;
  }
  const [parts, clock] = cell.length <= MAX_LENGTH ? splitDate(cell, order) : [];
  if (!parts) {
    return NaN;
  }
  const [year, month, day] = parts;
  const century = year.length === 4 ? '' : Number(year) < 69 ? '20' : '19';
  return parseTime(`${century}${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}${clock}`);
}

/** Whether a date leaves its century unsaid. */
export function hasShortYear(cell: string): boolean {
  return splitDate(cell, 'dmy')[0]?.[0].length === 2;
}

/** Whether a date starts with a day and a month in figures, so that their order matters. */
export function dependsOnOrder(cell: string): boolean {
  return /^(?:[a-z.,]+ +)?\d\d?[-/.] ?\d/i.test(cell);
}
