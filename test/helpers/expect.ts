import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { MltsError } from '../../src/support/errors.js';

function checkError(error, code, patterns) {
  expect(error, 'an MltsError').toBeInstanceOf(MltsError);
  expect(error.code, error.message).toBe(code);
  for (const pattern of patterns) {
    expect(error.message).toMatch(pattern);
  }
}

/** Asserts that `action` throws an MltsError with this code, whose message has every pattern. */
export function expectError(action, code, ...patterns) {
  let thrown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  checkError(thrown, code, patterns);
}

/** As `expectError`, for a promise. */
export async function expectRejection(promise, code, ...patterns) {
  const thrown = await promise.then(
    () => undefined,
    (error) => error,
  );
  checkError(thrown, code, patterns);
}

function flatten(values) {
  return typeof values === 'number' ? [values] : Array.from(values).flatMap(flatten);
}

/** Asserts |actual − expected| ≤ tolerance · max(1, |expected|) for numbers or nested vectors. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  const found = flatten(actual);
  const wanted = flatten(expected);
  expect(found.length, 'number of values').toBe(wanted.length);
  const isClose = (value, i) =>
    Object.is(found[i], value) ||
    (Number.isFinite(value) &&
      Math.abs(found[i] - value) <= tolerance * Math.max(1, Math.abs(value)));
  const wrong = wanted.findIndex((value, i) => !isClose(value, i));
  expect(wrong, `value ${wrong} is ${found[wrong]}, not ${wanted[wrong]}`).toBe(-1);
}

/** Reads test/fixtures/NAME.json, which test/fixtures/NAME.py writes. */
export function fixture(name) {
  return JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), 'utf8'));
}
