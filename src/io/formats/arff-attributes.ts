import { Categorical } from '../../data/columns/categorical.js';
import type { Column } from '../../data/columns/column.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import { parseNumber, parseTime } from '../../data/typing/parse-values.js';
import { DateVector, TextVector } from '../../data/columns/simple-vectors.js';
import { formatList, formatValue } from '../../support/format.js';
import { dateReader } from './arff-dates.js';
import type { ArffLine } from './arff-line.js';
import { textOf } from './cells.js';

/** A declared column. Its cells are held as numbers, with NaN for missing, and 0 if left out. */
export interface Attribute {
  /** What a cell must be, for errors. */
  readonly wanted: string;
  /** The number that stands for a cell, or undefined if the cell is not what is wanted. */
  encode(cell: string, row: number): number | undefined;
  finish(numbers: Float64Array): Column;
}

function definite(number: number): number | undefined {
  return Number.isNaN(number) ? undefined : number;
}

function numeric(): Attribute {
  const hugeIntegers = new Map<number, string>();
  return {
    wanted: 'a number',
    encode(cell, row) {
      const number = parseNumber(cell.trim());
      if (Math.abs(number) > Number.MAX_SAFE_INTEGER && /^[+-]?\d+$/.test(cell)) {
        hugeIntegers.set(row, cell);
      }
      return cell === 'NaN' ? NaN : definite(number);
    },
    finish: (numbers) =>
      hugeIntegers.size === 0
        ? numbers
        : new TextVector(Array.from(numbers, (x, row) => hugeIntegers.get(row) ?? textOf(x))),
  };
}

function text(): Attribute {
  // A sparse row that leaves a string out does not say what it is.
  const texts: (string | null)[] = [null];
  return {
    wanted: 'text',
    encode: (cell) => texts.push(cell) - 1,
    finish: (numbers) => new TextVector(Array.from(numbers, (index) => texts[index] ?? null)),
  };
}

function nominal(line: ArffLine): Attribute {
  const declared = new Set<string>();
  line.items(() => declared.add(line.value() ?? '?'));
  line.expect('}');
  const levels = [...declared];
  const codes = new Map(levels.map((level, code) => [level, code]));
  const codeOf = (number: number): number => (number < levels.length ? number : MISSING_CODE);
  return {
    wanted: `one of its levels (${formatList(levels)})`,
    encode: (cell) => codes.get(cell),
    finish: (numbers) =>
      new Categorical(Int32Array.from(numbers, codeOf), { levels, ordered: false }),
  };
}

function date(line: ArffLine): Attribute {
  const pattern = line.peek() ? line.value() : null;
  const read = pattern === null ? parseTime : dateReader(pattern);
  if (!read) {
    throw line.fault(
      `the date pattern ${formatValue(pattern)} is not supported. ` +
        `Use yyyy, MM, MMM, dd, HH, mm, ss, SSS and Z, or declare the attribute as string`,
    );
  }
  return {
    wanted: `a date in the form ${pattern ?? "yyyy-MM-dd'T'HH:mm:ss"}`,
    encode: (cell) => definite(read(cell)),
    finish: (numbers) => new DateVector(numbers),
  };
}

/** The attribute whose type comes next in `line`. What follows a type, such as a range, is ignored. */
export function readAttribute(line: ArffLine): Attribute {
  if (line.skip('{')) {
    return nominal(line);
  }
  const type = line.word('a type');
  switch (type.toLowerCase()) {
    case 'numeric':
    case 'real':
    case 'integer':
      return numeric();
    case 'string':
      return text();
    case 'date':
      return date(line);
    default:
      throw line.fault(`the type '${type}' is not one of numeric, string, date and {a, b, …}`);
  }
}
