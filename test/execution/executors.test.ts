import { afterEach, expect, it, vi } from 'vitest';
import { run } from '../../src/execution/run.js';
import { attachCodec } from '../../src/support/codec.js';
import { pack } from '../../src/support/packing.js';

afterEach(() => vi.restoreAllMocks());

/** A task that gives 'here'. It is not registered, as the executors below never unpack it. */
function taskThat(work = () => {}) {
  const task = {
    async run() {
      await work();
      return 'here';
    },
  };
  attachCodec(task, { id: 'test/task', bundled: false, pack: () => null, unpack: () => task });
  return task;
}

/** An executor that gives 'there'. */
function fakeExecutor() {
  const events = [];
  return {
    events,
    concurrency: 2,
    accepts: () => true,
    start: async () => {},
    run: async () => pack({ result: 'there', log: [] }),
    hold() {
      events.push('hold');
      return async () => void events.push('release');
    },
  };
}

const mapOn = (acceleration, task, items, options?) =>
  run('test', { acceleration }, (context) => context.map(task, {}, items, options));

it('holds an executor once for a whole call, and releases it after a failure too', async () => {
  const executor = fakeExecutor();
  const call = run('test', { acceleration: executor }, async (context) => {
    await context.map(taskThat(), {}, [1, 2]);
    await context.nested().map(taskThat(), {}, [1, 2]);
    expect(executor.events).toEqual(['hold']);
    throw new Error('late');
  });
  await expect(call).rejects.toThrow('late');
  expect(executor.events).toEqual(['hold', 'release']);
});

it('keeps a lone item here', async () => {
  expect(await mapOn(fakeExecutor(), taskThat(), [1])).toEqual(['here']);
  expect(await mapOn(fakeExecutor(), taskThat(), [1, 2])).toEqual(['there', 'there']);
});

it.each([
  [[1, 1], 'here'],
  [[500, 1], 'here'],
  [[500, 500], 'there'],
])('after items of %j ms that may be brief, runs the rest %s', async (durations, place) => {
  let now = performance.now();
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const left = [...durations];
  const task = taskThat(() => void (now += left.shift() ?? 0));
  const places = await mapOn(fakeExecutor(), task, [1, 2, 3, 4], { mayBeBrief: true });
  expect(places).toEqual(['here', 'here', place, place]);
});

/** Counts how many calls of `visit` overlap. */
function overlap() {
  const count = { now: 0, most: 0 };
  const visit = async () => {
    count.most = Math.max(count.most, ++count.now);
    await new Promise((resolve) => setTimeout(resolve, 1));
    count.now--;
  };
  return { count, visit };
}

it('sends more items at once when the executor grows', async () => {
  const executor = fakeExecutor();
  const waiting = [];
  const reply = executor.run;
  // After the first, no item is answered until five are out.
  executor.run = async () => {
    if (executor.concurrency === 2) {
      executor.concurrency = 5;
    } else {
      await new Promise((resolve) => waiting.push(resolve) === 5 && waiting.forEach((go) => go()));
    }
    return reply();
  };
  expect(await mapOn(executor, taskThat(), [1, 2, 3, 4, 5, 6])).toEqual(Array(6).fill('there'));
});

it('runs items that cannot travel one at a time', async () => {
  const { count, visit } = overlap();
  const executor = { ...fakeExecutor(), concurrency: 10 };
  const places = await mapOn(executor, taskThat(visit), [1, () => 2, () => 3, () => 4]);
  expect(places).toEqual(['there', 'here', 'here', 'here']);
  expect(count.most).toBe(1);
});
