import fc from 'fast-check';
import { Count, MltsError, OrderedFactor, readArff } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectRejection } from '../../helpers/expect.js';
import { contents, text } from './files.js';

const SAMPLE = `% A comment
@RELATION 'my data'
@attribute 'the size' {small, 'very large', "?", unused} % levels
@ATTRIBUTE\tx\tREAL [0, 10]
@attribute n integer
@attribute note string
@attribute when date "dd/MM/yyyy 'at' HH:mm"
@attribute __proto__ date

@data
small, 1e-3, 9007199254740993, 'it\\'s 5%, {so}\\n', '31/01/2024 at 09:30', 2024-01-31T09:30:05
% between rows
'?'\t?\t2\t"?"\t?\t? % tabs
{0 'very large', 3 plain}, {1}
`;

describe('readArff', () => {
  it('reads every type, with levels as declared', async () => {
    const table = await readArff(text(SAMPLE));
    expect([...contents(table)]).toEqual([
      ['the size', ['Multiclass(4)', 'small', '?', 'very large']],
      ['x', ['Continuous | Missing', 0.001, NaN, 0]],
      ['n', ['Textual', '9007199254740993', '2', '0']],
      ['note', ['Textual', "it's 5%, {so}\n", '?', 'plain']],
      ['when', ['ScientificDateTime | Missing', new Date('2024-01-31T09:30Z'), null, new Date(0)]],
      [
        '__proto__',
        ['ScientificDateTime | Missing', new Date('2024-01-31T09:30:05Z'), null, new Date(0)],
      ],
    ]);
    const ordered = await readArff(text(SAMPLE), { types: { 'the size': OrderedFactor } });
    const levels = ['small', 'very large', '?', 'unused'];
    expect(ordered.column('the size')).toMatchObject({ levels, ordered: true });
  });

  const header = '@relation r\n@attribute x numeric\n@attribute c {a,b}\n@data\n';

  it.each([
    [`${header}1,a\n2`, /Line 6: found 1 value, but the header declares 2/],
    [`${header}1,a,3`, /found 3 values/],
    [`${header}1,,a`, /expected a value/],
    [`${header}one,a`, /'x' must be a number, but it is 'one'/],
    [`${header}1,z`, /'c' must be one of its levels/],
    [`${header}1,'a`, /never closed/],
    [`${header}1,a,{0.5}`, /weights/],
    [`${header}{2 1}`, /index from 0 to 1/],
    [`${header}{0 1, 0 2}`, /a new index/],
    [`${header}{0 1`, /expected '}'/],
    ['@attribute x numeric', /no @data/],
    ['@attribute x relational', /type 'relational'/],
    ['@attribute x date "EEE yy"', /pattern 'EEE yy'/],
    ['@attribute x date yyyy-MM-dd\n@data\n2023-02-30', /Line 3.*must be a date/],
    ['@attribute x real\n@attribute x real\n@data', /called 'x'/],
    ['a,b\n1,2', /Line 1: expected @relation/],
  ])('refuses %j', (arff, message) =>
    expectRejection(readArff(text(arff)), 'INVALID_FILE', message),
  );

  it('names the line that a declared type does not fit', () =>
    expectRejection(
      readArff(text(`${header}1.5,a`), { types: { x: Count } }),
      'SCITYPE_MISMATCH',
      /line 5/,
    ));

  it('gives back any table, dense or sparse, however it is quoted and commented', async () => {
    const word = fc.string({ unit: fc.constantFrom(...`ab'"\\%,{}? \t\né@`), maxLength: 5 });
    const x = fc.option(
      fc.oneof(
        fc.constant(0),
        fc.integer().map((n) => n / 64),
      ),
    );
    const row = fc.record({
      x,
      s: fc.option(word),
      code: fc.option(fc.nat(2)),
      isSparse: fc.boolean(),
    });
    const three = fc.uniqueArray(word, { minLength: 3, maxLength: 3 });
    const style = fc.record({
      quote: fc.constantFrom("'", '"'),
      comma: fc.constantFrom(',', ' , ', '\t', ',\t'),
      end: fc.constantFrom('\n', '\r\n', '\r', " % it's {a\n", '\n\n%,\n'),
    });
    const property = fc.asyncProperty(
      three,
      three,
      fc.array(row),
      style,
      async (names, levels, rows, { quote, comma, end }) => {
        const escaped = (s) => s.replace(/['"\\]/g, '\\$&').replaceAll('\n', '\\n');
        const spell = (s) =>
          s === null ? '?' : /^[\w.é-]+$/.test(s) ? String(s) : quote + escaped(s) + quote;
        const values = rows.map(({ x, s, code }) => [x, s, code === null ? null : levels[code]]);
        const zeros = [0, undefined, levels[0]];
        const sparse = (cells) =>
          cells.flatMap((cell, j) => (cell === zeros[j] ? [] : `${j} ${spell(cell)}`));
        const types = ['numeric', 'string', `{${levels.map(spell).join(comma)}}`];
        const lines = [
          ...names.map((name, j) => `@attribute ${spell(name)} ${types[j]}`),
          '@data',
          ...values.map((cells, i) =>
            rows[i].isSparse ? `{${sparse(cells).join(comma)}}` : cells.map(spell).join(comma),
          ),
        ];
        const table = await readArff(text(lines.join(end)));
        expect(table.names).toEqual(names);
        expect(table.column(names[2])).toMatchObject({ levels });
        expect(table.toRows().map((found) => names.map((name) => found[name]))).toEqual(values);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('reads a damaged file, or says in which line it is damaged', async () => {
    const insertion = fc.constantFrom(...`'"\\%,{}? \n`, '');
    const property = fc.asyncProperty(fc.nat(SAMPLE.length), insertion, async (at, inserted) => {
      const damaged = SAMPLE.slice(0, at) + inserted + SAMPLE.slice(at + 1);
      const outcome = await readArff(text(damaged)).catch((error) => error);
      return outcome instanceof MltsError ? /Line \d+: /.test(outcome.message) : outcome.nRows > 0;
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
