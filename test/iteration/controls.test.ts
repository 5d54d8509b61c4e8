import * as mlts from 'mlts';
import { louder, NumberLimit, Patience, skip, Step, trainWithControls } from 'mlts';
import { describe, expect, it } from 'vitest';
import { expectClose, expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

/** Finds √9 by Heron's method. */
class Root {
  root = 9;
  latest = [];
  items = [];
  rates = [];

  train(n) {
    this.latest = Array.from({ length: n }, () => {
      this.root = (this.root + 9 / this.root) / 2;
      return this.loss();
    });
  }
  loss = () => Math.abs(this.root ** 2 - 9);
  trainingLosses = () => this.latest;
  ingest = (item) => this.items.push(item);
  setLearningRate = (rate) => this.rates.push(rate);
}

async function control(...controls) {
  const root = new Root();
  const logged = [];
  const replaced = mlts.setLogger({});
  mlts.setLogger({ ...replaced, info: (message) => logged.push(message) });
  return { root, logged, ...(await trainWithControls(root, controls)) };
}

describe('a controlled loop', () => {
  it('trains any object until a criterion is met', async () => {
    const { root, nCycles, nIterations, stoppedBy } = await control(
      new Step(2),
      new mlts.Threshold(1e-6),
    );
    expectClose(root.root, 3);
    expect([nCycles, nIterations]).toEqual([3, 6]);
    expect(stoppedBy).toEqual([expect.stringContaining('Threshold')]);
  });

  it('finishes the cycle in which a control asks to stop', async () => {
    const seen = [];
    const record = (value) => seen.push(value);
    const watchers = [
      mlts.WithNumberDo,
      mlts.WithIterationsDo,
      mlts.WithLossDo,
      mlts.WithTrainingLossesDo,
    ];
    await control(new Step(), new NumberLimit(1), ...watchers.map((Type) => new Type(record)));
    expect(seen).toEqual([1, 1, 16, [16]]);
  });

  it('stops on true only where stopIfTrue is set', async () => {
    const f = async (root) => root.root < 4;
    const limit = new NumberLimit(5);
    expect((await control(new Step(), new mlts.Callback(f), limit)).nCycles).toBe(5);
    expect(
      (await control(new Step(), new mlts.Callback({ f, stopIfTrue: true }), limit)).nCycles,
    ).toBe(2);
  });

  it("takes a user's own control and criterion, with fresh state each run", async () => {
    const doubling = { trains: true, apply: (cycle) => cycle.train(2 ** cycle.number) };
    const thrice = { initialState: () => ({ n: 0 }), update: (state) => ++state.n === 3 };
    expect((await control(doubling, thrice)).nIterations).toBe(14);
    expect((await control(doubling, thrice)).stoppedBy).toEqual(['A control asked to stop.']);
  });

  it('feeds data, one item a cycle', async () => {
    const { root } = await control(new mlts.Data(['a', 'b']), new Step(), new NumberLimit(4));
    const stopping = new mlts.Data({ items: new Set(['a', 'b']), stopWhenExhausted: true });
    expect(root.items).toEqual(['a', 'b']);
    expect((await control(stopping, new Step())).nCycles).toBe(3);
  });

  it('cycles the learning rate in a triangle', async () => {
    const cycling = new mlts.CycleLearningRate({ stepSize: 2, lower: 1, upper: 3 });
    const { root } = await control(cycling, new Step(), new NumberLimit(6));
    expect(root.rates).toEqual([1, 2, 3, 2, 1, 2]);
  });

  it('logs, warns and fails on request', async () => {
    const isClose = (root) => root.root < 4;
    const info = new mlts.Info((root) => `root ${root.root}`);
    const result = await control(
      new Step(),
      info,
      new mlts.Warn(isClose),
      new mlts.ErrorControl(isClose),
    );
    expect(result.logged).toEqual(['root 5', 'root 3.4']);
    expect(takeWarnings()).toEqual([
      expect.stringMatching(/^Warn/),
      expect.stringMatching(/^Error/),
    ]);
    const exception = new RangeError('too close');
    const failing = new mlts.ErrorControl({ predicate: isClose, exception });
    await expect(control(new Step(), failing)).rejects.toBe(exception);
  });

  it('refuses controls whose needs cannot be met', async () => {
    const bare = { train() {} };
    const attempt = (...controls) => trainWithControls(bare, [new Step(), ...controls]);
    await expectRejection(
      attempt(skip(new Patience(), 2)),
      'UNSUPPORTED_OPERATION',
      'needs a loss',
    );
    await expectRejection(
      attempt(new mlts.WithTrainingLossesDo()),
      'UNSUPPORTED_OPERATION',
      'training losses',
    );
    await expectRejection(
      attempt(new mlts.WithReportDo()),
      'UNSUPPORTED_OPERATION',
      'IteratedModel',
    );
    await expectRejection(
      trainWithControls(bare, [new NumberLimit()]),
      'INVALID_OPTION',
      'new Step()',
    );
    expect((await attempt(new mlts.InvalidValue(), new NumberLimit(2))).nCycles).toBe(2);
  });

  it('can be aborted though nothing would stop it', async () => {
    const signal = AbortSignal.timeout(20);
    await expectRejection(trainWithControls(new Root(), [new Step()], { signal }), 'ABORTED');
  });
});

describe('wrappers', () => {
  it('skip acts on every mth cycle, or where a test says', async () => {
    const seen = [];
    const watcher = new mlts.WithNumberDo((n) => seen.push(n));
    const steps = skip(new Step(), (n) => n > 4);
    const { nIterations } = await control(steps, skip(watcher, 3), new NumberLimit(7));
    expect([seen, nIterations]).toEqual([[3, 6], 3]);
  });

  it('louder shifts the verbosity of one control', async () => {
    const quiet = louder(new mlts.WithLossDo(), -1);
    const { logged } = await control(
      new Step(),
      quiet,
      new mlts.WithNumberDo(),
      louder(new NumberLimit(1)),
    );
    expect(logged).toEqual(['WithNumberDo: 1', 'NumberLimit: cycle 1 was reached.']);
  });

  it('withStateDo shows the state after each cycle', async () => {
    const states = [];
    await control(
      new Step(),
      mlts.withStateDo(new NumberLimit(2), (state) => states.push(state)),
    );
    expect(states).toEqual([{ seen: 1 }, { seen: 2 }]);
  });
});
