import { hasCode } from '../support/errors.js';
import { type Block, Tokenizer } from './tokenizer.js';

const DELIMITERS = [',', '\t', ';', '|'];
const SAMPLE_RECORDS = 100;
const HASH = 35;

/** The outline of one record near the start of a file. */
export interface Outline {
  /** Where it starts in the block. */
  readonly start: number;
  readonly line: number;
  readonly width: number;
  /** How many cells there are up to the last that is not empty. */
  readonly reach: number;
  readonly nNumbers: number;
  readonly isComment: boolean;
  readonly followsBlank: boolean;
}

/** The first records of a file that are not blank, as one delimiter cuts them. */
export interface Sample {
  readonly delimiter: string;
  readonly records: readonly Outline[];
  /** The commonest width; of several, the one that comes first. */
  readonly width: number;
  /** How many records have that width. */
  readonly support: number;
}

function looksNumeric(cell: Uint8Array): boolean {
  // From + to 9, ASCII has the signs, marks and digits of numbers and dates.
  return cell.length > 0 && cell.every((code) => code >= 43 && code <= 57);
}

/** The outline of the current record, but for where it stands. */
export function outlineCells(record: Tokenizer): Pick<Outline, 'width' | 'reach' | 'nNumbers'> {
  let reach = 0;
  let nNumbers = 0;
  for (let j = 0; j < record.nCells; j++) {
    reach = record.startOf(j) < record.endOf(j) ? j + 1 : reach;
    nNumbers += Number(looksNumeric(record.cellBytes(j)));
  }
  return { width: record.nCells, reach, nNumbers };
}

function outlines(block: Block, delimiter: string): Outline[] {
  const record = new Tokenizer(block, delimiter);
  const records: Outline[] = [];
  let followsBlank = false;
  try {
    for (let start = 0; records.length < SAMPLE_RECORDS && record.next(); start = record.position) {
      if (!record.isBlank()) {
        const isComment = block.bytes[start] === HASH;
        records.push({
          ...outlineCells(record),
          start,
          line: record.line,
          isComment,
          followsBlank,
        });
      }
      followsBlank = record.isBlank();
    }
  } catch (error) {
    // A wrong delimiter breaks quotes. With the right one, the fault is met again in reading.
    if (!hasCode(error, 'INVALID_FILE') && !hasCode(error, 'LIMIT_EXCEEDED')) {
      throw error;
    }
  }
  return records;
}

function sampleWith(block: Block, delimiter: string): Sample {
  const records = outlines(block, delimiter);
  const counts = new Map<number, number>();
  for (const { width } of records.filter((record) => !record.isComment || record.width > 1)) {
    counts.set(width, (counts.get(width) ?? 0) + 1);
  }
  const [[width, support] = [1, 0]] = [...counts].sort((a, b) => b[1] - a[1]);
  return { delimiter, records, width, support };
}

function numericShare({ records }: Sample): number {
  return records.reduce((sum, { nNumbers, width }) => sum + nNumbers / width, 0);
}

function firstLineDelimiter({ bytes }: Block): string {
  const text = new TextDecoder().decode(bytes.subarray(0, 1 << 16));
  const [line] = /[^\r\n]+/.exec(text.replace(/"[^"]*"/g, '_')) ?? [''];
  return DELIMITERS.find((delimiter) => line.includes(delimiter)) ?? ',';
}

/** The start of a file, cut by the `given` delimiter, or by the one that cuts it most evenly. */
export function sampleOf(block: Block, given: string | undefined): Sample {
  if (given !== undefined) {
    return sampleWith(block, given);
  }
  const samples = DELIMITERS.map((delimiter) => sampleWith(block, delimiter));
  const [best] = samples
    .filter((sample) => sample.width > 1)
    .sort((a, b) => b.support - a.support || numericShare(b) - numericShare(a));
  return best ?? samples[DELIMITERS.indexOf(firstLineDelimiter(block))];
}
