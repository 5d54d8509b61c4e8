/** Missing by default, even among words. */
const CLEAR_MARKERS = [
  'NA',
  'N/A',
  'n/a',
  '#N/A',
  '<NA>',
  'NaN',
  'nan',
  'NULL',
  'null',
  '\\N',
  '?',
];

/** Missing by default among numbers, dates and booleans. Among words, None is an answer. */
const OTHER_MARKERS =
  'na n.a. N.A. NAN NaT Null None none NONE nil missing Missing - -- – — . #DIV/0! #VALUE! #NUM! #NULL!';

/** Every cell that is missing by default in some kind of column. */
export const USUAL_MARKERS: ReadonlySet<string> = new Set([
  ...CLEAR_MARKERS,
  ...OTHER_MARKERS.split(' '),
]);

/** Beside these NA is Namibia or North America, and ? is a sign like the others. */
const PEERS = [
  ['NA', /^(?:[A-Z]{2}|EMEA|APAC|APJ|LATAM)$/],
  ['?', /^[^\p{L}\p{N}]$/u],
] as const;

/** The marker that this word shows to be a real answer in its column, if any. */
export function markerVouchedBy(word: string): string | undefined {
  return word.length > 5 ? undefined : PEERS.find(([, peers]) => peers.test(word))?.[0];
}

/** Whether a usual marker is missing in a column of words, unless a word vouches for it. */
export function isClearMarker(marker: string): boolean {
  return CLEAR_MARKERS.includes(marker);
}
