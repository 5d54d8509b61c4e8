import { parseTime } from '../../data/typing/parse-values.js';

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const PIECE = /'([^']*)'|([a-zA-Z])\2*|[^]/g;
const ZONE = '(?<zone>Z|[+-]\\d\\d(?::?\\d\\d)?)';

/** The pieces of Java's date patterns that mean the same in every place and year. */
const FIELDS: readonly (readonly [piece: RegExp, expression: string])[] = [
  [/^(y|y{3,})$/, '(?<year>\\d{4})'],
  [/^MM?$/, '(?<month>\\d\\d?)'],
  [/^M{3,}$/, '(?<monthName>[a-z]{3})[a-z]*'],
  [/^dd?$/, '(?<day>\\d\\d?)'],
  [/^HH?$/, '(?<hour>\\d\\d?)'],
  [/^mm?$/, '(?<minute>\\d\\d?)'],
  [/^ss?$/, '(?<second>\\d\\d?)'],
  [/^S+$/, '(?<milli>\\d{1,3})'],
  [/^(Z+|X+)$/, ZONE],
];

function expressionOf([piece, quoted, letter]: RegExpMatchArray): string | undefined {
  if (letter) {
    return FIELDS.find(([known]) => known.test(piece))?.[1];
  }
  return (quoted === '' ? "'" : (quoted ?? piece)).replace(/\W/g, '\\$&');
}

function timeOf(parts: Record<string, string | undefined>): number {
  const { year = '1970', monthName, day = 1, hour = 0, minute = 0, second = 0, zone = '' } = parts;
  const month = monthName ? MONTHS.indexOf(monthName.toLowerCase()) + 1 : (parts.month ?? 1);
  const [MM, dd, HH, mm, ss] = [month, day, hour, minute, second].map((part) =>
    String(part).padStart(2, '0'),
  );
  return parseTime(`${year}-${MM}-${dd}T${HH}:${mm}:${ss}${zone}`) + Number(parts.milli ?? 0);
}

/** Reads dates in a Java pattern as milliseconds, or NaN. Undefined if the pattern is not supported. */
export function dateReader(pattern: string): ((text: string) => number) | undefined {
  const pieces = [...pattern.matchAll(PIECE)].map(expressionOf);
  const fields = pieces.filter((piece) => piece?.startsWith('(?<'));
  if (pieces.includes(undefined) || new Set(fields).size < fields.length) {
    return undefined;
  }
  const expression = new RegExp(`^${pieces.join('')}$`, 'i');
  return (text) => {
    const parts = expression.exec(text)?.groups;
    return parts ? timeOf(parts) : NaN;
  };
}
