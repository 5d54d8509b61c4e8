import { type ReadTableOptions, readTable } from '../io/formats/read.js';
import type { Table } from '../data/tables/table.js';
import {
  Continuous,
  Count,
  Multiclass,
  OrderedFactor,
  ScientificDateTime,
  Textual,
} from '../scitypes/hierarchy.js';
import type { Scitype } from '../scitypes/scitype.js';
import { suggest } from '../support/suggest.js';
import { choiceFlag, type FlagValues, integerFlag, UsageError } from './command.js';

const FORMATS = ['csv', 'json', 'jsonLines', 'parquet', 'arrow', 'xlsx', 'arff'] as const;
const SCITYPES: ReadonlyMap<string, Scitype> = new Map(
  Object.entries({ Continuous, Count, Multiclass, OrderedFactor, Textual, ScientificDateTime }),
);

/** The reader's options. Each is found from the file unless it is given. */
export const READ_FLAGS = {
  format: { value: 'NAME', doc: `${FORMATS.join(', ')}.` },
  delimiter: { value: 'CHAR', doc: "What parts the cells: one character, or 'tab'." },
  decimal: { value: 'MARK', doc: "The decimal mark, '.' or ','." },
  'date-order': { value: 'ORDER', doc: 'dmy or mdy.' },
  missing: { value: 'CELL', multiple: true, doc: 'Means missing, in place of NA, ? and the like.' },
  encoding: { value: 'NAME', doc: 'Such as windows-1250.' },
  skip: { value: 'N', doc: 'Lines above the table.' },
  'no-header': { doc: 'The first row is data, and the columns are x1, x2, ….' },
  sheet: { value: 'NAME', doc: 'The sheet of a workbook. Default: the first.' },
} as const;

/** The scitypes that `--types name=Scitype` declares. */
export function declaredTypes(items: readonly string[]): Map<string, Scitype> {
  const parse = (item: string): [string, Scitype] => {
    const at = item.lastIndexOf('=');
    if (at < 1) {
      throw new UsageError(`--types takes name=Scitype, such as zip=Multiclass, not '${item}'.`);
    }
    const word = item.slice(at + 1);
    const scitype = SCITYPES.get(word);
    if (!scitype) {
      const advice = suggest(word, [...SCITYPES.keys()], 'scitypes');
      throw new UsageError(`--types knows no scitype '${word}'. ${advice}`);
    }
    return [item.slice(0, at), scitype];
  };
  return new Map(items.flatMap((item) => item.split(/(?<==\w+),/)).map(parse));
}

/** Reads a file as the flags say. */
export function readFile(
  path: string,
  flags: FlagValues<typeof READ_FLAGS>,
  more: Pick<ReadTableOptions, 'types' | 'signal'>,
): Promise<Table> {
  const options: ReadTableOptions = {
    format: choiceFlag('format', flags.format, FORMATS),
    delimiter: flags.delimiter?.replace(/^(tab|\\t)$/, '\t'),
    decimal: choiceFlag('decimal', flags.decimal, ['.', ',']),
    dateOrder: choiceFlag('date-order', flags['date-order'], ['dmy', 'mdy']),
    missing: flags.missing.length > 0 ? flags.missing : undefined,
    encoding: flags.encoding,
    skip: integerFlag('skip', flags.skip, 0),
    header: flags['no-header'] ? false : undefined,
    sheet: flags.sheet,
  };
  // A format refuses even the names of the options of other formats.
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return readTable(path, { ...Object.fromEntries(given), ...more });
}
