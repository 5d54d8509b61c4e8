import { openText, type TextOptions } from '../open-text.js';
import { hasMark } from './format.js';

/** The formats that `readTable` reads. */
export type FileFormat = 'csv' | 'json' | 'jsonLines' | 'parquet' | 'arrow' | 'xlsx' | 'arff';

const MARKS: readonly (readonly [string, FileFormat])[] = [
  ['PAR1\x15', 'parquet'],
  ['ARROW1\0', 'arrow'],
  ['\xff\xff\xff\xff', 'arrow'],
  ['PK\x03\x04', 'xlsx'],
  ['\xd0\xcf\x11\xe0', 'xlsx'],
];

const EXTENSIONS: readonly (readonly [RegExp, FileFormat])[] = [
  [/\.(csv|tsv|tab|psv)$/, 'csv'],
  [/\.(jsonl|ndjson)$/, 'jsonLines'],
  [/\.(parquet|pq)$/, 'parquet'],
  [/\.(arrows?|feather|ipc)$/, 'arrow'],
  [/\.xls[xm]$/, 'xlsx'],
  [/\.arff$/, 'arff'],
];

const JSON_START = /^(\{\s*["}]|\[\s*([{[]|\]\s*$))/;
/** A first line that ends a value, and a second that begins one. One document has no such pair. */
const JSON_LINES_START = /^[{[][^\r\n]*[}\]][ \t]*[\r\n]\s*[{[]/;
const ARFF_START = /^@(relation|attribute)\s/i;

const HEAD_BYTES = 1 << 20;

async function headOf(file: Uint8Array, options: TextOptions): Promise<Uint8Array> {
  const { queue } = await openText([file], options);
  return queue.peek(HEAD_BYTES).finally(() => queue.close());
}

function formatOfText(head: Uint8Array, isNamedJson: boolean): FileFormat {
  const text = new TextDecoder().decode(head).trimStart();
  if (
    JSON_LINES_START.test(text) &&
    (text[0] === '{' || isNamedJson || /^\[[^\r\n]*,/.test(text))
  ) {
    return 'jsonLines';
  }
  if (isNamedJson || JSON_START.test(text)) {
    return 'json';
  }
  const firstStatement = /^[ \t]*([^%\s].*\s?)/m.exec(text)?.[1] ?? '';
  return ARFF_START.test(firstStatement) ? 'arff' : 'csv';
}

/** The format of a file: by the mark of a binary format, else by its name, else by how its text begins. */
export async function detectFormat(
  file: Uint8Array,
  fileName: string,
  options: TextOptions,
): Promise<FileFormat> {
  // Naming an encoding keeps the zeros of a binary file from being taken for UTF-16.
  const bytes = await headOf(file, { ...options, encoding: 'utf-8' });
  const name = fileName.toLowerCase().replace(/\.gz$/, '');
  return (
    MARKS.find(([mark]) => hasMark(bytes, mark))?.[1] ??
    EXTENSIONS.find(([extension]) => extension.test(name))?.[1] ??
    formatOfText(await headOf(file, options), name.endsWith('.json'))
  );
}
