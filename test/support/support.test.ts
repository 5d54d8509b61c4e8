import fc from 'fast-check';
import { categorical, ConstantClassifier, Multiclass, Random, setLogger, table } from 'mlts';
import { describe, expect, it, vi } from 'vitest';
import {
  mean,
  roundHalfEven,
  standardDeviation,
} from '../../src/numerics/statistics/statistics.js';
import { findCodec } from '../../src/registry/find-codec.js';
import { formatGrid, formatNumber } from '../../src/support/format.js';
import { warn } from '../../src/support/logger.js';
import { pack, unpackValue } from '../../src/support/packing.js';
import { ProgressBar } from '../../src/support/progress.js';
import { expectError, expectRejection } from '../helpers/expect.js';

const roundTrip = (value) => unpackValue(structuredClone(pack(value)), findCodec);
const draws = (random, n) => Array.from({ length: n }, () => random.uniform());

describe('packing', () => {
  it('keeps any plain data, whatever its keys', async () => {
    const key = fc.constantFrom('a', '$part', '$date', '$.', '__proto__', 'constructor');
    const data = fc.anything({ key, withDate: true, withTypedArray: true, withBigInt: true });
    const property = fc.asyncProperty(data, async (value) => {
      expect(await roundTrip(value)).toEqual(value);
    });
    await fc.assert(property, { seed: 1 });
  });

  it('keeps types, and a part that stands twice stays one', async () => {
    const model = new ConstantClassifier();
    const X = table({ c: categorical(['a', null]), n: [1n, 2n], d: [new Date(5), null] });
    const copy = await roundTrip({ first: model, second: model, X, type: Multiclass(3) });
    expect(copy.first).toBeInstanceOf(ConstantClassifier);
    expect(copy.second).toBe(copy.first);
    expect(copy.X).toEqual(X);
    expect(copy.type).toBe(Multiclass(3));
  });

  it('names the place of what is not data', () => {
    const loop = { inner: {} };
    loop.inner = loop;
    expectError(() => pack({ a: [{ f: Math.abs }] }), 'NOT_PORTABLE', "'a.0.f'");
    expectError(() => pack({ seen: new Map() }), 'NOT_PORTABLE', "'seen'", 'Map');
    expectError(() => pack(loop), 'NOT_PORTABLE', 'holds itself');
  });

  it('imports nothing for an unknown type', async () => {
    const packed = { parts: [{ codec: 'node:fs', state: null }], root: { $part: 0 } };
    await expectRejection(unpackValue(packed, findCodec), 'UNKNOWN_MODEL', 'registerModel');
  });
});

describe('Random', () => {
  it('gives neighbouring paths streams that share no draws', () => {
    const all = Array.from({ length: 50 }, (_, i) => draws(new Random(1, 'tree', i), 100)).flat();
    expect(new Set(all).size).toBe(all.length);
    expect(draws(new Random(1, 'tree', 0), 100)).toEqual(all.slice(0, 100));
  });

  it('draws standard normal numbers', () => {
    const random = new Random('normal');
    const values = Float64Array.from({ length: 40_000 }, () => random.normal());
    expect(Math.abs(mean(values))).toBeLessThan(0.02);
    expect(Math.abs(standardDeviation(values) - 1)).toBeLessThan(0.02);
  });

  it('makes every order equally likely', () => {
    const random = new Random(2);
    const orders = Array.from({ length: 6000 }, () => random.permutation(3).join(''));
    const counts = [...new Set(orders)].map((order) => orders.filter((o) => o === order).length);
    expect(counts).toHaveLength(6);
    expect(Math.max(...counts.map((count) => Math.abs(count - 1000)))).toBeLessThan(100);
  });
});

describe('output', () => {
  it('goes to the logger in use', () => {
    const seen = [];
    const replaced = setLogger({ warn: (message) => seen.push(message) });
    warn('careful');
    setLogger(replaced);
    expect(seen).toEqual(['careful']);
  });

  it('shows a bar only on a terminal, and only for long work', () => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    const written = { tty: [], pipe: [] };
    const bars = [
      new ProgressBar({ isTTY: true, write: (text) => written.tty.push(text) }),
      new ProgressBar({ write: (text) => written.pipe.push(text) }),
    ];
    bars.forEach((bar) => bar.update({ label: 'folds', done: 1, total: 6 }));
    clock.mockReturnValue(2000);
    bars.forEach((bar) => bar.update({ label: 'folds', done: 3, total: 6 }));
    clock.mockRestore();
    expect(written).toEqual({ tty: [expect.stringContaining('3/6 folds')], pipe: [] });
  });

  it('aligns numbers right and text left', () => {
    expect(formatGrid(['ab', 'cd'], [['x', '1']])).toBe('ab  cd\n──  ──\nx    1');
    expect([0.123456, 123456.7, 2].map((x) => formatNumber(x))).toEqual(['0.1235', '123457', '2']);
  });
});

it('rounds halves to the even integer', () => {
  expect([0.5, 1.5, 2.5, -1.5, 2.6].map(roundHalfEven)).toEqual([0, 2, 2, -2, 3]);
});
