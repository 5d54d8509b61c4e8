import { EarlyStopper, GL, InvalidValue, Never, NumberLimit, NumberSinceBest } from 'mlts';
import { Patience, PQ, stoppingTime, Threshold, TimeLimit, Warmup } from 'mlts';
import { describe, expect, it, vi } from 'vitest';
import { expectError } from '../helpers/expect.js';
import { span } from '../helpers/models.js';

const LOSSES = [10, 8, 9, 10, 11, 12, 12, 13, 14, 15, 16, 17, 16];
const times = (values, make) => values.map((value) => stoppingTime(make(value), LOSSES));

describe('stopping times', () => {
  it('follow the published examples', () => {
    expect(times([12, 20, 40, 90, 110, 1000], (alpha) => new GL(alpha))).toEqual([
      3, 4, 6, 11, 12, 0,
    ]);
    expect(times(span(1, 6), (n) => new Patience(n))).toEqual([3, 4, 5, 6, 12, 0]);
    expect(times(span(1, 6), (n) => new NumberSinceBest({ n }))).toEqual([3, 4, 5, 6, 7, 8]);
    expect(times(span(1, 13), (n) => new NumberLimit(n))).toEqual(span(1, 13));
    const warmup = (n) => new Warmup({ criterion: new NumberLimit(1), n });
    expect(times(span(1, 5), warmup)).toEqual(span(2, 6));
    const bumpy = [10, 9, 8, 9, 10, 7, 10, 10, 10, 10];
    expect([2, 3].map((n) => stoppingTime(new NumberSinceBest(n), bumpy))).toEqual([5, 9]);
    expect(stoppingTime(new Threshold(2.5), [12, 32, 3, 2, 5, 7])).toBe(4);
    expect(stoppingTime(new Never(), LOSSES)).toBe(0);
  });

  it('of PQ weigh the rise against training progress', () => {
    const groups = [
      [9.5, 9.3],
      [9.3, 9.1, 8.9],
      [8.3, 8.4],
      [9.9, 9.5],
      [10.6, 10.4],
      [8888, 11.8, 11.7],
      [11.6, 11.4],
      [12.2, 12.1],
      [14.5, 14.1],
      [13.9, 13.7],
      [12.5, 12.3],
      [11.2, 11],
      [10.5, 10.3],
    ];
    const losses = groups.flatMap((group, i) => [...group, LOSSES[i]]);
    const isTraining = groups.flatMap((group) => [...group.map(() => true), false]);
    const time = (alpha) => stoppingTime(new PQ({ alpha, k: 2 }), losses, isTraining);
    expect([2, 3.8, 11.6, 15.1, 15.3].map(time)).toEqual([3, 5, 6, 8, 0]);
    expect(stoppingTime(new PQ({ k: 2 }), [0, 0, 5], [true, true, false])).toBe(1);
  });

  it('of GL hold for negative losses, as negated scores are', () => {
    expect(stoppingTime(new GL(5), [-0.8, -1, -0.96, -0.94])).toBe(4);
  });

  it('take the first of several criteria, and see invalid training losses', () => {
    expect(stoppingTime([new Patience(4), new NumberLimit(5)], LOSSES)).toBe(5);
    expect(stoppingTime(new InvalidValue(), [1, Infinity])).toBe(2);
    expect(stoppingTime(new InvalidValue(), [1, NaN, 1], [false, true, false])).toBe(2);
    expectError(() => stoppingTime(new Never(), [1, 2], [true]), 'LENGTH_MISMATCH');
  });
});

describe('EarlyStopper', () => {
  it('stays done until it is reset', () => {
    const stopper = new EarlyStopper(new Patience(1));
    expect([1, 2, 0].map((loss) => stopper.done(loss))).toEqual([false, true, true]);
    expect(stopper.reason).toContain('Patience');
    stopper.reset();
    expect([stopper.done(5), stopper.reason]).toEqual([false, undefined]);
  });

  it('times from the first loss', () => {
    const stopper = new EarlyStopper(new TimeLimit({ seconds: 2 }));
    const clock = vi.spyOn(performance, 'now');
    const verdicts = [9000, 11_000, 11_001].map((now) => {
      clock.mockReturnValue(now);
      return stopper.done(0);
    });
    clock.mockRestore();
    expect(verdicts).toEqual([false, false, true]);
  });

  it('refuses what is no criterion, and a time with no unit', () => {
    expectError(() => new EarlyStopper(Patience), 'INVALID_OPTION', 'new Patience()');
    expectError(() => new TimeLimit(2), 'INVALID_OPTION', 'one object');
  });
});
