import { getCompressionCodec } from '@uwdata/flechette';
import { Continuous, Multiclass, readArrow, readParquet, readTable } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectRejection } from '../../helpers/expect.js';
import { contents, file, text } from './files.js';

const TYPED = new Map<string, unknown[]>([
  ['real', ['Continuous | Missing', 1.5, NaN, -2]],
  ['small', ['Count | Missing', 1, null, -3]],
  ['long', ['Count | Missing', 2 ** 53 - 1, 0, null]],
  ['id', ['Textual | Missing', '18446744073709551615', '7', null]],
  ['text', ['Textual | Missing', 'é', null, '']],
  ['flag', ['OrderedFactor(2) | Missing', true, null, false]],
  ['day', ['ScientificDateTime | Missing', new Date('2024-02-29'), null, new Date('1969-12-31')]],
  ['time', ['ScientificDateTime | Missing', new Date('2024-01-31T09:30Z'), null, new Date(0)]],
  ['price', ['Continuous | Missing', 0.3, NaN, -12.05]],
  ['key', ['Textual | Missing', '1000000000000000000000000000001', null, '-5']],
  ['size', ['OrderedFactor(3) | Missing', 'large', null, 'small']],
  ['colour', ['Multiclass(3)', 'red', 'blue', 'red']],
  ['none', ['Count | Missing', null, null, null]],
  ['at.x', ['Count | Missing', 1, null, 3]],
  ['at.y', ['Textual | Missing', 'a', null, null]],
  ['tags', ['Unknown', ['a', 'b'], [], null]],
  ['__proto__', ['Continuous', 1, 2, 3]],
]);

describe.each([
  ['typed.parquet', readParquet],
  ['typed.arrow', readArrow],
  ['typed.arrows', readArrow],
])('%s from pyarrow', (name, read) => {
  it('has the scitypes of its schema, and every digit and level', async () => {
    const table = await read(file(name));
    expect([...contents(table)]).toEqual([...TYPED]);
    expect(table.column('size')).toMatchObject({ levels: ['small', 'medium', 'large'] });
    expect(table.column('colour')).toMatchObject({ levels: ['blue', 'green', 'red'] });
  });

  it('takes declared types, from bytes at any offset', async () => {
    const shifted = new Uint8Array([0, ...file(name)]).subarray(1);
    const found = contents(await read(shifted, { types: { small: Continuous, text: Multiclass } }));
    expect(found.get('small')).toEqual(['Continuous | Missing', 1, NaN, -3]);
    expect(found.get('text')?.[0]).toBe('Multiclass(2) | Missing');
  });

  it('is refused when cut short, or of another format', async () => {
    await expectRejection(read(file(name).subarray(0, -50)), 'INVALID_FILE');
    await expectRejection(read(text('a,b\n1,2')), 'INVALID_FILE', /does not begin/);
  });
});

it.each(['typed.arrow', 'typed.arrows'])(
  'is not led astray by a huge length in %s',
  async (name) => {
    const codes = new Set();
    for (let at = 11; at < file(name).length; at += 68) {
      const reading = readArrow(file(name).fill(0x7f, at, at + 1));
      codes.add(
        await reading.then(
          () => 'read',
          (error) => error.code,
        ),
      );
    }
    codes.delete('LIMIT_EXCEEDED');
    expect(codes).toEqual(new Set(['read', 'INVALID_FILE']));
  },
);

describe('compression', () => {
  const parquet = ['none', 'snappy', 'gzip', 'brotli', 'zstd', 'lz4'].map((c) => `${c}.parquet`);

  it.each([...parquet, 'lz4.arrow', 'zstd.arrow'])('reads %s', async (name) => {
    const x = (await readTable(file(name))).column('x', Continuous);
    expect(x.length).toBe(10_000);
    expect(x.every((value, i) => value === i % 7)).toBe(true);
  });

  it("leaves flechette's codecs as they were", async () => {
    await readArrow(file('zstd.arrow'));
    expect([getCompressionCodec(0), getCompressionCodec(1)]).toEqual([null, null]);
  });

  it('refuses a buffer that would expand beyond the limit', async () => {
    const bytes = file('lz4.arrow');
    bytes.writeBigInt64LE(2n ** 40n, bytes.indexOf('04224d18', 0, 'hex') - 8);
    await expectRejection(readArrow(bytes), 'LIMIT_EXCEEDED', /bytes, decompressed/);
  });

  it.each(['zstd.parquet', 'zstd.arrow'])('counts what %s expands to against maxBytes', (name) =>
    expectRejection(readTable(file(name), { maxBytes: file(name).length }), 'LIMIT_EXCEEDED'),
  );

  it("reports a library's failure as a damaged file", async () => {
    const bytes = file('snappy.parquet').fill(0xff, 4, 60);
    await expectRejection(readParquet(bytes), 'INVALID_FILE', /as Parquet: it is damaged/);
  });
});
