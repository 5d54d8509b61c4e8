import { univariateFinite } from 'mlts';
import { describe, expect, it } from 'vitest';
import { overClasses } from '../../src/distributions/univariate-finite.js';
import { expectError } from '../helpers/expect.js';
import { roundTrip } from '../helpers/round-trip.js';

const rows = [
  [0.25, 0.75],
  [0.5, 0.5],
];
const yhat = univariateFinite(['b', 'a'], rows, { ordered: true });

describe('UnivariateFiniteVector', () => {
  it('gives probabilities by label, and the first of tied modes', () => {
    expect([...yhat.pdf('a')]).toEqual([0.75, 0.5]);
    expect([...yhat.mode()]).toEqual(['a', 'b']);
    expect([yhat.at(0)?.pdf('b'), yhat.at(1)?.mode(), yhat.at(2)]).toEqual([0.25, 'b', undefined]);
    expectError(() => yhat.pdf('c'), 'UNSEEN_LEVEL', /'c'.*'b', 'a'/);
  });

  it('keeps levels and order through row selection and threads', async () => {
    const moved = await roundTrip(yhat.selectRows([1, 0]));
    expect(moved.toRows()).toEqual([rows[1], rows[0]]);
    expect(moved).toMatchObject({ levels: ['b', 'a'], ordered: true });
  });

  it('prints and serialises', () => {
    expect(String(yhat)).toMatch(/2 rows\n +b +a\n.*\n0.250 {2}0.750/);
    expect(String(yhat.at(0))).toBe('UnivariateFinite(b: 0.25, a: 0.75)');
    expect(JSON.stringify(yhat)).toBe('[{"b":0.25,"a":0.75},{"b":0.5,"a":0.5}]');
  });

  it('spreads over more levels by label', () => {
    const wider = overClasses(yhat, { levels: ['a', 'b', 'c'], ordered: false });
    expect(wider.toRows()[0]).toEqual([0.75, 0.25, 0]);
  });

  it.each([[[0.5, 0.6]], [[1]], [[-0.5, 1.5]], [[NaN, 1]]])('refuses the row %j', (row) => {
    expectError(() => univariateFinite(['a', 'b'], [[1, 0], row]), 'INVALID_DATA', /row 1/);
  });

  it('refuses repeated levels', () => {
    expectError(() => univariateFinite(['a', 'a'], rows), 'INVALID_OPTION', /distinct/);
  });
});
