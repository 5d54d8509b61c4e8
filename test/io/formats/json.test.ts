import fc from 'fast-check';
import { Count, readJson, readJsonLines, ScientificDateTime, Textual } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectRejection } from '../../helpers/expect.js';
import { contents, text } from './files.js';

const rowsOf = async (json) => (await readJson(text(json))).toRows();

describe('readJson', () => {
  it.each([
    '[{"a":1,"b":"x"},{"b":"y","a":2}]',
    '\uFEFF{"a":[1,2],"b":["x","y"]}',
    '{"count":2,"links":[],"items":[{"a":1,"b":"x"},{"a":2,"b":"y"}]}',
    '{"columns":["a","b"],"index":[0,1],"data":[[1,"x"],[2,"y"]]}',
    '{"a":{"0":1,"1":2},"b":{"0":"x","1":"y"}}',
    '{"0":{"a":1,"b":"x"},"1":{"a":2,"b":"y"}}',
    '{"schema":{"fields":[{"name":"a"}]},"data":[{"a":1,"b":"x"},{"a":2,"b":"y"}]}',
  ])('reads the layout %s', async (json) => {
    expect(await rowsOf(json)).toEqual([
      { a: 1, b: 'x' },
      { a: 2, b: 'y' },
    ]);
  });

  it('names the columns of lists, and reads no rows', async () => {
    expect(await rowsOf('[[1,"x"]]')).toEqual([{ x1: 1, x2: 'x' }]);
    expect(await rowsOf('[]')).toEqual([]);
  });

  it('types columns, flattens objects and keeps lists', async () => {
    const json = `[
      {"n":1,"id":9007199254740993,"ok":true,"at":{"x":1,"in":{"y":2}},"tags":[1],"mix":1},
      {"n":"NA","id":2,"at":null,"mix":"b","py":NaN},
      {"n":0.12345678901234567890,"id":-12345678901234567890,"py":-Infinity}]`;
    expect([...contents(await readJson(text(json)))]).toEqual([
      ['n', ['Continuous | Missing', 1, NaN, 0.12345678901234568]],
      ['id', ['Textual', '9007199254740993', '2', '-12345678901234567890']],
      ['ok', ['OrderedFactor(2) | Missing', true, null, null]],
      ['at.x', ['Continuous | Missing', 1, NaN, NaN]],
      ['at.in.y', ['Continuous | Missing', 2, NaN, NaN]],
      ['tags', ['Unknown', [1], null, null]],
      ['mix', ['Textual | Missing', '1', 'b', null]],
      ['py', ['Continuous | Missing', NaN, NaN, -Infinity]],
    ]);
  });

  it('takes __proto__ and constructor for ordinary names', async () => {
    const table = await readJson(text('[{"__proto__":1,"constructor":{"__proto__":{"x":2}}}]'));
    expect(table.names).toEqual(['__proto__', 'constructor.__proto__.x']);
    expect('x' in {}).toBe(false);
  });

  it('takes ISO strings for dates, unless they are declared text', async () => {
    const json = text('{"day":["2024-01-31T09:30:00Z",null],"code":["2024-01-31","12"]}');
    expect([...contents(await readJson(json)).values()]).toEqual([
      ['ScientificDateTime | Missing', new Date('2024-01-31T09:30Z'), null],
      ['Textual', '2024-01-31', '12'],
    ]);
    const declared = await readJson(json, { types: { day: Textual } });
    expect(declared.column('day').at(0)).toBe('2024-01-31T09:30:00Z');
  });

  it('takes declared types', async () => {
    const types = { n: Count, day: ScientificDateTime };
    const table = await readJson(text('[{"n":1,"day":"2024-01-31"}]'), { types });
    expect([...contents(table).values()]).toEqual([
      ['Count', 1],
      ['ScientificDateTime', new Date('2024-01-31')],
    ]);
  });

  it.each([
    ['[{"a":1},\n{"a":2,}]', /Line 2/],
    ['[{"a":1}', /JSON/],
    ['{"a":1}\n{"a":2}', /readJsonLines/],
    ['[{"a":012345678901234567890}]', /JSON/],
    ['{"a":1}', /no table/],
    ['[{"a":1},3]', /Row 1 is 3/],
    ['[[1,2],[3]]', /Row 1 has 1 value/],
    ['{"a":[1,2],"b":[3]}', /'b' has 1 value/],
    ['[{"a.b":1,"a":{"b":2}}]', /two values for the column 'a.b'/],
  ])('refuses %j', (json, message) => expectRejection(rowsOf(json), 'INVALID_FILE', message));

  it('refuses deep nesting at once', () =>
    expectRejection(rowsOf('['.repeat(1e5)), 'LIMIT_EXCEEDED', /64 levels/));
});

describe('readJsonLines', () => {
  it('names the line of a fault, blank lines counted', async () => {
    await expectRejection(readJsonLines(text('{"a":1}\r\n\r\n{"a":')), 'INVALID_FILE', /Line 3/);
    const reading = readJsonLines(text('{"a":1}\n\n{"a":1.5}'), { types: { a: Count } });
    await expectRejection(reading, 'SCITYPE_MISMATCH', /line 3/);
  });
});

it('gives back any strings, numbers and integers, as JSON and as JSON Lines', async () => {
  const unit = fc.constantFrom('"', '\\', '[', '}', 'NaN', '12345678901234567890', '\n', 'é', ' ');
  const x = fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => value + 0);
  const row = fc.record({ s: fc.string({ unit }), x, id: fc.bigInt(-(2n ** 70n), 2n ** 70n) });
  const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
    const lines = rows.map(({ s, x, id }) => `{"s":${JSON.stringify(s)},"x":${x},"id":${id}}`);
    const table = await readJson(text(`[${lines}]`));
    expect(table.toRows().map((found) => ({ ...found, id: BigInt(found.id as string) }))).toEqual(
      rows,
    );
    expect((await readJsonLines(text(lines.join('\n')))).toRows()).toEqual(table.toRows());
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
