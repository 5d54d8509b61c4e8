import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { deserialize, machine, MltsError, OneHotEncoder, pipeline, serialize } from 'mlts';
import { describe, expect, it } from 'vitest';
import { seal, unseal } from '../../src/persistence/envelope.js';
import { readTree } from '../../src/persistence/read-tree.js';
import { writeTree } from '../../src/persistence/write-tree.js';
import { typedArrayTypes } from '../../src/support/values.js';
import { expectError, expectRejection } from '../helpers/expect.js';
import { dataOf } from './helpers.js';

const mach = await machine(pipeline({ encode: new OneHotEncoder() }), dataOf(9).X).fit();
const file = serialize(mach);
const content = () => readTree(unseal(file).body);
const fileOf = (tree) => seal(writeTree(tree));
const refused = (bytes, ...patterns) =>
  expectRejection(deserialize(bytes), 'INVALID_FILE', ...patterns);

/** A machine whose fit holds `fitted`. */
function holding(fitted) {
  return new mach.constructor(mach.model, undefined, { ...mach.requireFit(''), fitted });
}

async function carried(value) {
  return (await deserialize(serialize(holding(value)))).requireFit('').fitted;
}

describe('values', () => {
  it('are laid out as documented', () => {
    const bytes = fileOf({ a: [1, 'a', undefined, -2n, Int16Array.of(258), '\ud800'] });
    const body = '0a01 060161 0906 04000000000000f03f 0800 00 05022d32 0b04010201 070100d8';
    const found = Buffer.from(bytes);
    expect(found.toString('hex', 20)).toBe(body.replaceAll(' ', ''));
    expect(found.toString('hex', 0, 16)).toBe('894d4c54530d0a1a0100000020000000');
    expect(found.readUInt32LE(16)).toBe(crc32(bytes.subarray(20)));
  });

  it('survive, however odd', async () => {
    const odd = [
      [-0, NaN, Infinity, -Infinity, 5e-324, undefined, null, -(10n ** 40n), new Date(5)],
      ['\ufeffa', 'a\udc00'.repeat(3000), '😀', ''],
      Object.values(typedArrayTypes).map((T) => new T(Uint8Array.from(file).buffer, 8, 2)),
      Float64Array.of(-0, NaN, 1).subarray(0, 2),
    ];
    expect(await carried(odd)).toStrictEqual(odd);
    const keys = '{"__proto__":{"a":1},"constructor":2,"$part":0,"$.x":3,"$date":4,"\\ud800":5}';
    expect(JSON.stringify(await carried(JSON.parse(keys)))).toBe(keys);
  });

  it('survive at random', async () => {
    const values = fc.anything({ withBigInt: true, withTypedArray: true, stringUnit: 'binary' });
    const survives = async (value) => void expect(await carried(value)).toEqual(value);
    await fc.assert(fc.asyncProperty(values, survives), { seed: 1, numRuns: 100 });
  });

  it('give the same bytes whatever the bits of a NaN', () => {
    const odd = [new Float64Array(new Uint8Array(8).fill(255).buffer)];
    odd.push(new Float32Array(new Uint8Array(4).fill(255).buffer));
    expect(writeTree(odd)).toEqual(writeTree([Float64Array.of(NaN), Float32Array.of(NaN)]));
  });

  it('are refused at save if they could not be loaded', async () => {
    const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);
    const loop = {};
    loop.self = loop;
    expect(await carried(nested(490))).toHaveLength(1);
    expectError(() => serialize(holding(nested(499))), 'LIMIT_EXCEEDED', '500 levels');
    expectError(() => serialize(holding(loop)), 'LIMIT_EXCEEDED', 'holds itself');
    expectError(() => serialize(holding({ seen: new Map() })), 'NOT_PORTABLE', "'fitted.seen'");
  });
});

describe('bad files', () => {
  it('cut anywhere, or with any byte altered', async () => {
    for (let i = 0; i < file.length; i++) {
      await refused(file.subarray(0, i), /cut short|empty/);
      await refused(file.with(i, file[i] ^ (1 << (i % 8))));
    }
  });

  it('newer, too long, or not ours', async () => {
    await refused(file.with(8, 2), 'format 2', 'Update mlts');
    await refused(Uint8Array.of(...file, 0), 'too long');
    await refused(new TextEncoder().encode('{"model": 1}'), 'not a machine saved by mlts');
  });

  it('with lengths and depths that they cannot back', async () => {
    const huge = [0xff, 0xff, 0xff, 0xff, 0x0f];
    for (const lead of [[5], [6], [7], [9], [10], [11, 0]]) {
      await refused(seal(Uint8Array.of(...lead, ...huge)), 'past its end');
    }
    await refused(seal(new Uint8Array(100_000).fill(9)), 'deeper than 500');
  });

  it('with parts that double at every level', async () => {
    const tree = content();
    for (let i = 1; i < 60; i++) {
      tree.parts[i] = {
        codec: 'mlts/Pipeline',
        state: { a: { $part: i - 1 }, b: { $part: i - 1 } },
      };
    }
    await refused(fileOf(tree), 'repeats');
  });

  it.each([
    ['mlts/task/fitFold', 'not a type that a file may hold'],
    ['node:fs', 'not a type that a file may hold'],
    ['__proto__', 'not a type that a file may hold'],
    ['mlts/FutureModel', 'newer'],
  ])('with the id %s', async (codec, pattern) => {
    const tree = content();
    tree.parts[0].codec = codec;
    await refused(fileOf(tree), pattern);
  });

  it('with no model, no schema or an option from the future', async () => {
    const { parts, root } = content();
    await refused(fileOf({ parts, root: { ...root, model: {} } }), 'no model');
    await refused(fileOf({ parts, root: { ...root, input: { types: [1] } } }), 'schema');
    parts[0].state.novel = 1;
    await refused(fileOf({ parts, root }), 'newer release', "'novel'");
  });

  const places = (tree) =>
    Object(tree) === tree
      ? Object.keys(tree).flatMap((key) => [[tree, key], ...places(tree[key])])
      : [];

  async function loadsOrIsRefused(bytes) {
    const error = await deserialize(bytes).then(
      (loaded) => void String(loaded),
      (thrown) => thrown,
    );
    if (error) {
      expect(error).toBeInstanceOf(MltsError);
      expect(error.code).toMatch(/INVALID_FILE|UNKNOWN_MODEL/);
    }
    expect([{}.polluted, [].polluted, mach.model.polluted]).toEqual(Array(3).fill(undefined));
  }

  it('with a right checksum and a tree changed at random', async () => {
    const keys = fc.constantFrom('__proto__', '$.__proto__', 'constructor', '$part', '$date', null);
    const values = fc.oneof(
      fc.anything({ maxDepth: 1 }),
      fc.constantFrom({ polluted: 1 }, { prototype: { polluted: 1 } }, { $part: 0 }, { $part: 9 }),
    );
    const property = fc.asyncProperty(fc.nat(), keys, values, (n, newKey, value) => {
      const tree = content();
      const [holder, key] = places(tree).at(n % places(tree).length);
      Object.defineProperty(holder, newKey ?? key, { value, enumerable: true });
      return loadsOrIsRefused(fileOf(tree));
    });
    await fc.assert(property, { seed: 2, numRuns: 400 });
  });

  it('with a right checksum and bytes changed at random', async () => {
    const { body } = unseal(file);
    const property = fc.asyncProperty(fc.nat(body.length - 1), fc.nat(255), (at, byte) =>
      loadsOrIsRefused(seal(body.with(at, byte))),
    );
    await fc.assert(property, { seed: 3, numRuns: 600 });
  });
});

it('gives an option that a file lacks its default', async () => {
  const tree = content();
  expect(tree.parts[0].state).toHaveProperty('dropLast');
  delete tree.parts[0].state.dropLast;
  expect((await deserialize(fileOf(tree))).model.encode).toEqual(new OneHotEncoder());
});
