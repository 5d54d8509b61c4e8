import { inspect } from 'node:util';
import fc from 'fast-check';
import {
  ColorImage,
  Continuous,
  Count,
  Finite,
  GrayImage,
  Infinite,
  isSubtype,
  matrixOf,
  Missing,
  Multiclass,
  OrderedFactor,
  tableOf,
  Textual,
  tupleOf,
  union,
  Unknown,
  vectorOf,
} from 'mlts';
import { expect, test } from 'vitest';
import { expectError } from '../helpers/expect.js';

test.each([
  [Count, Infinite, true],
  [Count, Continuous, false],
  [Infinite, Count, false],
  [Multiclass(3), Finite, true],
  [Multiclass(3), Finite(2), false],
  [OrderedFactor(2), Finite(2), true],
  [OrderedFactor(2), Multiclass, false],
  [Multiclass, Multiclass(3), false],
  [union(Continuous, Missing), Continuous, false],
  [GrayImage(2, 3), GrayImage(3, 2), false],
  [ColorImage(2, 3), ColorImage, true],
  [tableOf(Count, Multiclass(2)), tableOf(Infinite, Finite), true],
  [tableOf(Count, Textual), tableOf(Infinite), false],
  [vectorOf(Count), matrixOf(Count), false],
  [tupleOf(Count, Textual), tupleOf(Infinite, Textual), true],
  [tupleOf(Count), tupleOf(Count, Count), false],
  [tableOf(Textual), Unknown, true],
])('%s is a subtype of %s: %s', (a, b, expected) => {
  expect(isSubtype(a, b)).toBe(expected);
});

test('equal scitypes are one object, with one name', () => {
  expect(union(Count, Continuous)).toBe(Infinite);
  expect(union(Multiclass(3), Finite)).toBe(Finite);
  expect(String(union(Missing, Continuous))).toBe('Continuous | Missing');
  expect(inspect(tableOf(Multiclass(3), Infinite))).toBe('Table(Infinite | Multiclass(3))');
  expect(JSON.stringify([Multiclass])).toBe('["Multiclass"]');
});

test('a union is the least upper bound of its members', () => {
  const atoms = fc.constantFrom(
    Continuous,
    Count,
    Missing,
    Finite,
    Multiclass,
    Finite(2),
    OrderedFactor(2),
  );
  const any = fc.array(atoms, { minLength: 1, maxLength: 3 }).map((list) => union(...list));
  const property = fc.property(any, any, any, (a, b, c) => {
    expect(union(a, b)).toBe(union(b, a));
    expect(isSubtype(union(a, b), c)).toBe(isSubtype(a, c) && isSubtype(b, c));
    expect(isSubtype(a, b) && isSubtype(b, a)).toBe(a === b);
  });
  fc.assert(property, { seed: 1 });
});

test('wrong sizes and things that are no scitype are refused', () => {
  expectError(() => Multiclass(1.5), 'INVALID_OPTION', /whole number/);
  expectError(() => GrayImage(2), 'INVALID_OPTION', /width and height/);
  expectError(() => isSubtype('Count', Count), 'INVALID_OPTION', /Expected a scitype/);
});
