import { execFileSync } from 'node:child_process';
import {
  accuracy,
  brierLoss,
  categorical,
  ContinuousEncoder,
  CV,
  evaluate,
  FillImputer,
} from 'mlts';
import { loadPenguins, machine, pipeline, RandomForestClassifier, StratifiedCV } from 'mlts';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { run } from '../../src/execution/run.js';
import { threadPool } from '../../src/execution/threads/node.js';
import { shareArrays } from '../../src/execution/threads/share.js';
import { pack } from '../../src/support/packing.js';
import { expectRejection } from '../helpers/expect.js';
import { span } from '../helpers/models.js';
import { takeWarnings } from '../helpers/warnings.js';

const { X, y } = loadPenguins();
const forest = new RandomForestClassifier({ nTrees: 8 });
const options = { resampling: new StratifiedCV({ rng: 1 }), measures: [brierLoss, accuracy] };
const watchPool = () => vi.spyOn(threadPool, 'run');

afterEach(() => vi.restoreAllMocks());

describe('threads', () => {
  it('give the serial numbers exactly', async () => {
    const model = pipeline(new FillImputer(), new ContinuousEncoder(), forest);
    const sent = watchPool();
    const serial = await evaluate(model, X, y, { ...options, acceleration: 'serial' });
    expect(sent).not.toHaveBeenCalled();
    const threaded = await evaluate(model, X, y, { ...options, acceleration: 'threads' });
    expect(sent).toHaveBeenCalledTimes(6);
    expect(threaded.perFold).toEqual(serial.perFold);
    expect(threaded.perObservation).toEqual(serial.perObservation);
    expect(threaded.reportPerFold).toEqual(serial.reportPerFold);
  });

  it('leave work that holds a closure in this thread, and take its inner loops', async () => {
    let calls = 0;
    const counting = (table) => {
      calls++;
      return table;
    };
    const sent = watchPool();
    const e = await evaluate(pipeline(counting, forest), X, y, {
      ...options,
      acceleration: 'threads',
    });
    expect(calls).toBe(12);
    expect(sent).toHaveBeenCalled();
    expect(e.perFold).toEqual((await evaluate(forest, X, y, options)).perFold);
  });

  it('bring back the error that a serial run meets first', async () => {
    const gapped = { x: [1, 2, null, null, null, null] };
    const model = pipeline({ fill: new FillImputer(), forest });
    const resampling = [
      [[0, 1], [2]],
      [[2, 3], [0]],
      [[4, 5], [0]],
    ];
    const classes = categorical([...'ababab']);
    const attempt = evaluate(model, gapped, classes, { resampling, acceleration: 'threads' });
    await expectRejection(attempt, 'MISSING_VALUES', "Step 'fill'", "'x'");
  });

  it('bring back warnings, each once', async () => {
    const withText = { x: span(1, 12), note: span(1, 12).map(String) };
    const model = pipeline(new ContinuousEncoder(), forest);
    const classes = categorical([...'abababababab']);
    await evaluate(model, withText, classes, { resampling: new CV(), acceleration: 'threads' });
    expect(takeWarnings()).toEqual([expect.stringContaining("'note'")]);
  });

  it('stop on abort, and work again afterwards', async () => {
    const controller = new AbortController();
    const endless = forest.with({ nTrees: 1_000_000 });
    setTimeout(() => controller.abort(), 100);
    const threaded = { ...options, acceleration: 'threads' };
    const attempt = evaluate(endless, X, y, { ...threaded, signal: controller.signal });
    await expectRejection(attempt, 'ABORTED');
    expect((await evaluate(forest, X, y, threaded)).get(accuracy)).toBeGreaterThan(0.9);
  });

  it('fall back to this thread if they cannot start', async () => {
    vi.spyOn(threadPool, 'start').mockRejectedValue(new Error('no worker file'));
    const mach = await machine(forest, X, y).fit({ acceleration: 'threads' });
    expect(mach.state).toBe(1);
    expect(takeWarnings()).toEqual([expect.stringContaining('no worker file')]);
  });

  it('keep no process alive', () => {
    const program = `
      import { evaluate, loadIris, ConstantClassifier } from 'mlts';
      const { X, y } = loadIris();
      await evaluate(new ConstantClassifier(), X, y, { acceleration: 'threads' });
      process.once('beforeExit', () => console.log(process.report.getReport().workers.length));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program]);
    expect(Number(output), 'workers that were still up when the process could end').toBeGreaterThan(
      0,
    );
  });

  it('read all arrays from one block of shared memory', async () => {
    const twice = Float64Array.of(1, 2);
    const { root } = await shareArrays(pack([Uint8Array.of(7), twice, twice]));
    expect(root.map((array) => [...array])).toEqual([[7], [1, 2], [1, 2]]);
    expect(root[0].buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(root[1].buffer).toBe(root[0].buffer);
    expect(root[2]).toBe(root[1]);
  });
});

describe('map', () => {
  const square = { run: (_shared, item) => item * item };
  const map = (mapOptions) =>
    run('test', {}, (context) => context.map(square, null, span(1, 5), mapOptions));

  it('stops starting items when told to', async () => {
    const seen = [];
    const results = await map({
      onResult: (r) => seen.push(r),
      shouldStop: () => seen.length >= 3,
    });
    expect(results).toEqual([1, 4, 9]);
  });

  it("under 'auto' hands the rest to threads once the work proves long", async () => {
    vi.spyOn(threadPool, 'concurrency', 'get').mockReturnValue(2);
    vi.spyOn(threadPool, 'start').mockResolvedValue(undefined);
    const sent = watchPool();
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    const quick = await evaluate(forest, X, y, options);
    expect(sent).not.toHaveBeenCalled();
    const onProgress = ({ done }) => clock.mockReturnValue(1000 * done);
    const slow = await evaluate(forest, X, y, { ...options, onProgress });
    expect(sent).toHaveBeenCalled();
    expect(slow.perFold).toEqual(quick.perFold);
  });
});
